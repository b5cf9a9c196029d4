"""Which instances can leave a choice, as far as the program's form tells."""

import numpy as np

from dap_asp.engine.arrays import NONE, Bools, Ints
from dap_asp.engine.literals import POSITIVE, atom_of, sign_of
from dap_asp.engine.state import Delta
from dap_asp.grounding.program import GroundProgram


def negate_own_loop(program: GroundProgram, ids: Ints) -> Bools:
    """Whether the sorted instances have `not` on an atom that depends on them. Elsewhere it is on finished rules."""
    result = np.zeros(len(ids), bool)
    for span in program.recursive_spans:
        first, end = ids.searchsorted([span.start, span.stop])
        if first < end:
            own = program.instances.atoms_of(program.dependencies.recursion[program.rule_of(span.start)])
            owners, literals = program.table.literals.gather(ids[first:end])
            result[first + owners[(sign_of(literals) != POSITIVE) & own[atom_of(literals)]]] = True
    return result


def is_choice(program: GroundProgram, move: Delta) -> bool:
    if not len(move.true) and not len(move.false):
        return False
    has_choice_head = program.table.head_constraints[move.instances] != NONE
    return bool(has_choice_head.any() or negate_own_loop(program, np.sort(move.instances)).any())
