"""DLVHEX's interface for plugins. In the plugins' process, this module is `dlvhex`, so it keeps that one's names."""

from __future__ import annotations

import builtins
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import clingo
from clingo import Symbol, SymbolType

CONSTANT, PREDICATE, TUPLE = "constant", "predicate", "tuple"

registered: dict[str, builtins.tuple[builtins.tuple[str, ...], int]] = {}
inputs: dict[Symbol, bool] = {}  # of the call at hand
outputs: list[builtins.tuple[Symbol, ...]] = []


class ID:
    """A term or an atom."""

    def __init__(self, symbol: Symbol, is_negated: bool = False) -> None:
        self.symbol, self._is_negated = symbol, is_negated

    def value(self) -> str:
        return str(self.symbol)

    def intValue(self) -> int:
        if not self.isInteger():
            raise ValueError(f"{self.symbol} is not an integer")
        return self.symbol.number

    def isInteger(self) -> bool:
        return self.symbol.type == SymbolType.Number

    def tuple(self) -> builtins.tuple[ID, ...]:
        return (ID(clingo.Function(self.symbol.name)), *map(ID, self.symbol.arguments))

    def isTrue(self) -> bool:
        return inputs.get(self.symbol, False) != self._is_negated

    def isFalse(self) -> bool:
        return not self.isTrue()

    def isAssigned(self) -> bool:
        return True

    def negate(self) -> ID:
        return ID(self.symbol, not self._is_negated)

    def extension(self) -> frozenset[builtins.tuple[ID, ...]]:
        return frozenset(atom.tuple()[1:] for atom in getTrueInputAtoms() if atom.symbol.name == self.symbol.name)

    def __eq__(self, other: object) -> bool:
        return self.value() == (other.value() if isinstance(other, ID) else str(other))

    def __hash__(self) -> int:
        return hash(self.value())

    def __repr__(self) -> str:
        return self.value()


class ExtSourceProperties:
    """They help DLVHEX to prune its search, and change no result."""

    def __getattr__(self, name: str) -> Any:
        return lambda *_: None


def _symbol(value: object) -> Symbol:
    if isinstance(value, ID):
        return value.symbol
    if isinstance(value, int):
        return clingo.Number(value)
    if not isinstance(value, str):
        raise TypeError(f"{value!r} is neither a term, nor a number, nor a text")
    outside_strings = "".join(value.split('"')[::2])
    if not set(outside_strings) & set("/\\*+"):  # clingo would compute, and it dies of `1\0`
        with suppress(RuntimeError):
            return clingo.parse_term(value, logger=lambda *_: None)
    return clingo.String(value[1:-1] if len(value) > 1 and value[0] == value[-1] == '"' else value)


def addAtom(name: str, kinds: Sequence[str], arity: int, properties: object = None) -> None:
    if not set(kinds) <= {CONSTANT, PREDICATE, TUPLE} or TUPLE in kinds[:-1]:
        raise ValueError(f"the inputs of {name} have to be CONSTANT or PREDICATE, and only the last can be TUPLE")
    registered[name] = builtins.tuple(kinds), int(arity)


def output(values: Iterable[object]) -> None:
    outputs.append(builtins.tuple(map(_symbol, values)))


def getInputAtoms() -> list[ID]:
    return list(map(ID, inputs))


def getTrueInputAtoms() -> list[ID]:
    return [ID(atom) for atom, is_true in inputs.items() if is_true]


def storeParseable(value: object) -> ID:
    return ID(_symbol(value))


storeConstant = storeInteger = storeParseable


def storeString(text: str) -> ID:
    """As in DLVHEX, the text is taken as it is. Only one with its own quotes is a string."""
    return ID(_symbol(text))


# DLVHEX has most methods of an ID as functions too.
isTrue, isFalse, isAssigned, isInteger, negate = ID.isTrue, ID.isFalse, ID.isAssigned, ID.isInteger, ID.negate
getValue, getIntValue, getTuple, getExtension = ID.value, ID.intValue, ID.tuple, ID.extension


def getTupleValues(atom: ID) -> builtins.tuple[str, ...]:
    return builtins.tuple(part.value() for part in atom.tuple())


def isInputAtom(atom: ID) -> bool:
    return atom.symbol in inputs


def storeAtom(parts: Iterable[object]) -> ID:
    name, *arguments = map(_symbol, parts)
    return ID(clingo.Function(name.name, arguments))


def storeOutputAtom(values: Iterable[object], sign: bool = True) -> ID:
    return ID(clingo.Tuple_(list(map(_symbol, values))), not sign)


def learn(nogood: object) -> None:
    """It serves pruning, which is not done here."""


def outputUnknown(values: object) -> None:
    """A plugin is asked only when all its input atoms have a value."""
