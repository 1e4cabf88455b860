"""The system compiler: built solvers, and `--jit cc` with its cache."""
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from support import HEAT, SANITIZED, ProgramTest, call

PROBLEM = HEAT.replace("A*sin(pi*x)", 'A*sin(pi*x)*table("weight.csv")') + "set tol = 1e-5\n"
WEIGHT = "0,1\n0.25,1.1\n0.5,1.2\n0.75,1.3\n1,1.4\n"


class BuiltSolver(ProgramTest):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        source = Path(scratch.name, "source")
        source.mkdir()
        (source / "a 'b' \"c\";*.mm").write_text(PROBLEM)
        (source / "weight.csv").write_text(WEIGHT)
        cls.solver = Path(scratch.name, "my solver; $x")
        built = call("build", "a 'b' \"c\";*.mm", "-p", "A=25", "-o", cls.solver, cwd=source)
        assert built.exit == 0, built.stderr
        shutil.rmtree(source)

    def alone(self, *words, **options):
        return self.mmpde(*words, program=self.solver, **options)

    def test_it_needs_only_libc_and_libm(self):
        table = subprocess.run(["readelf", "-d", self.solver], capture_output=True, text=True).stdout
        allowed = {"libc", "libm"} | ({"libasan", "libubsan"} if SANITIZED else set())
        self.assertEqual(set(re.findall(r"NEEDED.*\[(lib\w+)", table)), allowed)

    def test_it_agrees_with_run(self):
        self.write("weight.csv", WEIGHT)
        for words in ([], ["-p", "p=3"], ["-p", "A=40", "-s", "tol=1e-7"]):
            built = self.alone("--json", "-o", "built", *words)
            run = self.solve(PROBLEM, "-p", "A=25", *words)
            self.assertEqual((built.parameters, built.tol), (run.parameters, run.tol))
            self.assertNear(built.singularity.time / run.singularity.time, 1, run.tol)
            self.assertNear(built.singularity.positions[0], run.singularity.positions[0], 1e-4)
            self.assertEqual(sorted(os.listdir(self.folder / "built")),
                             sorted(os.listdir(self.folder / "problem.out")))

    def test_it_resumes_its_own_runs_and_so_does_mmpde(self):
        wanted = self.alone("-p", "p=3", "--json", "-o", "own").singularity.time
        self.alone("run", "-p", "p=3", "-s", "max_steps=50", "-o", "own", exit=3)
        shutil.copytree(self.folder / "own", self.folder / "copy")
        for result in (self.alone("resume", "own", "--json", "-s", "max_steps=1e5"),
                       self.mmpde("resume", "copy", "--json", "-s", "max_steps=1e5")):
            self.assertNear(result.singularity.time / wanted, 1, 1e-5)
        self.solve(HEAT, "-s", "max_steps=5", exit=3)
        self.assertIn("use 'mmpde resume'", self.alone("resume", "problem.out", exit=1).stderr)

    def test_it_sweeps_and_bisects(self):
        rows = self.alone("sweep", "-p", "A=1,2,30,40", "--shard", "2/2", "--json").rows
        self.assertEqual([(row.A, row.status) for row in rows], [(30, "singular"), (40, "singular")])
        self.assertEqual(self.alone("bisect", "-p", "A=30:40", exit=1).status, "alike")

    def test_its_help_and_wrong_calls(self):
        self.assertIn("p, A", self.alone("--help").stdout)
        self.assertIn("nothing", self.alone("-p", "nothing=1", exit=2).stderr)
        self.assertIn("takes no file", self.alone("heat.mm", exit=2).stderr)
        self.assertIn("--jit", self.alone("--jit", "cc", exit=2).stderr)


class SystemCompiler(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("y.mm", "param c = 1\nscalar y\node y_t = c*y^2\ninitial y = 1\n")
        self.log = self.write("calls", "")
        compiler = self.write("counting-cc", f'#!/bin/sh\necho >> {self.log}\nexec cc "$@"\n')
        compiler.chmod(0o755)
        self.cache = self.folder / "caches/mmpde"
        (self.folder / "scratch").mkdir()
        self.env = {**os.environ, "CC": str(compiler), "XDG_CACHE_HOME": str(self.cache.parent),
                    "TMPDIR": str(self.folder / "scratch")}

    def compilations_after(self, c):
        self.last = self.mmpde("run", "y.mm", "--jit", "cc", "--json", "-p", f"c={c}", env=self.env)
        self.assertNear(self.last.singularity.time, 1 / c, 1e-6)
        self.assertEqual(os.listdir(self.folder / "scratch"), [])
        return len(self.log.read_text())

    def test_the_cache_is_keyed_on_the_text_and_the_compiler(self):
        self.assertEqual([self.compilations_after(c) for c in (1, 1, 2, 1)], [1, 1, 2, 2])
        self.assertEqual(self.cache.stat().st_mode & 0o777, 0o700)
        self.env["CC"] += " -g"
        self.assertEqual(self.compilations_after(1), 3)

    def test_a_damaged_entry_is_made_again(self):
        self.compilations_after(1)
        entry, = self.cache.iterdir()
        good = entry.read_bytes()
        for count, bad in enumerate((good[:1000], good[:999] + bytes([good[999] ^ 1]) + good[1000:])):
            entry.write_bytes(bad)
            self.assertEqual(self.compilations_after(1), count + 2)

    def test_a_cache_that_others_can_write_is_not_used(self):
        self.compilations_after(1)
        self.cache.chmod(0o777)
        self.assertEqual(self.compilations_after(1), 2)
        self.assertIn("another user can write", self.last.stderr)

    def test_only_build_and_jit_need_a_compiler(self):
        env = {**self.env, "CC": "", "PATH": str(self.folder)}
        self.mmpde("run", "y.mm", env=env)
        self.write("y", "an earlier solver")
        for words in (["build", "y.mm"], ["run", "y.mm", "--jit", "cc"]):
            self.assertIn("cannot start the C compiler", self.mmpde(*words, exit=1, env=env).stderr)
        self.assertEqual((self.folder / "y").read_text(), "an earlier solver")
