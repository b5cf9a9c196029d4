"""Following an interpretation that extends the state: which instances that applies, and in which order."""

from array import array
from functools import cached_property
from heapq import heappop, heappush

import numpy as np

from dap_asp.engine.arrays import Bools, Ints, Ragged, ints, join, mask_of, padded, where
from dap_asp.engine.literals import Reading, atom_of
from dap_asp.engine.state import State
from dap_asp.engine.steps import starts
from dap_asp.engine.table import Table

_WINDOW = 512


class Guide:
    """An answer set or a near miss. It *fits* the instances whose body and head it makes true."""

    def __init__(self, table: Table, true: Bools) -> None:
        self.table = table
        self.true = true
        self.excused = np.zeros(table.rule_count, bool)  # the rules that it violates only as a consequence

    def over(self, table: Table) -> "Guide":
        guide = Guide(table, padded(self.true, table.atom_count))
        guide.excused = self.excused
        return guide

    @cached_property
    def active(self) -> Bools:
        order = self.table.order
        return mask_of(order[self.table.holds(order, Reading.exact(self.true))], len(self.table))

    @cached_property
    def fits(self) -> Bools:
        fits = self.active.copy()
        fits[self.active] = self.table.head_may_hold(where(self.active), Reading.exact(self.true))
        return fits

    @cached_property
    def violates(self) -> Bools:
        return self.active & ~self.fits & ~self.excused[self.table.rules]

    def pending(self, state: State, span: range) -> Ints:
        """Returns the instances at these positions that fit, and are not applied yet."""
        ids = self.table.between(span)
        return ids[self.fits[ids] & ~state.applied[ids]]

    def next_instance(self, state: State, span: range) -> int | None:
        """Returns the first instance at these positions that can be applied with the guide's values."""
        for ids in state.enabled_in(span, _WINDOW):
            found = ids[self.fits[ids]]
            if len(found) and not state.active[found[0]]:
                found = found[starts(state, found, self.true)]
            if len(found):
                return int(found[0])
        return None


def closure(state: State, target: Bools, ids: Ints) -> Ints:
    """Like `cascade`, but in any order, which allows to take many instances at once."""
    deltas = []
    while len(ids):
        ready = starts(state, ids, target)
        if np.count_nonzero(ready) < min(len(ids), max(_WINDOW, len(ids) // 16)):
            break
        deltas.append(state.delta_for(ids[ready], target))
        state.add(deltas[-1])
        ids = ids[~ready]
    rest = cascade(state, target, ids)
    for delta in deltas:
        state.remove(delta)
    return join([*(delta.instances for delta in deltas), rest])


def cascade(state: State, target: Bools, ids: Ints) -> Ints:
    """The steps that result from always applying the first of `ids` that can start, without taking them.

    `ids` is in the order of proposals, none of them is applied, and the target fits them all.
    """
    if not len(ids):
        return ids
    table, true, positions = state.table, state.true.copy(), state.table.positions[ids]
    owners, literals = table.literals.gather(ids)
    waits = table.needs_derivation(literals) & ~true[atom_of(literals)]
    waiting = Ragged.grouped(atom_of(literals[waits]), owners[waits], table.atom_count)
    counts = np.bincount(owners[waits], minlength=len(ids))
    owners, atoms = table.domains(ids)
    new = target[atoms] & ~true[atoms]
    gains = Ragged.grouped(owners[new], atoms[new], len(ids))
    # Chains can be a million long, so this loop is scalar. Memory views index faster than arrays.
    offsets, waiters, missing, is_true = waiting.offsets.data, waiting.values.data, counts.data, true.data
    gain_offsets, gained, gated = gains.offsets.data, gains.values.data, table.has_body_constraint[ids].data
    readings = Reading.exact(true), Reading.reduct(true, target)
    heap, order, parked = where(counts == 0).tolist(), array("i"), set[int]()
    while heap:
        row = heappop(heap)
        if gated[row] and not any(table.holds(ids[row : row + 1], reading) for reading in readings):
            parked.add(row)
            continue
        order.append(row)
        for atom in gained[gain_offsets[row] : gain_offsets[row + 1]]:
            if is_true[atom]:
                continue
            is_true[atom] = True
            for other in waiters[offsets[atom] : offsets[atom + 1]]:
                missing[other] = left = missing[other] - 1
                if not left:
                    heappush(heap, other)
            if parked:
                touched = table.positions[table.touched_by(ints([atom]))]
                for other in parked.intersection(positions.searchsorted(touched).tolist()):
                    parked.remove(other)
                    heappush(heap, other)
    return ids[np.array(order, np.int32)]
