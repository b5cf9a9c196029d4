"""The other answer sets, and how they differ."""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

import clingo
import numpy as np

from dap_asp.engine.arrays import Bools, Ints, distinct, where
from dap_asp.errors import Interrupted
from dap_asp.explain.costs import brief_cost
from dap_asp.explain.entries import Entry, paged
from dap_asp.grounding.program import GroundProgram
from dap_asp.results import AnswerSet, Enumeration
from dap_asp.solving.original import Model
from dap_asp.solving.search import until_interrupted
from dap_asp.source.ground_terms import in_term_order
from dap_asp.source.syntax import RESERVED
from dap_asp.stepping.announcements import unmet_wishes
from dap_asp.stepping.computation import Computation
from dap_asp.words import counted, listed, shortened

_LONGEST = 130
_AT_ONCE = 30


class Answers(NamedTuple):
    first: list[Bools]
    total: int
    is_exhausted: bool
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

    def entry(self, program: GroundProgram) -> Entry:
        amount = counted(self.total, "optimal answer set" if self.are_optimal else "answer set")
        heading = amount if self.is_exhausted else f"At least {amount}; the time for counting has ended"
        if not self.first:
            return Entry("There is no such answer set" if self.is_exhausted else "The solver found none in time")
        shown = [program.shown(true) for true in self.first]
        common = self.shared(program)
        entries = [Entry(text) for text in self._look_alikes(program, shown)]
        entries += [Entry(shortened(f"All listed show: {' '.join(common)}", _LONGEST))] if common else []
        numbered = list(enumerate(self.differences(program), 1))
        entries += paged(numbered, lambda pair: Entry(f"{pair[0]}: {pair[1]}"), _AT_ONCE)
        return Entry(heading, None, lambda: entries)

    def _look_alikes(self, program: GroundProgram, shown: Sequence[Ints]) -> list[str]:
        firsts, differing = dict[bytes, Bools](), np.zeros(len(self.first[0]), bool)
        for true, symbols in zip(self.first, shown, strict=True):
            differing |= true != firsts.setdefault(symbols.tobytes(), true)
        if not differing.any():
            return []
        instances = program.instances
        names = sorted(program.predicate_label(one) for one in distinct(instances.predicates[differing]).tolist())
        return [f"{'They' if len(firsts) == 1 else 'Some'} look alike, and differ only in the hidden {listed(names)}"]


def answers(computation: Computation, most: int) -> Answers:
    """Those that meet the expectation: the first `most`, and as many counted as `solveTimeout` allows."""
    program, solver = computation.program, computation.solver
    models, total, is_exhausted = list[Model](), 0, True
    has_terms = any(wish.is_term for wish in solver.expectation.required)

    def keep(model: clingo.Model) -> bool:
        nonlocal total
        total += 1
        if total <= most or has_terms:
            models.append(solver.original.kept(model))
        return True

    root = computation.advisor.inquiry(computation.tree.root)
    if not computation.advisor.verdict(root).off_course:
        with solver.alone(until_interrupted(computation.monitor, "Counting answer sets")) as give_up:
            is_exhausted = solver.original.enumerate(program, solver.expected(), keep, give_up)
    found = [model.interpretation(program) for model in models]
    if has_terms:  # the solver has no literals for them
        found = [true for true in found if not unmet_wishes(computation, true)]
        total = len(found)
    return Answers(found[:most], total, is_exhausted, computation.options.optimizes and bool(program.costs.priorities))


def enumeration(computation: Computation) -> Enumeration:
    """As clingo's `-n`, `--project` and `--opt-mode=optN` ask for."""
    program, solver, args = computation.program, computation.solver, computation.options.clingo
    most = args.models if args.models is not None else int(args.opt_mode != "optN")
    is_clingos = not (program.source.dialect or program.grounder.is_beyond_clingo)  # then it knows what is shown
    has_terms = any(wish.is_term for wish in solver.expectation.required)
    is_plain = is_clingos and not (program.costs.priorities or has_terms)
    found: list[tuple[Sequence[clingo.Symbol], Model | None]] = []

    def keep(model: clingo.Model) -> bool:
        found.append((model.symbols(shown=True), None if is_plain else solver.original.kept(model)))
        return len(found) != most

    is_exhausted, check = False, until_interrupted(computation.monitor, "Enumerating")
    with suppress(Interrupted), solver.alone(check, args.seconds) as give_up:
        is_exhausted = solver.original.enumerate(program, solver.expected(), keep, give_up, args.project)
    answer_sets = []
    for symbols, model in found:
        true = model.interpretation(program) if model else None
        if true is None or not unmet_wishes(computation, true):
            texts = set(map(str, symbols)) if true is None or is_clingos else program.symbols.texts(program.shown(true))
            atoms = in_term_order(text for text in texts if not text.startswith(RESERVED))
            answer_sets.append(AnswerSet(atoms, [] if true is None else program.cost(true)))
    return Enumeration(answer_sets, is_exhausted)
