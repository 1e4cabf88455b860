"""Collocation against mathematics: orders, manufactured solutions, invariances, and its refusals."""
import math
import random
import re

from support import HEAT, ProgramTest

HEAT_TIME = 0.08243739689  # tests/reference/blow_up.py
UNIT = "domain x in [0, 1]\nfield u\n"
PINNED = UNIT + "left u = 0\nright u = 0\n"


class Collocation(ProgramTest):
    def run_with(self, text, exit=0, **settings):
        settings.setdefault("estimate", "off")
        words = [word for pair in settings.items() for word in ("-s", "%s=%s" % pair)]
        return self.solve(text, *words, exit=exit)


class Orders(Collocation):
    """With k points a cell, an equation of order m has polynomials of degree k + m - 1."""

    def check_order(self, text, points, cells, order):
        uniform = text + "monitor 1\n"
        coarse, fine = (self.run_with(uniform, points=points, cells=n, tol=1e-11).fields.u.error_rms
                        for n in (cells, 2 * cells))
        self.assertAlmostEqual(math.log2(coarse / fine), order, delta=0.4, msg=f"{points} points")

    def test_second_order(self):
        text = (UNIT + "time to 0.1\nlet w = exp(-t)*sin(10*x + 1)\npde u_t - u_xx = w_t - w_xx\n"
                "left u = w\nright u_x = w_x\nexact u = w\n")
        for points, cells in ((2, 16), (3, 12), (4, 8), (5, 6), (6, 6)):
            self.check_order(text, points, cells, points + 2)

    def test_fourth_order(self):
        text = (UNIT + "time to 0.01\nlet w = exp(-t)*sin(12*x + 1)\n"
                "pde u_t + u_xxxx = w_t + w_xxxx\nleft u = w, u_x = w_x\n"
                "right u = w, u_xx = w_xx\nexact u = w\n")
        for points, cells in ((4, 8), (5, 6), (6, 4)):
            self.check_order(text, points, cells, points + 4)


class RandomProblem:
    """Well-posed equations with random terms, forced so that a random function solves them.

    Templates name the unknown U and the other field V. Each stands once with the fields and once
    with the solution.
    """
    LEADING = {
        2: ["-A*U_xx", "-(1 + A*U^2)*U_xx", "-((A + U^2)*U_x)_x"],
        3: ["A*U_xxx/10", "(A*U_xx/10 + U^2/2)_x"],
        4: ["A*U_xxxx/20", "((A + U^2)*U_xxx)_x/20", "(A*U_xx/20 - U^3/10)_xx"],
    }
    MIXED = "-A*U_xx - U_xxt/10"  # An end that moves outwards would need another condition.
    RADIAL = ["-A*lap(U)", "-div((A + U^2)*grad(U))"]
    LOWER = ["A*U*V", "A*sin(V)", "A*U^3", "A*U_x^2/9", "A*exp(-V)*cos(t)"]
    CONDITIONS = ["U", "U_x", "U_x + S*A*U", "U_x + S*A*U^3", "U_x + S*exp(U)", "U_x + S*A*U_t"]
    PAIRS = [["U", "U_x"], ["U", "U_xx"], ["U_x", "U_xxx"], ["U + U^3", "U_x"]]

    def __init__(self, seed, geometry, orders):
        self.random = random.Random(seed)
        self.geometry = geometry
        self.names = "uv"[:len(orders)]
        domain = {"line": "[-0.5, 1]", "ring": "[0, 2*pi] periodic", "moving": "[-t/2, 1 + t^2]",
                  "ball": f"[0, 1] radial {self.random.choice([2, 3, 5])}"}[geometry]
        lines = [f"domain x in {domain}", "time to 0.5"]
        for name, order in zip(self.names, orders):
            lines += self.field(name, order)
        self.text = "\n".join(lines) + "\n"

    def fill(self, template):
        return re.sub("A", lambda _: f"{self.random.uniform(0.5, 1.5):.2f}", template)

    def forced(self, template, name):
        other = self.names[self.names.index(name) - 1]
        filled = self.fill(template)
        return " = ".join(filled.replace("U", prefix + name).replace("V", prefix + other)
                          for prefix in ("", "w"))

    def conditions(self, order, side):
        if self.geometry == "ring" or (self.geometry, side) == ("ball", "left"):
            return []
        if order == 2:
            return [self.random.choice(self.CONDITIONS).replace("S", "(-1)" if side == "left" else "1")]
        if order == 3:
            return ["U"] if side == "left" else ["U", "U_x"]
        return self.random.choice(self.PAIRS)

    def field(self, name, order):
        place = {"ring": "x", "ball": "2*A*x^2"}.get(self.geometry, "3*A*x")
        solution = self.fill(f"exp(A*sin({place} + 2*A*t + A)/2)/(1 + A*t)")
        mixed = [self.MIXED] if order == 2 and self.geometry != "moving" else []
        leading = self.random.choice(self.RADIAL if self.geometry == "ball" else self.LEADING[order] + mixed)
        equation = " + ".join(["U_t", f"({leading})", *self.random.sample(self.LOWER, 2)])
        return [f"field {name}", f"let w{name} = {solution}", f"exact {name} = w{name}",
                "pde " + self.forced(equation, name),
                *(f"{side} {self.forced(condition, name)}" for side in ("left", "right")
                  for condition in self.conditions(order, side))]


