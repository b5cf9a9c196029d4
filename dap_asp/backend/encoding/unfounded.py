"""Searches for unfounded sets among the doubtful atoms of a state."""

from collections.abc import Iterable
from typing import NamedTuple

import clingo

from dap_asp.backend.control.search import Search, new_solver, until_interrupted
from dap_asp.backend.encoding.checking import check_calls
from dap_asp.backend.encoding.formulas import TOP, Element, Formulas
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.aggregates import Operation
from dap_asp.engine.arrays import NONE, Bools, Ints, ints
from dap_asp.engine.literals import NOT, POSITIVE, atom_of, sign_of
from dap_asp.engine.state import State
from dap_asp.engine.support import is_unfounded, supporters
from dap_asp.engine.table import Table


class Applied(NamedTuple):
    """What the search needs of a state."""

    table: Table
    true: Bools
    applied: Bools


class UnfoundedSets:
    def __init__(
        self, program: GroundProgram, state: State | Applied, doubtful: Ints, meeting: Ints | None = None
    ) -> None:
        """The non-empty ones, or those that have an atom of `meeting`."""
        self._control = new_solver("--heuristic=Domain", "--enum-mode=record", "0")
        self._give_up = until_interrupted(program.monitor, "Searching for unfounded sets")
        self._true = state.true
        with self._control.backend() as backend:
            self._formulas = formulas = Formulas(program, backend)
            self._members = {atom: formulas.free_atom() for atom in doubtful.tolist()}
            for member in self._members.values():
                backend.add_heuristic(member, clingo.HeuristicType.False_, 1, 0, [])
            backend.add_rule([], [-self._members[atom] for atom in (doubtful if meeting is None else meeting).tolist()])
            for instance in supporters(state.table, state.applied, doubtful).tolist():
                body = formulas.body(instance, self._without, self._with)
                backend.add_rule([], [*body, self._derives_member(state, instance)])
        check_calls(self._control, formulas)

    def _with(self, atom: int) -> int:
        return TOP if self._true[atom] else -TOP

    def _without(self, atom: int) -> int:
        return -self._members[atom] if atom in self._members else self._with(atom)

    def _derives_member(self, state: State | Applied, instance: int) -> int:
        formulas, constraint = self._formulas, int(state.table.head_constraints[instance])
        if constraint == NONE:
            return self._members[int(state.table.heads[instance])]

        def derives(element: Element) -> int:
            member = self._members.get(atom_of(element.subject)) if sign_of(element.subject) == POSITIVE else None
            condition = (formulas.literal(code, self._without, self._with) for code in element.condition)
            return formulas.all_of([member, *condition]) if member else -TOP

        def holds(codes: Iterable[int]) -> bool:
            return all(self._true[atom_of(code)] != (sign_of(code) == NOT) for code in codes)

        def is_true(group: list[Element]) -> bool:
            return holds(one.subject for one in group) and any(holds(one.condition) for one in group)

        groups = [group.elements for group in formulas.groups(constraint)]
        if formulas.operation(constraint) == Operation.DISJUNCTS:
            return formulas.all_of(formulas.any_of(map(derives, group)) for group in groups if is_true(group))
        return formulas.any_of(derives(element) for group in groups for element in group)

    def exist(self) -> bool:
        return bool(Search(self._control, [], lambda _: False).finish(self._give_up).satisfiable)

    def first(self, most: int) -> list[Ints]:
        """The minimal sets, then the others."""
        found: dict[tuple[int, ...], bool] = {}

        def collect(model: clingo.Model, minimal: bool) -> bool:
            members = tuple(atom for atom, member in self._members.items() if model.is_true(member))
            found.setdefault(members, minimal)
            if minimal:
                model.context.add_nogood([self._members[atom] for atom in members])
            return len(found) < most

        Search(self._control, [], lambda model: collect(model, True)).finish(self._give_up)
        if 0 < len(found) < most:
            Search(self._control, [], lambda model: collect(model, False)).finish(self._give_up)
        return [ints(members) for members in sorted(found, key=lambda one: (not found[one], len(one), one))]


def is_stable(program: GroundProgram, state: State, doubtful: Ints) -> bool:
    if not len(doubtful):
        return True
    return not is_unfounded(state.table, state.true, state.applied, doubtful) and not (
        UnfoundedSets(program, state, doubtful).exist()
    )
