"""Problem files as tests.

`#: run ARGS` (or any other command) calls the program on the file with --json. Each `#: expect`
below it is a Python expression over that JSON's keys, `exit`, `stderr`, `runs` (the file's results
so far), the names of `math`, `near` and `time_is`. The exit status must be 0 unless an expectation
mentions it.
"""
import math
import shlex
import tempfile
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from .program import Result, call


@dataclass
class Call:
    words: list[str]
    expectations: list[str] = field(default_factory=list)


def read_calls(case: Path) -> list[Call]:
    calls: list[Call] = []
    for line in case.read_text(encoding="utf-8", errors="replace").splitlines():
        if not line.startswith("#: "):
            continue
        word, _, rest = line[3:].strip().partition(" ")
        if word != "expect":
            calls.append(Call([word, *shlex.split(rest)]))
        elif calls:
            calls[-1].expectations.append(rest)
        else:
            raise AssertionError("an expectation comes before any call")
    if not calls or not all(planned.expectations for planned in calls):
        raise AssertionError("a problem file needs a call, and each call an expectation")
    return calls


def near(value: float, wanted: float, within: float) -> bool:
    if not abs(value - wanted) <= within:
        raise AssertionError(f"{value!r} is {abs(value - wanted):.1e} from {wanted!r}")
    return True


def time_is(result: Result, wanted: float, within: float, known_to: float = 1e-9) -> bool:
    """T is within that relative distance, and its error bar is neither too short nor idly long."""
    time, reported = result.singularity.time, result.singularity.time_error
    near(time, wanted, within * wanted)
    error = abs(time - wanted)
    if not error - known_to * wanted <= reported <= 10 * within * wanted:
        raise AssertionError(f"time_error is {reported:.1e} and the true error {error:.1e}")
    return True


def check_case(case: Path, subject: Path | None = None) -> None:
    """Raises AssertionError at the first expectation that does not hold. The calls are made on
    `subject`, where that is not the file itself."""
    runs: list[Result] = []
    for planned in read_calls(case):
        command, *options = planned.words
        with tempfile.TemporaryDirectory(prefix="mmpde-case-") as scratch:
            result = call(command, (subject or case).resolve(), "--json", *options, cwd=scratch)
        runs.append(result)
        label = shlex.join(planned.words)
        if result.exit != 0 and not any("exit" in text for text in planned.expectations):
            raise AssertionError(f"{label}: exit {result.exit}\n{result.stderr}")
        names = {**vars(math), **vars(result), "runs": runs, "near": near,
                 "time_is": partial(time_is, result)}
        for text in planned.expectations:
            try:
                if not eval(text, names):
                    raise AssertionError(f"it is false\n{result.stdout}{result.stderr}")
            except Exception as error:
                raise AssertionError(f"{label}: expect {text}: {error}") from None
