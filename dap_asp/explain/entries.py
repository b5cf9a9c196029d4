"""Explanations are trees whose branches are worked out when someone looks at them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from dap_asp.source.files import Place

T = TypeVar("T")
_DEEPEST = 6
_MOST_LINES = 60
_PAGE = 10


@dataclass(eq=False)
class Entry:
    text: str
    place: Place | None = None
    expand: Callable[[], list[Entry]] | None = None
    folded: bool = False  # not worth showing unasked
    subject: str | None = None  # the atom that it explains; a second explanation of it is folded
    instance: int | None = None
    is_hint: bool = False

    @cached_property
    def children(self) -> list[Entry]:
        return self.expand() if self.expand else []

    def __str__(self) -> str:
        return "\n".join(map(str, render(self, [])))


def hint(text: str) -> Entry:
    return Entry(f"Hint: {text}", is_hint=True)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def paged(items: Sequence[T], make: Callable[[T], Entry], size: int = _PAGE) -> list[Entry]:
    """Entries for the first items, and a folded one for the rest."""
    if len(items) <= size + 1:
        return list(map(make, items))
    rest = Entry(f"… {len(items) - size:,} more", None, lambda: paged(items[size:], make, 10 * _PAGE), folded=True)
    return [*map(make, items[:size]), rest]


class Line(NamedTuple):
    indent: str
    entry: Entry
    fold: int | None  # the number by which a folded entry can be opened

    def __str__(self) -> str:
        place = f"  {self.entry.place}" if self.entry.place else ""
        return f"{self.indent}{self.entry.text}{place}{f'  [+{self.fold}]' if self.fold else ''}"


def render(root: Entry, folds: list[Entry]) -> Iterator[Line]:
    """Deep, long and repeated parts are folded, and appended to `folds`."""
    opened, budget, seen = {root}, _MOST_LINES, {root.subject}
    level = root.children
    for _ in range(_DEEPEST):  # breadth first, so that one long branch does not use up the lines
        following: list[Entry] = []
        for entry in level:
            if (
                entry.expand
                and not entry.folded
                and budget > 0
                and (entry.subject is None or entry.subject not in seen)
            ):
                opened.add(entry)
                seen.add(entry.subject)
                following += entry.children
                budget -= len(entry.children)
        level = following

    def lines(entry: Entry, indent: str, below: str) -> Iterator[Line]:
        if entry.expand and entry not in opened:
            folds.append(entry)
            yield Line(indent, entry, len(folds))
            return
        yield Line(indent, entry, None)
        for child in entry.children:
            last = child is entry.children[-1]
            yield from lines(child, below + ("└─ " if last else "├─ "), below + ("   " if last else "│  "))

    return lines(root, "", "")
