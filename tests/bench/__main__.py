"""Prints the rows whose name holds one of the given words, or all of them."""
import csv
import math
import os
import statistics
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from support import PROGRAM, ROOT

from .measure import Cost, Failure, measure, run_once

HERE = Path(__file__).resolve().parent
HEAT_TIME = 0.08243739689  # tests/reference/blow_up.py
TOLERANCES = ["1e-3", *(f"{digit}e-{power}" for power in range(4, 11) for digit in (5, 3, 2, 1))]
NO_ESTIMATE = ["-s", "estimate=off"]
LAYOUT = "| {} | {} | {} | {} | {} | {} | {} |"


@dataclass
class Line:
    cost: Cost
    error: float = math.nan
    steps: float = math.nan
    nanoseconds: float = math.nan  # of the solver's own time, for each unknown and step
    remark: str = ""


def true_error(summary: dict[str, Any]) -> float:
    """Of the heat equation's T, relative; or of the fields, absolute."""
    if "singularity" in summary:
        return abs(summary["singularity"]["time"] / HEAT_TIME - 1)
    return max(field["error"] for field in summary["fields"].values())


def run_command(problem: str | Path, words: list[str]) -> list[str]:
    return [str(PROGRAM), "run", str(HERE / "problems" / problem), "--json", "-o", "out", *words]


def solve(problem: str | Path, words: list[str], folder: Path) -> Line:
    cost = measure(run_command(problem, words), folder)
    summary = cost.summary
    work, mesh = summary["work"], summary["mesh"]
    with open(folder / "out/history.csv", encoding="utf-8") as history:
        mean_cells = statistics.fmean(float(row["cells"]) for row in csv.DictReader(history))
    unknowns = mesh["unknowns"] * mean_cells / mesh["cells"]
    return Line(cost, true_error(summary), work["steps"],
                1e9 * work["seconds"] / work["steps"] / unknowns, f"{mesh['cells']} cells at the end")


def solve_to(problem: str, wanted: float, words: list[str], folder: Path) -> Line:
    """At the loosest tolerance that reaches that true error."""
    for tol in TOLERANCES:
        options = [*words, "-s", f"tol={tol}"]
        if true_error(run_once(run_command(problem, options), folder).summary) <= wanted:
            line = solve(problem, options, folder)
            line.remark = f"tol = {tol}, {line.remark}"
            return line
    raise Failure(f"no tolerance gives an error of {wanted}")


def baseline(name: str, cells: int, folder: Path) -> Line:
    cost = measure([sys.executable, str(HERE / "baseline.py"), name, str(cells)], folder)
    remark = f"BDF, {cells} uniform cells"
    if "cut_off_at" in cost.summary:
        remark += f"; cut off at t = {cost.summary['cut_off_at']:.2f} of 1"
    return Line(cost, true_error(cost.summary), remark=remark)


def compile_gallery(folder: Path) -> Line:
    """`emit` goes as far as callable code before it prints."""
    commands = [[str(PROGRAM), "emit", str(path)] for path in ROOT.glob("problems/*.mm")]
    slowest = max(commands, key=lambda words: min(run_once(words, folder).cpu for _ in range(3)))
    return Line(measure(slowest, folder), remark=f"the slowest: {Path(slowest[-1]).name}")


def scale(cells: int, fields: int, folder: Path) -> Line:
    """A ring of coupled heat equations, each solved by exp((1 - pi^2) t) sin(pi x)."""
    lines = ["domain x in [0, 1]", "time to 0.1"]
    for i in range(fields):
        u, v = f"u{i}", f"u{(i + 1) % fields}"
        lines += [f"field {u}", f"pde {u}_t = {u}_xx + {v}", f"left {u} = 0", f"right {u} = 0",
                  f"exact {u} = exp((1 - pi^2)*t)*sin(pi*x)"]
    (folder / "ring.mm").write_text("\n".join(lines) + "\n", encoding="utf-8")
    line = solve(folder / "ring.mm", [*NO_ESTIMATE, "-s", f"cells={cells}", "-s", "snapshots=2"], folder)
    line.remark = ""
    return line


