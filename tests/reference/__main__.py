"""Recomputes the values whose script or function holds one of the given words, or all of them."""
import importlib
import sys
from pathlib import Path

from .values import Reference, last_unit


def chosen(words: list[str]) -> dict[str, Reference]:
    found = {}
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py")):
        module = importlib.import_module(f".{path.stem}", __package__)
        found |= {f"{path.stem}.{name}": member for name, member in vars(module).items()
                  if isinstance(member, Reference)}
    return {name: reference for name, reference in found.items()
            if not words or any(word in name for word in words)}


def main(words: list[str]) -> int:
    verdicts = []
    print("| script | value | stated | computed | change from the coarser run | |")
    print("| --- " * 6 + "|")
    for name, reference in chosen(words).items():
        runs = map(reference.compute, reference.resolutions)
        for (what, stated), coarse, fine in zip(reference.stated.items(), *runs, strict=True):
            holds = all(abs(value - float(stated)) <= last_unit(stated) for value in (coarse, fine))
            verdicts.append(holds)
            print(f"| {name} | {what} | {stated} | {fine:.13g} | {fine - coarse:.0e} "
                  f"| {'ok' if holds else 'FAILED'} |", flush=True)
    print(f"{sum(verdicts)} passed, {len(verdicts) - sum(verdicts)} failed")
    return 0 if verdicts and all(verdicts) else 1


sys.exit(main(sys.argv[1:]))
