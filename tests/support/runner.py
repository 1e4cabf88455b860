"""Runs the tests whose path holds one of the given words, or all, and prints the totals.

A job is a cmocka program, a unittest file or a problem file; several run at a time.
"""
import argparse
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
ROOT = TESTS.parent
SECONDS = 400


@dataclass
class Outcome:
    passed: int = 0
    failed: int = 0
    skipped: int = 0
    details: str = ""


def execute(*command: str | Path) -> tuple[int, str]:
    done = subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, encoding="utf-8", errors="replace",
                          timeout=SECONDS)
    return done.returncode, done.stdout


def tally(status: int, output: str, ran: int, failed: int, skipped: int) -> Outcome:
    """A job that exits badly, or runs no test, has failed whatever it printed."""
    if status != 0 or ran == 0:
        failed = max(failed, 1)
    return Outcome(max(ran - failed - skipped, 0), failed, skipped, output if failed else "")


def run_unit(source: Path) -> Outcome:
    status, output = execute(Path(os.environ["MMPDE_BUILD"], "tests", "unit", source.stem))
    ran, good, skipped = (len(re.findall(rf"\[ +{word} +\]", output))
                          for word in ("RUN", "OK", "SKIPPED"))
    skipped = min(skipped, ran - good)
    return tally(status, output, ran, ran - good - skipped, skipped)


def run_python(source: Path) -> Outcome:
    status, output = execute(sys.executable, "-B", "-m", "unittest", "discover",
                             "-s", source.parent, "-p", source.name)
    ran = sum(map(int, re.findall(r"^Ran (\d+) tests? in", output, re.M)[-1:]))
    failed = len(set(re.findall(r"^(?:FAIL|ERROR): (\w+ \(\S+\))", output, re.M)))
    skipped = sum(map(int, re.findall(r"skipped=(\d+)\)$", output, re.M)[-1:]))
    return tally(status, output, ran, failed, skipped)


def run_case(source: Path) -> Outcome:
    from support.cases import check_case  # It reads MMPDE_BUILD, which main sets.
    check_case(source)
    return Outcome(passed=1)


def attempt(run: Callable[[Path], Outcome], source: Path) -> tuple[Path, Outcome, float]:
    began = time.monotonic()
    try:
        outcome = run(source)
    except (AssertionError, OSError, ValueError, subprocess.TimeoutExpired) as error:
        outcome = Outcome(failed=1, details=str(error))
    return source, outcome, time.monotonic() - began


def find_jobs(words: list[str]) -> list[tuple[Callable[[Path], Outcome], Path]]:
    """The kinds that take longest come first, so that no core idles at the end."""
    kinds = [(run_python, "tests/e2e/test_*.py"), (run_unit, "tests/unit/test_*.c"),
             (run_case, "problems/**/*.mm"), (run_case, "tests/cases/**/*.mm")]
    return [(run, path) for run, pattern in kinds for path in sorted(ROOT.glob(pattern))
            if not words or any(word in str(path.relative_to(ROOT)) for word in words)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--jobs", type=int, default=2)
    options = parser.parse_args()
    # Tests that call make must not inherit this make's variables.
    for name in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "BUILD", "CFLAGS", "INSTRUMENT", "T"):
        os.environ.pop(name, None)
    os.environ.update(MMPDE_BUILD=str(options.build.resolve()), PYTHONPATH=str(TESTS))
    sys.path.insert(0, str(TESTS))
    import support  # noqa: F401  It sets the sanitizers' options for every job.

    total = Outcome()
    with ThreadPoolExecutor(options.jobs) as pool:
        jobs = [pool.submit(attempt, *job) for job in find_jobs(options.words)]
        for job in as_completed(jobs):
            source, outcome, seconds = job.result()
            total.passed += outcome.passed
            total.failed += outcome.failed
            total.skipped += outcome.skipped
            print(f"{'FAIL' if outcome.failed else 'ok  '} {source.relative_to(ROOT)}"
                  f" ({outcome.passed + outcome.failed} in {seconds:.1f} s)", flush=True)
            for line in outcome.details.splitlines():
                print("    " + line)
    skipped = f", {total.skipped} skipped" if total.skipped else ""
    print(f"{total.passed} passed, {total.failed} failed{skipped}")
    return 1 if total.failed or not total.passed else 0


if __name__ == "__main__":
    sys.exit(main())
