"""Chooses the rules that are summarised, once the program's atoms are known."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from dap_asp.backend.grounding.sizes import large_ones, may_overflow, most_instances
from dap_asp.backend.markers import summaries
from dap_asp.backend.markers.templates import Template
from dap_asp.backend.rows.aspif import Domain
from dap_asp.backend.rows.dependencies import Dependencies
from dap_asp.backend.rows.facts import Facts, predicates_of
from dap_asp.backend.rows.symbols import Symbols
from dap_asp.engine.arrays import EMPTY, Ints, Ragged, chunks, distinct, mask_of
from dap_asp.language.program import Program
from dap_asp.language.syntax.signatures import NO_PREDICATE, Signature
from dap_asp.language.syntax.tree import Aggregate

_FEW_PER_RESULT = 2  # then the summary of a recursion would be hardly smaller, and harder to explain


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
            used, derived = dependencies.uses[template.number], dependencies.derives[template.number]
            # An instance can be violated if the classical negation of its head is derived too.
            if guessed.isdisjoint(used) and not any(one.opposite in self._definers for one in derived):
                self.candidates[template.number] = template
        for rules in dependencies.recursive:
            if not self._is_closure(rules):
                for rule in rules:
                    self.candidates.pop(rule, None)

    def _is_closure(self, rules: list[int]) -> bool:
        """Only within one predicate does clingo tell in which order it has derived the atoms, which `why` needs."""
        predicate, *others = self._dependencies.recursion[rules[0]]
        return not others and all(
            rule in self.candidates and predicate not in summaries.tested(self.candidates[rule]) for rule in rules
        )

    def choose(self, domain: Domain, symbols: Symbols) -> dict[int, Ints | None]:
        """The rules, each with its results if they are all atoms of a predicate. That spares the grounder the join."""
        if not self.candidates:
            return {}
        predicates, names = predicates_of(map(symbols.lines, chunks(domain.possible)))
        atoms = _by_name(predicates, domain.possible, names)
        is_open = ~mask_of(domain.facts, len(symbols))[domain.possible]
        unsettled = {names[one] for one in distinct(predicates[is_open]).tolist()}
        given = _by_name(self._facts.predicates, self._facts.atoms, self._facts.predicate_names)
        known = {**given, **atoms}
        sizes = {name: len(own) for name, own in known.items()}

        def text_of(predicate: Signature) -> bytes:
            return symbols.lines(known.get(predicate, EMPTY))

        uses = self._dependencies.uses
        settled = [one for one in self.candidates.values() if unsettled.isdisjoint(uses[one.number])]
        exact = {one.number for one in settled if not may_overflow(one, sizes, text_of)}
        chosen: dict[int, Ints | None] = {}
        for template in large_ones(settled, sizes):
            rules = self._dependencies.component(template.number)
            predicate = next(iter(self._dependencies.derives[template.number]), NO_PREDICATE)
            is_recursive = template.number in self._dependencies.recursion
            if is_recursive and most_instances(template, sizes) <= _FEW_PER_RESULT * sizes.get(predicate, 0):
                continue
            if exact.issuperset(rules):
                has_all = is_recursive or self._definers[predicate] == 1
                chosen.update(dict.fromkeys(rules, atoms.get(predicate, EMPTY) if has_all else None))
        return chosen


def _by_name(predicates: Ints, atoms: Ints, names: Sequence[Signature]) -> dict[Signature, Ints]:
    """The atoms keep their order."""
    grouped = Ragged.grouped(predicates, atoms, len(names))
    return dict(zip(names, np.split(grouped.values, grouped.offsets[1:-1]), strict=False))
