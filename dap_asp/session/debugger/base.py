"""What the parts of the debugger share."""

from functools import cached_property

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.runtime.monitor import Monitor
from dap_asp.session.console.console import Console
from dap_asp.session.launch import Launch
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.stepper import Stepper
from dap_asp.values.errors import DebuggerError
from dap_asp.values.states import Stop


class Base:
    """Fronts are in another process, where they can call methods but cannot reach these attributes."""

    def __init__(self, monitor: Monitor) -> None:
        self.monitor = monitor
        self._launch: Launch | None = None

    @property
    def launch(self) -> Launch:
        if self._launch is None:
            raise DebuggerError("No program is being debugged.")
        return self._launch

    @cached_property
    def console(self) -> Console:
        return Console(self.launch)

    @property
    def stepper(self) -> Stepper:
        return self.launch.stepper

    @property
    def computation(self) -> Computation:
        return self.launch.computation

    @property
    def program(self) -> GroundProgram:
        return self.launch.program

    def _told(self, stop: Stop) -> Stop:
        self.launch.report_edits()
        return stop._replace(description=self.launch.description())
