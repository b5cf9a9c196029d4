"""Minimal sets of demands that together leave no answer set."""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from dap_asp.grounding.program import GroundProgram
from dap_asp.solving.encoding import solver_atom
from dap_asp.solving.relaxed import Demand, Kind, Relaxed
from dap_asp.solving.search import GiveUp

Family = tuple[int, int]


class Conflict(NamedTuple):
    demands: list[Demand]
    is_minimal: bool


def find_conflict(
    program: GroundProgram, relaxed: Relaxed, choices: Sequence[Demand], seconds: float, give_up: GiveUp
) -> Conflict | None:
    """None if the demands can all be met. Choices and expectations are blamed only if the program alone is not."""
    literals = {**relaxed.demands, **{one: solver_atom(one.subject) * (1 if one.value else -1) for one in choices}}

    def family(demand: Demand) -> Family:
        is_instance = demand.kind.value >= Kind.BOUND.value
        return (Kind.RULE.value, -program.rule_of(demand.subject)) if is_instance else (demand.kind.value, 0)

    conflict = _Shrinking(relaxed, literals, seconds, give_up).run(family)
    if conflict is None or conflict.demands:
        return conflict
    # Without constraints, only recursion through negation can leave no answer set.
    relaxed = Relaxed(program, [], give_up, program.recursive_instances)
    rules = {demand: literal for demand, literal in relaxed.demands.items() if demand.kind is Kind.RULE}
    return _Shrinking(relaxed, rules, seconds, give_up).run(family)


class _Shrinking:
    """Drops whole families first, so that few rules are blamed, and then single demands."""

    def __init__(self, relaxed: Relaxed, literals: Mapping[Demand, int], seconds: float, give_up: GiveUp) -> None:
        self._relaxed, self._literals, self._seconds, self._give_up = relaxed, literals, seconds, give_up
        self._deadline = float("inf")

    def _core(self, demands: list[Demand]) -> list[Demand] | None:
        """Those of the demands that suffice for a conflict. Raises `TimeoutError` past the deadline."""

        def give_up() -> bool:
            return self._give_up() or time.monotonic() > self._deadline

        outcome = None if give_up() else self._relaxed.solve(map(self._literals.__getitem__, demands), give_up)
        if outcome is None or outcome.satisfiable is None:
            raise TimeoutError
        core = set(outcome.core)
        return None if outcome.satisfiable else [demand for demand in demands if self._literals[demand] in core]

    def run(self, family: Callable[[Demand], Family]) -> Conflict | None:
        families: dict[Family, list[Demand]] = {}
        for demand in self._literals:
            families.setdefault(family(demand), []).append(demand)
        if (core := self._core(list(self._literals))) is None:
            return None
        self._deadline = time.monotonic() + self._seconds
        try:
            for name in sorted(families):
                members = families.pop(name)
                if any(family(demand) == name for demand in core):
                    smaller = self._core([demand for others in families.values() for demand in others])
                    if smaller is None:
                        families[name] = members
                    else:
                        core = smaller
            needed = 0
            while needed < len(core):
                smaller = self._core(core[:needed] + core[needed + 1 :])
                core, needed = (core, needed + 1) if smaller is None else (smaller, needed)
        except TimeoutError:
            return Conflict(core, False)
        return Conflict(core, True)
