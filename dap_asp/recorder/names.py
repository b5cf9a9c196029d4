"""Symbols and literals as text."""

from __future__ import annotations

import re
import weakref

import clingo

from dap_asp.recorder import ODD_NAME

_NAME = re.compile(r"(?!not\Z)_*[a-z][A-Za-z0-9_']*|")  # a tuple has the empty name


class Unreplayable(Exception):
    """Its text says what the application uses."""


def is_readable(name: str) -> bool:
    return _NAME.fullmatch(name) is not None


class Names:
    """Keeps track of the odd names: those that Python can give a symbol, and that clingo's language cannot spell."""

    def __init__(self) -> None:
        self.may_be_odd = False  # until the application makes one, no symbol has to be taken apart
        self.odd: set[str] = set()  # those that clingo was given
        self.last_read: dict[int, clingo.Symbol] = {}  # by the literal that the application has looked up

    def notice(self, name: str) -> None:
        if not self.may_be_odd and not is_readable(name):
            self.may_be_odd = True

    def term(self, symbol: clingo.Symbol) -> str:
        for name in odd_names_in(symbol) if self.may_be_odd else ():
            if not re.fullmatch(ODD_NAME, name):
                raise Unreplayable(f"the name {name!r} (once printed, it looks like other terms; use String)")
            self.odd.add(name)
        return str(symbol)

    def atom(self, symbol: clingo.Symbol) -> str:
        if symbol.type != clingo.SymbolType.Function or not symbol.name:
            raise Unreplayable(f"the term {symbol} as an atom")
        if self.may_be_odd and not is_readable(symbol.name):
            raise Unreplayable(f"the predicate name {symbol.name!r} (clingo's language cannot spell it)")
        return self.term(symbol)


def odd_names_in(symbol: clingo.Symbol) -> list[str]:
    found, remaining = [], [symbol]
    while remaining:
        symbol = remaining.pop()
        if symbol.type == clingo.SymbolType.Function:
            remaining += symbol.arguments
            if not is_readable(symbol.name):
                found.append(symbol.name)
    return found


class Literals:
    """The symbols behind the numbers of one Control's atoms."""

    def __init__(self, control: clingo.Control, names: Names) -> None:
        self._control, self._names = weakref.proxy(control), names
        self._symbols: dict[int, clingo.Symbol] = {}
        self._texts: dict[int, str] = {}

    def learn(self, atom: int, symbol: clingo.Symbol) -> str:
        self._symbols[atom] = symbol
        self._texts[atom] = self._names.atom(symbol)
        return self._texts[atom]

    def check_again(self) -> None:
        """After a solve call, clingo may forget an atom, and later give its name to a new one."""
        self._texts.clear()

    def text(self, literal: int) -> str:
        atom = abs(literal)
        text = self._texts.get(atom) or self.learn(atom, self.symbol(atom))
        return text if literal > 0 else f"not {text}"

    def symbol(self, atom: int) -> clingo.Symbol:
        atoms = self._control.symbolic_atoms
        last_read = self._names.last_read.get(atom)  # it may be from another Control
        if last_read is not None and last_read in atoms and atoms[last_read].literal == atom:
            return last_read
        if atom not in self._symbols:
            self._symbols.update({one.literal: one.symbol for one in atoms})
        if atom not in self._symbols:
            raise Unreplayable("nameless atoms or theory atoms by their numbers")
        symbol = self._symbols[atom]
        if symbol in atoms and atoms[symbol].literal != atom:
            raise Unreplayable(f"the number of an earlier atom {symbol}, whose name a new atom has taken")
        return symbol
