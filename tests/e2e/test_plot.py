"""`plot` and --plot: what the figures hold, their scripts, and the report."""
import base64
import json
import math
import os
import re
import shutil
import subprocess
import time
import unittest
import xml.etree.ElementTree as ElementTree
from html.parser import HTMLParser

from support import HEAT, PROGRAM, ROOT, ProgramTest

QUICK = ("-s", "tol=1e-4", "-s", "estimate=off")
DECAY = """\
domain x in [0, pi]
time to 1
field u
pde u_t = u_xx
left u = 0
right u = 0
initial u = sin(x)
"""
RICCATI = "scalar u\node u_t = u^2\ninitial u = 1\nstop u > 1e140\n"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


class PlotTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.out = self.folder / "problem.out"

    def draw(self, text, *words, exit=0):
        """Solves and draws; every picture is sound, and gnuplot had nothing to say."""
        result = self.solve(text, "--plot", *QUICK, *words, exit=exit)
        self.assertNotIn(".gp", result.stderr)
        self.assertEqual(self.names("gp"), self.names("svg"))
        for name in self.names("svg"):
            self.assertNotRegex(self.labels(name), r"(?i)\b(nan|inf)\b")
        return result

    def gallery(self, name, *words):
        return self.draw((ROOT / "problems" / f"{name}.mm").read_text(), *words)

    def names(self, ending):
        return {path.stem for path in self.out.glob(f"*.{ending}")}

    def labels(self, name):
        texts = ElementTree.parse(self.out / f"{name}.svg").iter("{http://www.w3.org/2000/svg}text")
        return " ".join("".join(part.strip() for part in text.itertext()) for text in texts)

    def curves(self, name):
        blocks = (self.out / f"{name}.dat").read_text().split("\n\n\n")
        return [[tuple(map(float, line.split())) for line in block.splitlines() if line]
                for block in blocks if block.strip()]

    def page(self):
        return Page((self.out / "report.html").read_text(encoding="utf-8"))


class Figures(PlotTest):
    def test_blow_up_collapses_onto_its_similarity_shape(self):
        result = self.draw(HEAT + "stop max(u) > 1e100\n")
        self.assertLessEqual({"profiles", "core", "rescaled", "growth", "rates", "mesh", "mesh-core",
                              "computational", "steps"}, self.names("svg"))
        shape = self.curves("rescaled")[-1]
        self.assertGreater(len(shape), 10)
        for y, height in shape:
            self.assertNear(height, 1/(1 + y*y), 0.02)
        self.assertNear(max(u for _, u in self.curves("core")[-1])/result.fields.u.max, 1, 1e-2)
        left, height = self.curves("growth")[0][-1]
        self.assertNear(left*height, 1, 0.02)
        self.assertIn("10100", self.labels("growth"))
        self.assertNear(self.curves("rates")[0][-1][1], -1, 0.01)

    def test_quenching_is_rescaled_by_its_relief(self):
        self.gallery("quenching")
        near = [(y, drop) for y, drop in self.curves("rescaled")[-1] if abs(y) < 1.5]
        self.assertGreater(len(near), 4)
        for y, drop in near:
            self.assertNear(drop, 1 - math.sqrt(1 + 3*y*y), 0.15)

    def test_profiles_are_the_solution(self):
        self.draw(DECAY)
        self.assertFalse({"core", "rescaled", "growth", "mesh-core"} & self.names("svg"))
        for curve, height in ((self.curves("profiles")[0], 1), (self.curves("profiles")[-1], 1/math.e)):
            self.assertGreater(len(curve), 20)
            for x, u in curve:
                self.assertNear(u, height*math.sin(x), 1e-3)

    def test_a_moving_end_bounds_the_mesh(self):
        self.gallery("stefan")
        for x, t in self.curves("mesh")[-1]:
            self.assertNear(x, 1.2401253*math.sqrt(t), 1e-3)  # tests/reference/smooth.py
        for t, s in self.curves("history-s")[0]:
            self.assertNear(s, 1.2401253*math.sqrt(t), 1e-3)

    def test_a_complex_field_on_a_ring(self):
        self.draw("domain x in [0, 2*pi] periodic\ntime to 1\nfield complex psi\n"
                  "pde i*psi_t + psi_xx = 0\ninitial psi = 2 + exp(i*x)\n")
        real, imaginary, _ = self.curves("parts")
        for x, value in real:
            self.assertNear(value, 2 + math.cos(x - 1), 2e-3)
        for x, value in imaginary:
            self.assertNear(value, math.sin(x - 1), 2e-3)
        last = self.curves("profiles")[-1]
        self.assertTrue(last[0][0] <= 0 and last[-1][0] >= 2*math.pi)

    def test_scalars_alone(self):
        self.draw(RICCATI)
        self.assertEqual(self.names("svg"), {"growth", "rates", "history-u", "steps"})
        for left, u in self.curves("growth")[0]:
            self.assertNear(left*u, 1, 0.01)

    def test_a_failed_run_is_drawn(self):
        result = self.draw(HEAT, "-s", "max_steps=60", exit=3)
        self.assertIn("profiles", self.names("svg"))
        self.assertIn(result.message, self.page().text)

    def test_a_killed_run_is_drawn(self):
        self.write("problem.mm", DECAY.replace("to 1", "to 1e6").replace("u_xx", "u_xx + sin(9*t)"))
        with subprocess.Popen([PROGRAM, "run", "problem.mm"], cwd=self.folder,
                              stderr=subprocess.DEVNULL) as run:
            deadline = time.monotonic() + 60
            while time.monotonic() < deadline and not all(
                    (self.out / name).exists() for name in ("summary.json", "profiles.csv")):
                time.sleep(0.05)
            run.kill()
        self.mmpde("plot", "problem.out")
        self.assertIn("profiles", self.names("svg"))
        self.assertIn("interrupted", self.page().text)


