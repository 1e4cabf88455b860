"""Measures one command as a whole process, children included."""
import json
import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

REPEAT_SECONDS = 1.0
MOST_REPEATS = 20


class Failure(Exception):
    """A command gave no answer."""


@dataclass
class Cost:
    cpu: float  # seconds, user and system
    wall: float
    output: str
    megabytes: float = 0.0

    @property
    def summary(self) -> dict[str, Any]:
        return json.loads(self.output)


def run_once(command: list[str], folder: Path) -> Cost:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began = time.monotonic()
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=errors)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        wall = time.monotonic() - began
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            raise Failure(errors.read().strip() or f"wait status {process.returncode}")
        return Cost(usage.ru_utime + usage.ru_stime, wall, output.read())


def measure(command: list[str], folder: Path) -> Cost:
    """The least CPU time of as many runs as fit in a second, and the peak memory.

    The first run goes through GNU time, since a child of Python starts with Python's peak.
    """
    peak = folder / "peak-memory"
    costs = [run_once(["time", "-f", "%M", "-o", str(peak), *command], folder)]
    while sum(cost.cpu for cost in costs) < REPEAT_SECONDS and len(costs) < MOST_REPEATS:
        costs.append(run_once(command, folder))
    best = min(costs, key=lambda cost: cost.cpu)
    best.megabytes = int(peak.read_text()) / 1024
    return best
