"""The profiles and slopes of chapter 2, and Tables 3.1 and 3.2."""
import math
import statistics
from collections.abc import Iterator
from typing import Any

from .framework import Run, Table, distance_from_cosine, last_profile, late, power, run, slope

TITLE = "Chen"
SCHEME: dict[str, Any] = {"method": "differences", "floor": 0, "smoothing": 1, "tau": 1e-5, "estimate": "off"}
ACCURATE: dict[str, Any] = {"tol": 1e-5, "estimate": "off"}
ARC_LENGTH = "monitor sqrt(1 + u_x^2)"
SHOCK = 0.859343  # at t = 1, by the Lax-Oleinik formula


def degenerate() -> Table:
    table = Table("Section 2.1: x^q u_t = u_xx + u^3, to max u = 12,000", ["q", "quantity", "printed", "computed"])
    wall = run("chen/degenerate", **ACCURATE)
    left, steepness, heights, places = late(wall, "time_left", "steepness", "u_max", "peak_x")
    logs = [-math.log(time) for time in left]
    table.add(2, "slope of u_x(0)^-2 against t (figure 2.1)", -2.0, -slope(left, (value**-2 for value in steepness)))
    table.add(2, "power of the logarithm in max u (figure 2.2)", 0.25, power(logs, (u * time**0.25 for u, time in zip(heights, left))))
    table.add(2, "power of the logarithm in the peak's place (figure 2.3)", 0.25, power(logs, (x / time**0.25 for x, time in zip(places, left))))
    profile = last_profile(wall)
    shape = ((x / places[-1], u / heights[-1]) for x, u in zip(profile["x"], profile["u"]))
    table.add(2, "distance from (2.21) (figure 2.4)", "small", max(abs(u - math.sqrt(2 / (1 + z**4)) * z) for z, u in shape if z < 4))
    inside = run("chen/degenerate", {"q": 1, "A": 100, "m": 2}, cells=40, **SCHEME)
    table.add(1, "distance from the cosine (2.26) (figure 2.5)", "visible", distance_from_cosine(inside, lambda u: u**2))
    return table


def system() -> Table:
    table = Table("Section 2.2: u_t = u_xx + v^p, v_t = v_xx + u^q, on 40 cells",
                  ["p", "q", "slope of log u against log v, printed", "computed", "(p + 1) u^(q+1)/((q + 1) v^(p+1))", "distance from (2.54)", "on 200 cells"])
    for p, q in ((3, 1), (3, 2), (4, 1), (4, 2), (4, 3)):
        rate = (p * q - 1) / (p + 1)
        result, finer = (run("chen/system", {"p": p, "q": q}, cells=cells, **SCHEME,
                             more=f"monitor abs(u)^{rate}\nstop max(u)^{rate} > 1e12")
                         for cells in (40, 200))
        u, v = late(result, "u_max", "v_max")
        table.add(p, q, (p + 1) / (q + 1), power(v, u), (p + 1) * u[-1]**(q + 1) / ((q + 1) * v[-1]**(p + 1)),
                  *(f"{distance_from_cosine(each, lambda u: u**rate):.2g}" for each in (result, finer)))
    return table


def outcomes() -> Table:
    table = Table("Section 2.2: blow-up or decay, from u = A sin(pi x), v = B sin(pi x)", ["p", "q", "A", "B", "printed", "computed"])
    for p, q, a, b, printed in ((2, 0.5, 100, 20000, "decays"), (4, 3, 4.5, 0.9, "decays"),
                                (4, 3, 4.75, 0.9, "blows up"), (4, 3, 4.77, 0.9, "")):
        summary = run("chen/system", {"p": p, "q": q, "A": a, "B": b}, more="stop max(u) < 1e-2", **ACCURATE).summary
        table.add(p, q, a, b, printed, "decays" if summary.fields.u.max < 1 else "blows up")
    return table