class Manufactured(Collocation):
    def check(self, geometry, *systems):
        for seed, orders in enumerate(systems):
            problem = RandomProblem(f"{geometry} {seed}", geometry, orders)
            for tol in (1e-4, 1e-7):
                with self.subTest(problem.text, tol=tol):
                    result = self.run_with(problem.text, tol=tol)
                    self.assertEqual((result.status, result.warnings), ("finished", []))
                    for field in vars(result.fields).values():
                        self.assertLess(field.error, 10 * tol * field.max)

    def test_on_a_line(self):
        self.check("line", [2], [2], [2], [3], [3], [4], [4], [2, 2], [2, 4], [3, 2])

    def test_on_a_ring(self):
        self.check("ring", [2], [3], [4], [2, 2], [4, 3])

    def test_in_a_ball(self):
        self.check("ball", [2], [2], [2, 2])

    def test_between_moving_ends(self):
        self.check("moving", [2], [4], [2, 2])


class Invariance(Collocation):
    def assert_heat_time(self, result, unit=1, start=0):
        self.assertEqual(result.status, "singular")
        self.assertNear((result.singularity.time - start) / unit, HEAT_TIME, 5e-6 * HEAT_TIME)

    def test_spellings_of_nonlinear_diffusion_agree(self):
        common = (UNIT + "time to 0.1\nleft u = 1\nright u_x = 0\ninitial u = 1 + sin(pi*x/2)\n"
                  "track probe = at(u, 0.7)\n")
        first, *others = (self.run_with(common + text + "\n", tol=1e-7).tracks.probe.last for text in (
            "pde u_t = (u*u_x)_x", "pde u_t = u*u_xx + u_x^2", "pde 2*u_t - lap(u^2) = 0",
            "pde (log(u))_t = u_xx + u_x^2/u", "let q = -u*grad(u)\npde u_t + div(q) = 0",
            "field q\npde q = -u*u_x, u_t + q_x = 0"))
        for value in others:
            self.assertNear(value, first, 2e-6)

    def test_spellings_of_blow_up_agree(self):
        for text in (
                UNIT + "pde u_t = u_xx + u^2\nleft u_x = 0\nright u = 0\ninitial u = 20*cos(pi*x)\n",
                UNIT + "pde u_t = u_xx - u^2\nleft u = 0\nright u_x = 0\ninitial u = -20*sin(pi*x)\n"):
            self.assert_heat_time(self.run_with(text.replace("[0, 1]", "[0, 0.5]")))
        self.assert_heat_time(self.run_with(
            "domain x in [0.2, 2.2] periodic\nfield u\npde u_t = u_xx + u*abs(u)\n"
            "initial u = 20*sin(pi*x)\n"))
        self.assert_heat_time(self.run_with(
            "domain x in [0, 1]\nfield complex u\npde u_t = u_xx + abs(u)*u\nleft u = 0\n"
            "right u = 0\ninitial u = (12 + 16*i)*sin(pi*x)\n"))

    def test_blow_up_in_any_units_and_place(self):
        for left, length, time, size in ((0, 1e-9, 1e-12, 1e20), (0, 1e7, 1e10, 1e-15),
                                         (1000, 1, 1, 1), (-3e-3, 1e-3, 1e3, 1)):
            with self.subTest(left=left, length=length):
                result = self.run_with(
                    f"param a = {left}, L = {length}, K = {time}, U = {size}\n"
                    "domain x in [a, a + L]\ntime from 3*K\nfield u\n"
                    "pde K*u_t = L^2*u_xx + u^2/U\nleft u = 0\nright u = 0\n"
                    "initial u = 20*U*sin(pi*(x - a)/L)\n")
                self.assert_heat_time(result, time, 3 * time)
                self.assertNear((result.singularity.positions[0] - left) / length, 0.5, 1e-4)

    def test_a_front_in_any_units_and_place(self):
        for left, length, time, size in ((0, 1, 1, 1), (5e-8, 1e-8, 1e6, 1e-12), (-1e9, 1e6, 1e-7, 1e14)):
            with self.subTest(left=left, length=length):
                result = self.run_with(
                    f"param a = {left}, L = {length}, K = {time}, U = {size}\n"
                    "domain x in [a, a + L]\ntime to K\nfield u\n"
                    "let w = U*(1 - tanh(((x - a)/L - t/K/2 - 0.25)/4e-3))/2\n"
                    "pde K*u_t + L*u*u_x/U = 1e-3*L^2*u_xx\nleft u = w\nright u = w\nexact u = w\n")
                self.assertLess(result.fields.u.error, 2e-5 * size)

    def test_the_mesh_settings_do_not_change_the_answer(self):
        for settings in ({"mmpde": 4}, {"mmpde": 6}, {"tau": 1e-5}, {"mmpde": 4, "tau": 1e-5},
                         {"tau": "adaptive"}, {"floor": 1}, {"smoothing": 0}, {"smoothing": 3},
                         {"gamma": 4}, {"cells": 40}):
            with self.subTest(**settings):
                self.assert_heat_time(self.run_with(HEAT + "stop max(u) > 1e9\n", **settings))

    def test_flux_form_keeps_mass(self):
        for text in (
                UNIT + "pde u_t = ((1 + u^2)*u_x - 9*x*(1 - x)*u)_x\nleft u_x = 0\nright u_x = 0\n",
                UNIT + "pde u_t = -(u^3*u_xxx)_x/100\nleft u_x = 0, u_xxx = 0\nright u_x = 0, u_xxx = 0\n",
                "domain x in [0, 1] periodic\nfield u\npde u_t + (u^2/2 - u_x/200)_x = 0\n",
                "domain x in [0, 1] radial 3\nfield u\npde u_t = div(u*grad(u))/10\nright u_x = 0\n"):
            with self.subTest(text):
                mass = self.run_with(text + "time to 0.5\ninitial u = 2 + cos(2*pi*x)\n"
                                     "track mass = integral(u)\n").tracks.mass
                self.assertNear(mass.last / mass.first, 1, 1e-6)


