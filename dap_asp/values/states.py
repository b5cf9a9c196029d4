"""The plain values that pass between the debugger and its fronts. They can be pickled, and need no numpy."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from typing import Any, Literal, NamedTuple

from dap_asp.values.places import Place
from dap_asp.values.words import WIDTH, wrapped

BreakpointKind = Literal["breakpoint", "function breakpoint", "data breakpoint"]

_NARROWEST = 30


class State(NamedTuple):
    node: int
    status: str
    failed: bool | None
    applied: int
    true: list[str]
    false: list[str]
    unfounded: list[list[str]]
    more_unfounded: bool
    cost: list[int]


class Rule(NamedTuple):
    id: int
    path: str
    line: int
    text: str
    active: int


class Instance(NamedTuple):
    id: int
    rule: int
    text: str
    bindings: dict[str, str]
    undecided: list[str]
    applicable: bool
    assumes: bool

    @property
    def remark(self) -> str:
        return "  (assumes an atom)" if self.assumes else "" if self.applicable else "  (cannot be applied)"


class Step(NamedTuple):
    instance: Instance
    true: list[str]
    false: list[str]


class StopKind(Enum):
    """Says what DAP's reason leaves open. The value is the title of an exception."""

    PLAIN = ""
    TIME_LIMIT = "Time limit"
    UNFOUNDED_SET = "Unfounded set"
    THEORY_CONFLICT = "Theory conflict"
    UNMET_EXPECTATION = "Unmet expectation"
    UNWANTED = "Unwanted answer set"


class Stop(NamedTuple):
    reason: str  # as in DAP's `stopped` event
    text: str = ""
    violated: int | None = None  # the id of the violated instance
    breakpoints: tuple[int, ...] = ()
    kind: StopKind = StopKind.PLAIN
    description: str = ""  # the status, with what else is worth a glance
    cause: int | None = None  # the id of the applied instance that such an exception points at
    remark: str = ""  # a few words for the description, on why it has stopped

    @property
    def title(self) -> str:
        """Names an exception other than a violation."""
        return self.kind.value if self.reason == "exception" else ""


class Wanted(NamedTuple):
    """What the user asked for."""

    kind: BreakpointKind
    target: str  # a path, a predicate or an atom
    line: int = 0
    column: int | None = None
    condition: str = ""
    hit_condition: str = ""
    log_message: str = ""


class Placed(NamedTuple):
    """A breakpoint as it was set."""

    id: int
    wanted: Wanted
    place: Place | None
    problem: str  # why it is unverified


class EntryKind(Enum):
    PLAIN = auto()
    HINT = auto()
    MORE = auto()  # It only holds the entries that were left out.
    SHOWN_TERM = auto()
    COMMENT = auto()
    FURTHER_CONFLICT = auto()
    BETTER_ANSWER_SET = auto()
    STATEMENTS = auto()  # It holds statements of a conflict, and has its children even while it is folded.


class Explanation(NamedTuple):
    """A tree, as far as it is worth showing unasked."""

    text: str
    place: Place | None = None
    children: tuple[Explanation, ...] = ()
    fold: int | None = None  # the number by which its children can be asked for
    kind: EntryKind = EntryKind.PLAIN

    @property
    def is_hint(self) -> bool:
        return self.kind is EntryKind.HINT

    def walk(self) -> Iterator[Explanation]:
        yield self
        for child in self.children:
            yield from child.walk()

    def lines(self, width: int = WIDTH, indent: str = "", below: str = "") -> Iterator[Line]:
        """Wrapped, with the branches drawn before each line."""
        children = () if self.fold else self.children
        further = below + ("│ " if children else "  ")
        room = max(width - len(further), _NARROWEST)
        *texts, last = wrapped(self.text, room)
        place, mark = f"  {self.place}" if self.place else "", f"  [+{self.fold}]" if self.fold else ""
        if len(last + place + mark) > room and place + mark:
            texts, last = [*texts, last], ""
        for text in texts:
            yield Line(indent, text, "", "", self)
            indent = further
        yield Line(indent, last, place if last else place.lstrip(), mark, self)
        for position, child in enumerate(children, 1):
            is_last = position == len(children)
            yield from child.lines(width, below + ("└─ " if is_last else "├─ "), below + ("   " if is_last else "│  "))

    @property
    def has_folds(self) -> bool:
        return any(entry.fold for entry in self.walk())

    def rendered(self, width: int) -> str:
        return "\n".join(line.indent + line.text + line.place + line.mark for line in self.lines(width))

    def to_dict(self) -> dict[str, Any]:
        """Returns the tree as it stands in JSON. The statements of a conflict are there even if they are folded."""
        place = {"path": self.place.path, "line": self.place.line, "column": self.place.column} if self.place else {}
        unfolded = (
            one
            for child in self.children
            for one in (child.children if child.kind is EntryKind.STATEMENTS else [child])
        )
        children = [one.to_dict() for one in unfolded if one.kind not in (EntryKind.MORE, EntryKind.FURTHER_CONFLICT)]
        return {"text": self.text, **place, "children": children}

    def __str__(self) -> str:
        return self.rendered(WIDTH)


class Line(NamedTuple):
    indent: str
    text: str
    place: str
    mark: str
    entry: Explanation


class Reply(NamedTuple):
    """What a console command did."""

    text: str = ""  # begins with the tree, if there is one
    tree: Explanation | None = None
    stop: Stop | None = None
    deleted: tuple[int, ...] = ()  # breakpoints


class Value(NamedTuple):
    text: str
    rows: tuple[str, ...] = ()  # the matches of a body with variables


class Frame(NamedTuple):
    id: int
    name: str
    place: Place


class Folder(NamedTuple):
    """Where the children of a row are to be found."""

    kind: str
    node: int
    keys: tuple[int, ...] = ()


class Row(NamedTuple):
    """A line of the Variables pane."""

    name: str
    value: str = ""
    folder: Folder | None = None
    size: int | None = None  # the number of children, if they are to be paged
    atom_kind: str = ""  # set if the name is an atom
    can_be_set: bool = False


class PlacedRule(NamedTuple):
    id: int
    place: Place
    text: str
    active: int
    constraint: bool
    violated: bool


class Arrow(NamedTuple):
    instance: int
    rule: int
    bindings: dict[str, str]
    place: Place


class Assigned(NamedTuple):
    """An atom of the proposed instance."""

    atom: str
    value: bool
    lock: str = ""
    reason: str = ""


class BranchNode(NamedTuple):
    node: int
    label: str
    place: Place | None
    current: bool
    on_path: bool
    failed: bool
    failed_here: bool
    forced: bool  # the move left no choice
    branches: list[Fork]


class Fork(NamedTuple):
    """A branch that leaves the one which is listed."""

    node: int
    choice: str
    ending: str


class Atoms(NamedTuple):
    first: list[str]
    total: int


class Move(NamedTuple):
    label: str
    true: Atoms
    false: Atoms


class StateSummary(NamedTuple):
    """What the last move did, and how large the sets are."""

    move: Move
    place: Place | None  # of its rule, if it had only one
    true: int
    false: int
    unfounded: int
    node: int
    current: bool


class SourceLine(NamedTuple):
    number: int
    before: str
    rule: str
    after: str


class StopView(NamedTuple):
    """The current stop, for a front that has no panes."""

    node: int
    label: str
    headline: str
    place: Place
    source: list[SourceLine]  # empty if there is no arrow
    why_violated: str
    choice: Move | None  # the proposed values, if there are others
