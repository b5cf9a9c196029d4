"""A set of ground terms, described roughly enough to be small. It may have more members than the true one."""

from __future__ import annotations

import math
from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from dap_asp.values import limits


class Sort(Enum):
    NUMBER = "numbers"
    NAME = "names"
    STRING = "strings"
    COMPOUND = "compound terms"


def sort_of(symbol: str) -> Sort:
    """It takes a printed term, or the signature of a compound one."""
    if symbol.startswith('"'):
        return Sort.STRING
    if symbol.lstrip("-").isdigit():
        return Sort.NUMBER
    return Sort.COMPOUND if "/" in symbol or "(" in symbol else Sort.NAME


class ValueSet(NamedTuple):
    symbols: frozenset[str] = frozenset()  # It has names and strings, and signatures for compound terms.
    low: float = math.inf  # It has the numbers from `low` to `high`.
    high: float = -math.inf
    is_open: bool = False  # It may have any other term too.

    @property
    def has_numbers(self) -> bool:
        return self.low <= self.high

    @property
    def is_empty(self) -> bool:
        return not (self.is_open or self.symbols or self.has_numbers)

    @property
    def sorts(self) -> set[Sort]:
        """Returns those of the members that are known."""
        return {*map(sort_of, self.symbols), *([Sort.NUMBER] if self.has_numbers else [])}

    @property
    def has_no_number(self) -> bool:
        """Says whether it surely has members, and surely no number among them."""
        return bool(self.symbols) and not self.is_open and not self.has_numbers

    @property
    def has_only_numbers(self) -> bool:
        return self.has_numbers and not self.is_open and not self.symbols

    @property
    def bounds(self) -> tuple[float, float]:
        return (-math.inf, math.inf) if self.is_open else (self.low, self.high)

    def intersection(self, other: ValueSet) -> ValueSet:
        if self.is_open or other.is_open:
            return other if self.is_open else self
        return between(max(self.low, other.low), min(self.high, other.high))._replace(
            symbols=self.symbols & other.symbols
        )

    def __str__(self) -> str:
        """Returns words such as `names such as ann`."""
        parts = [Sort.NUMBER.value] if self.has_numbers else []
        for sort in (Sort.NAME, Sort.STRING, Sort.COMPOUND):
            if examples := [one for one in self.symbols if sort_of(one) is sort]:
                parts.append(sort.value if sort is Sort.COMPOUND else f"{sort.value} such as `{min(examples)}`")
        return " and ".join(parts) or "nothing"


ANYTHING = ValueSet(is_open=True)
NOTHING = ValueSet()
NUMBERS = ValueSet(low=-math.inf, high=math.inf)


def between(low: float, high: float) -> ValueSet:
    return ValueSet(low=low, high=high) if low <= high else NOTHING


def symbol(text: str) -> ValueSet:
    return ValueSet(frozenset([text]))


def union(sets: Iterable[ValueSet]) -> ValueSet:
    each = [NOTHING, *sets]
    symbols = frozenset[str]().union(*(one.symbols for one in each))
    low, high = min(one.low for one in each), max(one.high for one in each)
    return ValueSet(symbols, low, high, any(one.is_open for one in each))


def computed(operator: str, left: ValueSet, right: ValueSet) -> ValueSet:
    """Returns the results of a binary operation. If an operand has no number, which is a mistake, any may result."""
    (low, high), (least, most) = left.bounds, right.bounds
    if low > high or least > most:
        return NUMBERS
    if operator == "..":
        return between(low, most)
    if operator == "+":
        return _within_integers(low + least, high + most)
    if operator == "-":
        return _within_integers(low - most, high - least)
    if not all(map(math.isfinite, (low, high, least, most))):
        return NUMBERS
    if operator == "*":
        products = [one * other for one in (low, high) for other in (least, most)]
        return _within_integers(min(products), max(products))
    if operator == "/" and least > 0:
        quotients = [math.trunc(one / other) for one in (low, high) for other in (least, most)]
        return between(min(quotients), max(quotients))
    if operator == "\\" and least > 0:
        return between(max(min(low, 0), 1 - most), min(max(high, 0), most - 1))
    return NUMBERS


def _within_integers(low: float, high: float) -> ValueSet:
    """clingo's numbers wrap around."""
    overflows = any(math.isfinite(one) and abs(one) >= limits.INTEGERS for one in (low, high))
    return NUMBERS if overflows else between(low, high)
