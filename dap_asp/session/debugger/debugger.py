"""The one object that the fronts drive. Each of its parts is one family of methods."""

from collections.abc import Sequence

from dap_asp.backend.control.marker_writer import early_helper
from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.opening.inputs import read_inputs
from dap_asp.backend.opening.plain_run import PlainRun
from dap_asp.backend.opening.programs import open_program
from dap_asp.diagnosis.testing.runs import TestRun
from dap_asp.runtime.monitor import Monitor
from dap_asp.session.debugger.asking import Asking
from dap_asp.session.debugger.looking import Looking
from dap_asp.session.debugger.moving import Moving
from dap_asp.session.debugger.panes import Panes
from dap_asp.session.debugger.positions import Positions
from dap_asp.session.journal import Journal, restored
from dap_asp.session.launch import Launch
from dap_asp.stepping.saving.format import read_saved
from dap_asp.values.options import Options, PathLike
from dap_asp.values.places import Problem
from dap_asp.values.results import CaseResult, Findings, Profile


class Debugger(Moving, Looking, Panes, Positions, Asking):
    def __init__(self, monitor: Monitor) -> None:
        super().__init__(monitor)
        self._journal = Journal()

    def open(self, options: Options) -> None:
        """Load and ground a program. The first stop is made by `enter` or by `run`."""
        saved = read_saved(options.path(options.resume)) if options.resume else None
        with early_helper(map(options.path, options.files)):
            self._launch = Launch(read_inputs(options, self.monitor), self.monitor, saved)
        self.launch.report_warnings()

    def warnings(self) -> list[Problem]:
        return self.program.grounder.warnings

    def close(self) -> None:
        """End the work in the background."""
        self.console.examiner.close()
        self.computation.close()

    def ground_without_debugging(self, options: Options) -> list[Problem]:
        self._plain_run = PlainRun(options, self.monitor)
        return self._plain_run.warnings

    def solve_without_debugging(self) -> bool:
        return self._plain_run.solve()

    def profile(self, options: Options | None = None) -> Profile:
        """Of the program at hand, or of one that need not even ground."""
        grounder = (
            Grounder(open_program(options, self.monitor), options, self.monitor) if options else self.program.grounder
        )
        return grounder.profile()

    def test(self, options: Options, cases: Sequence[PathLike], reference: Sequence[PathLike]) -> list[CaseResult]:
        self._test_run = TestRun(options, cases, reference, self.monitor)
        return self._test_run.results()

    def test_findings(self) -> Findings | None:
        return self._test_run.findings()

    def write_journal(self) -> None:
        if self._launch:
            self._journal.write(self._launch)

    def restore(self, journal: list[bytes]) -> None:
        self._launch = restored(journal, self.monitor)
