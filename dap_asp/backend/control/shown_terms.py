"""The terms that `#show` statements print. Unlike atoms, they have no literal until one is made."""

from collections.abc import Sequence

import clingo


class ShownTerms(clingo.Observer):
    def __init__(self) -> None:
        self.conditions: dict[clingo.Symbol, list[list[int]]] = {}

    def output_term(self, symbol: clingo.Symbol, condition: Sequence[int]) -> None:
        self.conditions.setdefault(symbol, []).append(list(condition))

    def literal(self, backend: clingo.Backend, term: clingo.Symbol, atom: int | None) -> int:
        """Returns a new atom that holds if the term is shown, or if `atom` holds."""
        literal = backend.add_atom()
        for condition in self.conditions.get(term, []):
            backend.add_rule([literal], condition)
        if atom:
            backend.add_rule([literal], [atom])
        return literal
