"""One input with its checks, and the verdict on a program for it."""

from collections.abc import Sequence
from typing import NamedTuple

from dap_asp.backend.trials.checks.checks import Check, Failure
from dap_asp.backend.trials.process import Trials
from dap_asp.backend.trials.runs import Run, Splice, Undecided


class Case(NamedTuple):
    program: int  # its index among the trials' programs
    checks: Sequence[Check]
    optimizes: bool = False  # Then only the optimal answer sets count.

    def grounded(self, trials: Trials, splices: Sequence[Splice], limit: int | None) -> Run:
        statements = "".join(check.statements(number) for number, check in enumerate(self.checks))
        return trials.new(self.program, limit).ground(splices, after=statements)

    def failure(self, trials: Trials, run: Run) -> Failure | None:
        """Raises `Undecided` if no check fails, and one is undecided."""
        if self.optimizes:
            run.keep_optimal()
        is_decided = True
        for number, check in enumerate(self.checks):
            try:
                if failure := check.failure(trials, run, number):
                    return failure
            except Undecided:
                is_decided = False
        if not is_decided:
            raise Undecided
        return None


class CaseVerdict(NamedTuple):
    failure: Failure | None
    is_decided: bool
    messages: list[str]  # of the grounder


def case_verdict(trials: Trials, case: Case) -> CaseVerdict:
    run = case.grounded(trials, (), None)
    try:
        return CaseVerdict(case.failure(trials, run), True, run.messages)
    except Undecided:
        return CaseVerdict(None, False, run.messages)
