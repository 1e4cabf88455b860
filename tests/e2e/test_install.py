"""Installation, from a copy of the tree that is deleted before the installed program is used."""
import os
import shlex
import shutil
import subprocess
import unittest

from support import BUILD, ROOT, SANITIZED, ProgramTest

# The singular times below are from tests/reference/blow_up.py.


@unittest.skipIf(SANITIZED, "the optimised build is what gets installed")
class Installation(ProgramTest):
    def setUp(self):
        super().setUp()
        self.clone = self.folder / "clone"
        skip = shutil.ignore_patterns(".git", "build", "tests", "sanitize", "fuzz", "deb", "*.out")
        shutil.copytree(ROOT, self.clone, ignore=skip)
        shutil.copytree(BUILD, self.clone / "build", ignore=skip)

    def shell(self, *words, **options):
        options.setdefault("cwd", self.folder)
        done = subprocess.run(words, capture_output=True, text=True, **options)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def check_installed(self, prefix):
        shutil.rmtree(self.clone)
        program = self.folder / "link"
        program.symlink_to(prefix / "bin/mmpde")
        heat = prefix / "share/mmpde/problems/semilinear_heat.mm"
        self.mmpde("build", heat, "-o", "solver", program=program)
        for result in (self.mmpde("run", heat, "--json", "--plot", program=program),
                       self.mmpde("--json", "-o", "built", program=self.folder / "solver")):
            self.assertNear(result.singularity.time, 0.08243739689, 1e-7)
        self.assertTrue((self.folder / "semilinear_heat.out/report.html").exists())
        for pattern in ("man/man1/mmpde.1*", "bash-completion/completions/mmpde",
                        "mmpde/editors/**/*.vim", "mmpde/editors/**/package.json"):
            self.assertTrue(list((prefix / "share").glob(pattern)), pattern)

        self.mmpde("emit", heat, "-o", "model.c", program=program)
        flags = self.shell("pkg-config", "--cflags", "--libs", "mmpde",
                           env={**os.environ, "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")})
        self.shell("cc", ROOT / "docs/examples/embedding.c", "model.c", *shlex.split(flags))
        times = [float(line.split()[5]) for line in self.shell("./a.out").splitlines()]
        self.assertNear(times[0], 0.08243739689, 1e-8)
        self.assertNear(times[1], 1.562596384e-6, 2e-13)

    def test_install_and_uninstall(self):
        places = [f"DESTDIR={self.folder}/a stage", "PREFIX=/opt/tools"]
        prefix = self.folder / "a stage/opt/tools"
        other = self.write("a stage/opt/tools/bin/other", "")
        self.shell("make", "install", *places, cwd=self.clone)
        self.check_installed(prefix)
        self.shell("make", "uninstall", *places, cwd=ROOT)
        self.assertEqual([path for path in prefix.rglob("*") if path.is_file()], [other])

    @unittest.skipUnless(shutil.which("dpkg-deb"), "this is not Debian")
    def test_the_debian_package(self):
        self.shell("make", "deb", cwd=self.clone)
        package, = self.clone.glob("build/mmpde_*.deb")
        self.assertIn("gnuplot", self.shell("dpkg-deb", "--field", package, "Depends"))
        self.shell("dpkg-deb", "--extract", package, "root")
        self.check_installed(self.folder / "root/usr")


class Packages(ProgramTest):
    """The script behind `make demo`, with stand-ins for the package tools."""

    def packages(self, action):
        shutil.copy(ROOT / ".ci/packages.sh", self.folder)
        self.write("packages.txt", "# comment\nbuild here\nbuild lacking no-such-command\n"
                                   "build elsewhere bash\nlint unwanted\n")
        self.log = self.write("log", "")
        for name, body in {"dpkg-query": 'case "$*" in *\\ here) printf installed ;; *) exit 1 ;; esac',
                           "apt-get": f'echo "$*" >> {self.log}', "sudo": '"$@"'}.items():
            self.write(f"bin/{name}", f"#!/bin/sh\n{body}\n").chmod(0o755)
        return subprocess.run([self.folder / "packages.sh", action, "build"], capture_output=True, text=True,
                              env={**os.environ, "PATH": f"{self.folder}/bin:{os.environ['PATH']}"})

    def test_checking_names_what_is_missing_and_installs_nothing(self):
        done = self.packages("check")
        self.assertEqual((done.returncode, self.log.read_text()), (1, ""))
        self.assertIn("missing: lacking\n", done.stderr)

    def test_installing_says_so_and_updates_first(self):
        done = self.packages("install")
        self.assertEqual(done.returncode, 0)
        self.assertIn("packages: lacking\n", done.stderr)
        self.assertRegex(self.log.read_text(), r"update\n.* install --no-install-recommends lacking\n$")
