"""The finite volumes against entropy solutions."""
import math

from support import HEAT, ProgramTest

METHODS = ("godunov", "osher")
TRACKS = "field u\ntrack mass = integral(u)\n"


class Shocks(ProgramTest):
    def run_method(self, method, text, cells=80, **options):
        return self.solve(TRACKS + text, "-s", f"method={method}", "-s", f"cells={cells}", **options)

    def assert_bounded(self, least, most):
        history = self.table("problem.out/history.csv")
        self.assertGreaterEqual(min(history["u_min"]), least - 1e-12)
        self.assertLessEqual(max(history["u_max"]), most + 1e-12)

    def check_riemann_problem(self, flux, left, right, exact, within, cells=120):
        """`exact` gives u at time 1/2 at some places, which lie close to each shock."""
        text = (f"domain x in [-1, 2]\ntime to 0.5\npde u_t + ({flux})_x = 0\nleft u = {left}\n"
                f"right u = {right}\ninitial u = if(x < 0, {left}, {right})\n")
        text += "".join(f"track u{k} = at(u, {x})\n" for k, x in enumerate(exact))
        for method, slack in zip(METHODS, (4, 1)):
            with self.subTest(method):
                result = self.run_method(method, text, cells)
                self.assertEqual((result.status, result.warnings), ("finished", []))
                self.assert_bounded(min(left, right), max(left, right))
                for k, value in enumerate(exact.values()):
                    self.assertNear(getattr(result.tracks, f"u{k}").last, value, slack * within)

    def test_a_shock_moves_at_the_speed_of_its_flux(self):
        self.check_riemann_problem("u^2/2", 2, 0, {0.48: 2, 0.52: 0}, 1e-3)
        self.check_riemann_problem("u^3/3", 2, 1, {7 / 6 - 0.03: 2, 7 / 6 + 0.03: 1}, 1e-3)

    def test_a_transonic_rarefaction_opens(self):
        self.check_riemann_problem("u^2/2", -1, 1, {-0.25: -0.5, 0.02: 0.04, 0.25: 0.5}, 1e-2, cells=300)

    def test_buckley_leverett_has_a_fan_that_ends_in_a_shock(self):
        def speed(u):
            return 2 * u * (1 - u) / (u**2 + (1 - u)**2)**2
        front = speed(math.sqrt(0.5)) / 2
        exact = {speed(0.9) / 2: 0.9, speed(0.73) / 2: 0.73, front + 0.03: 0}
        self.check_riemann_problem("u^2/(u^2 + (1 - u)^2)", 1, 0, exact, 1e-2)

    def test_two_shocks_with_a_fan_between(self):
        """The flux (u^2 - 1)(u^2 - 4)/4, whose concave hull has a sonic point at u = 0.
        In the fan u^3 - 5u/2 = x/t."""
        self.check_riemann_problem("(u^2 - 1)*(u^2 - 4)/4", 2, -2, {-0.3: 2, 0.1: -0.0804, 0.3: -2}, 1e-2)

    def test_mass_is_kept_to_rounding(self):
        ring = ("domain x in [0, 1] periodic\ntime to 1\n"
                "pde u_t + ((2 + sin(2*pi*(x - t)))*u^2/4)_x = 0\n"
                "initial u = if(abs(x - 0.4) < 0.123, 1, -0.25)\n")
        ball = ("domain r in [0, 2] radial 3\ntime to 0.5\npde u_t + div(r*u^2) = 0\nright u = 0\n"
                "initial u = if(r < 0.7, 1, 0)\n")
        for method in METHODS:
            for text, mass in ((ring, 0.246 * 1.25 - 0.25), (ball, 0.7**3 / 3)):
                found = self.run_method(method, text, cells=40).tracks.mass
                self.assertNear(found.first, mass, 1e-12)
                self.assertNear(found.last, mass, 1e-12)

    def test_orders_with_inflow_outflow_and_a_source(self):
        text = ("domain x in [0, 1]\ntime to 1\nlet w = 2 + tanh(3*(x - t))\n"
                "pde u_t + (u^2/2)_x = w_t + w*w_x + w - u\nleft u = w\nexact u = w\n")
        for method, order in zip(METHODS, (0.9, 1.5)):
            coarse, fine = (self.run_method(method, text, cells).fields.u.error_rms for cells in (40, 80))
            self.assertGreater(math.log2(coarse / fine), order)

    def test_a_short_pulse_of_inflow_is_not_missed(self):
        text = ("domain x in [0, 1]\ntime to 1\npde u_t + (u^2/2)_x = 0\n"
                "left u = if(t < 0.5, 0, if(t < 0.51, 2, 0))\ninitial u = 0\n")
        self.assertNear(self.run_method("osher", text).tracks.mass.last, 0.02, 1e-9)

    def test_inflow_without_a_value_is_reported(self):
        text = "domain x in [0, 1]\ntime to 0.1\npde u_t + (u^2/2)_x = 0\nleft u = -1\ninitial u = -1 - x\n"
        self.assertIn("enter at the right end", " ".join(self.run_method("osher", text).warnings))

    def test_other_problems_are_sent_to_their_method(self):
        system = ("field u, v\ndomain x in [0, 1] periodic\npde u_t = v_x\npde v_t = u_x\n"
                  "initial u = sin(2*pi*x)\ninitial v = 0\n")
        for text, reason in ((HEAT, "without diffusion"), (system, "one real field")):
            message = self.solve(text, "-s", "method=osher", exit=1).stderr
            self.assertIn(reason, message)
            self.assertIn("collocation", message)
