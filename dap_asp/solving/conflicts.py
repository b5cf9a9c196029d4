"""Minimal sets of demands that together leave no answer set. Effort is counted in the solver's steps, not in time."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from dap_asp.errors import Interrupted
from dap_asp.grounding.program import GroundProgram
from dap_asp.solving.relaxed import Demand, Kind, Relaxed
from dap_asp.solving.search import GiveUp

_LEAST_SHARE = 20  # one question may take this part of the effort, or twice as much as the first one took
_INSTANCES_PER_CONFLICT = 70  # a question to a large program takes time even without conflicts
_LEAST_QUESTIONS = 100


class Conflict(NamedTuple):
    demands: list[Demand]
    is_minimal: bool
    lead: Demand | None = None


class Lead(NamedTuple):
    """A demand that the conflict is to contain, and those that it is not to contain."""

    demand: Demand
    others: Collection[Demand] = ()


def find_conflict(
    program: GroundProgram,
    relaxed: Relaxed,
    choices: Sequence[Demand],
    effort: int,
    give_up: GiveUp,
    lead: Lead | None = None,
) -> Conflict | None:
    """None if the demands can all be met. Choices and expectations are blamed only if the program alone is not."""
    literals = {**relaxed.demands, **{one: relaxed.literal(one.subject) * (1 if one.value else -1) for one in choices}}
    if lead and lead.demand in literals:
        kept = {demand: on for demand, on in literals.items() if demand == lead.demand or demand not in lead.others}
        conflict = _Shrinking(program, relaxed, kept, effort, give_up).run()
        if conflict and lead.demand in conflict.demands:
            return conflict._replace(lead=lead.demand)
    conflict = _Shrinking(program, relaxed, literals, effort, give_up).run()
    if conflict is None or conflict.demands or not len(program.recursive_instances):
        return conflict
    # Without constraints, only recursion through negation can leave no answer set.
    relaxed = Relaxed(program, [], give_up, program.recursive_instances)
    rules = {demand: literal for demand, literal in relaxed.demands.items() if demand.kind is Kind.RULE}
    return _Shrinking(program, relaxed, rules, effort, give_up).run()


class _Shrinking:
    """Drops whole rules first, so that few are blamed, and then single demands."""

    def __init__(
        self, program: GroundProgram, relaxed: Relaxed, literals: Mapping[Demand, int], effort: int, give_up: GiveUp
    ) -> None:
        self._program, self._relaxed, self._literals, self._give_up = program, relaxed, literals, give_up
        self._effort = effort
        self._overhead = min(20 + relaxed.size // _INSTANCES_PER_CONFLICT, effort // _LEAST_QUESTIONS)
        self._limit: int | None = None
        self._core: list[Demand] = []
        self._is_minimal = True

    def run(self) -> Conflict | None:
        demands, effort = list(self._literals), self._effort
        if not self._conflicts(demands):
            return None
        first = self._relaxed.conflicts
        self._limit, self._effort = max(effort // _LEAST_SHARE, 2 * first), effort + 4 * first * bool(effort)
        for kind in (Kind.CHOICE, Kind.EXPECTATION):
            others = [demand for demand in demands if demand.kind is not kind]
            if all(demand.kind is not kind for demand in self._core) or self._conflicts(others):
                demands = others
        families: dict[tuple[int, int], list[Demand]] = {}
        for demand in demands:
            families.setdefault(self._family(demand), []).append(demand)
        self._shrink([families[name] for name in sorted(families)])
        self._shrink([[demand] for demand in self._core])
        return Conflict(self._core, self._is_minimal)

    def _family(self, demand: Demand) -> tuple[int, int]:
        return (
            (Kind.RULE.value, -self._program.rule_of(demand.subject)) if demand.is_instance else (demand.kind.value, 0)
        )

    def _shrink(self, groups: list[list[Demand]]) -> None:
        """The solver's own core can be thousands too large, so ever more groups are dropped while that works."""
        needed: list[Demand] = []
        groups, step = self._in_core(groups), 1
        while groups:
            if self._effort <= 0:
                self._is_minimal = False
                return
            if self._conflicts([*needed, *chain.from_iterable(groups[step:])]):
                groups, step = self._in_core(groups[step:]), 2 * step
            elif (step := min(step, len(groups))) > 1:
                step //= 2
            else:
                needed += groups.pop(0)

    def _in_core(self, groups: list[list[Demand]]) -> list[list[Demand]]:
        core = set(self._core)
        return [group for group in groups if not core.isdisjoint(group)]

    def _conflicts(self, demands: list[Demand]) -> bool:
        """If they do, the core becomes those of them that suffice."""
        outcome = self._relaxed.solve(map(self._literals.__getitem__, demands), self._give_up, limit=self._limit)
        if self._give_up():
            raise Interrupted
        self._effort -= self._overhead + self._relaxed.conflicts
        self._is_minimal &= outcome.satisfiable is not None
        if outcome.satisfiable is False:
            core = set(outcome.core)
            self._core = [demand for demand in demands if self._literals[demand] in core]
        return outcome.satisfiable is False
