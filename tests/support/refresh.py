"""refresh.py PAGE puts each Markdown table of its input in place of the page's table with the
same header. Tables that share a header are matched in order."""
import re
import sys
from pathlib import Path

TABLE = re.compile(r"(?m)^(\|.*\|)\n\|[-| ]+\|\n(?:\|.*\|\n)+")


def refreshed(page: str, output: str) -> str:
    fresh = list(TABLE.finditer(output))

    def replace(old: re.Match[str]) -> str:
        new = next((table for table in fresh if table[1] == old[1]), None)
        if new:
            fresh.remove(new)
        return (new or old)[0]

    page = TABLE.sub(replace, page)
    if fresh:
        sys.exit(f"The page has no table with the header {fresh[0][1]}")
    return page


def main(page: Path) -> None:
    page.write_text(refreshed(page.read_text("utf-8"), sys.stdin.read()), "utf-8")
    print(f"Refreshed the tables of {page}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
