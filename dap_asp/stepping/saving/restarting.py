"""What a restart keeps of the launch before it: the user's settings and choices, but not an old near miss."""

from dataclasses import replace
from itertools import takewhile

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.solver import SolverJob
from dap_asp.engine.arrays import Bools, ints, where
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.saving.format import Saved, current_branch, intent_of, moves_towards
from dap_asp.values.options import Options


def carried_over(given: Options, first: Options, current: Options) -> Options:
    """An editor sends its launch arguments again. What the user has set since stays, unless those have changed."""
    if (list(given.expect), given.expect_file) == (list(first.expect), first.expect_file):
        given = given.expecting(current.expect, current.expect_file)
    if list(given.reject) == list(first.reject):
        given = replace(given, reject=current.reject)
    if given.horizon == first.horizon:
        given = replace(given, horizon=current.horizon)
    if given.solve_call == first.solve_call:
        given = replace(given, solve_call=current.solve_call)
    return given


def intended_values(saved: Saved) -> dict[str, bool]:
    """Returns the truth values on the current branch, without those that only a near miss gave."""
    values = {}
    for move in (saved["moves"][number - 1] for number in current_branch(saved)):
        intent = intent_of(move)
        values.update(intent.choices)
        if not intent.follows_near_miss:
            values.update({**dict.fromkeys(move["true"], True), **dict.fromkeys(move["false"], False)})
    return values


def guide_after_repair(computation: Computation, intended: dict[str, bool]) -> SolverJob | None:
    """Returns the search that has found an answer set with these values, if the edit has made one possible."""
    atoms = {name: computation.program.atom(name) for name in intended}
    if any(atoms[name] is None for name, value in intended.items() if value):
        return None
    true, false = (
        ints(atom for name, atom in atoms.items() if atom and intended[name] == value) for value in (True, False)
    )
    root = computation.tree.root
    if intended:
        job = computation.verdicts.what_if(computation.state(root), true, false)
    else:
        computation.verdicts.verdict(root)
        job = computation.verdicts.job(root)
    return job if job and job.verdict.guide and not job.verdict.has_conflict else None


def without_near_miss(saved: Saved, program: GroundProgram, answer_set: Bools) -> Saved:
    """Ends the current branch before its first move that the answer set contradicts."""
    true, branch = set(program.symbols.texts(where(answer_set))), current_branch(saved)

    def agrees(number: int) -> bool:
        move = saved["moves"][number - 1]
        return true.issuperset(move["true"]) and true.isdisjoint(move["false"])

    kept = list(takewhile(agrees, branch))
    others = set(range(len(saved["moves"]) + 1)).difference(branch)
    moves, numbers = moves_towards(saved, [*kept, *others])
    return {**saved, "moves": moves, "current": numbers[kept[-1] if kept else 0]}
