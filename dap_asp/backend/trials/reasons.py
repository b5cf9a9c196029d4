"""Lists the minimal inconsistent sets of guards and the minimal correction sets, by MARCO (Liffiton et al., 2016)."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import clingo

from dap_asp.backend.control.search import new_solver, solve
from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.guards import GuardedProgram
from dap_asp.backend.trials.process import Trials
from dap_asp.backend.trials.runs import Splice, Undecided

MOST_SETS = 10


class Sets(NamedTuple):
    """Each list has one more than `MOST_SETS` if there are more."""

    reasons: list[list[int]]
    corrections: list[list[int]]
    is_exhausted: bool
    are_minimal: bool


class _Unexplored:
    """It hands out the largest sets that lie neither above a reason nor below a consistent set."""

    def __init__(self, count: int) -> None:
        self._control = new_solver("--heuristic=Domain")
        with self._control.backend() as backend:
            self._atoms = [backend.add_atom() for _ in range(count)]
            backend.add_rule(self._atoms, [], True)
            for atom in self._atoms:
                backend.add_heuristic(atom, clingo.HeuristicType.True_, 1, 0, [])

    def next(self) -> list[int] | None:
        found: list[int] = []

        def read(model: clingo.Model) -> None:
            found.extend(number for number, atom in enumerate(self._atoms) if model.is_true(atom))

        return found if solve(self._control, on_model=read).satisfiable else None

    def forbid(self, numbers: Iterable[int], value: bool) -> None:
        """From now on, they do not all have this value."""
        with self._control.backend() as backend:
            backend.add_rule([], [self._atoms[one] * (1 if value else -1) for one in numbers])


def minimal_sets(trials: Trials, splices: Sequence[Splice], count: int, goal: Goal, effort: int) -> Sets:
    program, unexplored = GuardedProgram(trials, splices, count, goal, effort), _Unexplored(count)
    reasons, corrections, is_exhausted = list[list[int]](), list[list[int]](), False
    with suppress(Undecided):
        while min(len(reasons), len(corrections)) <= MOST_SETS:
            if is_exhausted := (kept := unexplored.next()) is None:
                break
            assert kept is not None
            if (core := program.core(kept)) is None:
                corrections.append(sorted(set(range(count)).difference(kept)))
                unexplored.forbid(corrections[-1], False)
            else:
                reasons.append(program.shrunk(core))
                unexplored.forbid(reasons[-1], True)
    return Sets(_smallest(reasons), _smallest(corrections), is_exhausted, program.is_exact)


def _smallest(sets: list[list[int]]) -> list[list[int]]:
    return sorted(sets, key=lambda one: (len(one), one))[: MOST_SETS + 1]
