"""Runs at chosen tolerances, set beside the singular times that problem files expect."""
import ast
import math
import tempfile
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from .cases import read_calls
from .program import ROOT, Result, call

GALLERY = sorted(ROOT.glob("problems/*.mm"))
THRESHOLDS = sorted(ROOT.glob("tests/cases/thresholds/*.mm"))
LEAST_DIGITS = 7
FLOOR = 4  # No error bar is shorter than this many tols of T.
PROMISE = 10  # An estimated error of more tols than this gets a warning.


@dataclass
class Known:
    time: float
    unit: float  # its relative uncertainty: one in the last digit, or rounding for a formula


def known_time(problem: Path) -> Known | None:
    """The T that the file expects of a run without options, if it has enough digits."""
    texts = [text for planned in read_calls(problem) if planned.words == ["run"]
             for text in planned.expectations]
    for text in texts:
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Call) and ast.unparse(node).startswith(
                    ("time_is(", "near(singularity.time,")):
                wanted = node.args[0 if ast.unparse(node.func) == "time_is" else 1]
                formula = ast.get_source_segment(text, wanted) or ""
                time = eval(formula, dict(vars(math)))
                if not isinstance(getattr(wanted, "value", None), float):
                    return Known(time, 1e-15)
                _, digits, exponent = Decimal(formula).as_tuple()
                if len(digits) >= LEAST_DIGITS:
                    return Known(time, 10.0**int(exponent) / time)
    return None


def solve(problem: Path, tol: float, *settings: str) -> Result:
    words = [word for setting in (f"tol={tol}", *settings) for word in ("-s", setting)]
    with tempfile.TemporaryDirectory(prefix="mmpde-bar-") as folder:
        return call("run", problem, "--json", *words, cwd=folder)


@dataclass
class Trial:
    """The true error of T and its bar, both relative to T, and what is wrong with them."""
    error: float = math.inf
    bar: float = math.nan
    fault: str = ""


def try_bar(problem: Path, tol: float, *settings: str) -> Trial:
    known, result = known_time(problem), solve(problem, tol, *settings)
    assert known, f"{problem} expects no singular time"
    if getattr(result, "status", None) != "singular":
        return Trial(fault=getattr(result, "status", result.stderr))
    trial = Trial(abs(result.singularity.time / known.time - 1),
                  getattr(result.singularity, "time_error", math.nan) / known.time)
    if math.isnan(trial.bar):
        trial.fault = "no bar"
    elif trial.error > trial.bar + known.unit:
        trial.fault = "too small"
    elif trial.bar > (PROMISE + FLOOR) * tol and not result.warnings:
        trial.fault = "too wide, and no warning"
    return trial
