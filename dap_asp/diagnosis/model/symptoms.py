"""What is wrong with a program, in a form that trials can check."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from dap_asp.backend.trials.checks.cases import Case
from dap_asp.backend.trials.checks.checks import Check, Cost
from dap_asp.backend.trials.checks.references import Matches
from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.runs import EditableProgram
from dap_asp.language.program import Program

NO_ANSWER_SET = "no answer set"


@dataclass(frozen=True)
class Symptom:
    source: Program
    programs: list[EditableProgram]  # The first is the source's.
    cases: list[Case]  # A repair has to pass them all. The first is the source's, and fails.
    achievement: str  # what a repair does, such as "gives an answer set"
    seconds: float  # that grounding takes
    wanted: Goal | None = None  # No answer set meets it.
    unwanted: Goal | None = None  # An answer set meets it.
    fixed: Collection[str] = ()  # the paths of the files that may not be edited
    is_editable: bool = True

    @property
    def checks(self) -> Sequence[Check]:
        return self.cases[0].checks

    @property
    def has_reference(self) -> bool:
        return any(isinstance(one, Matches) for one in self.checks)

    @property
    def is_about_costs(self) -> bool:
        return self.cases[0].optimizes or any(isinstance(one, Cost) for one in self.checks)

    @property
    def name(self) -> str:
        """Some features weigh differently for each."""
        if self.wanted is None:
            return "a wrong number" if self.unwanted is None else "an unwanted answer set"
        return NO_ANSWER_SET if self.wanted.is_empty else "a missing answer set"
