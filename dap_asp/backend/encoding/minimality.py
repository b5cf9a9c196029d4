"""Guess and check, for answer sets that are not clingo's: the engine's test for unfounded sets decides."""

import clingo
import numpy as np

from dap_asp.backend.control.search import configure
from dap_asp.backend.encoding.checking import Checker
from dap_asp.backend.encoding.instances import Encoding, solver_atom
from dap_asp.backend.encoding.unfounded import Applied, UnfoundedSets
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import EMPTY, Bools, Ints, distinct, ints, join, mask_of, where
from dap_asp.engine.literals import TOP, Reading
from dap_asp.engine.support import still_doubtful


class _Minimality(Checker):
    def __init__(self, program: GroundProgram, encoding: Encoding, given: Ints) -> None:
        super().__init__(encoding)
        self._program, self._table, self._given = program, program.table, given
        self._instances = ints(encoding.instances)
        self._atoms = self._table.domain(self._instances)

    def init(self, init: clingo.PropagateInit) -> None:
        super().init(init)
        self._literals = np.zeros(self._table.atom_count, np.int64)
        for atom in self._atoms.tolist():
            self._literals[atom] = literal = init.solver_literal(solver_atom(atom))
            init.freeze_literal(literal)

    def accepts(self, control: clingo.PropagateControl) -> bool:
        if not super().accepts(control):
            return False
        table, true = self._table, mask_of(join([ints([TOP]), self._given]), self._table.atom_count)
        true[self._atoms] = list(map(control.assignment.is_true, self._literals[self._atoms].tolist()))
        if len(unfounded := self._unfounded(true)):
            # That it is unfounded depends only on the instances that could derive it.
            atoms = distinct(
                join([unfounded, table.domain(np.intersect1d(table.deriving(unfounded), self._instances))])
            )
            control.add_nogood(np.where(true[atoms], self._literals[atoms], -self._literals[atoms]).tolist(), lock=True)
        return not len(unfounded)

    def _unfounded(self, true: Bools) -> Ints:
        table, ids = self._table, self._instances
        applied = mask_of(ids[table.holds(ids, Reading.exact(true))], len(table))
        doubtful = still_doubtful(table, true, applied, np.setdiff1d(where(true)[1:], self._given))
        found = UnfoundedSets(self._program, Applied(table, true, applied), doubtful).first(1) if len(doubtful) else []
        return found[0] if found else EMPTY


def check_answer_sets(control: clingo.Control, program: GroundProgram, encoding: Encoding, given: Ints = EMPTY) -> None:
    """Once the encoding is written. The `given` atoms are facts in it."""
    if program.grounder.is_beyond_clingo:
        configure(control, asp_eq="0")  # this preprocessing loses models of some sums under double negation
        _Minimality(program, encoding, given).watch(control)
