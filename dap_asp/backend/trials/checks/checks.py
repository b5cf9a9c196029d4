"""The kinds of check: some answer set has these literals, none has, there are so many, or the optimum costs so much."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import clingo

from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.process import Trials
from dap_asp.backend.trials.runs import Run, Undecided, at_most
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import has_anonymous, tuple_of
from dap_asp.language.syntax.tree import NOT, RESERVED, Literal, Part
from dap_asp.values.words import counted

MOST_ANSWER_SETS = 100_000
TOO_MANY = f"it would take more than {MOST_ANSWER_SETS:,} answer sets to decide"
_ENOUGH_UNWANTED = 8


class Failure(NamedTuple):
    text: str
    distance: float = 1.0  # It is at most 1. Edits that come closer are worth combining.
    missing: Goal | None = None  # what some answer set should have
    unwanted: Goal | None = None  # what an answer set has, and none should have together
    answer: Sequence[str] | None = None  # what the missing or the unwanted answer set shows


class Check:
    def statements(self, number: int) -> str:
        """Returns what it needs in the program. `number` tells it from the other checks."""
        return ""

    def failure(self, trials: Trials, run: Run, number: int) -> Failure | None:
        """Raises `Undecided` if the run's limit is reached first."""
        raise NotImplementedError


def shown_by(run: Run, assumptions: Sequence[int] = (), **settings: str) -> list[str] | None:
    """Returns what some answer set shows, or None if there is none."""
    found: list[list[str]] = []

    def read(model: clingo.Model) -> None:
        found.append(
            [text for symbol in sorted(set(model.symbols(shown=True))) if RESERVED not in (text := str(symbol))]
        )

    if run.solve(assumptions, read, **settings).satisfiable is None:
        raise Undecided
    return found[0] if found else None


@dataclass
class Expect(Check):
    """Some answer set meets the goal."""

    goal: Goal

    def failure(self, trials: Trials, run: Run, number: int) -> Failure | None:
        if run.is_satisfiable(self.goal.assumptions(run)):
            return None
        text = f"no answer set has {self.goal}" if self.goal.values else "there is no answer set"
        return Failure(text, missing=self.goal)


@dataclass
class Grounds(Check):
    """The ground program has one of the atoms."""

    atoms: Sequence[str]

    def failure(self, trials: Trials, run: Run, number: int) -> Failure | None:
        if any(run.holds(run.scripts.symbol(one)) != run.false for one in self.atoms):
            return None
        return Failure(f"the ground program has none of {', '.join(self.atoms)}")


@dataclass
class Reject(Check):
    """No answer set meets the goal together with the body, which has the literals with variables."""

    goal: Goal
    body: tuple[Part, ...] = ()

    def _atoms(self) -> list[Literal]:
        """Returns the atoms whose values say how the body holds. The `_` under `not` have no one value."""
        literals = (part for part in self.body if isinstance(part, Literal) and part.is_atom)
        return [one for one in literals if not has_anonymous(one.term)]

    def statements(self, number: int) -> str:
        atoms = tuple_of(one.term for one in self._atoms())
        return f"{RESERVED}match{number}({atoms}) :- {'; '.join(map(str, self.body))}." if self.body else ""

    def failure(self, trials: Trials, run: Run, number: int) -> Failure | None:
        assumptions, values = self.goal.assumptions(run), self.goal.values
        if self.body:
            matches = run.atoms([Signature(f"{RESERVED}match{number}", 1)])
            if not (holding := run.true_among(matches, [*assumptions, run.any_of([one] for one in matches.values())])):
                return None
            match = min(holding)
            assumptions.append(matches[match])
            pairs = zip(match.arguments[0].arguments, self._atoms(), strict=True)
            values = (*((str(atom), literal.sign != NOT) for atom, literal in pairs), *values)
        if (answer := shown_by(run, assumptions)) is None:
            return None
        return Failure(f"an answer set has {Goal(values)}", unwanted=Goal(values), answer=answer)


@dataclass
class Count(Check):
    wanted: int
    project: str = "no"

    def failure(self, trials: Trials, run: Run, number: int) -> Failure | None:
        most = min(2 * self.wanted + _ENOUGH_UNWANTED, MOST_ANSWER_SETS + 1)
        if (found := run.count(most, project=self.project)) == most <= self.wanted:
            raise Undecided
        if found == self.wanted:
            return None
        verb = "has at least" if found == most else "has"
        text = f"it {verb} {counted(found, 'answer set')}, not {self.wanted:,}"
        distance = abs(found - self.wanted) / max(found, self.wanted)
        if found < self.wanted:
            return Failure(text, distance, missing=Goal())
        # Only if none is wanted is it known which answer set is too many.
        return Failure(text, distance, unwanted=Goal(), answer=None if self.wanted else shown_by(run))


@dataclass
class Cost(Check):
    wanted: list[int]

    def failure(self, trials: Trials, run: Run, number: int) -> Failure | None:
        if (cost := run.optimum()) is None:
            return Failure("there is no answer set", missing=Goal())
        if (best := cost or [0]) == self.wanted:
            return None
        text = f"the optimum costs {' '.join(map(str, best))}, not {' '.join(map(str, self.wanted))}"
        if [-one for one in best] == self.wanted:
            text += ". The cost of #maximize is the negated sum"
        if best > self.wanted:
            return Failure(text, 0.5, missing=Goal())
        return Failure(text, 0.5, unwanted=Goal(), answer=shown_by(run, opt_mode=at_most(cost)))
