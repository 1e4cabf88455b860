"""Baines and Sarahs (2018): exactness on similarity solutions, and Tables 1 and 2.

As in the paper, the tables measure errors against the same scheme on a finer mesh, so their
reference is mmpde's own output.
"""
import numpy

from .framework import Run, Table, power, run

TITLE = "Baines and Sarahs"
CELLS = (10, 20, 40, 80)
PRINTED = {  # e(u) and e(X)
    "porous_medium": ((1.2e-2, 2.6e-3), (5.5e-3, 9.0e-4), (2.4e-3, 3.0e-4), (8.7e-4, 7.3e-5)),
    "glacier": ((9.2e-3, 5.4e-4), (2.7e-3, 5.7e-4), (9.0e-4, 1.5e-4), (3.0e-4, 3.9e-5)),
}
FRONT_RATIO = {"porous_medium": 1.4, "glacier": 0.5}  # bounds on our e(X) over the paper's


def exactness() -> Table:
    table = Table("Similarity solutions, on 20 cells with dt = 0.001",
                  ["problem", "error of the front", "error of the height"])
    for name, front, height in (("barenblatt", 2 ** (1 / 8), 2 ** (-3 / 8) / 8 ** 0.5),
                                ("ice_cap", 2 ** (1 / 18),
                                 (7 / 4 / 18 ** (1 / 3)) ** (3 / 7) * 2 ** (-1 / 9))):
        found = run(f"../../problems/{name}", cells=20, dt=1e-3).summary
        table.near(f"{name}: the front", found.domain[1], front, 1e-13)
        table.near(f"{name}: the height", found.fields.u.max, height, 1e-13)
        table.add(f"`{name}.mm`", f"{abs(found.domain[1] - front):.0e}",
                  f"{abs(found.fields.u.max - height):.0e}")
    return table


def last_profile(solved: Run) -> tuple[numpy.ndarray, numpy.ndarray]:
    """The places, as fractions of the front's, and u."""
    columns = {name: numpy.array(values) for name, values in solved.profiles.items()}
    last = columns["snapshot"] == columns["snapshot"][-1]
    return columns["x"][last] / solved.summary.domain[1], columns["u"][last]


def convergence(number: int, problem: str) -> Table:
    table = Table(f"Table {number}: the {problem.replace('_', ' ')} equation",
                  ["N", "e(u), printed", "e(u)", "e(X), printed", "e(X)"])
    reference = run(f"baines_sarahs/{problem}", cells=2560, tol=1e-8)
    places, values = last_profile(reference)
    errors = []
    for cells, printed in zip(CELLS, PRINTED[problem]):
        solved = run(f"baines_sarahs/{problem}", cells=cells, dt=1 / cells ** 2)
        x, u = last_profile(solved)
        error = abs(u - numpy.interp(x, places, values)).max() / values.max()
        front = abs(solved.summary.domain[1] / reference.summary.domain[1] - 1)
        table.add(cells, *(f"{e:.1e}" for e in (printed[0], error, printed[1], front)))
        errors.append((error, front))
        table.check(f"{problem}, N = {cells}: e(u) is below the printed one", error < printed[0])
        table.check(f"{problem}, N = {cells}: e(X) is below {FRONT_RATIO[problem]} times the printed one",
                    front < FRONT_RATIO[problem] * printed[1])
    in_u, in_front = (-power(CELLS[1:], column[1:]) for column in zip(*errors))
    table.check(f"{problem}: e(u) is of second order or better, {in_u:.2f}", in_u > 1.9)
    table.near(f"{problem}: the order of e(X)", in_front, 2, 0.3)
    return table


def porous_medium() -> Table:
    return convergence(1, "porous_medium")


def glacier() -> Table:
    return convergence(2, "glacier")


TABLES = [exactness, porous_medium, glacier]