class Depth(Collocation):
    LOPSIDED = PINNED + "pde u_t = u_xx + u^2\ninitial u = 60*x*sin(pi*x)\n"

    def test_a_hundred_decades_show_the_logarithm_in_the_width(self):
        """u = 1/(T - t + x^2/(8 |log(T - t)|)) to leading order (Herrero and Velazquez)."""
        result = self.run_with(self.LOPSIDED + "stop max(u) > 1e100\nset tol = 1e-8\n")
        self.assertEqual((result.status, result.warnings), ("singular", []))
        self.assertGreater(result.fields.u.max, 0.999e100)
        self.assertTrue(0.55 < result.singularity.positions[0] < 0.7)
        history = self.table("problem.out/history.csv")
        spreads = []
        for height in (1e40, 1e70, 0.999e100):
            row = next(i for i, u in enumerate(history["u_max"]) if u >= height)
            left = history["time_left"][row]
            self.assertNear(history["u_max"][row] * left, 1, 0.01)
            spreads.append((-math.log(left), history["peak_width"][row]**2 / left))
        for (depth, spread), (deeper, wider) in zip(spreads, spreads[1:]):
            self.assertNear((wider - spread) / (deeper - depth), 8, 0.15)

    def test_the_end_of_the_range_is_a_clean_stop(self):
        result = self.run_with(HEAT.replace("u^p", "u^p/1e240").replace("A*", "1e240*A*")
                               + "stop max(u) > 1e307\n")
        self.assertEqual(result.status, "singular")
        self.assertNear(result.singularity.time, HEAT_TIME, 5e-6 * HEAT_TIME)
        self.assertIn("double precision", " ".join(result.warnings))


