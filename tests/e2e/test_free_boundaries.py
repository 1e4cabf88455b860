"""The free-boundary methods: spellings, orders, error control, refusals, files and resuming."""
import math
import re
import xml.etree.ElementTree as xml

import meshio
import numpy

from support import ProgramTest, call

LINE = """\
domain x in [-1, 1]
time to 1
field u
pde {pde}
left free
right free
initial u = {data}
"""
MOUND = LINE.format(pde="u_t = (u*u_x)_x", data="(1 - x^2)*(1 + x/2)")
GROWTH = """\
domain x in [-1, 1]
time to 1
field u
let clock = 1/6 + exp(t) - 1
pde u_t = (u*u_x)_x + u
left free
right free
exact u = exp(t)*max(0, (6*clock)^(-1/3) - x^2/(6*clock))
"""
WAVE = """\
domain x in [-5, 0]
time to 2
field u
let wave = 1 - exp(x/sqrt(2) - t/2)
pde u_t = (u*u_x)_x + u*(1 - u)
left u = wave
right free
exact u = max(0, wave)
"""
DISC = """\
domain x, y within 1
time from 1/8 to 1/4
field u
pde u_t = div(u*grad(u))
boundary free
exact u = max(0, (8*t)^(-1/2) - (x^2 + y^2)/(8*t))
track mass = integral(u)
"""


def rings(count: int, inner: int = 0, tagged: bool = True) -> meshio.Mesh:
    """The unit disc as rings of 6, 12, ... nodes, without the `inner` first ones."""
    def node(ring: int, sector: int, step: int) -> int:
        return 1 + 3 * ring * (ring - 1) + (sector * ring + step) % (6 * ring) if ring else 0
    points = [(0.0, 0.0, 0.0)] + [
        (ring / count * math.cos(angle), ring / count * math.sin(angle), 0.0)
        for ring in range(1, count + 1) for angle in numpy.arange(6 * ring) * math.pi / (3 * ring)]
    triangles = []
    for ring in range(inner + 1, count + 1):
        for sector in range(6):
            for step in range(ring):
                a, b = node(ring, sector, step), node(ring, sector, step + 1)
                triangles.append((a, b, node(ring - 1, sector, step)))
                if step + 1 < ring:
                    triangles.append((b, node(ring - 1, sector, step),
                                      node(ring - 1, sector, step + 1)))
    tags = [numpy.ones(len(triangles), int)]
    return meshio.Mesh(points, [("triangle", triangles)],
                       cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags} if tagged else {})


