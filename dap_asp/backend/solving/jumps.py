"""The answer sets of the paper's auxiliary program for a jump."""

import clingo

from dap_asp.backend.control.search import Search, new_solver, until_interrupted
from dap_asp.backend.encoding.instances import Encoding, read_model, solver_atom
from dap_asp.backend.encoding.minimality import check_answer_sets
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import NONE, Bools, Ints, distinct, join, mask_of, where
from dap_asp.engine.state import State
from dap_asp.engine.support import supporters

_MOST_CANDIDATES = 64


def jump_targets(program: GroundProgram, state: State, doubtful: Ints, ids: Ints, preferred: Bools) -> list[Bools]:
    """Some answer sets of the applied instances and `ids` that extend the state, those near `preferred` first."""
    table, monitor = program.table, program.monitor
    # Founded atoms can be facts, so only the applied instances that may support the others are needed.
    instances = join([supporters(table, state.applied, doubtful), ids])
    atoms = distinct(join([table.domain(instances), doubtful]))
    opposites = table.opposites[atoms]
    atoms = distinct(join([atoms, opposites[opposites != NONE]]))
    founded = state.true & ~mask_of(doubtful, table.atom_count)
    control = new_solver("--heuristic=Domain", str(_MOST_CANDIDATES if len(atoms) < 10_000 else 4))
    with control.backend() as backend:
        encoding = Encoding(program, backend)
        for instance in instances.tolist():
            monitor.check("Jumping")
            encoding.add(instance)
        for atom in atoms.tolist():
            literal = solver_atom(atom)
            if founded[atom]:
                backend.add_rule([literal])
            elif state.decided[atom]:
                backend.add_rule([], [-literal if state.true[atom] else literal])
            else:
                backend.add_heuristic(literal, clingo.HeuristicType.Sign, 1 if preferred[atom] else -1, 0, [])
            if table.opposites[atom] > atom:
                encoding.forbid_opposites(atom)
    check_answer_sets(control, program, encoding, where(founded))
    targets: list[Bools] = []
    search = Search(control, [], lambda model: targets.append(state.true | read_model(model, atoms, table.atom_count)))
    check, waited = until_interrupted(monitor, "Jumping"), iter(range(50))
    # Once there is one answer set, further ones are worth about a second.
    search.finish(lambda: check() or (bool(targets) and next(waited, None) is None))
    return targets
