"""The history and the profiles hold what figures need, at any depth."""
import math

from support.program import HEAT, ProgramTest


class Record(ProgramTest):
    def test_time_left_is_the_sum_of_the_later_steps(self):
        result = self.solve(HEAT + "stop max(u) > 1e30\n", "-s", "tol=1e-4", "-s", "estimate=off")
        history = self.table("problem.out/history.csv")
        left, dt = history["time_left"], history["dt"]
        self.assertEqual(len(left), result.work.steps + 1)
        self.assertEqual(left[-1], result.singularity.time_left)
        self.assertNear(left[0] / result.singularity.time, 1, 1e-3 * result.tol)
        for i in range(1, len(left)):
            self.assertNear((left[i] + dt[i]) / left[i - 1], 1, 1e-12)
            if left[i] < 1e-10:
                self.assertNear(left[i] * history["u_max"][i], 1, 0.02)

    def test_profiles_collapse_where_x_has_no_digits_left(self):
        self.solve(HEAT + "stop max(u) > 1e40\n", "-s", "tol=1e-4", "-s", "snapshots=12")
        profiles = self.table("problem.out/profiles.csv")
        times = sorted(set(profiles["s"]))
        self.assertEqual(len(times), 12)
        for i, s in enumerate(times):
            self.assertNear(s / times[-1], i / 11, 0.03)
        core = 0
        for s, left, distance, u in zip(*map(profiles.get, ("s", "time_left", "distance", "u"))):
            if s == times[-1] and u * left > 0.1:
                core += 1
                self.assertNear(u * left, 1 / (1 + distance**2 / (8 * left * -math.log(left))), 0.04)
        self.assertGreater(core, 8)

    def test_a_long_history_is_thinned_and_keeps_its_ends(self):
        text = "time to 3000\nscalar s, v\node s_t = v\node v_t = -s\ninitial s = 1\ninitial v = 0\n"
        result = self.solve(text, "-s", "estimate=off")
        history = self.table("problem.out/history.csv")
        self.assertGreater(result.work.steps, 40000)
        self.assertTrue(10000 <= len(history["t"]) <= 20001)
        self.assertEqual((history["t"][0], history["t"][-1]), (0, 3000))
        self.assertEqual(history["s_"][-1], result.scalars.s)

    def test_a_periodic_profile_ascends_within_the_domain(self):
        self.solve("domain x in [1, 3] periodic\ntime to 2\nfield u\npde u_t + u_x = 1e-3*u_xx\n"
                   "initial u = exp(4*cos(pi*x))\n", "-s", "tol=1e-4")
        profiles = self.table("problem.out/profiles.csv")
        for snapshot in set(profiles["snapshot"]):
            x = [x for x, own in zip(profiles["x"], profiles["snapshot"]) if own == snapshot]
            self.assertEqual(x, sorted(x))
            self.assertTrue(1 <= x[0] and x[-1] <= 3)


class HumanReport(ProgramTest):
    def report(self, text):
        return self.mmpde("run", self.write("problem.mm", text).name).stdout

    def test_an_extreme_within_the_error_is_zero(self):
        self.assertIn("min 0, max", self.report(HEAT + "stop max(u) > 1e6\n"))

    def test_a_thin_neck_is_not_zero(self):
        text = ("domain x in [0, 2*pi] periodic\nfield h\npde h_t = h_xx - 1/h\n"
                "initial h = 1 + cos(x)/2\nstop min(h) < 1e-5\nset tol = 1e-4\n")
        self.assertIn("min 1e-05, max", self.report(text))


class Peak(ProgramTest):
    def test_its_width_is_that_of_one_quantity(self):
        self.solve("domain x in [0, 2*pi] periodic\nfield u\npde u_t + u*u_x = 0\n"
                   "initial u = sin(x)\nset tol = 1e-4\n")
        widths = [w for w in self.table("problem.out/history.csv")["peak_width"] if w > 0]
        self.assertGreater(widths[0], 100 * widths[-1])
        self.assertLess(max(a / b for a, b in zip(widths, widths[1:])), 3)