class Scripts(PlotTest):
    def test_formats(self):
        self.solve(RICCATI, *QUICK)
        for ending, opening in (("png", b"\x89PNG"), ("pdf", b"%PDF")):
            self.mmpde("plot", "problem.out", "--format", ending)
            self.assertEqual(self.names(ending), self.names("svg"))
            self.assertTrue((self.out / f"growth.{ending}").read_bytes().startswith(opening))
        self.assertIn("svg, png or pdf", self.mmpde("plot", ".", "--format", "gif", exit=2).stderr)
        self.solve(RICCATI, *QUICK)
        self.assertFalse(self.names("gp"))

    def test_a_script_runs_by_itself_from_anywhere(self):
        self.draw(RICCATI)
        for ending in ("gp", "dat"):
            self.write(f"my papér/growth.{ending}", (self.out / f"growth.{ending}").read_bytes())
        subprocess.run(["gnuplot", "-d", "my papér/growth.gp"], cwd=self.folder, check=True)
        ours, theirs = (re.findall(r"<text>.*| d='.*?'", (folder / "growth.svg").read_text())
                        for folder in (self.out, self.folder / "my papér"))
        self.assertGreater(len(ours), 10)
        self.assertEqual(ours, theirs)

    def test_an_edited_script_is_kept_and_not_run(self):
        self.draw(RICCATI)
        script = self.out / "growth.gp"
        edited = "set print 'ran'; print 1\n" + script.read_text()
        for aside in ("growth.edited.gp", "growth.edited-2.gp"):
            script.write_text(edited)
            self.assertIn(aside, self.mmpde("plot", "problem.out").stderr)
            self.assertEqual((self.out / aside).read_text(), edited)
        self.assertFalse((self.out / "ran").exists())
        self.assertNotIn("edited", self.mmpde("plot", "problem.out").stderr)

    def test_without_gnuplot(self):
        self.solve(RICCATI, *QUICK)
        result = self.mmpde("plot", "problem.out", env={**os.environ, "PATH": "/nowhere"}, exit=1)
        self.assertIn("gnuplot, which was not found", result.stderr)
        self.assertIn("growth", self.names("gp"))
        self.assertIn("singular", self.page().text)