class Lagrangian(ProgramTest):
    def test_every_spelling_carries_the_similarity_solution(self):
        for pde in ("u_t = (u^2*u_x)_x", "3*u_t = (u^3)_xx", "u_t - lap(u^3)/3 = 0",
                    "u_t = u^2*u_xx + 2*u*u_x^2", "u_t/u = u*u_xx + 2*u_x^2",
                    "(u*(u^2)_x/2)_x = u_t", "u_t = div(exp(2*log(u))*grad(u))"):
            with self.subTest(pde):
                run = self.solve(LINE.format(pde=pde, data="sqrt(1 - x^2)/2"), "-s", "cells=21")
                self.assertNear(run.domain[1], 2 ** 0.25, 1e-12)
                self.assertNear(run.domain[0], -2 ** 0.25, 1e-12)

    def test_the_glacier_equation_expanded_and_off_centre(self):
        text = ("domain x in [4, 6]\ntime to 1\nfield h\nleft free\nright free\n"
                "pde h_t = 5*h^4*h_x^4 + 3*h^5*h_x^2*h_xx\n"
                "initial h = (7/(4*cbrt(11))*(1 - abs(x - 5)^(4/3)))^(3/7)\n")
        self.assertNear(self.solve(text, "-s", "cells=30").domain[1], 5 + 2 ** (1 / 11), 1e-12)

    def test_second_order_in_space_and_in_a_fixed_step(self):
        errors = [self.solve(WAVE, "-s", f"cells={n}").fields.u.error for n in (40, 80)]
        self.assertNear(math.log2(errors[0] / errors[1]), 2, 0.3)
        fronts = [self.solve(GROWTH, "-s", "cells=20", "-s", f"dt={dt}").fields.u.max
                  for dt in (0.004, 0.002, 0.001)]
        self.assertNear(math.log2((fronts[0] - fronts[1]) / (fronts[1] - fronts[2])), 2, 0.3)

    def test_tol_is_met(self):
        for tol in (1e-3, 1e-6):
            run = self.solve(WAVE, "-s", f"tol={tol}")
            self.assertLess(run.fields.u.error, 5 * tol * run.fields.u.max)
            self.assertEqual(run.warnings, [])

    def test_a_tol_out_of_reach_is_reported_with_the_error(self):
        run = self.solve(WAVE, "-s", "max_cells=40")
        (stated,) = re.findall(r"certain only to about (\S+) relative", " ".join(run.warnings))
        self.assertNear(math.log10(float(stated) * run.fields.u.max / run.fields.u.error), 0, 0.6)

    def test_units_do_not_matter(self):
        scaled = ("domain x in [999e3, 1001e3]\ntime to 1e15\nfield u\npde u_t = (u*u_x)_x\n"
                  "left free\nright free\nlet z = x/1e3 - 1e3\ninitial u = 1e-9*(1 - z^2)*(1 + z/2)")
        for method in ("lagrangian", "elements"):
            one, other = (self.solve(text, "-s", "cells=40", "-s", f"method={method}")
                          for text in (MOUND, scaled))
            self.assertNear(other.domain[1] / 1e3 - 1e3, one.domain[1], 1e-5)
            self.assertNear(other.fields.u.max * 1e9, one.fields.u.max, 1e-5)

    def test_a_hole_that_closes_is_reported(self):
        text = ("domain r in [1, 2] radial 2\ntime to 50\nfield u\npde u_t = div(u*grad(u))\n"
                "left free\nright free\ninitial u = (r - 1)*(2 - r)\nset cells = 40\n")
        self.assertIn("the hole closes", self.solve(text, exit=3).message)


class Refusals(ProgramTest):
    def test_what_is_outside_the_class(self):
        cases = (("u_t = u_xx", "1 - x^2", "infinite speed"),
                 ("u_t = -(u*u_x)_x", "1 - x^2", "ill-posed"),
                 ("u_t = -(u*u_xxx)_x", "(1 - x^2)^2", "collocation"),
                 ("u_t = (u*u_x)_x + u*integral(u)", "1 - x^2", "collocation"),
                 ("u_t = (u*u_x)_x", "max(0, sin(2*pi*x^2) - 0.1)", "positive"),
                 ("u_t = (u*u_x)_x", "0.5 - x^2", "positive"))
        for pde, data, words in cases:
            for method in ("lagrangian", "elements"):
                with self.subTest(pde=pde, data=data, method=method):
                    text = LINE.format(pde=pde, data=data)
                    self.assertIn(words, self.solve(text, "-s", f"method={method}", exit=1).stderr)

    def test_the_wrong_method(self):
        fixed = MOUND.replace("free", "u = 0")
        self.assertIn("collocation", self.solve(fixed, "-s", "method=lagrangian", exit=1).stderr)
        self.assertIn("elements", self.solve(DISC, "-s", "method=lagrangian", exit=1).stderr)

    def test_recovery_needs_a_monitor_of_u(self):
        run = self.solve(DISC + "monitor u + 1e6\n", "-s", "update=recovery", exit=1)
        self.assertIn("update = ale", run.stderr)


