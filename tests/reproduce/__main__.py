"""Recomputes the papers' results, prints them beside the printed values, and checks them.

Each paper is a module tests/reproduce/paper_NAME.py with a `TITLE` and a list `TABLES` of functions,
and keeps its problem files in tests/reproduce/NAME/. Words on the command line choose among them.
"""
import importlib
import subprocess
import sys
from collections.abc import Callable

from .framework import HERE, Table


def claims_of(make: Callable[[], Table]) -> list[tuple[str, bool]]:
    """A table that cannot be made, or that checks nothing, has failed."""
    try:
        table = make()
    except (ArithmeticError, AssertionError, AttributeError, LookupError, RuntimeError,
            StopIteration, ValueError, subprocess.TimeoutExpired) as error:
        return [(f"{make.__name__} can be made: {error!r}", False)]
    print(table)
    return table.claims or [(f"{make.__name__} checks something", False)]


def main(words: list[str]) -> int:
    verdicts = []
    for path in sorted(HERE.glob("paper_*.py")):
        if not words or any(word in path.stem for word in words):
            paper = importlib.import_module(f".{path.stem}", __package__)
            print(f"## {paper.TITLE}\n")
            for make in paper.TABLES:
                for claim, holds in claims_of(make):
                    verdicts.append(holds)
                    if not holds:
                        print(f"FAILED: {claim}\n")
                sys.stdout.flush()
    print(f"{sum(verdicts)} passed, {len(verdicts) - sum(verdicts)} failed")
    return 0 if verdicts and all(verdicts) else 1


sys.exit(main(sys.argv[1:]))
