"""Work on a whole program that has no stops: a plain run, a check, a profile, and test cases."""

from collections.abc import Sequence

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.opening.plain_run import PlainRun
from dap_asp.backend.opening.programs import open_program
from dap_asp.diagnosis.profiles import profile_of
from dap_asp.diagnosis.testing.runs import TestRun
from dap_asp.session.checking import check
from dap_asp.session.debugger.part import DebuggerPart
from dap_asp.values.options import Options, PathLike
from dap_asp.values.places import Problem
from dap_asp.values.results import CaseResult, CheckResult, Findings, Profile


class Runs(DebuggerPart):
    def ground_without_debugging(self, options: Options) -> list[Problem]:
        self._plain_run = PlainRun(options, self.workspace.monitor)
        return self._plain_run.warnings

    def solve_without_debugging(self) -> bool:
        return self._plain_run.solve()

    def check(self) -> CheckResult:
        return check(self.launch, self.examiner)

    def profile(self, options: Options | None = None) -> Profile:
        """Profiles the program at hand, or one that need not even ground."""
        if options is None:
            launch = self.workspace.launch_so_far
            return profile_of(launch.program.grounder, launch.options)
        monitor = self.workspace.monitor
        return profile_of(Grounder(open_program(options, monitor), options, monitor), options)

    def test(self, options: Options, cases: Sequence[PathLike], reference: Sequence[PathLike]) -> list[CaseResult]:
        self._test_run = TestRun(options, cases, reference, self.workspace.monitor)
        return self._test_run.results()

    def test_findings(self) -> Findings | None:
        return self._test_run.findings()
