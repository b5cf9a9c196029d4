"""Work on a whole program that has no stops: a plain run, a check, a profile, and test cases."""

from collections.abc import Sequence

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.opening.inputs import read_inputs
from dap_asp.backend.opening.plain_run import PlainRun
from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.opening.starting import Started
from dap_asp.diagnosis.profiles import profile_of
from dap_asp.diagnosis.testing import TestRun
from dap_asp.language.lints import findings_of
from dap_asp.language.merging import with_lints
from dap_asp.language.syntax.tree import Role
from dap_asp.runtime.tasks import Task
from dap_asp.session.checking import check, first_verdict, needs_instances, wants_near_miss
from dap_asp.session.debugger.part import DebuggerPart
from dap_asp.session.nearby import missing_input
from dap_asp.session.warnings import report_warnings
from dap_asp.values.errors import DebuggerError, Interrupted, TimeLimit
from dap_asp.values.options import Options, PathLike
from dap_asp.values.places import Problem
from dap_asp.values.results import CaseResult, CheckResult, Findings, Profile, Suspect


class Runs(DebuggerPart):
    def ground_without_debugging(self, options: Options) -> list[Problem]:
        self._plain_run = PlainRun(options, self.workspace.monitor)
        return self._plain_run.warnings

    def solve_without_debugging(self) -> bool:
        return self._plain_run.solve()

    def solve_first(self, options: Options) -> CheckResult | bool | None:
        """Returns what `first_verdict` does. `warnings` and `Debugger.open` go on from here."""
        monitor = self.workspace.monitor
        inputs = read_inputs(options, monitor)
        has_costs = any(one.rule.role is Role.WEAK for one in inputs.source.directives) or bool(inputs.source.families)
        self.workspace.started = started = Started(inputs, monitor, has_costs)
        # The lints use the time that clingo takes, but do not hold up its verdict.
        self._linting = Task(lambda: [finding.problem for finding in findings_of(inputs.source)])
        started.grounder.await_original()
        return None if needs_instances(started) else first_verdict(started, monitor)

    def warnings(self, reports: bool) -> list[Problem]:
        """Adds the lints to the warnings of the program that `solve_first` has begun. A launch reports them itself."""
        assert self.workspace.started
        grounder, options = self.workspace.started.grounder, self.workspace.started.inputs.options
        grounder.warnings = with_lints(grounder.warnings, self._linting.result())
        if reports:
            report_warnings(grounder, options, missing_input(grounder, options))
        return grounder.warnings

    def has_conflict(self) -> tuple[bool, bool]:
        """Says whether no answer set meets the expectation, and whether there is none at all."""
        verdicts, solver = self.computation.verdicts, self.computation.solver
        solver.seeks_near_misses = wants_near_miss(self.launch)
        try:
            verdict = verdicts.finished(verdicts.job(self.computation.tree.root))
        except TimeLimit as error:
            raise DebuggerError(str(error)) from None
        except Interrupted:
            if not self.stepper.settle_for_best():
                raise
            self.workspace.monitor.interrupt.clear()
            return False, False
        return verdict.has_conflict, bool(verdict.failed)

    def check(self) -> CheckResult:
        return check(self.launch, self.examiner)

    def profile(self, options: Options | None = None) -> Profile:
        """Profiles the program at hand, or one that need not even ground."""
        if options is None:
            launch = self.workspace.launch_so_far
            return profile_of(launch.program.grounder, launch.options)
        monitor = self.workspace.monitor
        return profile_of(Grounder(open_program(options, monitor), options, monitor), options)

    def test(self, options: Options, cases: Sequence[PathLike]) -> tuple[list[CaseResult], list[Problem]]:
        """Returns the verdicts and the warnings."""
        self._test_run = TestRun(options, cases, self.workspace.monitor)
        return self._test_run.results(), list(self._test_run.warnings)

    def test_findings(self) -> tuple[Findings | None, dict[str, list[Suspect]]]:
        """Returns those of all cases together, and the suspects of each failing case."""
        common = self._test_run.findings()
        return common, self._test_run.own_suspects(common) if common else {}
