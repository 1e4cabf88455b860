"""The rules of docs/architecture.md, checked on the sources and on the built libraries."""
import re
import subprocess
import unittest
from collections import Counter

from support import BUILD, ROOT

LAYERS = ["mmpde", "core", "linear", "solution", "stepping", "mesh", "integrator", "methods", "driver",
          "output", "report", "commands", "syntax", "algebra", "problem", "backend", "compile", "cli"]
ARCHIVES = ["libmmpde.a", "libmmpde-solver.a", "libmmpde-compiler.a"]


def layer_of(path):
    return re.match(r"\w+", path)[0]


def symbols(archive, *options):
    """(name, section) of each symbol, without those that the C compiler brings in."""
    listing = subprocess.run(["nm", "--format=sysv", *options, BUILD / archive], check=True,
                             capture_output=True, text=True).stdout
    rows = [line.split("|") for line in listing.splitlines() if "|" in line]
    return [(row[0].strip(), row[-1]) for row in rows if not re.match(r"__odr_asan|\.", row[0])]


class Layers(unittest.TestCase):
    def test_includes_run_one_way(self):
        pairs = [(str(path.relative_to(ROOT / top)), header) for top in ("include", "runtime", "compiler")
                 for path in (ROOT / top).rglob("*.[ch]")
                 for header in re.findall(r'(?m)^#include "(.*)"', path.read_text(encoding="utf-8"))
                 if header not in ("config.h", "lexer.h", "parser.h")]
        self.assertGreater(len(pairs), 100)
        self.assertEqual([(source, header) for source, header in pairs
                          if LAYERS.index(layer_of(header)) > LAYERS.index(layer_of(source))], [])

    def test_external_symbols_are_prefixed_and_defined_once(self):
        """The linker takes the first of two definitions in archives, and says nothing."""
        counts = Counter(name for archive in ARCHIVES
                         for name, _ in symbols(archive, "--defined-only", "--extern-only"))
        self.assertIn("mmpde_solver_solve", counts)
        self.assertEqual([name for name, count in counts.items() if count > 1], [])
        self.assertEqual([name for name in counts if not name.startswith("mmpde_")], [])

    def test_the_runtime_has_no_mutable_globals(self):
        data = [(name, section) for name, section in symbols("libmmpde.a", "--defined-only")
                if not section.startswith(".text")]
        self.assertIn("mmpde_collocation_method", dict(data))
        self.assertEqual([name for name, section in data
                          if not section.startswith((".rodata", ".data.rel.ro"))], [])

    def test_the_runtime_neither_exits_nor_prints(self):
        used = {name for name, _ in symbols("libmmpde.a", "--undefined-only")}
        self.assertIn("free", used)
        self.assertEqual(used & {"exit", "_exit", "abort", "__assert_fail", "printf", "__printf_chk",
                                 "puts", "putchar", "perror", "stdout", "stderr", "getenv"}, set())
