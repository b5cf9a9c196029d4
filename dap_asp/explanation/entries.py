"""Explanations are trees whose branches are worked out when someone looks at them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from dap_asp.language.syntax.encoded_names import readable
from dap_asp.values.errors import DebuggerError
from dap_asp.values.places import Place
from dap_asp.values.states import EntryKind, Explanation
from dap_asp.values.words import WIDTH, wrapped

T = TypeVar("T")
_DEEPEST = 6
SCREEN = 38  # lines, which leaves room for a prompt and a remark
_PAGE = 10
_MOST_FOLDS = 5000


@dataclass(eq=False)
class Entry:
    text: str
    place: Place | None = None
    expand: Callable[[], list[Entry]] | None = None
    folded: bool = False  # not worth showing unasked
    subject: str | None = None  # the atom that it explains; a second explanation of it is folded
    instance: int | None = None
    kind: EntryKind = EntryKind.PLAIN

    @staticmethod
    def of(tree: Explanation) -> Entry:
        return Entry(tree.text, tree.place, (lambda: list(map(Entry.of, tree.children))) if tree.children else None)

    @cached_property
    def children(self) -> list[Entry]:
        return self.expand() if self.expand else []

    def height(self, depth: int) -> int:
        """The lines that it takes at most, without its children."""
        marks = "[+9999]" if self.expand else ""
        return len(wrapped(f"{self.text}  {str(self.place or '').replace(' ', '_')}__{marks}", WIDTH - 3 * depth - 2))

    def __str__(self) -> str:
        return str(Folds().open(self))


def hint(text: str) -> Entry:
    return Entry(f"Hint: {text}", kind=EntryKind.HINT)


def more(text: str, expand: Callable[[], list[Entry]]) -> Entry:
    """Returns a folded entry for those that are left out."""
    return Entry(f"… {text}", None, expand, folded=True, kind=EntryKind.MORE)


def paged(items: Sequence[T], make: Callable[[T], Entry], size: int = _PAGE) -> list[Entry]:
    """Entries for the first items, and a folded one for the rest."""
    if len(items) <= size + 1:
        return list(map(make, items))
    rest = more(f"{len(items) - size:,} more", lambda: paged(items[size:], make, 10 * _PAGE))
    return [*map(make, items[:size]), rest]


class Folds:
    """Opens trees, and numbers the deep, long and repeated parts that it leaves folded."""

    def __init__(self) -> None:
        self.count = 0
        self._entries: dict[int, Entry] = {}

    def open(self, root: Entry, lines: int = SCREEN) -> Explanation:
        opened = _worth_opening(root, lines)

        def plain(entry: Entry) -> Explanation:
            text = readable(entry.text)
            if entry.expand and entry not in opened:
                children = tuple(map(plain, entry.children)) if entry.kind is EntryKind.STATEMENTS else ()
                return Explanation(text, entry.place, children, self._number(entry), entry.kind)
            return Explanation(text, entry.place, tuple(map(plain, entry.children)), None, entry.kind)

        return plain(root)

    def unfold(self, number: int) -> Explanation:
        if number not in self._entries:
            raise DebuggerError("The last answer has no folded part with this number. Folded parts are marked [+N].")
        return self.open(self._entries[number])

    def _number(self, entry: Entry) -> int:
        self.count += 1
        self._entries[self.count] = entry
        self._entries.pop(self.count - _MOST_FOLDS, None)
        return self.count


def _worth_opening(root: Entry, lines: int) -> set[Entry]:
    opened, seen, level = {root}, {root.subject}, root.children
    lines -= root.height(0) + sum(entry.height(1) for entry in level)
    for depth in range(2, _DEEPEST + 2):  # breadth first, so that one long branch does not use up the lines
        following: list[Entry] = []
        for entry in level:
            is_new = entry.subject is None or entry.subject not in seen
            if not entry.expand or entry.folded or lines <= 0 or not is_new:
                continue
            if (needed := sum(child.height(depth) for child in entry.children)) <= lines:
                opened.add(entry)
                seen.add(entry.subject)
                following += entry.children
                lines -= needed
        level = following
    return opened
