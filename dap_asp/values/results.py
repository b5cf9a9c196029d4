"""The plain values for what a whole run has shown: verdicts, suspects, repairs, test results and profiles."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from dap_asp.values.places import Place
from dap_asp.values.reasons import Hardness
from dap_asp.values.states import Explanation
from dap_asp.values.words import counted, listed, percent

COSTLIEST = 12
LIKELY = 0.7


class AnswerSet(NamedTuple):
    atoms: list[str]
    cost: list[int]


class Enumeration(NamedTuple):
    answer_sets: list[AnswerSet]
    is_exhausted: bool


class Consequences(NamedTuple):
    atoms: list[str]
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
    probability: float = 0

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
    originals: tuple[Edit, ...] = ()  # the statements as they are, to be compared with the files before editing
    probability: float = 0  # that it is what the author meant


class Findings(NamedTuple):
    """The suspects and the repairs, the best first."""

    suspects: list[Suspect]
    repairs: list[Repair]
    is_searching: bool = False
    remark: str = ""  # why there are no repairs, or may be more
    other_repairs: Sequence[Repair] = ()  # clingo confirms these too, but they are unlikely to be what was meant
    can_ask: bool = False

    @property
    def is_decided(self) -> bool:
        return bool(self.suspects) and self.suspects[0].probability >= LIKELY

    @property
    def heading(self) -> str:
        if not self.suspects:
            return "No statement stands out."
        if self.is_decided:
            return (
                "Suspects. The first is likely the cause:" if self.suspects[1:] else "This suspect is likely the cause:"
            )
        return (
            "Suspects. The evidence does not decide, so these are guesses:"
            if self.suspects[1:]
            else "This suspect is only a guess:"
        )

    def suspect_tree(self, most: int | None = None) -> Explanation:
        entries = (
            Explanation(f"{one.text}  ({percent(one.probability)})", one.place, (Explanation(one.reason),))
            for one in self.suspects[:most]
        )
        return Explanation(self.heading, None, tuple(entries))

    def repair_tree(self, most: int | None = None, with_others: bool = False) -> Explanation:
        repairs = [*self.repairs, *(self.other_repairs if with_others else ())]
        if not repairs:
            return Explanation(self.remark)
        entries = (
            Explanation(f"{number}. {one.text}  ({one.confirmed})", one.place)
            for number, one in enumerate(repairs[:most], 1)
        )
        if with_others:
            return Explanation("All edits that clingo confirms, the likeliest first:", None, tuple(entries))
        heading = (
            "Repairs that clingo confirms. Check which one"
            if repairs[1:most]
            else "A repair that clingo confirms. Check that it"
        )
        return Explanation(f"{heading} is what you meant:", None, tuple(entries))


class RuleCost(NamedTuple):
    text: str
    place: Place
    instances: int | None  # None if there are too many to count
    seconds: float
    remark: str = ""  # for one that was not finished


class Profile(NamedTuple):
    """The rules by their cost, the costliest first."""

    rules: list[RuleCost]
    unfinished: list[RuleCost]
    unreached: int
    solving: Hardness | None = None

    def tree(self, most: int = COSTLIEST) -> Explanation:
        def instances_of(cost: RuleCost) -> str:
            return "too many to count" if cost.instances is None else counted(cost.instances, "instance")

        def entry(cost: RuleCost) -> Explanation:
            width = max(len(instances_of(one)) for one in self.rules[:most])
            return Explanation(f"{cost.seconds:.2f} s  {instances_of(cost):>{width}}  {cost.text}", cost.place)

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
        if self.solving:
            entries.append(self.solving.tree())
        seconds, instances = sum(one.seconds for one in self.rules), sum(one.instances or 0 for one in self.rules)
        over = "over " if any(one.instances is None for one in self.rules) else ""
        total = f"takes {seconds:.2f} s for {over}{counted(instances, 'instance')}"
        return Explanation(
            f"Grounding {'does not finish' if self.unfinished else total}. The rules that cost most:",
            None,
            tuple(entries),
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


class CheckResult(NamedTuple):
    """How a program's run ends."""

    answer_set: list[str] | None
    cost: list[int]
    cost_remark: str
    conflict: Explanation | None = None
    violated: tuple[Explanation, ...] = ()
    lines: int = 0  # that the whole answer may take
    horizon: int | None = None
    planner_remark: str = ""  # what running a planner has shown
    values: tuple[tuple[str, str], ...] = ()  # of a theory's variables
    has_stepped: bool = False  # Then `violated` has the stops of a computation, and else a part of the conflict.
    rejected: Sequence[str] = ()  # the literals for which the answer set is unwanted


class InputFile(NamedTuple):
    path: str
    name: str
    defines: list[str]


class MissingInput(NamedTuple):
    """Predicates that are read and that nothing defines, and the files nearby that do."""

    predicates: list[str]
    files: list[InputFile]

    def __str__(self) -> str:
        names = listed([file.name for file in self.files], 3)
        verb = "does" if len(self.files) == 1 else "do"
        return f"Is an input file missing? The program does not define {listed(self.predicates)}, but {names} {verb}."
