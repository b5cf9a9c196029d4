"""Connects the engine, which has numbers for symbols, with the dialect that decides calls."""

from clingo import Symbol, parse_term

from dap_asp.backend.rows.symbols import Symbols
from dap_asp.engine.arrays import Bools, Ints, ints, join
from dap_asp.language.dialect import Dialect, Members


class Calls:
    def __init__(self, dialect: Dialect, symbols: Symbols) -> None:
        self._dialect, self._symbols = dialect, symbols
        self._parsed: dict[int, Symbol] = {}

    def decide(self, question: int, members: Ints, counted: Bools) -> bool:
        return self._dialect.decide(*self._as_symbols(question, members, counted))

    def result(self, question: int, members: Ints, counted: Bools) -> str:
        return self._dialect.result(*self._as_symbols(question, members, counted))

    def _as_symbols(self, question: int, members: Ints, counted: Bools) -> tuple[Symbol, Members]:
        if new := [one for one in join([ints([question]), members]).tolist() if one not in self._parsed]:
            self._parsed.update(zip(new, map(parse_term, self._symbols.raw_texts(ints(new))), strict=True))
        return self._parsed[question], list(
            zip(map(self._parsed.__getitem__, members.tolist()), counted.tolist(), strict=True)
        )
