"""Why no instance supports an unfounded set from outside."""

import numpy as np

from dap_asp.engine.arrays import Ints, ints
from dap_asp.engine.literals import NOT, POSITIVE, atom_of, sign_of
from dap_asp.explanation.snapshots import Snapshot


def failed_supports(snapshot: Snapshot, members: Ints) -> list[tuple[int, str]]:
    """Returns each instance that can derive a member, the applied ones first, with what keeps it from counting."""
    ids = snapshot.program.table.deriving(members)
    ids = ids[np.argsort(~snapshot.applied[ids], kind="stable")]
    inside = set(members.tolist())
    return [(instance, _failure(snapshot, instance, inside)) for instance in ids.tolist()]


def _failure(snapshot: Snapshot, instance: int, members: set[int]) -> str:
    table, one = snapshot.program.table, ints([instance])
    codes = table.literals.row(instance)
    holds = snapshot.reading.truth(ints(codes)).sure.tolist()
    for code, is_true in zip(codes, holds, strict=True):
        if not is_true:
            value = "is true" if sign_of(code) == NOT else "is not true"
            return f"its body is false, as {snapshot.name(atom_of(code))} {value}"
    if not table.holds(one, snapshot.reading)[0]:
        return "an aggregate in its body is false"
    for code in codes:
        if sign_of(code) == POSITIVE and atom_of(code) in members:
            return f"it needs {snapshot.name(atom_of(code))}, which is in the set"
    if not snapshot.applied[instance]:
        return "it is not applied yet"
    if table.has_body_constraint[instance]:
        return "its aggregate or its head does not hold without the atoms of the set"
    return "another atom of its head is true, or its condition needs the set"
