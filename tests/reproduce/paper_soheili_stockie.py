"""Soheili and Stockie (2008): three mesh examples, MMPDE4 against 6, and constant against adaptive tau."""
import math
from typing import Any

from .framework import Run, Table, distance_from_cosine, last_profile, run

TITLE = "Soheili and Stockie"
SCHEME: dict[str, Any] = {"method": "differences", "floor": 0, "gamma": 2, "estimate": "off"}
TAUS = (1e-1, 1e-3, 1e-5)
TIMES = {"u^2": 0.08243739689, "u^5": 1.562596384e-6, "exp(u)": 9.842007214e-3}  # tests/reference/blow_up.py


def mesh_examples() -> Table:
    table = Table("Section 2.1: the largest distance of a node from where tau = 1e-7 puts it, and steps",
                  ["example", "at", *(f"tau = {tau:g}" for tau in TAUS)])
    for example, time, problem, parameters in (
            (1, "t = 0.01", "decaying", {"end": 0.01}),
            (2, "t = 5e-4", "decaying", {"slow": 9.869604401089358, "fast": 1, "end": 5e-4}),
            (3, "t* - t = 1e-4", "gaussian", {})):
        *runs, best = (run(f"soheili_stockie/{problem}", parameters, cells=100, smoothing=4, tau=tau, **SCHEME)
                       for tau in (*TAUS, 1e-7))
        table.add(example, time, *(f"{lag(result, best):.1e} ({result.summary.work.steps})" for result in runs))
        slow, middling, quick = (lag(result, best) for result in runs)
        table.check(f"example {example}: tau = 0.1 lags by over a cell", slow > 1e-2)
        table.check(f"example {example}: a smaller tau lags less", slow > middling > quick)
        table.check(f"example {example}: tau = 1e-5 lags by under a fifth of a cell", quick < 2e-3)
        if example == 2:
            table.check("example 2: tau = 1e-3 misses the fast mode", middling > 1e-2)
    return table


def lag(result: Run, best: Run) -> float:
    return max(abs(a - b) for a, b in zip(last_profile(result)["x"], last_profile(best)["x"]))


def blow_up(problem: str, stop: float, parameters: dict[str, object] | None = None, **settings: Any) -> Run:
    """As in the paper, without the Sundman transform."""
    return run(f"soheili_stockie/{problem}", parameters, more=f"sundman 1\nstop max(u) > {stop}",
               may_fail=True, **SCHEME, **settings)


def nodes_in_peak(result: Run) -> int:
    values = last_profile(result)["u"]
    return sum(u > max(values) / 2 for u in values)


def blow_up_times() -> Table:
    table = Table("Section 4.1: the blow-up time for p = 2", ["mesh equation", "tau", "cells", "printed", "computed", "nodes above half height"])
    for equation, tau, cells, printed in ((6, 1e-5, 40, "0.082283"), (6, 1e-5, 200, ""), (6, 1e-1, 200, ""),
                                          (4, 1e-5, 200, "0.08243526"), (6, "adaptive", 1000, "0.08243786")):
        result = blow_up("power", 1e13, mmpde=equation, tau=tau, cells=cells, smoothing=0, tol=1e-8)
        table.add(equation, tau, cells, printed, f"{result.summary.t:.8f}", nodes_in_peak(result))
        label = f"equation {equation}, tau = {tau}, {cells} cells"
        table.near(f"{label}: T", result.summary.t, TIMES["u^2"], {40: 2e-4, 200: 4e-6, 1000: 1e-6}[cells])
        if printed:
            table.near(f"{label}: T beside the paper's", result.summary.t, float(printed),
                       {40: 4e-5, 200: 1e-6, 1000: 1.5e-7}[cells])
        if equation == 4:
            table.check(f"{label}: the peak loses its nodes", nodes_in_peak(result) <= 3)
        else:
            table.near(f"{label}: the share of nodes in the peak", nodes_in_peak(result) / cells, 0.5, 0.1)
    return table


def constant_against_adaptive() -> Table:
    table = Table("Sections 4.1 to 4.3: constant against adaptive tau, on 200 cells",
                  ["source", "tau", "max u", "last t", "steps", "residuals", "distance from (14)"])
    for source, problem, p, stop, smoothing in (("u^2", "power", 2, 1e14, 0), ("u^2", "power", 2, 1e40, 0),
                                                ("u^5", "power", 5, 1e4, 4), ("exp(u)", "exponential", 0, 35, 4)):
        distances, work = [], []
        for tau in (1e-5, "adaptive"):
            result = blow_up(problem, stop, {"p": p} if p else {}, tau=tau, cells=200, smoothing=smoothing)
            summary = result.summary
            distance = distance_from_cosine(result, (lambda u: u**(p - 1)) if p else math.exp)
            table.add(source, tau, summary.fields.u.max, f"{summary.t:.7g}", summary.work.steps,
                      summary.work.residuals, f"{distance:.2g}")
            table.near(f"{source}, tau = {tau}: max u", summary.fields.u.max, stop, 0.01 * stop)
            table.near(f"{source}, tau = {tau}: the last t", summary.t, TIMES[source], 2e-4 * TIMES[source])
            distances.append(distance)
            work.append(summary.work.residuals)
        table.check(f"{source} to {stop:g}: the adaptive tau is further from (14)", distances[1] > distances[0])
        table.near(f"{source} to {stop:g}: the adaptive tau's share of the work", work[1] / work[0], 1, 0.35)
    return table


TABLES = [mesh_examples, blow_up_times, constant_against_adaptive]
