"""Compares a program with a reference on what the reference shows. Enumerating is the last resort."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import dataclass

import clingo

from dap_asp.backend.control.search import configure
from dap_asp.backend.trials.checks.checks import MOST_ANSWER_SETS, Check, Failure
from dap_asp.backend.trials.checks.equivalence import GroundRules, difference
from dap_asp.backend.trials.goals import Goal, exactly
from dap_asp.backend.trials.process import Trials
from dap_asp.backend.trials.runs import Run, Undecided
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.signatures import Signature

_SAMPLE = 12
_MOST_SHRINKING_CALLS = 200

Answer = frozenset[clingo.Symbol]


def _compared(run: Run, reference: Run) -> dict[clingo.Symbol, int]:
    """What one program shows as a term, the other may show as an atom."""
    predicates = set(_shown_predicates(reference))
    if not reference.program.settings.has_shown_terms:
        outputs = run.outputs(predicates, with_terms=True)
        if not run.grounding.terms.conditions:
            return outputs
        return {symbol: literal for symbol, literal in outputs.items() if predicate_of(str(symbol)) in predicates}
    of_terms = {predicate_of(str(term)) for term in reference.grounding.terms.conditions}
    return run.outputs(predicates | of_terms.intersection(_shown_predicates(run)), with_terms=True)


def _shown_predicates(run: Run) -> Iterable[Signature]:
    return run.signatures() if run.program.shown is None else run.program.shown


class _Side:
    """One of the two programs, with the literals of what is compared."""

    def __init__(self, run: Run, reference: Run) -> None:
        self.run, self.literals = run, _compared(run, reference)
        self.facts = frozenset(symbol for symbol, literal in self.literals.items() if literal == -run.false)
        self.open = {symbol: literal for symbol, literal in self.literals.items() if symbol not in self.facts}
        with run.control.backend() as backend:
            backend.add_project(list(self.open.values()))

    def has(self, answer: Answer) -> bool:
        return self.run.is_satisfiable(exactly(self.run, self.literals, answer))

    def each(self, most: int, read: Callable[[clingo.Model], None], **settings: str) -> bool:
        """Says whether the answer sets that were read are all."""
        project = "project" if self.open else "no"
        result = self.run.solve((), read, models=str(most if self.open else 1), project=project, **settings)
        if result.satisfiable is None:
            raise Undecided
        return result.exhausted or not self.open

    def answer(self, model: clingo.Model) -> Answer:
        return self.facts.union(symbol for symbol, literal in self.open.items() if model.is_true(literal))

    def sample(self) -> tuple[list[Answer], bool]:
        """Returns some answer sets that differ widely, and whether they are all."""
        found: list[Answer] = []
        if self.each(_SAMPLE, lambda model: found.append(self.answer(model))):
            return found, True
        for sign in ("pos", *["rnd"] * (_SAMPLE // 2)):
            configure(self.run.control, solver_sign_def=sign, solver_forget_on_step="signs")
            self.run.solve((), lambda model: found.append(self.answer(model)))
        configure(self.run.control, solver_sign_def="asp", solver_forget_on_step="no")
        return list(dict.fromkeys(found)), False

    def goal(self, answer: Answer) -> Goal:
        symbols = sorted(answer.union(self.open) - (self.facts & answer))
        return Goal(tuple((str(symbol), symbol in answer) for symbol in symbols))


@dataclass
class Matches(Check):
    """The answer sets are those of the program with this index among the trials'."""

    reference: int
    optimizes: bool = False

    def _grounded(self, trials: Trials, observer: GroundRules | None = None) -> Run:
        run = trials.new(self.reference)
        if observer:
            run.control.register_observer(observer)
        run.ground()
        if self.optimizes:
            run.keep_optimal()
        return run

    def _kept(self, trials: Trials) -> tuple[_Side, list[Answer], bool]:
        """The reference is grounded once for all trials."""
        if (key := ("reference", self.reference)) not in trials.kept:
            run = self._grounded(trials)
            side = _Side(run, run)
            trials.kept[key] = side, *side.sample()
        kept: tuple[_Side, list[Answer], bool] = trials.kept[key]
        return kept

    def failure(self, trials: Trials, run: Run, number: int) -> Failure | None:
        theirs, wanted, are_all = self._kept(trials)
        mine = _Side(run, theirs.run)
        own, are_all_mine = mine.sample()
        missing = [one for one in wanted if one not in own and (are_all_mine or not mine.has(one))]
        unwanted = [one for one in own if one not in wanted and (are_all or not theirs.has(one))]
        differences = [*(_difference(one, own) for one in missing), *(_difference(one, wanted) for one in unwanted)]
        distance = sum(differences) / max(len(wanted) + len(own), 1)
        if not (missing or unwanted or (are_all and are_all_mine)):
            missing, unwanted = self._by_translation(trials, run, theirs.run) or _by_enumeration(mine, theirs)
            distance = 1 / (len(wanted) + len(own) + 1)
            if not are_all:  # The next edit is likely to fail on the same one.
                wanted[:0] = missing
        if not missing and not unwanted:
            return None
        answer = min(missing or unwanted, key=lambda one: (len(one), sorted(one)))
        texts = list(map(str, sorted(answer)))
        if missing:
            return Failure(
                "an answer set of the reference is missing", distance, missing=mine.goal(answer), answer=texts
            )
        goal = mine.goal(answer) if run.limit else _what_is_wrong(theirs, answer)
        return Failure("it has an answer set that the reference lacks", distance, unwanted=goal, answer=texts)

    def _by_translation(self, trials: Trials, run: Run, reference: Run) -> tuple[list[Answer], list[Answer]] | None:
        """Returns the missing and the unwanted answer sets, of which it finds at most one."""
        if self.optimizes or run.program.settings.theory:
            return None
        rules = GroundRules(), GroundRules()
        again = Run(run.program, run.scripts, run.limit)
        again.control.register_observer(rules[0])
        sides = _Side(again.ground(run.splices), reference), _Side(self._grounded(trials, rules[1]), reference)
        sides[1].run.limit = run.limit
        copies = [copy(one) for one in rules]
        for one in copies:  # The translations are observed too, and are no part of the programs.
            one.rules = list(one.rules)
        is_decided = True
        for side, other, other_rules in ((sides[1], sides[0], copies[0]), (sides[0], sides[1], copies[1])):
            literal = difference(side.run, side.literals, other_rules, other.literals, other.run.false)
            is_decided &= literal is not None
            if literal and (true := side.run.true_among(side.open, [literal])) is not None:
                found = [side.facts.union(true)]
                return (found, []) if side is sides[1] else ([], found)
        return ([], []) if is_decided else None