class NoSilentWrongAnswer(Collocation):
    SHOCK = PINNED + "time to 1\npde u_t + u*u_x = 1e-6*u_xx\ninitial u = sin(2*pi*x)\n"

    def failure(self, text, pattern, **settings):
        """The numbers that the pattern finds in the message of a run that must fail."""
        result = self.run_with(text, exit=None, **settings)
        self.assertNotEqual(result.exit, 0, result.stdout)
        message = getattr(result, "message", "") + result.stderr
        self.assertNotIn("IDA", message)
        found = re.search(pattern.replace("#", r"(-?\d[\d.e+-]*\d|\d)"), message)
        self.assertTrue(found, message)
        return [float(number) for number in found.groups()]

    def test_lost_resolution(self):
        x, t = self.failure(self.SHOCK + "monitor 1\n",
                            "no longer resolve .* near x = # at t = #.*cells = auto", cells=12)
        self.assertNear(x, 0.5, 0.1)
        self.assertNear(t, 1 / (2 * math.pi), 0.05)

    def test_a_lagging_mesh(self):
        x, t = self.failure(self.SHOCK, "near x = # at t = #.*smaller tau", cells=12, tau=1000)
        self.assertNear(x, 0.5, 0.1)
        self.assertNear(t, 1 / (2 * math.pi), 0.05)

    def test_too_few_cells_for_tol(self):
        result = self.run_with(PINNED + "time to 0.001\npde u_t = u_xx\ninitial u = sin(5*pi*x)\n",
                               cells=8, points=3, tol=1e-9)
        self.assertIn("well above tol", " ".join(result.warnings))

    def test_the_limit_on_cells(self):
        text = UNIT + "time to 1\npde u_t = 300*x*cos(300*x*t)\ninitial u = 1\n"
        self.failure(text, "near x = # at t = #: more than 20 cells.*max_cells", max_cells=20)
        self.assertTrue(self.table("problem.out/history.csv")["t"][-1] > 0)

    def test_ill_posed_from_the_start(self):
        for text in (PINNED + "pde u_t = -u_xx\n",
                     PINNED + "pde u_t = u_xxxx\nleft u_xx = 0\nright u_xx = 0\n",
                     PINNED + "pde u_tt = -u_xx\ninitial u_t = 0\n",
                     PINNED + "field v\npde u_t = -v\npde v_t = u_xx\ninitial v = 0\n"):
            with self.subTest(text):
                self.failure(text + "time to 1\ninitial u = sin(pi*x)\n", "ill-posed")

    def test_ill_posed_later(self):
        _, t = self.failure(PINNED + "time to 2\npde u_t = (0.5 - t)*u_xx\ninitial u = sin(pi*x)\n",
                            "line 6 is ill-posed near x = # at t = #")
        self.assertTrue(0.5 <= t < 0.8, t)

    def test_outside_a_functions_domain(self):
        x, t = self.failure(PINNED + "time to 2\ninitial u = 0\npde u_t = u_xx + asin(t*x)\n",
                            "problem.mm:7: .*undefined near x = # at t = #")
        self.assertTrue(x > 0.95 and 1 <= t < 1.05, (x, t))

    def test_a_root_of_a_field_that_changes_sign(self):
        x, t = self.failure(UNIT + "time to 2\nleft u = 0\nright u = 1 - t\ninitial u = x\n"
                            "pde u_t = u_xx - u^1.5\n", "u is negative .* near x = # at t = #.*line 7")
        self.assertTrue(x > 0.8 and 1 < t < 1.3, (x, t))

    def test_inflow_needs_a_condition(self):
        text = UNIT + "time to 2\nleft u = 0\ninitial u = x^2\n"
        self.failure(text + "pde u_t - u_x = 0\n", "'right'")
        t, = self.failure(text + "pde u_t + (1 - 2*t*x)*u_x = 0\n", "right end at t = #.*'right'")
        self.assertTrue(0.5 <= t < 0.8, t)

    def test_data_that_clash_with_a_condition(self):
        result = self.run_with(PINNED + "time to 0.1\npde u_t = u_xx\ninitial u = 1\n")
        self.assertIn("condition", " ".join(result.warnings))
        series = sum(4 / (math.pi * n) * (-1)**(n // 2) * math.exp(-0.1 * (math.pi * n)**2)
                     for n in (1, 3, 5))
        self.assertNear(result.fields.u.max, series, 1e-5)
