"""What a program is wanted to do on one input. Each kind of check says how far a grounded program is from that."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import clingo

from dap_asp.backend.trials.editable import Draft, Run, Undecided
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.values.words import counted

MOST_ANSWER_SETS = 100_000
_ENOUGH_UNWANTED = 8
_FEW_LITERALS = 40

Answer = frozenset[str]


class Failure(NamedTuple):
    text: str
    distance: float = 1.0  # up to 1; edits that come closer are worth combining
    missing: Sequence[str] | None = None  # literals that some answer set should have
    unwanted: Sequence[str] | None = None  # the literals of one that should not be there
    answer: Sequence[str] | None = None  # what that one shows


class Check:
    watches_output = False

    def statements(self, number: int) -> str:
        """What it needs in the program. `number` tells it from the other checks."""
        return ""

    def failure(self, run: Run, number: int) -> Failure | None:
        raise NotImplementedError


def _witness(run: Run, model: clingo.Model, text: str) -> Failure:
    """The answer set as an unwanted one."""
    entries = [entry for entry in run.control.symbolic_atoms if not entry.is_fact]
    names = [(str(entry.symbol), model.contains(entry.symbol)) for entry in entries]
    literals = [name if is_true else f"not {name}" for name, is_true in names if RESERVED not in name]
    literals = [one for one in literals if len(literals) <= _FEW_LITERALS or not one.startswith("not ")]
    shown = [text for symbol in sorted(model.symbols(shown=True)) if RESERVED not in (text := str(symbol))]
    return Failure(text, unwanted=literals, answer=shown)


@dataclass
class Expect(Check):
    """Some answer set has these literals."""

    literals: Sequence[str] = ()

    def statements(self, number: int) -> str:
        opposites = (one[4:] if one.startswith("not ") else f"not {one}" for one in self.literals)
        return "".join(f"{RESERVED}miss({number}) :- {opposite}." for opposite in opposites)

    def assumptions(self, run: Run, number: int) -> list[int]:
        literal = run.literal(f"{RESERVED}miss({number})")
        return [-literal] if literal else []

    def failure(self, run: Run, number: int) -> Failure | None:
        if run.is_satisfiable(self.assumptions(run, number)):
            return None
        text = f"no answer set has {', '.join(self.literals)}" if self.literals else "there is no answer set"
        return Failure(text, missing=self.literals)


@dataclass
class Reject(Expect):
    """None has them."""

    def failure(self, run: Run, number: int) -> Failure | None:
        found: list[Failure] = []
        text = f"an answer set has {', '.join(self.literals)}"
        run.is_satisfiable(self.assumptions(run, number), lambda model: found.append(_witness(run, model, text)))
        return found[0]._replace(unwanted=self.literals) if found else None


@dataclass
class Shows(Expect):
    """Some answer set has the literals, and shows exactly these symbols."""

    symbols: Sequence[str] = ()
    watches_output = True
    _parsed: set[clingo.Symbol] = field(default_factory=set, repr=False)

    def assumptions(self, run: Run, number: int) -> list[int]:
        wanted = self._parsed = self._parsed or set(map(clingo.parse_term, self.symbols))
        with run.control.backend() as backend:
            wrong = backend.add_atom()
            for symbol in wanted | set(run.outputs):
                if symbol.type == clingo.SymbolType.Function and symbol.name.startswith(RESERVED):
                    continue
                shown = backend.add_atom() if symbol in wanted else wrong
                for condition in run.outputs.get(symbol, ()):
                    backend.add_rule([shown], condition)
                if symbol in wanted:
                    backend.add_rule([wrong], [-shown])
        return [*super().assumptions(run, number), -wrong]


@dataclass
class Count(Check):
    wanted: int

    def failure(self, run: Run, number: int) -> Failure | None:
        most = min(2 * self.wanted + _ENOUGH_UNWANTED, MOST_ANSWER_SETS + 1)
        if (found := run.count(most)) == most <= self.wanted:
            raise Undecided
        if found == self.wanted:
            return None
        amount = f"{'at least ' * (found == most)}{counted(found, 'answer set')}"
        failure = Failure(f"it has {amount}, not {self.wanted:,}", abs(found - self.wanted) / max(found, self.wanted))
        witnesses = [failure._replace(missing=())]
        run.solve(on_model=lambda model: witnesses.append(_witness(run, model, failure.text)))
        return witnesses[-1]._replace(distance=failure.distance) if found > self.wanted else witnesses[0]


@dataclass
class Cost(Check):
    wanted: list[int]

    def failure(self, run: Run, number: int) -> Failure | None:
        costs: list[list[int]] = []

        def improve(model: clingo.Model) -> bool:
            costs.append(model.cost)
            return bool(model.cost)

        result = run.solve(on_model=improve, models="0", opt_mode="opt")
        if not result.exhausted and not (costs and not costs[-1]):
            raise Undecided
        if not costs:
            return Failure("there is no answer set", missing=())
        if (best := costs[-1] or [0]) == self.wanted:
            return None
        text = f"the optimum costs {' '.join(map(str, best))}, not {' '.join(map(str, self.wanted))}"
        found = [Failure(text)]
        bound = ",".join(["enum", *map(str, costs[-1])])
        run.solve(on_model=lambda model: found.append(_witness(run, model, text)), opt_mode=bound)
        return found[-1]._replace(distance=0.5)


class View(NamedTuple):
    """The part of an answer set that a reference shows."""

    predicates: frozenset[tuple[str, int, bool]]
    has_terms: bool

    def atoms(self, run: Run) -> list[tuple[str, int]]:
        entries = (entry for one in self.predicates for entry in run.control.symbolic_atoms.by_signature(*one))
        return [(str(entry.symbol), entry.literal) for entry in entries if entry.literal]

    def answers(self, run: Run, known: frozenset[Answer] | None = None) -> list[Answer]:
        """All, or as far as a few that are not `known`."""
        atoms, found, others = self.atoms(run), dict[Answer, None](), set[Answer]()
        with run.control.backend() as backend:
            backend.add_project([literal for _, literal in atoms])

        def collect(model: clingo.Model) -> bool:
            terms = map(str, model.symbols(terms=True)) if self.has_terms else ()
            found[answer := frozenset([*(name for name, literal in atoms if model.is_true(literal)), *terms])] = None
            others.update([answer] if known is not None and answer not in known else [])
            return len(others) < _ENOUGH_UNWANTED

        result = run.solve((), collect, models=str(MOST_ANSWER_SETS + 1), project="no" if self.has_terms else "project")
        if not result.exhausted and not others:
            raise Undecided
        return list(found)


@dataclass
class Matches(Check):
    """The answer sets are a reference's."""

    view: View
    answers: frozenset[Answer]

    def failure(self, run: Run, number: int) -> Failure | None:
        found = self.view.answers(run, self.answers)
        unwanted, missing = [one for one in found if one not in self.answers], self.answers.difference(found)
        if not unwanted and not missing:
            return None
        distance = 1 - (len(found) - len(unwanted)) / (len(self.answers) + len(unwanted))
        if missing and len(unwanted) < _ENOUGH_UNWANTED:
            answer = min(missing, key=lambda one: (len(one), sorted(one)))
            text = "an answer set of the reference is missing"
            return Failure(text, distance, missing=self._literals(run, answer), answer=sorted(answer))
        text = "it has an answer set that the reference lacks"
        return Failure(text, distance, unwanted=self._literals(run, unwanted[0]), answer=sorted(unwanted[0]))

    def _literals(self, run: Run, answer: Answer) -> list[str]:
        atoms = sorted(name for name, _ in self.view.atoms(run))
        true = [name for name in sorted(answer) if name in atoms or not self.view.has_terms]
        return [*true, *(f"not {name}" for name in atoms if name not in answer)]


class Case(NamedTuple):
    draft: Draft
    checks: list[Check]
    externals: dict[str, str]