def regional() -> Table:
    table = Table("Section 2.3: blow-up on a set, to max u = 1e5",
                  ["data", "distance from cos(x/sqrt(3))", "slope of max u^-2 against t, printed", "computed"])
    for name, a, height in (("I1", 5, 0.01), ("I2", 1, 10)):
        result = run("chen/regional", {"a": a, "A": height}, cells=200, **(SCHEME | {"floor": 1}))
        profile = last_profile(result)
        top = max(profile["u"])
        distance = max(abs(u / top - math.cos(min(abs(x) / math.sqrt(3), math.pi / 2)))
                       for x, u in zip(profile["x"], profile["u"]))
        left, heights = late(result, "time_left", "u_max")
        table.add(name, f"{distance:.2g}", -4 / 3, -slope(left, (u**-2 for u in heights)))
    return table


def viscous() -> Table:
    table = Table("Table 3.1: viscous Burgers on 40 cells, to t = 0.3",
                  ["eps", "narrowest cell, printed", "computed", "step, printed", "median step once the shock is formed"])
    for eps, width, step in ((1e-3, 2e-4, 5e-4), (1e-4, 2e-5, 2e-5), (1e-5, 2.5e-6, 5e-6), (1e-6, 5e-7, 1e-7)):
        result = run("chen/viscous", {"eps": eps}, more=f"{ARC_LENGTH}\nsundman 1", may_fail=True, cells=40, tol=1e-4, **SCHEME)
        table.add(eps, width, f"{result.summary.mesh.min_width:.2g}", step, f"{statistics.median(late(result, 'dt')[0]):.2g}")
    return table


def varied_slopes() -> Table:
    table = Table("Figures 3.3 and 3.4: centred against varied slopes, for eps = 1e-3 on 40 cells",
                  ["slopes", "error in the shock's place", "max u", "accurate"])
    accurate = run("chen/viscous", **ACCURATE)
    for slopes in ("centred", "varied"):
        result = run("chen/viscous", more=f"{ARC_LENGTH}\nsundman 1", cells=40, slopes=slopes, **SCHEME)
        table.add(slopes, f"{shock_position(result) - shock_position(accurate):.1e}",
                  result.summary.fields.u.max, accurate.summary.fields.u.max)
    return table


def shock_position(result: Run) -> float:
    """Where u falls through the mean of the values on the shock's two sides."""
    profile = last_profile(result)
    middle = (max(profile["u"]) + min(profile["u"])) / 2
    points = list(zip(profile["x"], profile["u"]))
    return next(x + (y - x) * (u - middle) / (u - v) for (x, u), (y, v) in zip(points, points[1:]) if u >= middle > v)


def inviscid() -> Table:
    table = Table("Table 3.2: inviscid Burgers to t = 1",
                  ["method", "cells", "tau", "sigma", "narrowest cell, printed", "computed", "steps, printed", "computed", "error in the shock's place"])
    for method, cells, tau, sigma, width, steps in (
            ("osher", 1000, "auto", "fixed mesh", 1e-3, 8232),
            ("godunov", 80, 1e-2, 1e-2, 1e-3, 2829), ("godunov", 80, 1e-3, 1e-2, 1e-3, 3463),
            ("godunov", 80, 1e-4, 1e-2, 1e-3, 3879), ("godunov", 80, 1e-5, 1e-2, 1e-3, 4544),
            ("godunov", 80, 1e-2, 1e-3, 1e-4, 14688),
            ("osher", 80, 1e-2, 1e-2, 1e-3, 3171), ("osher", 80, 1e-2, 1e-3, 1e-4, 13392),
            ("osher", 100, 1e-2, 1e-2, 1e-3, 3850), ("osher", 100, 1e-2, 1e-3, 1e-4, 13016),
            ("osher", 80, "auto", "default monitor", "", "")):
        monitor = {"fixed mesh": "monitor 1", "default monitor": ""}.get(
            str(sigma), f"monitor sqrt(1 + u_x^2*exp(-{sigma}*abs(u_x)))")
        result = run("chen/inviscid", more=monitor, method=method, cells=cells, tau=tau, estimate="off")
        table.add(method, cells, tau, sigma, width, f"{result.summary.mesh.min_width:.2g}", steps,
                  result.summary.work.steps, f"{shock_position(result) - SHOCK:.1e}")
    return table


def tables() -> Iterator[Table]:
    for make in (degenerate, system, outcomes, regional, varied_slopes, viscous, inviscid):
        yield make()
