"""What end-to-end tests share: `from support import ProgramTest, HEAT`."""
from .program import BUILD, HEAT, PROGRAM, ROOT, SANITIZED, ProgramTest, Result, call, parse_json

__all__ = ["BUILD", "HEAT", "PROGRAM", "ROOT", "SANITIZED", "ProgramTest", "Result", "call",
           "parse_json"]
