"""Minimal sets of demands that together leave no answer set. Effort is counted in the solver's steps, not in time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dap_asp.backend.control.search import GiveUp
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.demands import Demand, DemandKind, Switches
from dap_asp.backend.solving.relaxed import Relaxed
from dap_asp.engine.arrays import EMPTY, Bools, Ints, join, mask_of, starts_of_runs, where
from dap_asp.values.errors import Interrupted

_LEAST_SHARE = 20  # one question may take this part of the effort, or twice as much as the first one took
_INSTANCES_PER_CONFLICT = 50  # a question to a large program takes time even without conflicts
_LEAST_QUESTIONS = 16
_SMALL_CORE, _MOST_TRIMS = 1000, 20


class Conflict(NamedTuple):
    demands: list[Demand]
    is_minimal: bool
    lead: Demand | None = None
    witness: Bools | None = None  # It meets all the demands but the lead, if there is no near miss that does.
    statements: Sequence[int] = ()  # source rules that have no answer set, whichever others are kept
    has_needless_statements: bool = False  # Then they were not shrunk.


class Lead(NamedTuple):
    """A demand that the conflict is to contain, and the literals of the others that it is not to contain."""

    demand: Demand
    others: Ints = EMPTY


def find_conflict(
    program: GroundProgram,
    relaxed: Relaxed,
    choices: Sequence[Demand],
    effort: int,
    give_up: GiveUp,
    lead: Lead | None = None,
) -> Conflict | None:
    """None if the demands can all be met. Choices and expectations are blamed only if the program alone is not."""
    chosen = Switches.of({one: relaxed.literal(one.subject) * (1 if one.value else -1) for one in choices})
    switches = Switches.joined(relaxed.switches, chosen)
    if lead and (is_lead := switches.is_for(lead.demand)).any():
        kept = switches.only(is_lead | ~np.isin(switches.literals, lead.others))
        conflict = conflict_among(program, relaxed, kept, effort, give_up)
        if conflict and lead.demand in conflict.demands:
            return conflict._replace(lead=lead.demand)
    conflict = conflict_among(program, relaxed, switches, effort, give_up)
    if conflict is None or conflict.demands or not len(program.recursive_instances):
        return conflict
    # Without constraints, only recursion through negation can leave no answer set.
    relaxed = Relaxed(program, [], give_up, program.recursive_instances)
    rules = relaxed.switches.only(relaxed.switches.kinds == DemandKind.RULE)
    return conflict_among(program, relaxed, rules, effort, give_up)


def with_witness(
    program: GroundProgram, relaxed: Relaxed, conflict: Conflict, effort: int, give_up: GiveUp
) -> Conflict:
    """Leaves out one demand, from the smallest file, which tends to be the user's own."""
    instances = [one for one in conflict.demands if one.is_instance]
    lead = min(instances, key=lambda one: len(program.source.file_of(program.rule_of(one.subject)).text), default=None)
    switches, found = relaxed.switches, list[Bools]()
    kept = switches.is_instance & np.isin(switches.subjects, [one.subject for one in instances if one != lead])
    for demand in (one for one in conflict.demands if not one.is_instance and lead):
        kept |= switches.is_for(demand)
    if not relaxed.solve(switches.literals[kept].tolist(), give_up, found, max(effort // _LEAST_SHARE, 1)).satisfiable:
        relaxed.solve([], give_up, found, max(effort, 1))
    return conflict._replace(lead=lead, witness=found[0] if found else None)


def conflict_among(
    program: GroundProgram, relaxed: Relaxed, switches: Switches, effort: int, give_up: GiveUp
) -> Conflict | None:
    return _Shrinking(program, relaxed, switches, effort, give_up).run()


class _Shrinking:
    """Drops whole rules first, so that few are blamed, and then single demands. It knows them by their positions."""

    def __init__(
        self, program: GroundProgram, relaxed: Relaxed, switches: Switches, effort: int, give_up: GiveUp
    ) -> None:
        self._program, self._relaxed, self._give_up = program, relaxed, give_up
        self._switches = switches
        self._effort = effort
        self._overhead = min(20 + relaxed.size // _INSTANCES_PER_CONFLICT, effort // _LEAST_QUESTIONS)
        self._limit: int | None = None
        self._core = EMPTY
        self._is_minimal = True

    def run(self) -> Conflict | None:
        kinds = self._switches.kinds
        kept, effort = np.arange(len(kinds)), self._effort
        if not self._conflicts(kept):
            return None
        first = self._relaxed.conflicts
        self._limit, self._effort = max(effort // _LEAST_SHARE, 2 * first), effort + 4 * first * bool(effort)
        for kind in (DemandKind.CHOICE, DemandKind.EXPECTATION):
            others = kept[kinds[kept] != kind]
            if kind not in kinds[self._core] or self._conflicts(others):
                kept = others
        self._shrink(self._families(kept))
        self._trim()
        self._shrink(list(self._core[:, None]))
        return Conflict(self._switches.only(self._core).demands(), self._is_minimal)

    def _families(self, positions: Ints) -> list[Ints]:
        """Those of each kind that is no instance, and then those of each rule, beginning with the last."""
        switches, table = self._switches.only(positions), self._program.table
        from_last = table.rule_count - switches.looked_up(table.rules)
        keys = np.where(switches.is_instance, DemandKind.BOUND + from_last, switches.kinds)
        order = keys.argsort(kind="stable")
        return np.split(positions[order], where(starts_of_runs(keys[order]))[1:])

    def _trim(self) -> None:
        """Where demands clash without a search, the solver's core is all of them up to the last one that it needs."""
        for _ in range(_MOST_TRIMS):
            if len(self._core) <= _SMALL_CORE or self._effort <= 0 or not self._conflicts(np.roll(self._core, 1)):
                return
            if self._relaxed.conflicts > 1:
                return

    def _shrink(self, groups: list[Ints]) -> None:
        """The solver's own core can be thousands too large, so ever more groups are dropped while that works."""
        needed: list[Ints] = []
        groups, step = self._in_core(groups), 1
        while groups:
            if self._effort <= 0:
                self._is_minimal = False
                return
            if self._conflicts(join([*needed, *groups[step:]])):
                groups, step = self._in_core(groups[step:]), 2 * step
            elif (step := min(step, len(groups))) > 1:
                step //= 2
            else:
                needed.append(groups.pop(0))

    def _in_core(self, groups: list[Ints]) -> list[Ints]:
        is_in_core = mask_of(self._core, len(self._switches.kinds))
        return [group for group in groups if is_in_core[group].any()]

    def _conflicts(self, positions: Ints) -> bool:
        """If they do, the core becomes those of them that suffice."""
        literals = self._switches.literals[positions]
        outcome = self._relaxed.solve(literals.tolist(), self._give_up, limit=self._limit)
        if self._give_up():
            raise Interrupted
        self._effort -= self._overhead + self._relaxed.conflicts
        self._is_minimal &= outcome.satisfiable is not None
        if outcome.satisfiable is False:
            self._core = positions[np.isin(literals, outcome.core)]
        return outcome.satisfiable is False
