"""Recomputes the papers' results and prints them as Markdown, beside the printed values.

Each paper is a module tests/reproduce/paper_NAME.py with a `TITLE` and a generator `tables()`, and
keeps its problem files in tests/reproduce/NAME/. Words on the command line choose among them.
"""
import importlib
import sys

from .framework import HERE


def main(words: list[str]) -> None:
    for path in sorted(HERE.glob("paper_*.py")):
        if not words or any(word in path.stem for word in words):
            paper = importlib.import_module(f".{path.stem}", __package__)
            print(f"## {paper.TITLE}\n", flush=True)
            for table in paper.tables():
                print(table, flush=True)


main(sys.argv[1:])
