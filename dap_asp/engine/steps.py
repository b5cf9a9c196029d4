"""The successor relation: which instances can be applied, and with which truth values."""

from collections.abc import Callable
from enum import Enum

import numpy as np

from dap_asp.engine.arrays import Bools, Ints, any_per, chunks, where
from dap_asp.engine.literals import NOT, Reading, atom_of, sign_of
from dap_asp.engine.state import State

# Says for each instance whether some values of its undecided atoms make a step. That takes a search.
Search = Callable[[State, Ints], Bools]


class Status(str, Enum):
    OPEN = "open"
    SUCCEEDED = "succeeded"
    STUCK = "stuck"
    UNSTABLE = "unstable"


def status_of(complete: bool, is_stable: Callable[[], bool], can_move: bool) -> Status:
    if complete and is_stable():
        return Status.SUCCEEDED
    if can_move:
        return Status.OPEN
    return Status.UNSTABLE if complete else Status.STUCK


def starts(state: State, ids: Ints, target: Bools) -> Bools:
    """Whether the instances are active, or assume atoms that the target makes true."""
    result = state.active[ids]
    if len(rest := where(~result & state.enabled[ids])):
        result[rest] = state.table.holds(ids[rest], Reading.reduct(state.true, target))
    return result


def is_step(state: State, ids: Ints, target: Bools) -> Bools:
    """Whether each instance gives a successor with the target's values. The target has to extend the state."""
    reading = Reading.exact(target)
    return starts(state, ids, target) & state.table.holds(ids, reading) & state.table.head_may_hold(ids, reading)


def may_be_applicable(state: State, ids: Ints) -> Bools:
    """Exact for plain instances. For the others a yes still needs a search."""
    table, high = state.table, state.not_false
    ahead = Reading.between(state.true, high)
    result = state.enabled[ids] & ~table.is_constraint[ids]
    for rows in chunks(where(result)):
        part = ids[rows]
        possible = table.head_may_hold(part, ahead) & table.body_truth(part, ahead).maybe
        if len(inactive := where(~state.active[part])):
            assumed = Reading(state.true, state.true, state.true, high)
            possible[inactive] &= table.body_truth(part[inactive], assumed).maybe
        owners, literals = table.literals.gather(part)
        own_head = (sign_of(literals) == NOT) & (atom_of(literals) == table.heads[part][owners])
        result[rows] = possible & ~any_per(owners, own_head, len(part))
    return result


def applicable(state: State, ids: Ints, search: Search) -> Bools:
    result = may_be_applicable(state, ids)
    if len(rest := where(result & ~state.table.is_plain[ids])):
        result[rest] = search(state, ids[rest])
    return result


def assuming(state: State, search: Search) -> Ints:
    """The instances that are not active, but can be applied by assuming an atom."""
    ids = state.table.may_assume
    ids = ids[state.enabled[ids] & ~state.active[ids]]
    return ids[applicable(state, ids, search)] if len(ids) else ids


def stays_active(state: State, ids: Ints, derivable: Bools) -> Bools:
    """Whether the bodies hold whichever of the derivable, undecided atoms become true."""
    high = state.true | np.logical_and(derivable, ~state.decided)
    return state.table.holds(ids, Reading.between(state.true, high))
