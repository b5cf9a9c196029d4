"""The plain values that pass between the debugger and its fronts. They can be pickled, and need no numpy."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from dap_asp.places import Place
from dap_asp.words import WIDTH, counted, wrapped

Kind = Literal["breakpoint", "function breakpoint", "data breakpoint"]

_NARROWEST = 30
DEAREST = 12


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


class Stop(NamedTuple):
    reason: str  # as in DAP's `stopped` event
    text: str = ""
    violated: int | None = None  # the serial of the violated instance
    breakpoints: tuple[int, ...] = ()
    title: str = ""  # of an exception other than a violation
    description: str = ""  # the status, with what else is worth a glance


class Wanted(NamedTuple):
    """What the user asked for."""

    kind: Kind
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


class Explanation(NamedTuple):
    """A tree, as far as it is worth showing unasked."""

    text: str
    place: Place | None = None
    children: tuple[Explanation, ...] = ()
    fold: int | None = None  # the number by which its children can be asked for
    is_hint: bool = False

    def walk(self) -> Iterator[Explanation]:
        yield self
        for child in self.children:
            yield from child.walk()

    def lines(self, width: int = WIDTH, indent: str = "", below: str = "") -> Iterator[Line]:
        """Wrapped, with the branches drawn before each line."""
        further = below + ("│ " if self.children else "  ")
        room = max(width - len(further), _NARROWEST)
        *texts, last = wrapped(self.text, room)
        place, mark = f"  {self.place}" if self.place else "", f"  [+{self.fold}]" if self.fold else ""
        if len(last + place + mark) > room and place + mark:
            texts, last = [*texts, last], ""
        for text in texts:
            yield Line(indent, text, "", "", self)
            indent = further
        yield Line(indent, last, place if last else place.lstrip(), mark, self)
        for position, child in enumerate(self.children, 1):
            is_last = position == len(self.children)
            yield from child.lines(width, below + ("└─ " if is_last else "├─ "), below + ("   " if is_last else "│  "))

    @property
    def has_folds(self) -> bool:
        return any(entry.fold for entry in self.walk())

    def rendered(self, width: int) -> str:
        return "\n".join(line.indent + line.text + line.place + line.mark for line in self.lines(width))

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
    branches: list[int]


class Atoms(NamedTuple):
    first: list[str]
    total: int


class Move(NamedTuple):
    label: str
    true: Atoms
    false: Atoms


class SourceLine(NamedTuple):
    number: int
    before: str
    rule: str
    after: str


class Standing(NamedTuple):
    """The current stop, for a front that has no panes."""

    node: int
    label: str
    headline: str
    place: Place
    source: list[SourceLine]  # empty if there is no arrow
    why_violated: str
    choice: Move | None  # the proposed values, if there are others


class AnswerSet(NamedTuple):
    atoms: list[str]
    cost: list[int]


class Enumeration(NamedTuple):
    answer_sets: list[AnswerSet]
    is_exhausted: bool


class CaseResult(NamedTuple):
    path: str
    passed: bool | None  # None without a verdict
    reason: str = ""
    is_missing: bool = False  # whether `answer_set` is missing, or else unwanted
    answer_set: Sequence[str] | None = None
    expect: Sequence[str] = ()  # the literals that lead the debugger there


class Suspect(NamedTuple):
    text: str
    reason: str
    place: Place | None  # None for something that is missing

    @property
    def path(self) -> str | None:
        return self.place and self.place.path

    @property
    def line(self) -> int | None:
        return self.place and self.place.line


class Edit(NamedTuple):
    place: Place
    text: str


class Repair(NamedTuple):
    text: str  # the statements as they would be
    change: str  # in words
    confirmed: str  # what clingo found
    edits: tuple[Edit, ...]
    place: Place


class Findings(NamedTuple):
    """The suspects and the repairs, the best first."""

    suspects: list[Suspect]
    repairs: list[Repair]
    is_searching: bool = False
    remark: str = ""  # why there are no repairs, or may be more

    def suspect_tree(self, most: int | None = None) -> Explanation:
        entries = (Explanation(one.text, one.place, (Explanation(one.reason),)) for one in self.suspects[:most])
        return Explanation(
            "Suspects, the likeliest first:" if self.suspects else "No statement stands out.", None, tuple(entries)
        )

    def repair_tree(self, most: int | None = None) -> Explanation:
        if not self.repairs:
            return Explanation(self.remark)
        entries = (
            Explanation(f"{number}. {one.text}  ({one.confirmed})", one.place)
            for number, one in enumerate(self.repairs[:most], 1)
        )
        return Explanation("Repairs that clingo confirms. A cure is not always what you meant:", None, tuple(entries))


class RuleCost(NamedTuple):
    text: str
    place: Place
    instances: int | None  # None if there are too many to count
    seconds: float
    remark: str = ""  # for one that was not finished


class Profile(NamedTuple):
    """The rules by their cost, the dearest first."""

    rules: list[RuleCost]
    unfinished: list[RuleCost]
    unreached: int

    def tree(self, most: int = DEAREST) -> Explanation:
        def entry(cost: RuleCost) -> Explanation:
            instances = "too many to count" if cost.instances is None else counted(cost.instances, "instance")
            return Explanation(f"{cost.seconds:5.2f} s {instances:>21}  {cost.text}", cost.place)

        entries = [
            Explanation(one.text, one.place, (Explanation(f"It was {one.remark}."),)) for one in self.unfinished[:most]
        ]
        entries += map(entry, self.rules[:most])
        if rest := self.rules[most:]:
            entries.append(
                Explanation(f"… {counted(len(rest), 'more rule')}, with {sum(one.seconds for one in rest):.2f} s")
            )
        if self.unreached:
            entries.append(Explanation(f"… {counted(self.unreached, 'rule')} that grounding did not reach"))
        seconds, instances = sum(one.seconds for one in self.rules), sum(one.instances or 0 for one in self.rules)
        over = "over " if any(one.instances is None for one in self.rules) else ""
        total = f"takes {seconds:.2f} s for {over}{counted(instances, 'instance')}"
        return Explanation(
            f"Grounding {'does not finish' if self.unfinished else total}. The dearest rules:", None, tuple(entries)
        )


class Query(NamedTuple):
    """DLV's, with its answers as bindings."""

    text: str
    brave: list[dict[str, str]]
    cautious: list[dict[str, str]]

    def __str__(self) -> str:
        def answers(found: list[dict[str, str]]) -> str:
            texts = [", ".join(f"{name}={value}" for name, value in one.items()) or "yes" for one in found]
            return "; ".join(texts) or "no"

        brave, cautious = answers(self.brave), answers(self.cautious)
        return f"{self.text}\n  in some answer set (brave): {brave}\n  in all (cautious): {cautious}"


class Verdict(NamedTuple):
    """How a program's run ends."""

    answer_set: list[str] | None
    cost: list[int]
    cost_remark: str
    conflict: Explanation | None = None
    violated: tuple[Explanation, ...] = ()
    lines: int = 0  # that the whole answer may take
    horizon: int | None = None
    outlook: str = ""  # what running a planner has shown
    values: tuple[tuple[str, str], ...] = ()  # of a theory's variables
