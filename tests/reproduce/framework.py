"""What the papers' modules share: runs of the built program, fits, and Markdown tables."""
import csv
import math
import statistics
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from support import call

HERE = Path(__file__).resolve().parent
Columns = dict[str, list[float]]


@dataclass
class Table:
    title: str
    header: Sequence[str]
    rows: list[Sequence[object]] = field(default_factory=list)
    claims: list[tuple[str, bool]] = field(default_factory=list)

    def check(self, claim: str, holds: bool) -> None:
        """Records something that docs/reproduction.md says of this table."""
        self.claims.append((claim, bool(holds)))

    def near(self, what: str, value: float, wanted: float, within: float) -> float:
        """Checks a value, and passes it on."""
        self.check(f"{what}, {value:.10g}, is within {within:.2g} of {wanted:.10g}",
                   abs(value - wanted) <= within)
        return value

    def add(self, *cells: object) -> None:
        """Floats get four digits; format one yourself for more."""
        self.rows.append([f"{cell:.4g}" if isinstance(cell, float) else cell for cell in cells])

    def __str__(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        body = "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
        return f"### {self.title}\n\n{body}\n"


@dataclass
class Run:
    summary: Any  # the JSON summary, with attributes for keys
    history: Columns
    profiles: Columns


def read_columns(path: Path) -> Columns:
    if not path.exists():
        return {}
    with path.open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return {key: [float(row[i] or "nan") for row in rows] for i, key in enumerate(header)}


def run(problem: str, parameters: dict[str, object] | None = None, *, more: str = "",
        may_fail: bool = False, **settings: object) -> Run:
    """Solves tests/reproduce/PROBLEM.mm, with the statements in `more` added to it."""
    words = [word for flag, pairs in (("-p", parameters or {}), ("-s", settings))
             for name, value in pairs.items() for word in (flag, f"{name}={value}")]
    with tempfile.TemporaryDirectory(prefix="mmpde-reproduce-") as scratch:
        folder = Path(scratch)
        text = (HERE / f"{problem}.mm").read_text(encoding="utf-8")
        (folder / "problem.mm").write_text(f"{text}\n{more}\n", encoding="utf-8")
        summary = call("run", "problem.mm", "--json", "-o", "out", *words, cwd=folder, timeout=600)
        if summary.exit != 0 and not (may_fail and summary.exit == 3):
            raise RuntimeError(f"{problem} {' '.join(words)}: exit {summary.exit}\n{summary.stderr}")
        return Run(summary, read_columns(folder / "out/history.csv"),
                   read_columns(folder / "out/profiles.csv"))


def slope(x: Iterable[float], y: Iterable[float]) -> float:
    """Of the least-squares line."""
    return statistics.linear_regression(list(x), list(y)).slope


def power(x: Iterable[float], y: Iterable[float]) -> float:
    """The exponent of the best power law y = c x^p."""
    return slope(map(math.log, x), map(math.log, y))


def last_profile(result: Run) -> Columns:
    snapshots = result.profiles["snapshot"]
    first = snapshots.index(snapshots[-1])
    return {name: column[first:] for name, column in result.profiles.items()}


def distance_from_cosine(result: Run, monitor: Callable[[float], float]) -> float:
    """The largest gap between M(u)/max M and cos(pi (xi - 1/2))^2, in the last profile."""
    profile = last_profile(result)
    top = monitor(max(profile["u"]))
    return max(abs(monitor(abs(u)) / top - math.sin(math.pi * xi)**2)
               for xi, u in zip(profile["xi"], profile["u"]))


def late(result: Run, *names: str, share: float = 0.3) -> list[list[float]]:
    """Columns of the history, over that last share of the run's Sundman time."""
    s = result.history["s"]
    first = next(i for i, value in enumerate(s) if value >= s[-1] * (1 - share))
    return [result.history[name][first:] for name in names]
