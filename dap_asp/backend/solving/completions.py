"""Searches for the truth values that make a step, for instances that leave a choice."""

from collections.abc import Mapping

import clingo
import numpy as np

from dap_asp.backend.control.search import new_solver, solve_small, until_interrupted
from dap_asp.backend.encoding.checking import check_calls
from dap_asp.backend.encoding.formulas import TOP, Formulas
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import NONE, Bools, Ints, ints
from dap_asp.engine.state import State
from dap_asp.runtime.monitor import Monitor

_SEARCHING = "Searching for truth values"
_MOST_REMEMBERED = 200_000


def _step(formulas: Formulas, state: State, instance: int) -> tuple[int, dict[int, int]]:
    """A literal that holds if the instance can be applied with the values of the returned atoms."""
    table, one = state.table, ints([instance])
    chosen = {atom: formulas.free_atom() for atom in state.undecided(one).tolist()}

    def before(atom: int) -> int:
        return TOP if state.true[atom] else -TOP

    def after(atom: int) -> int:
        return chosen.get(atom) or before(atom)

    needed = formulas.body(instance, after)
    if not state.active[instance]:
        needed += formulas.body(instance, before, after)
    head, constraint = int(table.heads[instance]), int(table.head_constraints[instance])
    needed.append(
        after(head) if head != NONE else formulas.constraint(constraint, after) if constraint != NONE else -TOP
    )
    for atom in table.derivable(one)[1].tolist() if table.has_opposites else ():
        if (opposite := int(table.opposites[atom])) != NONE:
            needed.append(formulas.negation(formulas.all_of([after(atom), after(opposite)])))
    return formulas.all_of(needed), chosen


def _prefer(backend: clingo.Backend, atom: int, value: bool) -> None:
    backend.add_heuristic(atom, clingo.HeuristicType.True_ if value else clingo.HeuristicType.False_, 1, 0, [])


class Completions:
    """The valid truth values for one instance in one state."""

    def __init__(self, program: GroundProgram, state: State, instance: int, preferred: Bools) -> None:
        self._control = new_solver("--heuristic=Domain")
        self._give_up = until_interrupted(program.monitor, _SEARCHING)
        with self._control.backend() as backend:
            formulas = Formulas(program, backend)
            possible, self._chosen = _step(formulas, state, instance)
            backend.add_rule([], [formulas.negation(possible)])
            for atom, literal in self._chosen.items():
                _prefer(backend, literal, bool(preferred[atom]))
        check_calls(self._control, formulas)

    def closest(self, fixed: Mapping[int, bool]) -> Ints | None:
        """The atoms to make true: the fixed values, and as far as possible the preferred ones."""
        found: list[Ints] = []

        def read(model: clingo.Model) -> None:
            found.append(ints(atom for atom, literal in self._chosen.items() if model.is_true(literal)))

        solve_small(self._control, self._assumptions(fixed), read, self._give_up)
        return found[0] if found else None

    def allows(self, fixed: Mapping[int, bool]) -> bool:
        return solve_small(self._control, self._assumptions(fixed), None, self._give_up)

    def _assumptions(self, fixed: Mapping[int, bool]) -> list[int]:
        return [self._chosen[atom] if value else -self._chosen[atom] for atom, value in fixed.items()]


class Applicability:
    """The engine's `Search`. Answers are remembered by the values of the instance's atoms."""

    def __init__(self, program: GroundProgram, monitor: Monitor) -> None:
        self._program, self._monitor = program, monitor
        self._known: dict[tuple[int, int], bool] = {}

    def __call__(self, state: State, ids: Ints) -> Bools:
        if len(self._known) > _MOST_REMEMBERED:
            self._known.clear()
        keys = [self._key(state, instance) for instance in ids.tolist()]
        if unknown := [key for key in keys if key not in self._known]:
            self._search(state, unknown)
        return np.fromiter(map(self._known.__getitem__, keys), bool, len(keys))

    def _key(self, state: State, instance: int) -> tuple[int, int]:
        atoms = state.table.domain(ints([instance]))
        values = state.true[atoms], state.decided[atoms], state.true[state.table.opposites[atoms]]
        return instance, hash(np.concatenate(values).tobytes())

    def _search(self, state: State, keys: list[tuple[int, int]]) -> None:
        # The instances share no atoms here, so a solver that tries each one first gets all that are possible.
        control = new_solver("--heuristic=Domain")
        with control.backend() as backend:
            formulas, claims = Formulas(self._program, backend), {}
            for key in keys:
                self._monitor.check(_SEARCHING)
                claims[key] = formulas.free_atom()
                backend.add_rule([], [claims[key], formulas.negation(_step(formulas, state, key[0])[0])])
                _prefer(backend, claims[key], True)
        check_calls(control, formulas)

        def read(model: clingo.Model) -> None:
            self._known.update({key: model.is_true(claim) for key, claim in claims.items()})

        solve_small(control, [], read, until_interrupted(self._monitor, _SEARCHING))
