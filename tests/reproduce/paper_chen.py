"""Chen (1996): the profiles and slopes of chapter 2, and Tables 3.1 and 3.2."""
import math
import statistics
from typing import Any

from .framework import Run, Table, distance_from_cosine, last_profile, late, power, run, slope

TITLE = "Chen"
SCHEME: dict[str, Any] = {"method": "differences", "floor": 0, "smoothing": 1, "tau": 1e-5, "estimate": "off"}
ACCURATE: dict[str, Any] = {"tol": 1e-5, "estimate": "off"}
ARC_LENGTH = "monitor sqrt(1 + u_x^2)"
# From tests/reference/burgers.py: the inviscid shock at t = 1, and the viscous one at t = 0.3.
SHOCK = 0.859343
VISCOUS_SHOCK, VISCOUS_HEIGHT = 0.62967, 1.3106


def degenerate() -> Table:
    table = Table("Section 2.1: x^q u_t = u_xx + u^3, to max u = 12,000", ["q", "quantity", "printed", "computed"])

    def add(q: int, quantity: str, printed: object, value: float, least: float, most: float) -> None:
        table.check(f"the {quantity}, {value:.4g}, lies between {least} and {most}", least <= value <= most)
        table.add(q, quantity, printed, value)

    wall = run("chen/degenerate", **ACCURATE)
    left, steepness, heights, places = late(wall, "time_left", "steepness", "u_max", "peak_x")
    logs = [-math.log(time) for time in left]
    add(2, "slope of u_x(0)^-2 against t (figure 2.1)", -2.0, -slope(left, (value**-2 for value in steepness)), -2.15, -1.85)
    add(2, "power of the logarithm in max u (figure 2.2)", 0.25, power(logs, (u * time**0.25 for u, time in zip(heights, left))), 0.22, 0.28)
    add(2, "power of the logarithm in the peak's place (figure 2.3)", 0.25, power(logs, (x / time**0.25 for x, time in zip(places, left))), 0.22, 0.28)
    profile = last_profile(wall)
    shape = ((x / places[-1], u / heights[-1]) for x, u in zip(profile["x"], profile["u"]))
    add(2, "distance from (2.21) (figure 2.4)", "small", max(abs(u - math.sqrt(2 / (1 + z**4)) * z) for z, u in shape if z < 4), 0, 0.05)
    inside = run("chen/degenerate", {"q": 1, "A": 100, "m": 2}, cells=40, **SCHEME)
    add(1, "distance from the cosine (2.26) (figure 2.5)", "visible", distance_from_cosine(inside, lambda u: u**2), 0.02, 0.3)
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
        label, ratio = f"p = {p}, q = {q}", (p + 1) * u[-1]**(q + 1) / ((q + 1) * v[-1]**(p + 1))
        coarse, fine = (distance_from_cosine(each, lambda u: u**rate) for each in (result, finer))
        table.add(p, q, (p + 1) / (q + 1), table.near(f"{label}: the slope", power(v, u), (p + 1) / (q + 1), 0.01),
                  table.near(f"{label}: the ratio (2.43)", ratio, 1, 0.01), f"{coarse:.2g}", f"{fine:.2g}")
        table.check(f"{label}: the profile tends to (2.54)", fine < min(0.06, coarse))
    return table


def outcomes() -> Table:
    table = Table("Section 2.2: blow-up or decay, from u = A sin(pi x), v = B sin(pi x)", ["p", "q", "A", "B", "printed", "computed"])
    # For p = 4 the threshold is A = 4.76, by tests/reference/blow_up.py.
    for p, q, a, b, printed in ((2, 0.5, 100, 20000, "decays"), (4, 3, 4.5, 0.9, "decays"),
                                (4, 3, 4.75, 0.9, "blows up"), (4, 3, 4.77, 0.9, "")):
        summary = run("chen/system", {"p": p, "q": q, "A": a, "B": b}, more="stop max(u) < 1e-2", **ACCURATE).summary
        outcome = "decays" if summary.fields.u.max < 1 else "blows up" if summary.status == "singular" else summary.status
        wanted = "blows up" if p == 4 and a > 4.76 else "decays"
        table.add(p, q, a, b, printed, outcome)
        table.check(f"p = {p}, A = {a} {wanted}", outcome == wanted)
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
        table.near(f"{name}: the distance from the cosine", distance, 0, 0.01)
        table.add(name, f"{distance:.2g}", -4 / 3,
                  table.near(f"{name}: the slope", -slope(left, (u**-2 for u in heights)), -4 / 3, 0.01))
    return table


def viscous() -> Table:
    table = Table("Table 3.1: viscous Burgers on 40 cells, to t = 0.3",
                  ["eps", "narrowest cell, printed", "computed", "step, printed", "median step once the shock is formed"])
    for eps, width, step in ((1e-3, 2e-4, 5e-4), (1e-4, 2e-5, 2e-5), (1e-5, 2.5e-6, 5e-6), (1e-6, 5e-7, 1e-7)):
        result = run("chen/viscous", {"eps": eps}, more=f"{ARC_LENGTH}\nsundman 1", may_fail=True, cells=40, tol=1e-4, **SCHEME)
        table.add(eps, width, f"{result.summary.mesh.min_width:.2g}", step, f"{statistics.median(late(result, 'dt')[0]):.2g}")
        table.check(f"eps = {eps}: the narrowest cell is within a factor 2.5 of the printed one",
                    0.4 < result.summary.mesh.min_width / width < 2.5)
        if eps >= 1e-5:
            table.check(f"eps = {eps}: the run finishes, with longer steps than printed",
                        result.summary.status == "finished" and statistics.median(late(result, "dt")[0]) > step)
    return table


def varied_slopes() -> Table:
    table = Table("Figures 3.3 and 3.4: centred against varied slopes, for eps = 1e-3 on 40 cells",
                  ["slopes", "error in the shock's place", "max u", "Cole-Hopf"])
    for slopes in ("centred", "varied"):
        result = run("chen/viscous", more=f"{ARC_LENGTH}\nsundman 1", cells=40, slopes=slopes, **SCHEME)
        miss, height = shock_position(result) - VISCOUS_SHOCK, result.summary.fields.u.max
        table.add(slopes, f"{miss:.1e}", height, VISCOUS_HEIGHT)
        table.near(f"{slopes} slopes: the error in the shock's place", miss, 0, 5e-3)
        if slopes == "centred":
            table.near("centred slopes: max u", height, VISCOUS_HEIGHT, 0.02)
        else:
            table.check("varied slopes overshoot", height > VISCOUS_HEIGHT + 0.05)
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
        label, miss = f"{method}, {cells} cells, tau = {tau}, sigma = {sigma}", abs(shock_position(result) - SHOCK)
        least, most = (2e-3, 2e-2) if method == "godunov" else (0, 5e-4)
        table.check(f"{label}: the shock is off by {miss:.1e}, between {least} and {most}", least <= miss <= most)
        if width:
            table.check(f"{label}: the narrowest cell is of the printed order",
                        0.5 < result.summary.mesh.min_width / width < 4)
    return table


TABLES = [degenerate, system, outcomes, regional, varied_slopes, viscous, inviscid]
