"""Which instances can leave a choice, as far as the program's form tells."""

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import NONE, Bools, Ints, where
from dap_asp.engine.literals import POSITIVE, atom_of, sign_of
from dap_asp.engine.state import Delta


def negate_own_loop(program: GroundProgram, ids: Ints) -> Bools:
    """Says which instances have `not` on an atom that depends on them. Elsewhere it is on finished rules."""
    result, rules = np.zeros(len(ids), bool), program.table.rules[ids]
    for component in program.dependencies.recursive:
        if component[0] not in program.summarised and len(rows := where(np.isin(rules, component))):
            own = program.instances.atoms_of(program.dependencies.recursion[component[0]])
            owners, literals = program.table.literals.gather(ids[rows])
            result[rows[owners[(sign_of(literals) != POSITIVE) & own[atom_of(literals)]]]] = True
    return result


def is_choice(program: GroundProgram, move: Delta) -> bool:
    if not len(move.true) and not len(move.false):
        return False
    has_choice_head = program.table.head_constraints[move.instances] != NONE
    return bool(has_choice_head.any() or negate_own_loop(program, move.instances).any())
