"""The @ functions that translations call: DLV's lists, and gringo 3's order of terms."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from clingo import Function, Number, Symbol, SymbolType

from dap_asp.language.syntax.encoded_names import CELL, NIL

_RANKS = [SymbolType.Infimum, SymbolType.Number, None, SymbolType.Function, SymbolType.String, SymbolType.Supremum]


class _Undefined(Exception):
    """Then the built-in is false."""


def _is_list(term: Symbol) -> bool:
    return term.match(CELL, 2) or term.match(NIL, 0)


def _members(term: Symbol) -> list[Symbol]:
    members = []
    while term.match(CELL, 2):
        member, term = term.arguments
        members.append(member)
    if not term.match(NIL, 0):
        raise _Undefined
    return members


def _list(members: Sequence[Symbol]) -> Symbol:
    term = Function(NIL)
    for member in reversed(members):
        term = Function(CELL, [member, term])
    return term


def _index(position: Symbol, size: int) -> int:
    """Positions count from 1."""
    if position.type != SymbolType.Number or not 1 <= position.number <= size:
        raise _Undefined
    return position.number - 1


def _flat(term: Symbol) -> Iterator[Symbol]:
    for member in _members(term):
        yield from _flat(member) if _is_list(member) else [member]


def _nth(term: Symbol, position: Symbol) -> Symbol:
    return _members(term)[_index(position, len(_members(term)))]


def _without_nth(term: Symbol, position: Symbol) -> Symbol:
    members = _members(term)
    del members[_index(position, len(members))]
    return _list(members)


def _with_nth(term: Symbol, member: Symbol, position: Symbol) -> Symbol:
    members = _members(term)
    members.insert(_index(position, len(members) + 1), member)
    return _list(members)


def _order_key(term: Symbol) -> tuple[Any, ...]:
    """Numbers, then constants, then functions by their name, then strings."""
    if term.type != SymbolType.Function:
        return _RANKS.index(term.type), term
    return _RANKS.index(term.type if term.arguments else None), term.name, list(map(_order_key, term.arguments))


def _order(left: Symbol, right: Symbol) -> Symbol:
    return Number(0 if left == right else -1 if _order_key(left) < _order_key(right) else 1)


def _partial(function: Callable[..., Any]) -> Callable[..., Any]:
    def call(*arguments: Symbol) -> Any:
        try:
            return function(*arguments)
        except _Undefined:
            return []

    return call


_TOTAL: dict[str, Callable[..., Any]] = {
    "append": lambda first, second: _list(_members(first) + _members(second)),
    "delnth": _without_nth,
    "flatten": lambda term: _list(list(_flat(term))),
    "getnth": _nth,
    "head": lambda term: _members(term)[:1],
    "insLast": lambda term, member: _list([*_members(term), member]),
    "insnth": _with_nth,
    "last": lambda term: _members(term)[-1:],
    "length": lambda term: Number(len(_members(term))),
    "member": _members,
    "order": _order,
    "reverse": lambda term: _list(_members(term)[::-1]),
    "tail": lambda term: _without_nth(term, Number(1)),
}
FUNCTIONS = {name: _partial(function) for name, function in _TOTAL.items()}
