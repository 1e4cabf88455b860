"""Budd and Williams (2009): Table 1, the heat equation of section 4.5, and the examples of section 6.

The reference times are from tests/reference/blow_up.py and tests/reference/bounded.py.
"""
import math

from .framework import Run, Table, last_profile, power, run

TITLE = "Budd and Williams"
SCHEME = {"method": "differences", "tau": 1e-5, "floor": 1, "smoothing": 1, "gamma": 1, "tol": 1e-4,
          "estimate": "off"}


def steps_to(height: float, more: str) -> object:
    summary = run("budd_williams/riccati", {"height": height}, more=more, may_fail=True, tol=1e-6,
                  estimate="off").summary
    return summary.work.steps if summary.scalars.u > 0.99 * height else "fails"


def riccati() -> Table:
    table = Table("Table 1: steps on u_t = u^2", ["u", "Sundman, printed", "Sundman", "plain, printed", "plain"])
    for height, transformed, plain in ((1e10, 445, 1149), (6.3e12, 577, 1477), (1.8e13, 597, "fails"),
                                       (1e100, 4330, "fails")):
        ours, ours_plain = steps_to(height, "sundman 1/u"), steps_to(height, "sundman 1")
        table.add(height, transformed, ours, plain, ours_plain)
        reached = "fails" not in (ours, ours_plain)
        table.check(f"both runs reach {height:g}", reached)
        table.check(f"the transform saves a third of the steps to {height:g}", reached and ours < ours_plain * 2 / 3)
        table.check(f"the steps to {height:g} are under twice the printed ones", reached and ours < 2 * transformed)
    return table


def heat() -> Table:
    table = Table("Section 4.5: u_t = u_xx + u^2 to 1e25, on 60 cells", ["g", "max u", "steps"])
    for g in ("1/max(abs(u))", "1"):
        summary = run("soheili_stockie/power", more=f"sundman {g}\nstop max(u) > 1e25", may_fail=True,
                      cells=60, **SCHEME).summary
        table.add(g, table.near(f"max u for g = {g}", summary.fields.u.max, 1e25, 1e23), summary.work.steps)
    table.check("the transform saves a third of the steps", table.rows[0][2] < table.rows[1][2] * 2 / 3)
    return table


def bubble_gap(result: Run) -> float:
    """From 2 atan(r/R), within ten bubble radii."""
    profile = last_profile(result)
    radius = 2 / result.summary.tracks.steepness.last
    return max(abs(theta - 2 * math.atan(r / radius))
               for r, theta in zip(profile["r"], profile["theta"]) if r < 10 * radius)


def thinning_power(result: Run) -> float:
    """For h = c (T - t)^a, the time h/|h_t| is (T - t)/a, which is the power 1/a of h."""
    steps, gaps = result.history["dt"], result.history["thinnest"]
    points = [(math.sqrt(a * b), step / math.log(a / b))
              for step, a, b in zip(steps[1:], gaps, gaps[1:]) if 1e-6 < b < a < 1e-4]
    return 1 / power(*zip(*points))


def examples() -> Table:
    table = Table("Section 6: the four examples", ["example", "quantity", "printed", "computed", "reference"])

    def add(example: str, quantity: str, printed: float | str, value: float, within: float,
            reference: float | str = "") -> None:
        """The value is held to the reference, or else to the printed one."""
        table.near(quantity, value, float(printed if reference == "" else reference), within)
        table.add(example, quantity, printed, value, reference)

    film = run("budd_williams/thin_film", cells=60, **SCHEME).summary
    add("thin film, 60 cells", "max h reached", 5e11, film.fields.h.max, 5e9)
    add("", "power of T - t in h", -1 / 7, film.fields.h.rate, 0.01)
    add("", "power of T - t in the width", 3 / 14, film.singularity.width_rate, 0.015)
    add("", "T", "", film.singularity.time, 1e-4, 0.01625220849)
    for q, label in ((1, "wave, 60 cells, M = abs(u)"), (2, "wave, 60 cells, M = u^2")):
        wave = run("budd_williams/wave", {"q": q}, may_fail=True, cells=60, **SCHEME)
        add(label, "max u reached", 1e25, wave.summary.fields.u.max, 1e23)
        half = len(wave.history["dt"]) // 2
        heights, steps = (wave.history[name][half:-1] for name in ("u_max", "dt"))
        add("", "power of max u in the step", -1.0, power(heights, steps), 0.06)
        add("", "last t", "", wave.summary.t, 6e-4, 0.6758742466)
    bubble = run("budd_williams/harmonic_map", cells=120, **SCHEME)
    add("harmonic map, 120 cells", "distance from 2 atan(r/R)", 0.0, bubble_gap(bubble), 0.01)
    add("", "t where the slope is 1e4", "", bubble.summary.t, 0.01, 0.2778356)
    neck = run("budd_williams/pinch_off", cells=240, **SCHEME)
    thinning = "power of T - t in min h, from 1e-4 to 1e-6"
    add("pinch-off, 240 cells", thinning, 1.0, thinning_power(neck), 0.25)
    add("", "t where min h is 1e-9", "", neck.summary.t, 2e-6, 7.302252e-4)
    add("pinch-off, by mmpde's default method", thinning, 1.0,
        thinning_power(run("budd_williams/pinch_off", estimate="off")), 0.12)
    return table


TABLES = [riccati, heat, examples]