def forward_euler(cells: int, dt: float, share: float, folder: Path) -> Line:
    """dt is within a quarter of its limit. With a share below 1, the cost of that share of the time
    is taken as the difference of two short runs, and scaled to the whole."""
    words = ["-s", f"cells={cells}", "-s", f"dt={dt}", "-s", "snapshots=2"]
    line = solve("disc.mm", [*words, "-p", f"span={0.1 * share}"], folder)
    line.remark = f"dt = {dt:.2g}"
    if share < 1:
        longer = solve("disc.mm", [*words, "-p", f"span={0.2 * share}"], folder)
        longer.cost.cpu = (longer.cost.cpu - line.cost.cpu) / share
        return Line(longer.cost, steps=0.1 / dt, remark=f"{line.remark}; extrapolated")
    return line


def sweep(words: list[str], folder: Path) -> Line:
    cost = measure([str(PROGRAM), "sweep", str(HERE / "problems/heat.mm"), "-p", "A=20:40:1000",
                    "-j", "2", "--json", *words], folder)
    rows = cost.summary["rows"]
    if any(row["status"] != "singular" for row in rows):
        raise Failure("some cases did not blow up")
    return Line(cost, abs(rows[0]["time"] / HEAT_TIME - 1), sum(row["steps"] for row in rows),
                remark=f"{cost.wall:.1f} s of wall time, two at a time")


ROWS: dict[str, Callable[[Path], Line]] = {
    "heat-default": partial(solve, "heat.mm", []),
    "heat-default-no-estimate": partial(solve, "heat.mm", NO_ESTIMATE),
    "heat-1e10": partial(solve_to, "heat_to_height.mm", 4e-9, NO_ESTIMATE),
    "heat-1e10-scipy": partial(baseline, "heat", 4000),
    "front": partial(solve_to, "front.mm", 1e-6, NO_ESTIMATE),
    "front-scipy": partial(baseline, "front", 8000),
    "three-waves": partial(solve_to, "three_waves.mm", 1e-6, NO_ESTIMATE),
    "three-waves-scipy": partial(baseline, "three_waves", 8000),
    "heat-1e100": partial(solve, "heat_to_height.mm", [*NO_ESTIMATE, "-p", "height=1e100"]),
    **{f"differences-{cells}": partial(solve, "heat.mm", [*NO_ESTIMATE, "-s", "method=differences", "-s", f"cells={cells}"])
       for cells in (50, 200, 800)},
    "compile": compile_gallery,
    **{f"scale-{cells}x{fields}": partial(scale, cells, fields)
       for fields in (1, 10) for cells in (100, 1000, 10000)},
    "sweep-1000": partial(sweep, []),
    "sweep-1000-cc": partial(sweep, ["--jit", "cc"]),
    "plane-545": partial(solve, "disc.mm", ["-s", "cells=1024"]),
    "plane-545-euler": partial(forward_euler, 1024, 2e-4, 1),
    "plane-33000": partial(solve, "disc.mm", ["-s", "cells=65536"]),
    "plane-33000-euler": partial(forward_euler, 65536, 2.5e-6, 0.002),
}


def show(name: str, line: Line) -> None:
    numbers = [(line.cost.cpu, ".4f" if line.cost.cpu < 1 else ".2f"), (line.cost.megabytes, ".1f"),
               (line.error, ".1e"), (line.steps, ".0f"), (line.nanoseconds, ".1f")]
    cells = ["" if math.isnan(value) else format(value, form) for value, form in numbers]
    print(LAYOUT.format(f"`{name}`", *cells, line.remark), flush=True)


def main(words: list[str]) -> int:
    """A word that is a row's whole name takes that row alone."""
    names = [name for name in ROWS if not words
             or any(word == name or (word not in ROWS and word in name) for word in words)]
    if not names:
        print("The rows are:", *ROWS, file=sys.stderr)
        return 2
    print("CPU seconds and peak memory of the whole process; the true error; and the solver's\n"
          "nanoseconds for each unknown and step.\n")
    print(LAYOUT.format("row", "CPU s", "MB", "error", "steps", "ns", "remark"))
    print(LAYOUT.format(*["---"] * 7))
    failed = False
    for name in names:
        with tempfile.TemporaryDirectory(prefix="mmpde-bench-") as folder:
            os.environ.update(XDG_CACHE_HOME=folder, OPENBLAS_NUM_THREADS="1")
            try:
                show(name, ROWS[name](Path(folder)))
            except Failure as failure:
                print(f"{name} FAILED: {failure}", flush=True)
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
