"""clingo's aggregates, choices, disjunctions and conditional literals as constraint atoms.

Each is a range of allowed values for a *set* of weighted *groups* of *elements*. Instances that differ only
in their bounds share a set. An element is a subject literal with a condition.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import Bools, Ints, Ragged, all_per, any_per, distinct, offsets_of, spans, where
from dap_asp.engine.constraints import Derivations
from dap_asp.engine.literals import POSITIVE, TOP, Reading, Truth, atom_of, sign_of

UNBOUNDED = 1 << 60


class Operation(IntEnum):
    SUM = 0  # of the groups that have an element whose condition and subject hold
    MAX = 1  # of the same groups; weights are not negative, and no group gives 0
    FAILURES = 2  # how many groups have their condition, but no subject that holds: a conditional literal
    DISJUNCTS = 3  # how many groups have one of their conditions and all their subjects
    CALL = 4  # the oracle decides. `highest` is the symbol of the question, and weights are those of its members


Oracle = Callable[[int, Ints, Bools], bool]  # from a question, its members, and which of them count


class Expansion(NamedTuple):
    """The groups and elements of some sets. Owners index into the level above."""

    set_of_group: Ints
    groups: Ints
    group_of_element: Ints
    elements: Ints

    @property
    def set_of_element(self) -> Ints:
        return self.set_of_group[self.group_of_element]


@dataclass
class Aggregates:
    # For each constraint atom:
    set_of: Ints
    lowest: Ints
    highest: Ints
    excluded: Ints  # two values, for `!=`
    # For each set:
    operations: Ints
    group_offsets: Ints
    # For each group:
    weights: Ints
    element_offsets: Ints
    # For each element:
    subjects: Ints
    conditions: Ragged
    oracle: Oracle | None = None

    @property
    def count(self) -> int:
        return len(self.set_of)

    def expand(self, sets: Ints) -> Expansion:
        set_of_group, groups = spans(self.group_offsets, sets)
        return Expansion(set_of_group, groups, *spans(self.element_offsets, groups))

    def domains(self, ids: Ints) -> tuple[Ints, Ints]:
        sets = distinct(self.set_of[ids])
        parts = self.expand(sets)
        rows, conditions = self.conditions.gather(parts.elements)
        owners = np.concatenate([parts.set_of_element, parts.set_of_element[rows]])
        atoms = atom_of(np.concatenate([self.subjects[parts.elements], conditions]))
        unsettled = atoms != TOP
        return Ragged.grouped(owners[unsettled], atoms[unsettled], len(sets)).gather(
            np.searchsorted(sets, self.set_of[ids])
        )

    def mentioning(self, atoms: Ints) -> Ints:
        sets_by_atom, users = self._index
        return users.gather(distinct(sets_by_atom.gather(atoms[atoms < len(sets_by_atom.offsets) - 1])[1]))[1]

    def has_negation(self, ids: Ints) -> Bools:
        sets, literals = self._occurrences()
        return any_per(sets, sign_of(literals) != POSITIVE, len(self.operations))[self.set_of[ids]]

    def _occurrences(self) -> tuple[Ints, Ints]:
        per_set = np.diff(self.element_offsets[self.group_offsets])
        set_of_element = Ragged(offsets_of(per_set), self.subjects).owners
        sets = np.concatenate([set_of_element, set_of_element[self.conditions.owners]])
        literals = np.concatenate([self.subjects, self.conditions.values])
        unsettled = atom_of(literals) != TOP
        return sets[unsettled], literals[unsettled]

    @cached_property
    def _index(self) -> tuple[Ragged, Ragged]:
        sets, literals = self._occurrences()
        users = Ragged.grouped(self.set_of, np.arange(self.count), len(self.operations))
        return Ragged.grouped(atom_of(literals), sets, 0), users

    def truth(self, ids: Ints, reading: Reading) -> Truth:
        if self.oracle is None:
            return self._in_range(ids, reading)
        sure, maybe = (truth.copy() for truth in self._in_range(ids, reading))
        for row in where(self.operations[self.set_of[ids]] == Operation.CALL).tolist():
            sets = self.set_of[ids[row : row + 1]]
            counted = self.counted(sets, self.expand(sets), reading)
            is_known = bool((counted.sure == counted.maybe).all())
            sure[row] = is_known and self.decide(int(ids[row]), counted.sure)
            maybe[row] = sure[row] or not is_known
        return Truth(sure, maybe)

    def members(self, constraint: int) -> Ints:
        chosen = self.set_of[constraint]
        return self.weights[self.group_offsets[chosen] : self.group_offsets[chosen + 1]]

    def decide(self, constraint: int, counted: Bools) -> bool:
        assert self.oracle
        return self.oracle(int(self.highest[constraint]), self.members(constraint), counted)

    def _in_range(self, ids: Ints, reading: Reading) -> Truth:
        least, most = self.values(ids, reading)
        lowest, highest, excluded = self.lowest[ids], self.highest[ids], self.excluded[ids]
        may_be_excluded = ((excluded >= least[:, None]) & (excluded <= most[:, None])).any(axis=1)
        sure = (least >= lowest) & (most <= highest) & ~may_be_excluded
        if reading.is_two_valued:
            return Truth(sure, sure)
        overlap = np.maximum(least, lowest) <= np.minimum(most, highest)
        return Truth(sure, np.where(least == most, sure, overlap))

    def values(self, ids: Ints, reading: Reading) -> tuple[Ints, Ints]:
        """Bounds on the least and the greatest value under the reading."""
        sets = distinct(self.set_of[ids])
        parts = self.expand(sets)
        counted, weights = self.counted(sets, parts, reading), self.weights[parts.groups]
        position = np.searchsorted(sets, self.set_of[ids])

        def total(included: Bools) -> Ints:
            owners, amounts = parts.set_of_group[included], weights[included]
            result = np.bincount(owners, amounts, len(sets)).astype(np.int64)
            if (is_max := self.operations[sets] == Operation.MAX).any():
                greatest = np.zeros(len(sets), np.int64)
                np.maximum.at(greatest, owners, amounts)
                result[is_max] = greatest[is_max]
            return result[position]

        if reading.is_two_valued:
            return (value := total(counted.sure)), value
        return total(np.where(weights < 0, *counted[::-1])), total(np.where(weights < 0, *counted))

    def counted(self, sets: Ints, parts: Expansion, reading: Reading) -> Truth:
        """Which groups contribute their weight."""
        conditions = self.condition_truth(parts.elements, reading)
        subjects = reading.truth(self.subjects[parts.elements])
        operations = self.operations[sets][parts.set_of_group]
        inverted = (operations == Operation.FAILURES)[parts.group_of_element]

        needs_all: Bools = (operations == Operation.FAILURES) | (operations == Operation.DISJUNCTS)

        def count(condition: Bools, subject: Bools, opposite_subject: Bools) -> Bools:
            holds = np.where(inverted, ~opposite_subject, subject)
            some = any_per(parts.group_of_element, condition & holds, len(operations))
            return some & (all_per(parts.group_of_element, holds, len(operations)) | ~needs_all)

        sure = count(conditions.sure, subjects.sure, subjects.maybe)
        return Truth(sure, sure if reading.is_two_valued else count(conditions.maybe, subjects.maybe, subjects.sure))

    def condition_truth(self, elements: Ints, reading: Reading) -> Truth:
        owners, literals = self.conditions.gather(elements)
        sure, maybe = reading.truth(literals)
        return Truth(all_per(owners, sure, len(elements)), all_per(owners, maybe, len(elements)))

    def _derives(self, elements: Ints) -> Bools:
        subjects = self.subjects[elements]
        derives: Bools = (sign_of(subjects) == POSITIVE) & (atom_of(subjects) != TOP)
        return derives

    def derivable(self, ids: Ints) -> tuple[Ints, Ints]:
        parts = self.expand(self.set_of[ids])
        derives = self._derives(parts.elements)
        return parts.set_of_element[derives], atom_of(self.subjects[parts.elements[derives]])

    def derivations(self, ids: Ints, true: Bools) -> Derivations:
        sets, reading = self.set_of[ids], Reading.exact(true)
        parts = self.expand(sets)
        counted = self.counted(sets, parts, reading).sure
        atoms = atom_of(self.subjects[parts.elements])
        holds = true[atoms] & self.condition_truth(parts.elements, reading).sure
        used = self._derives(parts.elements) & holds & counted[parts.group_of_element]
        several = np.bincount(parts.set_of_group[counted], minlength=len(ids)) > 1
        sole = ~(several & (self.operations[sets] == Operation.DISJUNCTS))
        owners = parts.set_of_element[used]
        needers, literals = self.conditions.gather(parts.elements[used])
        positive = sign_of(literals) == POSITIVE
        return Derivations(owners, atoms[used], sole[owners], needers[positive], atom_of(literals[positive]))

    def kept(self, ids: Ints, subset: Bools, true: Bools) -> Bools:
        sets, reduct = self.set_of[ids], Reading.reduct(subset, true)
        parts = self.expand(sets)
        atoms = atom_of(self.subjects[parts.elements])
        lost = self._derives(parts.elements) & true[atoms] & ~subset[atoms]
        intact = ~any_per(
            parts.group_of_element, lost & self.condition_truth(parts.elements, reduct).sure, len(parts.groups)
        )
        counted = self.counted(sets, parts, Reading.exact(true)).sure
        return np.where(
            self.operations[sets] == Operation.DISJUNCTS,
            any_per(parts.set_of_group, counted & intact, len(ids)),
            all_per(parts.set_of_group, intact, len(ids)),
        )
