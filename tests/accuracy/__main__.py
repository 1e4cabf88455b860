"""Prints the tables of docs/accuracy.md: true errors beside reported ones, over the gallery.

A problem's known singular time is the first that its expectations give for a run without options.
"""
import re
import subprocess
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from support.cases import read_calls
from support.program import ROOT, Result, call

TOLERANCES = ("1e-4", "1e-6", "1e-8")
KNOWN_TIME = re.compile(r"(?:time_is\(|near\(singularity\.time, )([0-9.e-]+),")
LEAST_DIGITS = 7
SECONDS = 60


def known_time(problem: Path) -> tuple[float, float] | None:
    """The time, and one unit in its last digit; a whole number is exact."""
    for planned in read_calls(problem):
        found = KNOWN_TIME.search(" ".join(planned.expectations))
        if found and planned.words == ["run"]:
            _, digits, exponent = Decimal(found[1]).as_tuple()
            if exponent == 0:
                return float(found[1]), 0
            return (float(found[1]), 10.0**int(exponent)) if len(digits) >= LEAST_DIGITS else None
    return None


def solve(problem: Path, tol: str) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        try:
            return call("run", problem, "--json", "-s", f"tol={tol}", cwd=folder, timeout=SECONDS)
        except subprocess.TimeoutExpired:
            return Result(status=f"over {SECONDS} s")


def short(value: float) -> str:
    return re.sub(r"e([+-])0", r"e\1", f"{value:.1e}")


def time_cell(result: Result, time: float, unit: float) -> tuple[str, bool]:
    """The cell's text, and whether the error bar holds."""
    if not hasattr(getattr(result, "singularity", None), "time_error"):
        return f"**{result.status}**", False
    error, reported = abs(result.singularity.time - time), result.singularity.time_error
    true = f"< {short(unit / time)}" if error < unit else short(error / time)
    holds = error <= reported + unit
    return f"{true} / {short(reported / time)}" + ("" if holds else " **too small**"), holds


def error_cell(result: Result) -> tuple[str, bool]:
    if result.status != "finished":
        return f"**{result.status}**", False
    fields = [field for field in vars(result.fields).values() if hasattr(field, "error")]
    return short(max(field.error / max(field.max, -field.min) for field in fields)), True


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def main() -> int:
    problems = sorted((ROOT / "problems").glob("*.mm"))
    heads = [f"tol = {tol}" for tol in TOLERANCES]
    sound = True
    print_row("problem", "T", *heads)
    print_row(*["---"] * 5)
    for problem in problems:
        if known := known_time(problem):
            cells = [time_cell(solve(problem, tol), *known) for tol in TOLERANCES]
            print_row(f"`{problem.stem}`", f"{known[0]:.11g}", *(text for text, _ in cells))
            sound &= all(holds for _, holds in cells)
    print()
    print_row("problem", *heads)
    print_row(*["---"] * 4)
    for problem in problems:
        text = problem.read_text(encoding="utf-8")
        if re.search(r"^exact ", text, re.M) and not re.search(r"^(set method|\w+ +free)", text, re.M):
            cells = [error_cell(solve(problem, tol)) for tol in TOLERANCES]
            print_row(f"`{problem.stem}`", *(text for text, _ in cells))
            sound &= all(holds for _, holds in cells)
    return 0 if sound else 1


sys.exit(main())
