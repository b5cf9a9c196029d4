"""Following an interpretation that extends the state: which instances that applies, and in which order."""

from functools import cached_property
from heapq import heapify, heappop, heappush

import numpy as np

from dap_asp.engine.arrays import Bools, Ints, Ragged, distinct, first_true, ints, where
from dap_asp.engine.literals import POSITIVE, Reading, atoms_of, signs_of
from dap_asp.engine.state import State
from dap_asp.engine.steps import starts
from dap_asp.engine.table import Table

_WINDOW = 512


class Guide:
    """An answer set or a near miss. It *fits* the instances whose body and head it makes true."""

    def __init__(self, table: Table, true: Bools) -> None:
        self.table = table
        self.true = true

    @cached_property
    def active(self) -> Bools:
        return self.table.holds(self.table.all, Reading.exact(self.true))

    @cached_property
    def fits(self) -> Bools:
        fits = self.active.copy()
        fits[self.active] = self.table.head_may_hold(where(self.active), Reading.exact(self.true))
        return fits

    @cached_property
    def derives_all(self) -> bool:
        """False if it violates an instance with a head: the atoms of that head may then never become true."""
        return not (self.active & ~self.fits & ~self.table.is_constraint).any()

    def pending(self, state: State, ids: range) -> Ints:
        return ids.start + where(self.fits[ids.start : ids.stop] & ~state.applied[ids.start : ids.stop])

    def next_instance(self, state: State, ids: range) -> int | None:
        """The first of these instances that can be applied with the guide's values."""
        enabled, position, width = state.enabled[: ids.stop], ids.start, _WINDOW
        while (start := first_true(enabled, position)) is not None:
            position, width = min(start + width, ids.stop), width * 2
            found = start + where(enabled[start:position] & self.fits[start:position])
            if len(found) and not state.active[found[0]]:
                found = found[starts(state, found, self.true)]
            if len(found):
                return int(found[0])
        return None


def cascade(state: State, target: Bools, ids: Ints) -> Ints:
    """The steps that result from always applying the first of `ids` that can start, without taking them.

    `ids` is sorted, none of them is applied, and the target fits them all.
    """
    table, true = state.table, state.true.copy()
    owners, literals = table.literals.gather(ids)
    waits = (signs_of(literals) == POSITIVE) & ~true[atoms_of(literals)]
    waiting = Ragged.grouped(atoms_of(literals[waits]), owners[waits], table.atom_count)
    counts = np.bincount(owners[waits], minlength=len(ids))
    heap = where(counts == 0).tolist()
    heapify(heap)
    offsets, waiters, missing, is_true = waiting.offsets.data, waiting.values.data, counts.data, true.data
    heads, plain, gated = (column[ids].data for column in (table.heads, table.is_plain, table.has_body_constraint))
    parked: set[int] = set()
    order = []
    while heap:
        row = heappop(heap)
        if plain[row]:
            derived = [heads[row]]
        else:
            one = ids[row : row + 1]
            if gated[row] and not (table.holds(one, Reading.exact(true)) | table.holds(one, Reading.reduct(true, target))):
                parked.add(row)
                continue
            domain = table.domain(one)
            derived = domain[target[domain] & ~true[domain]].tolist()
        order.append(row)
        for atom in derived:
            if is_true[atom]:
                continue
            is_true[atom] = True
            for other in waiters[offsets[atom] : offsets[atom + 1]]:
                missing[other] = left = missing[other] - 1
                if not left:
                    heappush(heap, other)
        if parked and derived:
            touched = distinct(table.touched_by(ints(derived)))
            for other in parked.intersection(np.searchsorted(ids, touched).tolist()):
                parked.remove(other)
                heappush(heap, other)
    return ids[ints(order)]
