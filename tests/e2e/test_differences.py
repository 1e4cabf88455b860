"""Moving differences against exact solutions: orders of convergence, depth, units and warnings."""
import math

from support import HEAT, ProgramTest

METHOD = ("-s", "method=differences", "-s", "estimate=off", "-s", "tol=1e-4")
HEAT_TIME = 0.08243739689  # tests/reference/blow_up.py

SMOOTH = {
    "nonlinear and Robin conditions": """
        domain x in [0, 1]
        let w = exp(-t)*sin(x + 0.5)
        pde u_t = u_xx
        left u_x + u^3 = w_x + w^3
        right u_x + u = w_x + w
        exact u = w""",
    "ring": """
        domain x in [0, 2*pi] periodic
        pde u_t + u_x = 0.5*u_xx
        exact u = exp(-t/2)*sin(x - t)""",
    "sphere": """
        domain r in [0, 2] radial 3
        pde u_t = div(grad(u))
        right u = exp(-t)*sin(2)/2
        exact u = exp(-t)*sin(r)/r""",
    "nonlinear flux": """
        domain x in [-1, 1]
        let w = (1 + t)^(-1/3)*(1 - x^2/(6*(1 + t)^(2/3)))
        pde u_t = (u*u_x)_x
        left u = w
        right u = w
        exact u = w""",
    "third order": """
        domain x in [0, 2]
        let w = sin(x + t)
        pde u_t + u_xxx = 0
        left u = w
        right u = w
        right u_x = w_x
        exact u = w""",
    "fourth order": """
        domain x in [0, 2]
        let w = exp(-t)*cos(x)
        pde u_t = -u_xxxx
        left u_x = 0
        left u_xxx = 0
        right u = w
        right u_xx = w_xx
        exact u = w""",
    "wave": """
        domain x in [0, pi]
        pde u_tt = u_xx
        left u = 0
        right u = 0
        exact u = cos(t)*sin(x)""",
    "mixed derivative": """
        domain x in [0, 2*pi] periodic
        pde u_t - u_xxt + u_x = 0
        exact u = sin(x - t/2)""",
    "integral": """
        domain x in [0, 3]
        pde u_t = u_xx + integral(u)/3
        left u_x = 0
        right u_x = 0
        exact u = exp(t) + exp(-pi^2*t/9)*cos(pi*x/3)""",
    "moving end": """
        domain x in [0, 1 + t]
        pde u_t = u_xx
        left u = 0
        right u = exp(-t)*sin(x)
        exact u = exp(-t)*sin(x)""",
}


def smooth_problem(name):
    return f"field u\ntime to 1\n{SMOOTH[name]}\n"


class Differences(ProgramTest):
    def order(self, text, *words):
        coarse, fine = (self.solve(text, *METHOD, "-s", f"cells={cells}", *words).fields.u.error
                        for cells in (32, 64))
        self.assertLess(fine, 5e-3)
        return math.log2(coarse / fine)

    def test_second_order_for_each_kind_of_problem(self):
        for name in SMOOTH:
            with self.subTest(name):
                self.assertGreater(self.order(smooth_problem(name)), 1.7)

    def test_second_order_with_each_mesh_equation(self):
        for name in ("nonlinear and Robin conditions", "ring"):
            text = smooth_problem(name) + "monitor sqrt(1 + 4*u^2)\n"
            for setting in [f"mmpde={k}" for k in (1, 2, 3, 4, 5, "smoothed")] + ["slopes=varied"]:
                with self.subTest(name=name, setting=setting):
                    self.assertGreater(self.order(text, "-s", setting), 1.7)

    def test_a_flux_on_a_ring_keeps_the_mass_however_the_mesh_moves(self):
        self.solve("domain x in [0, 2*pi] periodic\ntime to 2\nfield u\n"
                   "pde u_t + (u^2/2 - 0.05*u_x)_x = 0\ninitial u = 1 + sin(x)\n",
                   *METHOD, "-s", "cells=40")
        table = self.table("problem.out/profiles.csv")
        masses = []
        for snapshot in (table["snapshot"][0], table["snapshot"][-1]):
            points = sorted((x, u) for k, x, u in zip(table["snapshot"], table["x"], table["u"])
                            if k == snapshot)
            points.append((points[0][0] + 2 * math.pi, points[0][1]))
            masses.append(sum((b[0] - a[0]) * (a[1] + b[1]) / 2 for a, b in zip(points, points[1:])))
        self.assertNear(masses[1], masses[0], 1e-4)

    def test_the_answer_does_not_depend_on_units(self):
        text = ("param L = 1, U = 1, D = 1\ndomain x in [10*L, 11*L]\nfield u\n"
                "pde u_t = D*u_xx + D/(L^2*U)*u^2\nleft u = 0\nright u = 0\n"
                "initial u = 20*U*sin(pi*(x/L - 10))\n")
        for length, height, diffusivity in ((1, 1, 1), (1e-6, 1e-9, 1e-7), (1e4, 1e12, 1)):
            result = self.solve(text, *METHOD, "-s", "cells=100", "-p", f"L={length}",
                                "-p", f"U={height}", "-p", f"D={diffusivity}")
            self.assertNear(result.singularity.time * diffusivity / length**2, HEAT_TIME, 2e-5)
            self.assertEqual(result.warnings, [])

    def test_a_guess_of_the_cells_that_misses_tol_is_reported(self):
        text = ("domain x in [0, 1]\ntime to 0.5\nfield u\npde u_t + u_x = 0\n"
                "left u = exp(-200*(t + 0.25)^2)\nexact u = exp(-200*(x - t - 0.25)^2)\n")
        result = self.solve(text, "-s", "method=differences", "-s", "tol=1e-4")
        self.assertGreater(result.fields.u.error, 1e-3)
        self.assertIn("more cells", " ".join(result.warnings))

    def test_a_built_solver_agrees(self):
        text = smooth_problem("ring") + "set method = differences\nset cells = 20\n"
        direct = self.solve(text)
        self.mmpde("build", "problem.mm", "-o", "solver")
        built = self.mmpde("--json", "-o", "built", program=self.folder / "solver")
        self.assertNear(built.fields.u.max, direct.fields.u.max, 1e-6)

    def test_a_lagging_mesh_is_reported(self):
        result = self.solve(HEAT + "stop max(u) > 1e12\n", *METHOD, "-s", "cells=40",
                            "-s", "mmpde=4", "-s", "tau=1e-3")
        self.assertIn("does not resolve u near x = 0.5", " ".join(result.warnings))

    def test_other_problems_are_sent_to_their_method(self):
        free = ("domain x in [-1, 1]\nfield u\npde u_t = (u*u_x)_x\nleft free\nright free\n"
                "initial u = 1 - x^2\n")
        self.assertIn("lagrangian", self.solve(free, *METHOD, exit=1).stderr)
        self.assertIn("at least 6 cells", self.solve(HEAT, *METHOD, "-s", "cells=3", exit=1).stderr)