class Input(PlotTest):
    def test_names_and_comments_stay_text(self):
        comment = "# </pre><script>alert('a')</script> & `touch made` \"quoted\""
        name = "-it's <b>`touch made` $(touch made)"
        self.write(name + ".mm", comment + "\n" + DECAY.replace("u_", "θ_").replace(" u", " θ") +
                   "field hot_gas\npde hot_gas = 2*θ\ntrack total_heat = integral(θ)\n")
        self.mmpde("run", "--plot", *QUICK, "--", name + ".mm")
        self.out = self.folder / (name + ".out")
        self.assertIn("θ", self.labels("profiles-1"))
        self.assertIn("hot_gas", self.labels("profiles-hot_gas"))
        self.assertIn("total_heat", self.labels("history-total_heat"))
        page = self.page()
        self.assertIn(comment, page.text)
        self.assertIn(name, page.text)
        self.assertNotIn("script", dict(page.tags))
        self.assertFalse(list(self.folder.rglob("made")))

    def test_names_in_a_changed_folder_stay_text(self):
        self.solve(RICCATI, *QUICK)
        name = "a'.system('touch made').'`touch made`/@{"
        summary = json.loads((self.out / "summary.json").read_text())
        summary["scalars"] = {name: 1}
        self.write("problem.out/summary.json", json.dumps(summary))
        history = (self.out / "history.csv").read_text()
        self.write("problem.out/history.csv", history.replace(",u\n", f",{name}\n"))
        self.mmpde("plot", "problem.out")
        self.assertIn("touch?made", self.labels("history-1"))
        self.assertFalse(list(self.folder.rglob("made")))

    def test_what_is_not_a_run(self):
        self.solve(DECAY, *QUICK)
        for path, words in (("absent", "cannot open"), ("problem.mm", "run --plot"),
                            (".", "holds no summary.json")):
            self.assertIn(words, self.mmpde("plot", path, exit=1).stderr)
        lines = (self.out / "history.csv").read_text().splitlines(keepends=True)
        self.write("problem.out/history.csv", "".join(lines[:2]) + "1,2\n" + "".join(lines[2:]))
        self.assertIn("line 3 of", self.mmpde("plot", "problem.out", exit=1).stderr)
        self.write("problem.out/summary.json", '{"format": 2}')
        self.assertIn("later version", self.mmpde("plot", "problem.out", exit=1).stderr)

    def test_tables_that_were_cut_short(self):
        self.solve(HEAT, *QUICK)
        whole = {name: (self.out / name).read_bytes() for name in ("history.csv", "profiles.csv")}
        for size in (130, 400, 9000):
            for name, content in whole.items():
                self.write(f"problem.out/{name}", content[:size])
            self.assertNotIn(".gp", self.mmpde("plot", "problem.out").stderr)


class Report(PlotTest):
    def test_it_holds_the_result_and_needs_nothing_else(self):
        result = self.solve(HEAT + "scaling x ~ 1/3, u ~ -1\n", "--plot", "-s", "tol=1e-4")
        page = self.page()
        self.assertTrue(result.warnings)
        for text in (*result.warnings, result.message, "u_t = u_xx + u^p", "A = 20"):
            self.assertIn(text, page.text)
        shown, bar = map(float, re.search(r"([\d.e+-]+) ± ([\d.e+-]+)", page.text).groups())
        self.assertLessEqual(abs(shown - result.singularity.time) + result.singularity.time_error,
                             bar*(1 + 1e-6))
        links = [value for _, given in page.tags for key, value in given.items()
                 if key in ("src", "href")]
        self.assertCountEqual(
            [base64.b64decode(link.removeprefix("data:image/svg+xml;base64,")) for link in links],
            [path.read_bytes() for path in self.out.glob("*.svg")])

    @unittest.skipUnless(CHROMIUM, "Chromium is not installed")
    def test_a_browser_shows_every_figure(self):
        self.draw(HEAT)
        probe = """<script>onload = () => { document.title = 'shown ' +
            [...document.images].filter(image => image.naturalWidth > 0 && image.height > 100).length +
            ' fits ' + (document.documentElement.scrollWidth <= innerWidth) }</script>"""
        alone = self.write("mailed/report.html", (self.out / "report.html").read_bytes() + probe.encode())
        flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
                 "--disable-background-networking", "--disable-component-update",
                 f"--user-data-dir={self.folder}/profile", *["--no-sandbox"]*(os.geteuid() == 0)]
        shown = subprocess.run([CHROMIUM, *flags, "--dump-dom", alone.as_uri()], text=True,
                               capture_output=True, timeout=90).stdout
        self.assertEqual(re.findall("<title>(.*?)</title>", shown),
                         [f"shown {len(self.names('svg'))} fits true"])
