"""A state: the applied instances and the decided atoms. One mutable object is moved around the tree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import EMPTY, NONE, Bools, Ints, chunks, distinct, first_true, join, mask_of, where
from dap_asp.engine.literals import NOT_NOT, TOP, Reading, sign_of
from dap_asp.engine.table import Table


class Delta(NamedTuple):
    """What a step or a jump adds to a state."""

    instances: Ints = EMPTY
    true: Ints = EMPTY
    false: Ints = EMPTY

    @staticmethod
    def merged(deltas: Sequence[Delta]) -> Delta:
        return Delta(*(join(parts) for parts in zip(*deltas, strict=True)))

    def same_as(self, other: Delta) -> bool:
        return all(
            len(mine) == len(theirs) and np.array_equal(np.sort(mine), np.sort(theirs))
            for mine, theirs in zip(self, other, strict=True)
        )

    def agrees_with(self, true: Bools) -> bool:
        return bool(true[self.true].all() and not true[self.false].any())


class State:
    def __init__(self, table: Table, predicates: Ints) -> None:
        """`predicates` sorts the atoms into classes, for which the numbers of true and false atoms are kept."""
        self.table = table
        self.true = mask_of(np.array([TOP]), table.atom_count)
        self.decided = self.true.copy()
        self.applied = np.zeros(len(table), bool)
        self.applied_total = 0
        self.applied_counts = np.zeros(table.rule_count, np.int32)
        self.true_counts = np.zeros(int(predicates.max()) + 1, np.int32)
        self.false_counts = self.true_counts.copy()
        self._predicates = predicates
        self._enabled = np.zeros(len(table), bool)
        self._enabled_in_order = np.zeros(len(table.order), bool)
        self._active = np.zeros(len(table), bool)
        self._active_counts = np.zeros(table.rule_count, np.int32)
        self._changed_atoms: list[Ints] = []
        self._changed_instances = [table.order]

    @property
    def reading(self) -> Reading:
        return Reading.exact(self.true)

    @property
    def not_false(self) -> Bools:
        return self.true | ~self.decided

    @property
    def enabled(self) -> Bools:
        """Not applied, with the positive body atoms true and no negated one true: only these can be applied."""
        self._refresh()
        return self._enabled

    def enabled_in(self, span: range, width: int) -> Iterator[Ints]:
        """Yields the enabled instances at these positions, in windows that begin with this width and grow."""
        self._refresh()
        enabled, position = self._enabled_in_order[: span.stop], span.start
        while (start := first_true(enabled, position)) is not None:
            position, width = start + width, width * 2
            yield self.table.order[start + where(enabled[start:position])]

    @property
    def active(self) -> Bools:
        """Active and not applied."""
        self._refresh()
        return self._active

    @property
    def active_counts(self) -> Ints:
        self._refresh()
        return self._active_counts

    @property
    def is_complete(self) -> bool:
        return not self.active.any()

    def true_atoms(self) -> Ints:
        return where(self.true)[1:]

    def false_atoms(self) -> Ints:
        return where(self.decided & ~self.true)

    def undecided(self, instances: Ints) -> Ints:
        domain = self.table.domain(instances)
        return domain[~self.decided[domain]]

    def delta_for(self, instances: Ints, target: Bools) -> Delta:
        """The instances, with their undecided atoms valued as in the target."""
        atoms = self.undecided(instances)
        return Delta(instances, atoms[target[atoms]], atoms[~target[atoms]])

    def add(self, delta: Delta) -> None:
        self._change(delta, True)

    def remove(self, delta: Delta) -> None:
        self._change(delta, False)

    def _change(self, delta: Delta, added: bool) -> None:
        self.applied[delta.instances] = self.true[delta.true] = added
        self.decided[delta.true] = self.decided[delta.false] = added
        amount = np.int32(1 if added else -1)
        self.applied_total += int(amount) * len(delta.instances)
        np.add.at(self.applied_counts, self.table.rules[delta.instances], amount)
        np.add.at(self.true_counts, self._predicates[delta.true], amount)
        np.add.at(self.false_counts, self._predicates[delta.false], amount)
        self._changed_instances.append(delta.instances)
        self._changed_atoms.append(delta.true)

    def _refresh(self) -> None:
        """Evaluate again the instances that the changes since the last look have touched."""
        if not self._changed_instances:
            return
        table, reading = self.table, self.reading
        changed, atoms = distinct(join(self._changed_instances)), join(self._changed_atoms)
        if len(atoms) and len(changed) < len(table.order):
            changed = distinct(join([changed, table.touched_by(atoms)]))
            changed = changed[table.positions[changed] != NONE]
        for ids in chunks(changed):
            owners, literals = table.literals.gather(ids)
            enabled = ~self.applied[ids]
            enabled[owners[~reading.truth(literals).sure & (sign_of(literals) != NOT_NOT)]] = False
            active = enabled.copy()
            if len(rest := where(enabled & ~table.is_plain[ids])):
                active[rest] = table.body_truth(ids[rest], reading).sure
            flipped = where(active != self._active[ids])
            np.add.at(self._active_counts, table.rules[ids[flipped]], 2 * active[flipped].astype(np.int32) - 1)
            self._enabled[ids], self._active[ids] = enabled, active
            self._enabled_in_order[table.positions[ids]] = enabled
        self._changed_instances, self._changed_atoms = [], []  # only now: an oracle may have failed
