"""The other answer sets, and how they differ."""

from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

import clingo
import numpy as np

from dap_asp.backend.control.search import until_interrupted
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.original import Model
from dap_asp.engine.arrays import Bools, distinct, where
from dap_asp.explanation.costs import brief_cost
from dap_asp.explanation.entries import Entry, paged
from dap_asp.language.syntax.encoded_names import readable
from dap_asp.language.syntax.ground_terms import in_term_order
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.stepping.computation import Computation
from dap_asp.values.errors import DebuggerError, Interrupted
from dap_asp.values.results import AnswerSet, Consequences, Enumeration
from dap_asp.values.words import counted, listed, shortened

_LONGEST = 130
_AT_ONCE = 30
_MOST_VARYING = 12


class Count(NamedTuple):
    number: int
    is_exact: bool


class Answers(NamedTuple):
    first: list[Bools]
    total: Count
    shown: Count | None  # of the different sets of shown atoms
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
        return amount if self.total.is_exact else f"At least {amount}; the time for counting has ended"

    def entry(self, program: GroundProgram) -> Entry:
        entries = [Entry(text) for text in (self._on_hidden_atoms(program), self._on_varying()) if text]
        if shared := self.shared(program):
            entries.append(Entry(shortened(f"All listed show: {' '.join(shared)}", _LONGEST)))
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


def _count(computation: Computation, most: int, **settings: str) -> tuple[list[Model], Count]:
    """Returns the first answer sets, and as many counted as `solveTimeout` allows."""
    program, solver = computation.program, computation.solver
    models, number = list[Model](), 0
    # Projection tells two ways of showing one term apart.
    seen: set[int] | None = set() if "project" in settings and program.source.has_shown_terms else None

    def keep(model: clingo.Model) -> bool:
        nonlocal number
        if seen is not None:
            seen.add(hash(frozenset(model.symbols(shown=True))))
        if seen is None or len(seen) > number:
            number += 1
            models.extend([solver.original.kept(model)] if number <= most else [])
        return True

    with solver.alone(until_interrupted(computation.monitor, "Counting answer sets")) as give_up:
        is_exact = solver.original.enumerate(program, solver.expected(), keep, give_up, **settings)
    return models, Count(number, is_exact)


def answers(computation: Computation, most: int) -> Answers:
    """Returns those that meet the expectation. Answer sets that look different are listed first."""
    program = computation.program
    are_optimal = computation.options.optimizes and bool(program.costs.priorities)
    if computation.advisor.verdict(computation.advisor.inquiry(computation.tree.root)).off_course:
        return Answers([], Count(0, True), None, [], are_optimal)
    models, total = _count(computation, most)
    shown, varying = None, []
    if total.number > 1 and not program.grounder.is_beyond_clingo:
        different, shown = _count(computation, most, project="show")
        if total.number > most and shown.number > 1:
            models = different
            some, every = (consequences(computation, mode) for mode in ("brave", "cautious"))
            if some.is_exhausted and every.is_exhausted:
                varying = in_term_order(set(some.atoms).difference(every.atoms))
    return Answers([model.interpretation(program) for model in models], total, shown, varying, are_optimal)


def consequences(computation: Computation, mode: str, seconds: float | None = None) -> Consequences:
    """Returns what some answer set shows (`brave`), or what all show (`cautious`)."""
    program, solver = computation.program, computation.solver
    if program.grounder.is_beyond_clingo:
        raise DebuggerError(f"--enum-mode={mode} is not supported for this dialect or semantics. Write a query.")
    last: deque[Sequence[clingo.Symbol]] = deque([()], maxlen=1)
    with solver.alone(until_interrupted(computation.monitor, "Computing consequences"), seconds) as give_up:
        is_exhausted = solver.original.enumerate(
            program, solver.expected(), lambda model: last.append(model.symbols(shown=True)), give_up, enum_mode=mode
        )
    return Consequences(_visible(map(str, last[0])), is_exhausted)


def _visible(texts: Iterable[str]) -> list[str]:
    return in_term_order(text for text in set(map(readable, texts)) if not text.startswith(RESERVED))


def enumeration(computation: Computation) -> Enumeration:
    """Lists answer sets as clingo's `-n`, `--project`, `--enum-mode` and `--opt-mode` ask for."""
    program, solver, args = computation.program, computation.solver, computation.options.clingo
    most = args.models if args.models is not None else int(args.opt_mode != "optN")
    is_clingos = not (
        program.source.dialect.is_translated or program.grounder.is_beyond_clingo
    )  # Then it knows what is shown.
    is_plain = is_clingos and not program.costs.priorities
    found: list[tuple[Sequence[clingo.Symbol], Model | None]] = []

    def keep(model: clingo.Model) -> bool:
        found.append((model.symbols(shown=True), None if is_plain else solver.original.kept(model)))
        return len(found) != most

    is_exhausted, check = False, until_interrupted(computation.monitor, "Enumerating")
    with suppress(Interrupted), solver.alone(check, args.seconds) as give_up:
        is_exhausted = solver.original.enumerate(program, solver.expected(), keep, give_up, **args.enumeration)
    answer_sets = []
    for symbols, model in found:
        true = model.interpretation(program) if model else None
        texts = map(str, symbols) if true is None or is_clingos else program.symbols.texts(program.shown(true))
        answer_sets.append(AnswerSet(_visible(texts), [] if true is None else program.cost(true)))
    return Enumeration(answer_sets, is_exhausted)
