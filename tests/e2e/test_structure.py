"""What `check` says of a problem's structure, and that the solutions bear it out."""
from support import ProgramTest

REACTION = """\
param k = 3, Y = 2
domain r in [0, 1] radial 3
time to 0.2
field u, v
pde     (1 + r^2)*u_t = div((1 + u)*grad(u)) - k*u*v/Y
pde     v_t = k*u*v
right   u_r = 0
initial u = 2 + cos(pi*r), v = 1
"""
STRING = """\
domain x in [0, 1]
time to 0.25
field u, v
pde     u_t = v, v_t = u_xx
left    u = 0, v = 0
right   u_x = 0
initial u = sin(pi*x/2), v = 0
"""


class Structure(ProgramTest):
    def check(self, text, *words):
        return self.mmpde("check", self.write("problem.mm", text).name, *words)

    def test_check_shows_the_types_the_ends_and_the_integrals(self):
        facts = self.check(REACTION, "--json")
        self.assertEqual(vars(facts.types), {"u": "parabolic", "v": "pointwise"})
        self.assertEqual(vars(facts.ends.right), {"mirror": True, "sealed": True})
        text = self.check(STRING).stdout
        self.assertIn("  fields   u wave, v wave\n", text)
        self.assertIn("  ends     left open, right mirror and sealed\n", text)
        self.assertNotIn("keeps", text)

    def test_a_stated_integral_stays_constant(self):
        density, = self.check(REACTION, "--json").conserved
        self.assertIn(f"  keeps    integral({density})\n", self.check(REACTION).stdout)
        track = f"track kept = integral({density}), part = integral(v)\n"
        tracks = self.solve(REACTION + track).tracks
        self.assertNear(tracks.kept.last / tracks.kept.first, 1, 1e-5)
        self.assertGreater(tracks.part.last / tracks.part.first, 1.5)

    def test_a_string_as_a_system_has_its_closed_form(self):
        """u = sin(pi x/2) cos(pi t/2), between a fixed end and a mirror."""
        text = STRING + "exact u = sin(pi*x/2)*cos(pi*t/2), v = -pi/2*sin(pi*x/2)*sin(pi*t/2)\n"
        for words, within in (([], 1e-5), (["-s", "method=differences", "-s", "cells=40"], 2e-3)):
            fields = self.solve(text, *words).fields
            self.assertLess(max(fields.u.error, fields.v.error), within)
