"""Chooses the rules that are summarised, once the program's atoms are known."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from dap_asp.engine.arrays import EMPTY, Ints, Ragged, chunks, distinct, mask_of
from dap_asp.grounding.sizes import large_ones
from dap_asp.markers import summaries
from dap_asp.markers.templates import Template
from dap_asp.rows.dependencies import Dependencies
from dap_asp.rows.facts import Facts, predicates_of
from dap_asp.rows.listing import Domain
from dap_asp.rows.symbols import Symbols
from dap_asp.source.program import Program
from dap_asp.source.syntax import Aggregate


class Settling:
    """`candidates` are the rules that may turn out to be settled. Their markers wait for the choice."""

    def __init__(
        self, source: Program, templates: Sequence[Template], dependencies: Dependencies, facts: Facts
    ) -> None:
        self._dependencies, self._facts = dependencies, facts
        self._definers = Counter(predicate for derived in dependencies.derives.values() for predicate in derived)
        self._definers.update(facts.predicate_names)
        self.candidates: dict[int, Template] = {}
        if source.is_ordered or source.theory_atoms or source.scripts:
            return
        choices = (one.number for one in templates if isinstance(one.rule.head, Aggregate))
        guessed = dependencies.downstream(predicate for rule in choices for predicate in dependencies.derives[rule])
        for template in summaries.candidates(templates):
            rule = template.number
            is_stratified = rule not in dependencies.recursion and guessed.isdisjoint(dependencies.uses[rule])
            if is_stratified and not any(map(self._has_opposite, dependencies.derives[rule])):
                self.candidates[rule] = template

    def _has_opposite(self, predicate: str) -> bool:
        """Then one of its instances can be violated."""
        return (predicate[1:] if predicate.startswith("-") else f"-{predicate}") in self._definers

    def choose(self, domain: Domain, symbols: Symbols) -> dict[int, Ints | None]:
        """The rules, each with its results if it alone defines their predicate. That spares the grounder the join."""
        if not self.candidates:
            return {}
        predicates, names = predicates_of(map(symbols.lines, chunks(domain.possible)))
        grouped = Ragged.grouped(predicates, domain.possible, len(names))
        atoms = dict(zip(names, np.split(grouped.values, grouped.offsets[1:-1]), strict=False))
        is_open = ~mask_of(domain.facts, len(symbols))[domain.possible]
        unsettled = {names[one] for one in distinct(predicates[is_open]).tolist()}
        sizes = dict(zip(self._facts.predicate_names, np.bincount(self._facts.predicates).tolist(), strict=True))
        sizes.update({name: len(own) for name, own in atoms.items()})

        def results(rule: int) -> Ints | None:
            predicate = next(iter(self._dependencies.derives[rule]), "")
            return atoms.get(predicate, EMPTY) if self._definers[predicate] == 1 else None

        uses = self._dependencies.uses
        settled = (one for one in self.candidates.values() if unsettled.isdisjoint(uses[one.number]))
        return {one.number: results(one.number) for one in large_ones(settled, sizes)}
