"""Parameters from which the compiler decides something: a sweep agrees with `run`, and a built
solver refuses the values that it was not made for."""
from math import exp

from support import ProgramTest

SHELL = """\
param a = 0, N = 12, x0 = 0.75
domain r in [a, 1] radial 2
field u
pde     u_t = lap(u) + 4
right   u = 0
initial u = 0
track   probe = at(u, x0)
set cells = N
"""
INERTIA = """\
param tau = 0
domain x in [0, 2*pi] periodic
time to 1
field u, v
pde     u_t = v_xx
pde     tau*v_t = u - v
initial u = sin(x)
initial v = sin(x)
"""


class Premises(ProgramTest):
    def sweep(self, text, *words):
        return self.mmpde("sweep", self.write("problem.mm", text).name, "--json", *words).rows

    def test_a_built_solver_refuses_by_name(self):
        self.mmpde("build", self.write("shell.mm", SHELL).name)
        solver = self.folder / "shell"
        self.assertNear(self.mmpde("--json", "-p", "x0=0.5", program=solver).fields.u.max, 1, 1e-5)
        for change, words in (("a=0.5", "compiled for a = 0"), ("N=20", "compiled for N = 12"),
                              ("x0=2", "at(..., x0) lies outside")):
            self.assertIn(words, self.mmpde("-p", change, program=solver, exit=1).stderr)

    def test_a_sweep_gives_a_shell_no_centre(self):
        rows = self.sweep(SHELL, "-p", "a=0,0.5")
        self.assertEqual([row.status for row in rows], ["steady", "failed"])

    def test_a_sweep_follows_a_setting(self):
        self.assertEqual([row.cells for row in self.sweep(SHELL, "-p", "N=12,20")], [12, 20])

    def test_a_sweep_changes_the_type_of_an_equation(self):
        rows = self.sweep(INERTIA, "-p", "tau=0,0.25")
        self.assertNear(rows[0].u_max, exp(-1), 1e-5)
        self.assertNear(rows[1].u_max, 2 * exp(-2), 1e-5)

    def test_a_sweep_warns_of_the_clashes_that_it_brings(self):
        text = ("param A = 1, k = 1\ndomain x in [0, 1]\ntime to 0.01\nfield u\npde u_t = u_xx\n"
                "left u = 0\nright u = 0\ninitial u = A*sin(k*pi*x)\nset tol = 1e-3\n")
        rows = self.sweep(text, "-p", "A=1,1e14", "-p", "k=2,0.5")
        self.assertEqual(["at the right end by 1" in str(row.warnings) for row in rows],
                         [False, True, False, True])

    def test_a_guard_follows_its_parameter(self):
        text = ("param c = 1\nscalar u\node u_t = -1/(c + u^2)\ninitial u = 2\ntime to 5\n")
        rows = self.sweep(text, "-p", "c=-1,1")
        self.assertEqual([row.status for row in rows], ["singular", "finished"])
        self.assertNear(rows[0].time, 4 / 3, 1e-5)