class Elements(ProgramTest):
    def test_radial_elements_are_of_second_order(self):
        text = DISC.replace("x, y within 1", "x in [0, 1] radial 2").replace(" + y^2", "")
        errors = [self.solve(text.replace("boundary", "right"), "-s", "method=elements",
                             "-s", f"cells={n}").fields.u.error_rms for n in (20, 40)]
        self.assertGreater(math.log2(errors[0] / errors[1]), 1.7)

    def test_every_monitor_and_update_in_the_plane(self):
        for monitor, update in (("1", "ale"), ("u", "ale"), ("u", "recovery"),
                                ("sqrt(1 + u_x^2 + u_y^2)", "ale")):
            with self.subTest(monitor=monitor, update=update):
                run = self.solve(f"{DISC}monitor {monitor}\n", "-s", "cells=200",
                                 "-s", f"update={update}")
                self.assertLess(run.fields.u.error_rms, 5e-3)

    def test_an_ellipse_against_its_ordinary_differential_equations(self):
        """u = a - b x^2 - c y^2 stays of that form."""
        a, b, c, dt = 1.0, 0.25, 1.0, 1e-5
        for _ in range(20000):
            a, b, c = a - dt * 2 * a * (b + c), b - dt * b * (6 * b + 2 * c), c - dt * c * (
                6 * c + 2 * b)
        run = self.solve("domain x, y within 1/sqrt(cos(angle)^2/4 + sin(angle)^2)\ntime to 0.2\n"
                         "field u\npde 2*u_t = (u^2)_xx + (u^2)_yy\nboundary free\n"
                         "initial u = 1 - x^2/4 - y^2\nset cells = 600\ntrack reach = max(y)\n"
                         "track inside = at(u, 1, 0.3)\ntrack rate = at(u_t, 0, 0)\n")
        self.assertNear(run.tracks.reach.last, math.sqrt(a / c), 1e-2)
        self.assertNear(run.tracks.inside.last, a - b - 0.09 * c, 5e-3)
        self.assertNear(run.tracks.rate.last, -2 * a * (b + c), 3e-2)

    def test_with_no_monitor_corners_and_bays_do_not_fold_the_mesh(self):
        for radius, data in (("1/max(abs(cos(angle)), abs(sin(angle)))", "(1 - x^2)*(1 - y^2)"),
                             ("1 + 0.3*cos(5*angle)", "1 - (x^2 + y^2)/R^2")):
            run = self.solve(f"let R = {radius}\ndomain x, y within R\ntime to 50\nfield u\n"
                             f"pde u_t = div(u*grad(u))\nboundary free\ninitial u = {data}\n"
                             "track mass = integral(u)\nset cells = 800\n")
            similar = math.sqrt(run.tracks.mass.first / (4 * math.pi * 50))
            self.assertNear(run.fields.u.max / similar, 1, 5e-3)

    def test_forward_euler_agrees_and_reports_its_limit(self):
        implicit = self.solve(DISC, "-s", "cells=100")
        euler = self.solve(DISC, "-s", "cells=100", "-s", "dt=2.5e-4")
        self.assertEqual(euler.work.steps, 500)
        self.assertNear(euler.fields.u.max, implicit.fields.u.max, 5e-4)
        run = self.solve(DISC, "-s", "cells=400", "-s", "dt=1e-2", exit=3)
        self.assertIn("unstable", run.message)

    def test_steps_do_not_shrink_with_the_square_of_the_mesh(self):
        steps = [self.solve(GROWTH, "-s", "method=elements", "-s", f"cells={n}").work.steps
                 for n in (40, 640)]
        self.assertLess(steps[1], 4 * steps[0])

    def test_the_series_reads_back(self):
        run = self.solve(DISC, "-s", "cells=200", "-s", "snapshots=5")
        out = self.folder / "problem.out"
        entries = list(xml.parse(out / "solution.pvd").iter("DataSet"))
        self.assertEqual({entry.get("file") for entry in entries}, {p.name for p in out.glob("*.vtu")})
        times = [float(entry.get("timestep")) for entry in entries]
        self.assertEqual((times[0], times[-1], sorted(set(times))), (0.125, 0.25, times))
        for t, entry in zip(times, entries):
            mesh = meshio.read(out / entry.get("file"))
            exact = numpy.maximum(0, (8 * t) ** -0.5 - (mesh.points ** 2).sum(axis=1) / (8 * t))
            self.assertLess(abs(mesh.point_data["u"] - exact).max(), 1e-2)
        self.assertEqual(mesh.point_data["u"].max(), run.fields.u.max)
        corners = mesh.cells_dict["triangle"]
        p = mesh.points[corners]
        areas = numpy.cross(p[:, 1] - p[:, 0], p[:, 2] - p[:, 0])[:, 2] / 2
        self.assertNear(areas @ mesh.point_data["u"][corners].mean(axis=1), run.tracks.mass.last,
                        1e-12)

    def test_the_plane_is_drawn(self):
        self.solve(DISC, "-s", "cells=100")
        self.assertNotIn("warning", self.mmpde("plot", "problem.out").stderr)
        for name in ("solution", "surface", "mesh"):
            picture = (self.folder / f"problem.out/{name}.svg").read_text(encoding="utf-8")
            self.assertIn("= 0.25", picture)
        last = sorted(self.folder.glob("problem.out/*.vtu"))[-1]
        last.write_bytes(last.read_bytes()[:3000])
        self.assertIn(last.name, self.mmpde("plot", "problem.out", exit=1).stderr)

    def test_gmsh_files_are_found_beside_the_problem(self):
        problem = self.write("here/problem.mm", DISC + 'set mesh = "disc.msh"\n')
        self.assertIn("disc.msh", self.mmpde("run", problem, exit=1).stderr)
        heights = []
        for form in ("gmsh22", "gmsh"):
            meshio.write(self.folder / "here/disc.msh", rings(6, tagged=form == "gmsh22"), form, binary=False)
            run = self.mmpde("run", problem, "--json")
            self.assertEqual(run.mesh.cells, 216)
            heights.append(run.fields.u.max)
        self.assertEqual(heights[0], heights[1])
        self.assertNear(heights[0], 2 ** -0.5, 3e-3)

    def test_fronts_that_meet_are_reported_and_the_run_is_kept(self):
        meshio.write(self.folder / "ring.msh", rings(8, inner=2), "gmsh22", binary=False)
        run = self.solve("domain x, y within 1\ntime to 9\nfield u\npde u_t = div(u*grad(u))\n"
                         "boundary free\nlet r = sqrt(x^2 + y^2)\ninitial u = (1 - r)*(r - 1/4)\n"
                         'set mesh = "ring.msh"\n', exit=3)
        self.assertRegex(run.message, r"at \(\S+, \S+\).* at t = ")
        self.assertGreater(len(list(self.folder.glob("problem.out/*.vtu"))), 2)


