"""The paper's jump: to an answer set of the applied instances and some chosen ones."""

from collections.abc import Sequence

import numpy as np

from dap_asp.backend.grounding.queries import Condition
from dap_asp.backend.solving.jumps import jump_targets
from dap_asp.engine.arrays import Bools, Ints, ints, join, where
from dap_asp.engine.guides import Guide, closure
from dap_asp.engine.literals import Reading
from dap_asp.engine.state import Delta, State
from dap_asp.engine.tree import Node
from dap_asp.language.syntax.tree import Part
from dap_asp.stepping.computation import Computation
from dap_asp.values.errors import DebuggerError

_MOST_EXTENSIONS = 100


def filtered(computation: Computation, node: Node, ids: Ints, restriction: Sequence[Part]) -> Ints:
    if not restriction or not len(ids):
        return ids
    true = computation.state(node).true
    return ids[Condition(computation.program, restriction, ids, true).holds(ids, true)]


def jump(
    computation: Computation, node: Node, rules: Sequence[int], restriction: Sequence[Part], instances: Sequence[int]
) -> Delta:
    for _ in range(_MOST_EXTENSIONS):
        ids = join([computation.instances_of(rules), ints(instances)])
        state = computation.state(node)
        ids = filtered(computation, node, state.table.ordered(ids[~state.applied[ids]]), restriction)
        delta = _by_guide(computation, node, ids) or _by_solver(computation, node, ids)
        if not (lacking := computation.program.lacks(delta.true)):
            return delta
        computation.extend(lacking)  # the chosen rules may fire on these atoms too
    raise DebuggerError(
        f"The jump keeps deriving new atoms, such as {lacking[0]}. Include the rules or facts that bound it."
    )


def through_facts(computation: Computation, node: Node, excepted: Ints) -> Delta:
    program, state = computation.program, computation.state(node)
    table = program.table
    is_wanted = table.is_plain & ~table.is_constraint & (table.literals.lengths == 0) & state.active
    is_wanted &= ~np.isin(table.rules, list(program.summarised))
    is_wanted[excepted] = False
    if not is_wanted.any():
        raise DebuggerError("No fact is left to apply.")
    return jump(computation, node, [], [], where(is_wanted).tolist())


def _towards(state: State, target: Bools, ids: Ints) -> Delta:
    reading = Reading.exact(target)
    ids = ids[state.table.holds(ids, reading)]
    return state.delta_for(closure(state, target, ids[state.table.head_may_hold(ids, reading)]), target)


def _by_guide(computation: Computation, node: Node, ids: Ints) -> Delta | None:
    """Mostly the guide leads to such an answer set, and then it has not failed."""
    guide: Guide | None = computation.verdicts.verdict(node).guide
    if guide is None:
        return None
    state = computation.state(node)
    state.add(delta := _towards(state, guide.true, ids))
    try:
        return delta if not state.active[ids].any() and computation.is_stable_after(node, state, delta) else None
    finally:
        state.remove(delta)


def _by_solver(computation: Computation, node: Node, ids: Ints) -> Delta:
    verdict, state = computation.verdicts.verdict(node), computation.state(node)
    preferred = verdict.guide.true if verdict.guide else state.true
    targets = jump_targets(computation.program, state, node.doubtful, ids, preferred)
    if not targets:
        raise DebuggerError(
            "There is nothing to jump to: these rules and the applied instances have no answer set that extends "
            "this state. The whole program may still have one, so try with more rules."
        )
    for target in targets if not verdict.has_conflict and len(targets) > 1 else ():
        delta = _towards(state, target, ids)
        job = computation.verdicts.what_if(state, delta.true, delta.false)
        if job is None or not job.verdict.has_conflict:
            return delta
    return _towards(state, targets[0], ids)
