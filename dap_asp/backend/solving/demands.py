"""What a conflict can blame, and the solver's literals that switch it on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import IntEnum, auto
from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import NONE, Bools, Ints, ints, join


class DemandKind(IntEnum):
    CHOICE = auto()  # a truth value decided in the computation; the subject is an atom
    EXPECTATION = auto()  # the subject is a symbol
    OPPOSITES = auto()  # `p` and `-p` exclude each other; the subject is one of them
    BOUND = auto()  # from here on the subject is an instance
    CONSTRAINT = auto()
    THEORY = auto()  # that the theory atom in the instance's head holds
    RULE = auto()


class Demand(NamedTuple):
    kind: DemandKind
    subject: int
    value: bool = True

    @property
    def is_instance(self) -> bool:
        return self.kind >= DemandKind.BOUND


class Switches(NamedTuple):
    """Demands with the literals that enforce them. There can be a million, so they are kept as columns."""

    kinds: Ints
    subjects: Ints
    values: Bools
    literals: Ints

    @staticmethod
    def of(literals: Mapping[Demand, int]) -> Switches:
        kinds, subjects = ints(one.kind for one in literals), ints(one.subject for one in literals)
        return Switches(kinds, subjects, np.array([one.value for one in literals], bool), ints(literals.values()))

    @staticmethod
    def of_constraints(ids: Ints, literals: Iterable[int]) -> Switches:
        return Switches(
            np.full(len(ids), DemandKind.CONSTRAINT, np.int32), ids, np.ones(len(ids), bool), ints(literals)
        )

    @staticmethod
    def joined(*parts: Switches) -> Switches:
        return Switches(*map(join, zip(*parts, strict=True)))

    def only(self, chosen: Bools | Ints) -> Switches:
        return Switches(*(column[chosen] for column in self))

    def demands(self) -> list[Demand]:
        columns = self.kinds.tolist(), self.subjects.tolist(), self.values.tolist()
        return [Demand(DemandKind(kind), subject, value) for kind, subject, value in zip(*columns, strict=True)]

    def is_for(self, demand: Demand) -> Bools:
        same: Bools = (self.kinds == demand.kind) & (self.subjects == demand.subject) & (self.values == demand.value)
        return same

    @property
    def is_instance(self) -> Bools:
        return self.kinds >= DemandKind.BOUND

    def looked_up(self, column: Ints | Bools, otherwise: int = NONE) -> Ints:
        """For each: what the column has for its instance, or `otherwise` if it is about no instance."""
        found = np.full(len(self.kinds), otherwise, column.dtype)
        found[self.is_instance] = column[self.subjects[self.is_instance]]
        return found
