"""Markdown tables, printed as their rows arrive."""

from collections.abc import Iterable


def table(headings: str, rows: Iterable[list[str]]) -> None:
    print(f"\n| {headings} |\n{'|---' * (headings.count('|') + 1)}|")
    for cells in rows:
        print(f"| {' | '.join(cells)} |", flush=True)
