"""The terms that `#show` statements print. Unlike atoms, they have no literal until one is made."""

from collections.abc import Sequence

import clingo

from dap_asp.backend.control.atoms import any_of


class ShownTerms(clingo.Observer):
    def __init__(self) -> None:
        self.conditions: dict[clingo.Symbol, list[list[int]]] = {}

    def output_term(self, symbol: clingo.Symbol, condition: Sequence[int]) -> None:
        self.conditions.setdefault(symbol, []).append(list(condition))

    def literal(self, backend: clingo.Backend, term: clingo.Symbol, atom: int | None) -> int:
        """Returns a new atom that holds if the term is shown, or if `atom` holds."""
        bodies = self.conditions.get(term, [])
        return any_of(backend, [*bodies, [atom]] if atom else bodies)
