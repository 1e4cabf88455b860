"""Marlow, Hubbard and Jimack (2011): orders of convergence, the two updates, and the two monitors."""
import math

from .framework import Table, run

TITLE = "Marlow, Hubbard and Jimack"
GALLERY = "../../problems"
MONITORS = (("mass", 0), ("area", 1e6))


def orders(title: str, unit: str, names: tuple[str, str], cells: tuple[int, ...],
           errors: list[list[float]]) -> Table:
    """Each mesh is twice as fine as the one before. The paper finds orders 2 and 1."""
    table = Table(title, [unit, f"error, {names[0]}", "order", f"error, {names[1]}", "order"])
    for i, count in enumerate(cells):
        table.add(count, *(text for column in errors for text in (
            f"{column[i]:.1e}", f"{math.log2(column[i - 1] / column[i]):.2f}" if i else "")))
    for name, column, order in zip(names, errors, (2, 1)):
        table.near(f"{name}: the last order", math.log2(column[-2] / column[-1]), order, 0.25)
        table.check(f"{name}: every refinement helps", all(b < 0.7 * a for a, b in zip(column, column[1:])))
    return table


def in_the_plane() -> Table:
    cells = (256, 1024, 4096, 16384)
    errors = [[run(f"{GALLERY}/disc", {"n": n}, cells=count, snapshots=2).summary.fields.u.error_rms
               for count in cells] for n in (1, 3)]
    return orders("Figure 3: similarity solutions with the area monitor", "triangles",
                  ("n = 1", "n = 3"), cells, errors)


def arc_length() -> Table:
    cells = (10, 20, 40)
    errors = [[run(f"{GALLERY}/arc_length", cells=count, update=update).summary.fields.u.error_rms
               for count in cells] for update in ("ale", "recovery")]
    return orders("Figures 11 and 13: the arc-length monitor", "cells", ("`ale`", "`recovery`"),
                  cells, errors)


def monitors() -> Table:
    table = Table("Figures 4 to 9: the mass and the area monitor, on 1024 triangles",
                  ["problem", "monitor", "outcome", "t", "least height of a triangle"])
    for problem in ("steepening", "twin_peaks", "concave"):
        heights = []
        for name, k in MONITORS:
            found = run(f"{GALLERY}/{problem}", {"k": k}, may_fail=True).summary
            outcome = "a triangle inverts" if "invert" in found.message else found.status
            table.add(f"`{problem}.mm`", name, outcome, f"{found.t:.3g}",
                      f"{found.mesh.min_width:.2g}")
            wanted = "a triangle inverts" if (problem, name) == ("concave", "mass") else "finished"
            table.check(f"{problem} with the {name} monitor: {wanted}", outcome == wanted)
            heights.append(found.mesh.min_width)
        table.check(f"{problem}: the mass monitor crowds the nodes more", heights[0] < 0.9 * heights[1])
    return table


TABLES = [in_the_plane, arc_length, monitors]
