"""What the parts of the debugger share."""

from functools import cached_property

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.opening.starting import Started
from dap_asp.explanation.entries import Folds
from dap_asp.runtime.monitor import Monitor
from dap_asp.session.examiner import Examiner
from dap_asp.session.launch import Launch
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.stepper import Stepper
from dap_asp.values.errors import DebuggerError
from dap_asp.values.states import Stop


class Workspace:
    """It holds the launch, and what has been worked out about it."""

    def __init__(self, monitor: Monitor) -> None:
        self.monitor = monitor
        self.started: Started | None = None  # by `check`, which may not need a launch
        self.opened: Launch | None = None
        self.folds = Folds()

    @property
    def launch_so_far(self) -> Launch:
        """Its table may still lack the rules that cannot apply in the empty state."""
        if self.opened is None:
            raise DebuggerError("No program is being debugged.")
        return self.opened

    @cached_property
    def examiner(self) -> Examiner:
        return Examiner(self.launch_so_far)


class DebuggerPart:
    """Fronts are in another process, where they can call methods but cannot reach attributes."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    @property
    def launch(self) -> Launch:
        """Waits until the table has all rules."""
        launch = self.workspace.launch_so_far
        launch.await_rules()
        return launch

    @property
    def stepper(self) -> Stepper:
        return self.launch.stepper

    @property
    def computation(self) -> Computation:
        return self.launch.computation

    @property
    def program(self) -> GroundProgram:
        return self.launch.program

    @property
    def examiner(self) -> Examiner:
        self.launch.await_rules()
        return self.workspace.examiner

    def _described(self, stop: Stop) -> Stop:
        launch = self.workspace.launch_so_far
        launch.report_edits()
        return stop._replace(description=launch.description())
