"""Prints the tables of docs/accuracy.md, and fails where an error bar or an error is out of bounds.

Words on the command line choose the problems whose path holds one of them.
"""
import re
import sys
from collections.abc import Callable
from pathlib import Path

from support.error_bars import GALLERY, PROMISE, THRESHOLDS, known_time, solve, try_bar

Cell = tuple[str, bool]  # its text, and whether it passes


def short(value: float, digits: int = 1) -> str:
    return re.sub(r"e([+-])0", r"e\1", f"{value:.{digits}e}")


def time_cell(problem: Path, tol: float) -> Cell:
    trial, unit = try_bar(problem, tol), known_time(problem).unit
    true = f"< {short(unit)}" if trial.error < unit else short(trial.error)
    fault = f" **{trial.fault}**" if trial.fault else ""
    return f"{true} / {short(trial.bar)}{fault}", not trial.fault


def error_cell(problem: Path, tol: float) -> Cell:
    result = solve(problem, tol)
    if result.status != "finished":
        return f"**{result.status}**", False
    error = max(field.error / max(field.max, -field.min)
                for field in vars(result.fields).values() if hasattr(field, "error"))
    holds = error <= PROMISE * tol
    return short(error) + ("" if holds else " **too large**"), holds


def is_exact_and_collocated(problem: Path) -> bool:
    text = problem.read_text(encoding="utf-8")
    return bool(re.search(r"(?m)^exact ", text)
                and not re.search(r"(?m)^(set +method|\w+ +free)", text))


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def table(problems: list[Path], tolerances: tuple[float, ...],
          cell: Callable[[Path, float], Cell]) -> list[bool]:
    verdicts: list[bool] = []
    print_row("problem", *(f"tol = {short(tol, 0)}" for tol in tolerances))
    print_row(*["---"] * (len(tolerances) + 1))
    for problem in problems:
        if not sys.argv[1:] or any(word in str(problem) for word in sys.argv[1:]):
            texts, holds = zip(*(cell(problem, tol) for tol in tolerances))
            print_row(f"`{problem.stem}`", *texts)
            verdicts += holds
    print()
    return verdicts


def main() -> int:
    verdicts = [
        *table(list(filter(known_time, GALLERY)), (1e-2, 1e-4, 1e-6, 1e-8), time_cell),
        *table(THRESHOLDS, (1e-2, 1e-3, 1e-4, 1e-6), time_cell),
        *table(list(filter(is_exact_and_collocated, GALLERY)), (1e-4, 1e-6, 1e-8), error_cell)]
    print(f"{sum(verdicts)} passed, {len(verdicts) - sum(verdicts)} failed")
    return 0 if verdicts and all(verdicts) else 1


sys.exit(main())
