"""Counts and lists the answer sets that meet the expectation."""

from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import clingo

from dap_asp.backend.control.search import until_interrupted
from dap_asp.backend.solving.original import Model
from dap_asp.backend.solving.solver import Solver
from dap_asp.language.syntax.encoded_names import readable
from dap_asp.language.syntax.ground_terms import in_term_order
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.values.clingo_args import ClingoArgs
from dap_asp.values.errors import DebuggerError, Interrupted
from dap_asp.values.results import AnswerSet, Consequences, Enumeration


class AnswerCount(NamedTuple):
    number: int
    is_exact: bool


def count(solver: Solver, most: int, **settings: str) -> tuple[list[Model], AnswerCount]:
    """Returns the first answer sets, and as many counted as `solveTimeout` allows."""
    program = solver.program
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

    with solver.alone(until_interrupted(program.monitor, "Counting answer sets")) as give_up:
        is_exact = solver.original.enumerate(program, solver.expected(), keep, give_up, **settings)
    return models, AnswerCount(number, is_exact)


def consequences(solver: Solver, mode: str, seconds: float | None = None) -> Consequences:
    """Returns what some answer set shows (`brave`), or what all show (`cautious`)."""
    program = solver.program
    if program.grounder.is_beyond_clingo:
        raise DebuggerError(f"--enum-mode={mode} is not supported for this dialect or semantics. Write a query.")
    last: deque[Sequence[clingo.Symbol]] = deque([()], maxlen=1)
    with solver.alone(until_interrupted(program.monitor, "Computing consequences"), seconds) as give_up:
        is_exhausted = solver.original.enumerate(
            program, solver.expected(), lambda model: last.append(model.symbols(shown=True)), give_up, enum_mode=mode
        )
    return Consequences(_visible(map(str, last[0])), is_exhausted)


def _visible(texts: Iterable[str]) -> list[str]:
    return in_term_order(text for text in set(map(readable, texts)) if not text.startswith(RESERVED))


def enumeration(solver: Solver, args: ClingoArgs) -> Enumeration:
    """Lists answer sets as clingo's `-n`, `--project`, `--enum-mode` and `--opt-mode` ask for."""
    program = solver.program
    most = args.models if args.models is not None else int(args.opt_mode != "optN")
    is_clingos = not (
        program.source.dialect.is_translated or program.grounder.is_beyond_clingo
    )  # Then it knows what is shown.
    is_plain = is_clingos and not program.costs.priorities
    found: list[tuple[Sequence[clingo.Symbol], Model | None]] = []

    def keep(model: clingo.Model) -> bool:
        found.append((model.symbols(shown=True), None if is_plain else solver.original.kept(model)))
        return len(found) != most

    is_exhausted, check = False, until_interrupted(program.monitor, "Enumerating")
    with suppress(Interrupted), solver.alone(check, args.seconds) as give_up:
        is_exhausted = solver.original.enumerate(program, solver.expected(), keep, give_up, **args.enumeration)
    answer_sets = []
    for symbols, model in found:
        true = model.interpretation(program) if model else None
        texts = map(str, symbols) if true is None or is_clingos else program.symbols.texts(program.shown(true))
        answer_sets.append(AnswerSet(_visible(texts), [] if true is None else program.cost(true)))
    return Enumeration(answer_sets, is_exhausted)
