"""Calls the built program as a user would, in a scratch folder."""
import csv
import json
import os
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BUILD = (ROOT / os.environ.get("MMPDE_BUILD", "build")).resolve()
PROGRAM = BUILD / "mmpde"
SANITIZED = BUILD.name == "sanitize"
SECONDS = 120
SANITIZER_EXIT = 99
os.environ.setdefault("ASAN_OPTIONS", f"exitcode={SANITIZER_EXIT}:allocator_may_return_null=1")
os.environ.setdefault("UBSAN_OPTIONS", f"exitcode={SANITIZER_EXIT}:print_stacktrace=1")

HEAT = """\
param p = 2, A = 20
domain x in [0, 1]
field u
pde     u_t = u_xx + u^p
left    u = 0
right   u = 0
initial u = A*sin(pi*x)
"""


def parse_json(text: str) -> Any:
    """Strict JSON, with objects as namespaces: summary.fields.u.max."""
    def refuse(word: str) -> None:
        raise ValueError(f"{word} is not JSON")
    return json.loads(text, object_hook=lambda d: SimpleNamespace(**d), parse_constant=refuse)


class Result(SimpleNamespace):
    """`exit`, `stdout` and `stderr`, and the keys of the JSON object on standard output, if any."""


def call(*words: object, cwd: Path | str, program: Path | str = PROGRAM, **options: Any) -> Result:
    """Runs the program; `options` go to subprocess.run. A crash is always an error."""
    options.setdefault("timeout", SECONDS)
    options.setdefault("stdout", subprocess.PIPE)
    done = subprocess.run([str(program), *map(str, words)], cwd=cwd, stderr=subprocess.PIPE,
                          encoding="utf-8", errors="replace", **options)
    if done.returncode < 0 or done.returncode == SANITIZER_EXIT:
        raise AssertionError(f"crashed with status {done.returncode}:\n{done.stderr}")
    keys = vars(parse_json(done.stdout)) if (done.stdout or "").startswith("{") else {}
    return Result(**{**keys, "exit": done.returncode, "stdout": done.stdout, "stderr": done.stderr})


class ProgramTest(unittest.TestCase):
    """Each test has an empty `self.folder`, in which the program is called."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="mmpde-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def mmpde(self, *words: object, exit: int | None = 0, **options: Any) -> Result:
        """Calls the program, and checks its exit status unless `exit` is None."""
        options.setdefault("cwd", self.folder)
        result = call(*words, **options)
        if exit is not None:
            self.assertEqual(result.exit, exit, f"{words}\n{result.stderr}\n{result.stdout}")
        return result

    def solve(self, text: str, *words: object, exit: int | None = 0) -> Result:
        """The summary of a run of that text, saved as problem.mm; its files are in problem.out."""
        return self.mmpde("run", self.write("problem.mm", text).name, "--json", *words, exit=exit)

    def start(self, *words: object, **options: Any) -> subprocess.Popen[str]:
        """Starts the program in the background. It is killed at the end of the test."""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        process = subprocess.Popen([PROGRAM, *map(str, words)], cwd=self.folder, text=True,
                                   stdin=subprocess.DEVNULL, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def wait_until(self, condition: Callable[[], Any]) -> Any:
        """The condition's first true value."""
        deadline = time.monotonic() + SECONDS
        while not (value := condition()):
            self.assertLess(time.monotonic(), deadline, "waited in vain")
            time.sleep(0.01)
        return value

    def table(self, name: str) -> dict[str, list[float]]:
        """The columns of a CSV file of numbers."""
        with open(self.folder / name, newline="", encoding="utf-8") as file:
            header, *rows = csv.reader(file)
        self.assertTrue(all(len(row) == len(header) for row in rows), f"{name} is ragged")
        return {key: [float(row[i]) for row in rows] for i, key in enumerate(header)}

    def assertNear(self, value: float, wanted: float, within: float) -> None:
        self.assertAlmostEqual(value, wanted, delta=within)
