"""What the weak constraints charge for an interpretation."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import Bools, Ints, mask_of, where
from dap_asp.engine.literals import Reading
from dap_asp.engine.table import Table


class Charges(NamedTuple):
    """The instances whose bodies hold."""

    ids: Ints
    tuples: Ints
    weights: Ints
    levels: Ints  # indices into `priorities`
    counts: Bools  # false where an earlier instance has the same tuple


class Costs:
    def __init__(self, table: Table, ids: Ints, tuples: Ints, weights: Ints, priorities: Ints) -> None:
        """`ids` are instances of the table, and the other arrays say what each charges."""
        order = ids.argsort()
        negated, levels = np.unique(-priorities[order], return_inverse=True)
        self.priorities: list[int] = (-negated).tolist()  # from the highest down
        self._table, self._columns = table, (ids[order], tuples[order], weights[order], levels)

    def by_tuple(self) -> Iterable[tuple[int, int, list[int]]]:
        """For each tuple: its priority, its weight, and the instances that charge it."""
        found: dict[int, tuple[int, int, list[int]]] = {}
        for instance, terms, weight, level in zip(*(column.tolist() for column in self._columns), strict=True):
            found.setdefault(terms, (self.priorities[level], weight, []))[2].append(instance)
        return found.values()

    def charges(self, true: Bools) -> Charges:
        holding = where(self._table.holds(self._columns[0], Reading.exact(true)))
        ids, tuples, weights, levels = (column[holding] for column in self._columns)
        return Charges(ids, tuples, weights, levels, mask_of(np.unique(tuples, return_index=True)[1], len(ids)))

    def totals(self, true: Bools) -> list[int]:
        if not self.priorities:
            return []
        _, _, weights, levels, counts = self.charges(true)
        return [int(total) for total in np.bincount(levels[counts], weights[counts], len(self.priorities))]
