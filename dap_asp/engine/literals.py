"""Literals as integers, and the ways to read them.

A literal packs an atom and a sign into one integer, and only this module knows how.
Atom 0 is true in every interpretation, and stands for what the grounder settled.
"""

from __future__ import annotations

from typing import NamedTuple, TypeVar

import numpy as np

from dap_asp.engine.arrays import Bools, Ints

Codes = TypeVar("Codes", int, Ints)  # one, or an array of them

POSITIVE, NOT, NOT_NOT = range(3)
TOP = 0


def literal_of(atom: Codes, sign: int = POSITIVE) -> Codes:
    return atom << 2 | sign


def atom_of(literal: Codes) -> Codes:
    return literal >> 2


def sign_of(literal: Codes) -> Codes:
    return literal & 3


TRUE, FALSE = literal_of(TOP), literal_of(TOP, NOT)


class Truth(NamedTuple):
    """What holds in all, and in some, of the interpretations of a reading. `maybe` errs towards yes."""

    sure: Bools
    maybe: Bools


class Reading(NamedTuple):
    """Positive occurrences are read between `low` and `high`, all under `not` between the outer two."""

    low: Bools
    high: Bools
    outer_low: Bools
    outer_high: Bools

    @staticmethod
    def exact(true: Bools) -> Reading:
        return Reading(true, true, true, true)

    @staticmethod
    def reduct(positive: Bools, negated: Bools) -> Reading:
        return Reading(positive, positive, negated, negated)

    @staticmethod
    def between(low: Bools, high: Bools) -> Reading:
        return Reading(low, high, low, high)

    @property
    def under_not(self) -> Reading:
        return Reading.between(self.outer_low, self.outer_high)

    @property
    def is_two_valued(self) -> bool:
        return self.low is self.high and self.outer_low is self.outer_high

    def truth(self, literals: Ints) -> Truth:
        atoms, signs = atom_of(literals), sign_of(literals)
        low = _look_up(atoms, signs, self.low, self.outer_low)
        high = low if self.is_two_valued else _look_up(atoms, signs, self.high, self.outer_high)
        return signed(Truth(low, high), signs)


def _look_up(atoms: Ints, signs: Ints, inner: Bools, outer: Bools) -> Bools:
    return inner[atoms] if inner is outer else np.where(signs == POSITIVE, inner[atoms], outer[atoms])


def signed(truth: Truth, signs: Ints) -> Truth:
    negative = signs == NOT
    if truth.sure is truth.maybe:
        both = truth.sure ^ negative
        return Truth(both, both)
    return Truth(np.where(negative, ~truth.maybe, truth.sure), np.where(negative, ~truth.sure, truth.maybe))
