"""The rules of docs/architecture.md, checked on the sources and on the built libraries."""
import re
import subprocess
import unittest
from collections import Counter, defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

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


def sources(*tops):
    return [path for top in tops for path in sorted((ROOT / top).rglob("*.[chyl]"))]


def tags_defined(text):
    code = re.sub(r"""(?s)/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])'""", " ", text)
    return re.findall(r"\b(?:struct|enum|union)\s+(\w+)\s*\{", code)


def includes():
    """(file, header) for each include among runtime/ and compiler/, as paths without suffixes."""
    pairs = []
    for path in sources("runtime", "compiler"):
        for header in re.findall(r'(?m)^#include "(.*)"', path.read_text(encoding="utf-8")):
            places = (folder / header for folder in (path.parent, ROOT / "runtime", ROOT / "compiler"))
            if found := next(filter(Path.exists, places), None):
                pairs.append(tuple(end.resolve().relative_to(ROOT).with_suffix("") for end in (path, found)))
    return pairs


def folder_pairs(pairs):
    """An include joins the two groups in which its ends part ways. A group is a folder with all
    below it, or a module that lies beside such folders."""
    for source, header in pairs:
        a, b = source.parts, header.parts
        if a != b:
            depth = next((i for i, (x, y) in enumerate(zip(a, b)) if x != y), min(len(a), len(b)) - 1) + 1
            yield tuple("/".join(parts[:depth]) + "/" * (len(parts) > depth) for parts in (a, b))


def circles(pairs):
    """Circles whose removal leaves none."""
    graph, found = defaultdict(list), []
    for source, header in sorted(set(pairs)):
        if source != header:
            graph[source].append(header)
    while True:
        try:
            TopologicalSorter(graph).prepare()
            return found
        except CycleError as error:
            circle = error.args[1][::-1]
            found.append(" -> ".join(map(str, circle)))
            graph[circle[0]].remove(circle[1])


class Names(unittest.TestCase):
    maxDiff = None

    def test_each_type_tag_has_one_definition(self):
        places = defaultdict(list)
        for path in sources("compiler", "runtime", "include", "grammar"):
            for tag in tags_defined(path.read_text(encoding="utf-8")):
                places[tag].append(str(path.relative_to(ROOT)))
        self.assertEqual(places["mmpde_model"], ["include/mmpde/model.h"])
        self.assertEqual({tag: paths for tag, paths in places.items() if len(paths) > 1}, {})


class Circles(unittest.TestCase):
    maxDiff = None

    def test_none_among_modules(self):
        """A .c file and its .h are one module."""
        self.assertGreater(len(includes()), 100)
        self.assertEqual(circles(includes()), [])

    def test_none_among_folders(self):
        self.assertEqual([circle for circle in circles(folder_pairs(includes())) if "/ ->" in circle], [])

    def test_a_circle_of_folders_is_found_where_the_modules_have_none(self):
        pairs = [(Path("m/a/one"), Path("m/b/deep/two")), (Path("m/b/three"), Path("m/a/four"))]
        self.assertEqual((len(circles(pairs)), len(circles(folder_pairs(pairs)))), (0, 1))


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
