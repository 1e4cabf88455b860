"""The run's folder: what it holds, what may replace it, and what survives a mishap."""
import os
import pty
import re
import resource
import shutil
import signal
import subprocess
import sys

import numpy

from support import HEAT, PROGRAM, ROOT, ProgramTest, parse_json
from support.cases import check_case

FILES = ["checkpoint.bin", "history.csv", "problem.mm", "profiles.csv", "summary.json"]
ENDLESS = """\
domain x in [0, 1]
time to 1e9
field u
pde u_t = u_xx
left u = sin(20*t)
right u = 0
initial u = 0
set max_steps = 2e9
"""
TABLE = "x,u\n" + "".join(f"{i / 20},{80 * i * (20 - i) / 400}\n" for i in range(21))


class Contents(ProgramTest):
    def test_the_files_agree_with_the_summary(self):
        result = self.solve(HEAT, "-p", "A=30")
        out = self.folder / "problem.out"
        self.assertEqual(sorted(os.listdir(out)), FILES)
        self.assertEqual((out / "summary.json").read_text(), result.stdout)
        self.assertEqual((out / "problem.mm").read_text(), HEAT)
        self.assertEqual((result.format, result.parameters.A, result.warnings), (1, 30, []))
        history = numpy.genfromtxt(out / "history.csv", delimiter=",", names=True)
        self.assertEqual(history["t"][-1], result.t)
        self.assertEqual(history["u_max"][-1], result.fields.u.max)
        profiles = numpy.loadtxt(out / "profiles.csv", delimiter=",", skiprows=1)
        plotted = subprocess.run(
            ["gnuplot", "-e", "set datafile separator ','; set print '-';"
             "stats 'profiles.csv' using 'u' nooutput; print STATS_records"],
            cwd=out, capture_output=True, text=True, check=True)
        self.assertEqual(int(plotted.stdout), len(profiles))

    def test_the_examples_of_loading_a_run(self):
        result = self.solve(HEAT, "-o", "heat.out", "-s", "cells=60", "-s", "points=4")
        self.assertEqual(result.mesh.unknowns, 60 * 4 + 2)
        examples = dict(re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/output.md").read_text(), re.S))
        for command, text in (([sys.executable], examples["python"] + "assert 1 < u.max()*T\n"),
                              (["gnuplot", "-e", "set terminal dumb", "/dev/stdin"], examples["gnuplot"])):
            subprocess.run(command, input=text, text=True, cwd=self.folder, capture_output=True, check=True)

    def test_any_file_name_and_locale(self):
        wanted = self.solve(HEAT, "-s", "tol=1e-3").singularity.time
        for name in ("a \"b\" 'c' $(d) %s\\.mm", "новый\n.mm", os.fsdecode(b"caf\xe9.mm")):
            self.write(name, HEAT)
            result = self.mmpde("run", name, "--json", "-s", "tol=1e-3",
                                env={**os.environ, "LC_ALL": "de_DE.UTF-8"})
            self.assertEqual(result.singularity.time, wanted)
            self.assertEqual(sorted(os.listdir(self.folder / f"{name[:-3]}.out")), FILES)


class Replacing(ProgramTest):
    def setUp(self):
        super().setUp()
        self.solve(HEAT, "-s", "tol=1e-3")
        self.out = self.folder / "problem.out"

    def state(self):
        return {path: path.read_bytes() for path in self.out.iterdir()}

    def test_a_run_replaces_all_of_an_earlier_one(self):
        for name in ("solution-0007.vtu", "solution.pvd", "table-1.csv", "history.csv.part"):
            self.write(f"problem.out/{name}", "")
        self.solve("scalar y\node y_t = y^2\ninitial y = 1\n")
        self.assertEqual(sorted(self.state()), [self.out / n for n in FILES if n != "profiles.csv"])

    def test_figures_go_too_but_an_edited_script_stays(self):
        self.mmpde("plot", "problem.out")
        edited = self.out / "growth.gp"
        edited.write_text(edited.read_text().replace("reset", "reset; set grid"))
        self.solve(HEAT, "-s", "tol=1e-3")
        self.assertEqual(sorted(os.listdir(self.out)), sorted([*FILES, "growth.gp"]))

    def test_a_mistake_leaves_the_earlier_run(self):
        before = self.state()
        self.solve(HEAT.replace("u_xx", "uxx"), exit=1)
        self.solve(HEAT.replace("A*sin(pi*x)", "log(x - 2)"), exit=1)
        self.solve(HEAT, "-s", "cells=none", exit=2)
        self.assertEqual(self.state(), before)

    def test_a_folder_with_anything_else_is_refused(self):
        for name in ("notes.txt", "paper.pdf", "mine.gp", "mesh.vtu"):
            mine = self.write(f"problem.out/{name}", "mine")
            before = self.state()
            self.assertIn(name, self.solve(HEAT, exit=1).stderr)
            self.assertEqual(self.state(), before)
            mine.unlink()

    def test_files_that_only_have_our_names_are_not_ours(self):
        for name in FILES:
            mine = self.write(f"{name}.d/{name}", "mine")
            self.solve(HEAT, "-o", mine.parent, exit=1)
            self.assertEqual(mine.read_text(), "mine")

    def test_the_copy_can_be_run_into_its_own_folder(self):
        self.mmpde("run", "problem.out/problem.mm", "-o", "problem.out", "-s", "tol=1e-3")
        self.assertEqual((self.out / "problem.mm").read_text(), HEAT)

    def test_parents_are_made(self):
        self.solve(HEAT, "-o", "a/b/c/", "-s", "tol=1e-3")
        self.assertEqual(sorted(os.listdir(self.folder / "a/b/c")), FILES)


class Mishaps(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("heat.mm", HEAT + "set tol = 1e-3\n")
        self.write("endless.mm", ENDLESS)

    def summary(self):
        return parse_json((self.folder / "endless.out/summary.json").read_text())

    def start_endless(self, **options):
        process = self.start("run", "endless.mm", **options)
        self.wait_until((self.folder / "endless.out/summary.json").exists)
        return process

    def test_a_signal_leaves_a_summary_and_a_checkpoint(self):
        for number in (signal.SIGINT, signal.SIGTERM):
            shutil.rmtree(self.folder / "endless.out", ignore_errors=True)
            process = self.start_endless()
            process.send_signal(number)
            self.assertIn("resume endless.out", process.communicate(timeout=60)[1])
            self.assertEqual(process.returncode, 128 + number)
            self.assertEqual(self.summary().status, "interrupted")
            self.assertEqual(self.table("endless.out/history.csv")["t"][-1], self.summary().t)

    def test_a_killed_run_leaves_readable_tables_and_can_go_on(self):
        process = self.start_endless()
        self.assertIn("another run", self.mmpde("run", "heat.mm", "-o", "endless.out", exit=1).stderr)
        process.kill()
        process.wait()
        reached = self.table("endless.out/history.csv")["t"][-1]
        self.assertGreater(len(self.table("endless.out/profiles.csv")["u"]), 0)
        self.start("resume", "endless.out")
        self.wait_until(lambda: self.summary().t > reached)

    def test_progress_is_shown_on_a_terminal(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.start_endless(stderr=theirs)
        os.close(theirs)
        self.assertRegex(os.read(ours, 200).decode(), r"^\rstep \d+: t = ")

    def test_a_full_disk_is_an_error_and_leaves_no_torn_file(self):
        for name in ("heat", "endless"):
            result = self.mmpde("run", f"{name}.mm", exit=1,
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)))
            self.assertIn(f"cannot write '{name}.out/", result.stderr)
            self.assertEqual(os.listdir(self.folder / f"{name}.out"), [])

    def test_output_that_cannot_be_written_is_an_error(self):
        reader, writer = os.pipe()
        os.close(reader)
        with open("/dev/full", "w") as full, open(writer, "w") as broken:
            for options in ({"stdout": full}, {"stdout": broken}, {"preexec_fn": lambda: os.close(1)}):
                result = self.mmpde("run", "heat.mm", "--json", exit=1, **options)
                self.assertIn("cannot write to standard output", result.stderr)
        self.assertIn("'heat.mm/out'", self.mmpde("run", "heat.mm", "-o", "heat.mm/out", exit=1).stderr)

    def test_an_unwritable_folder_is_an_error(self):
        (self.folder / "locked").mkdir(mode=0o555)
        self.folder.chmod(0o755)
        nobody = {"user": 65534} if os.geteuid() == 0 else {}
        result = self.mmpde("run", "heat.mm", "-o", "locked", exit=1,
                            program=shutil.copy(PROGRAM, self.folder), **nobody)
        self.assertIn("'locked': Permission denied", result.stderr)


class Resuming(ProgramTest):
    def test_a_run_that_met_its_limit_goes_on_from_its_folder_alone(self):
        text = HEAT.replace("A*sin(pi*x)", 'A/20*table("data/u0.csv")')
        self.write("data/u0.csv", TABLE)
        whole = self.solve(text, "-p", "A=30", "-s", "tol=1e-5")
        self.assertEqual(self.solve(text, "-p", "A=30", "-s", "tol=1e-5", "-s", "max_steps=60",
                                    exit=3).status, "failed")
        shutil.rmtree(self.folder / "data")
        (self.folder / "problem.mm").unlink()
        (self.folder / "problem.out").rename(self.folder / "moved")
        self.mmpde("resume", "moved", "-s", "tol=1e-9", exit=2)
        resumed = self.mmpde("resume", "moved", "--json", "-s", "max_steps=100000")
        self.assertEqual((resumed.parameters.A, resumed.tol), (30, 1e-5))
        self.assertNear(resumed.singularity.time / whole.singularity.time, 1, 1e-5)
        self.assertNear(self.table("moved/history.csv")["t"][0], 0, 1e-15)
        self.assertEqual(self.mmpde("resume", "moved", "--json").singularity, resumed.singularity)

    def test_a_damaged_checkpoint_or_a_changed_problem_is_refused(self):
        self.solve(HEAT, "-s", "max_steps=20", exit=3)
        good = (self.folder / "problem.out/checkpoint.bin").read_bytes()
        flipped = [good[:i] + bytes([good[i] ^ 4]) + good[i + 1:] for i in (0, 18, 99, len(good) - 1)]
        for bad in (b"", good[:20], good[:-1], good + b"\0", *flipped):
            self.write("problem.out/checkpoint.bin", bad)
            self.assertIn("damaged", self.mmpde("resume", "problem.out", exit=1).stderr)
        self.write("problem.out/checkpoint.bin", good)
        self.write("problem.out/problem.mm", HEAT.replace("u^p", "2*u^p"))
        self.assertIn("changed", self.mmpde("resume", "problem.out", exit=1).stderr)
        self.assertIn("checkpoint.bin", self.mmpde("resume", ".", exit=1).stderr)

    def test_every_released_format_of_every_method_can_be_resumed(self):
        fixtures = sorted((ROOT / "tests/fixtures").glob("format-*/*"))
        methods = {path.stem for path in (ROOT / "runtime/methods").glob("*/*.h")
                   if path.stem == path.parent.name}
        self.assertEqual({fixture.name for fixture in fixtures}, methods)
        for fixture in fixtures:
            with self.subTest(fixture):
                copy = shutil.copytree(fixture, self.folder / fixture.parent.name / fixture.name)
                check_case(fixture / "problem.mm", copy)

    def test_a_rate_pair_that_format_1_saved_as_two_fields_can_be_resumed(self):
        saved = ROOT / "tests/e2e/format-1-rate-pair"
        check_case(saved / "problem.mm", shutil.copytree(saved, self.folder / "pair.out"))