class Keeping(ProgramTest):
    def test_a_resumed_run_reaches_the_same_answer(self):
        for text, *settings in ((MOUND, "tol=1e-5"), (MOUND, "cells=20", "dt=0.01"),
                                (MOUND, "method=elements", "cells=20", "update=recovery"),
                                (DISC, "cells=100")):
            with self.subTest(settings):
                words = [word for setting in settings for word in ("-s", setting)]
                whole = self.solve(text, *words)
                self.solve(text, *words, "-s", "max_steps=20", exit=3)
                resumed = self.mmpde("resume", "problem.out", "--json", "-s", "max_steps=9999")
                self.assertEqual(resumed.status, "finished")
                self.assertNear(resumed.fields.u.max, whole.fields.u.max, 1e-4)

    def test_a_built_solver_agrees_and_takes_a_new_exponent(self):
        text = "param m = 1\n" + LINE.format(pde="u_t = (u^m*u_x)_x", data="(1 - x^2)^(1/m)")
        self.mmpde("build", self.write("problem.mm", text), "-o", "solver")
        for method, within in (("lagrangian", 1e-12), ("elements", 3e-2)):
            run = call("--json", "-p", "m=2", "-s", f"method={method}", "-s", "cells=40",
                       cwd=self.folder, program=self.folder / "solver")
            self.assertNear(run.domain[1], 5 ** 0.25, within)
