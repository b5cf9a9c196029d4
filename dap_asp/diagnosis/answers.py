"""The other answer sets, and how they differ."""

from functools import reduce
from typing import NamedTuple

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.enumeration import AnswerCount, consequences, count
from dap_asp.engine.arrays import Bools, distinct, where
from dap_asp.explanation.costs import brief_cost
from dap_asp.explanation.entries import Entry, paged
from dap_asp.language.syntax.ground_terms import in_term_order
from dap_asp.stepping.computation import Computation
from dap_asp.values.words import counted, listed, shortened

_LONGEST = 130
_AT_ONCE = 30
_MOST_VARYING = 12


class Answers(NamedTuple):
    first: list[Bools]
    total: AnswerCount
    shown: AnswerCount | None  # of the different sets of shown atoms
    varying: list[str]  # what some answer sets show, but not all
    are_optimal: bool

    def differences(self, program: GroundProgram) -> list[str]:
        """For each: what it shows that not all do, or else the hidden atoms that tell it from one that looks alike."""
        shown = [frozenset(program.shown(true).tolist()) for true in self.first]
        common, texts = frozenset.intersection(*shown) if shown[1:] else frozenset(), []
        for true, symbols in zip(self.first, shown, strict=True):
            alike = [other for other, others in zip(self.first, shown, strict=True) if others == symbols]
            parts = [" ".join(program.sorted_names(np.array(sorted(symbols - common), int)))]
            if alike[1:]:
                hidden = program.sorted_names(where(true & ~np.logical_and.reduce(alike)))
                parts.append(f"(hidden: {' '.join(hidden) or 'none of them'})")
            cost = brief_cost(program, true)
            if not any(parts):
                parts = ["only what all show" if common else "no atoms"]
            text = shortened(" ".join(filter(None, parts)), _LONGEST)
            texts.append(f"{text}  (cost {cost})" if cost and not self.are_optimal else text)
        return texts

    def shared(self, program: GroundProgram) -> list[str]:
        """Returns what `differences` leaves out, because all that are listed show it."""
        shown = [program.shown(true) for true in self.first]
        return program.sorted_names(reduce(np.intersect1d, shown)) if len(shown) > 1 else []

    @property
    def heading(self) -> str:
        if not self.first:
            return "There is no such answer set" if self.total.is_exact else "The solver found none in time"
        amount = counted(self.total.number, "optimal answer set" if self.are_optimal else "answer set")
        return amount if self.total.is_exact else f"At least {amount}; there was no time to count them all"

    def entry(self, program: GroundProgram) -> Entry:
        entries = [Entry(text) for text in (self._on_hidden_atoms(program), self._on_varying()) if text]
        if shared := self.shared(program):
            entries.append(Entry(shortened(f"The listed ones all have: {' '.join(shared)}", _LONGEST)))
        numbered = list(enumerate(self.differences(program), 1))
        entries += paged(numbered, lambda pair: Entry(f"{pair[0]}: {pair[1]}"), _AT_ONCE)
        return Entry(self.heading, None, lambda: entries)

    def _on_hidden_atoms(self, program: GroundProgram) -> str:
        if not self.shown or self.shown.number >= self.total.number or not self.shown.is_exact:
            return ""
        firsts, differing = dict[bytes, Bools](), np.zeros(program.table.atom_count, bool)
        for true in self.first:
            differing |= true != firsts.setdefault(program.shown(true).tobytes(), true)
        predicates = distinct(program.instances.predicates[differing]).tolist()
        names = listed(sorted(map(program.predicate_label, predicates)))
        examples = f", such as those of {names}" if names else ""
        if self.shown.number == 1:
            return f"They all look alike, and differ only in hidden atoms{examples}"
        return f"They show {self.shown.number:,} different sets of atoms, and also differ in hidden atoms{examples}"

    def _on_varying(self) -> str:
        if not self.varying or self.total.number <= len(self.first):
            return ""
        return f"Across all of them, these vary: {shortened(listed(self.varying, _MOST_VARYING), _LONGEST)}"


def answers(computation: Computation, most: int) -> Answers:
    """Returns those that meet the expectation. Answer sets that look different are listed first."""
    program = computation.program
    are_optimal = computation.options.optimizes and bool(program.costs.priorities)
    if computation.verdicts.finished(computation.verdicts.job(computation.tree.root)).has_conflict:
        return Answers([], AnswerCount(0, True), None, [], are_optimal)
    models, total = count(computation.solver, most)
    shown, varying = None, []
    if total.number > 1 and not program.grounder.is_beyond_clingo:
        different, shown = count(computation.solver, most, project="show")
        if total.number > most and shown.number > 1:
            models = different
            some, every = (consequences(computation.solver, mode) for mode in ("brave", "cautious"))
            if some.is_exhausted and every.is_exhausted:
                varying = in_term_order(set(some.atoms).difference(every.atoms))
    return Answers([model.interpretation(program) for model in models], total, shown, varying, are_optimal)