def _difference(answer: Answer, others: Sequence[Answer]) -> float:
    """Returns the share of symbols in which it differs from the nearest other. So half a repair shows as progress."""
    return min((len(answer ^ other) / len(answer | other) for other in others), default=1)


def _by_enumeration(mine: _Side, theirs: _Side) -> tuple[list[Answer], list[Answer]]:
    """Each answer set is kept as one bit for each symbol that is not a fact of both programs."""
    common = mine.facts & theirs.facts
    symbols = sorted((mine.literals.keys() | theirs.literals.keys()) - common)

    def all_of(side: _Side) -> tuple[set[int], bool]:
        bits = [(1 << index, side.literals[symbol]) for index, symbol in enumerate(symbols) if symbol in side.literals]
        found: set[int] = set()
        are_all = side.each(
            MOST_ANSWER_SETS + 1, lambda model: found.add(sum(bit for bit, one in bits if model.is_true(one)))
        )
        return found, are_all

    def first(some: set[int]) -> list[Answer]:
        numbers = sorted(some)[:1]
        return [common.union(symbol for index, symbol in enumerate(symbols) if one >> index & 1) for one in numbers]

    (own, are_all_mine), (wanted, are_all) = all_of(mine), all_of(theirs)
    missing, unwanted = first(wanted - own) if are_all_mine else [], first(own - wanted) if are_all else []
    if not (missing or unwanted or (are_all and are_all_mine)):
        raise Undecided
    return missing, unwanted


def _what_is_wrong(reference: _Side, answer: Answer) -> Goal:
    """Returns few literals of an unwanted answer set that no answer set of the reference has together."""
    run = reference.run
    if impossible := sorted(answer.difference(reference.literals)):
        return Goal(((str(impossible[0]), True),))
    if lacking := sorted(reference.facts - answer):
        return Goal(((str(lacking[0]), False),))
    literals = {symbol: literal if symbol in answer else -literal for symbol, literal in reference.open.items()}
    # The false atoms are dropped first, as true ones say more.
    needed, rest = list[clingo.Symbol](), sorted(literals, key=lambda symbol: (symbol in answer, symbol))
    step = max(len(literals) - len(answer - reference.facts), 1)
    for _ in range(_MOST_SHRINKING_CALLS):
        if not rest:
            break
        if not run.is_satisfiable([literals[one] for one in (*needed, *rest[step:])]):
            rest = [one for one in rest[step:] if literals[one] in run.core]
        elif (step := min(step, len(rest))) > 1:
            step //= 2
        else:
            needed.append(rest.pop(0))
    return Goal(tuple((str(symbol), symbol in answer) for symbol in sorted([*needed, *rest])))
