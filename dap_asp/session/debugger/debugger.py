"""The one object that the fronts drive. Each of its parts answers one family of requests."""

from dap_asp.backend.control.marker_writer import early_helper
from dap_asp.backend.opening.inputs import read_inputs
from dap_asp.backend.opening.starting import Started
from dap_asp.runtime.monitor import Monitor
from dap_asp.session.debugger.moves import Moves
from dap_asp.session.debugger.panes import Panes
from dap_asp.session.debugger.part import Workspace
from dap_asp.session.debugger.positions import Positions
from dap_asp.session.debugger.questions import Questions
from dap_asp.session.debugger.runs import Runs
from dap_asp.session.debugger.views import Views
from dap_asp.session.journal import Journal, restored
from dap_asp.session.launch import Launch
from dap_asp.stepping.saving.format import read_saved
from dap_asp.values.options import Options
from dap_asp.values.places import Problem


class Debugger:
    def __init__(self, monitor: Monitor) -> None:
        self._workspace = workspace = Workspace(monitor)
        self._journal = Journal()
        self.moves = Moves(workspace)
        self.views = Views(workspace)
        self.panes = Panes(workspace)
        self.positions = Positions(workspace)
        self.questions = Questions(workspace)
        self.runs = Runs(workspace)

    def open(self, options: Options) -> None:
        """Loads and grounds a program. The first stop is made by `moves.enter` or by `moves.run`."""
        workspace, monitor = self._workspace, self._workspace.monitor
        saved = read_saved(options.path(options.resume)) if options.resume else None
        started, workspace.started = workspace.started, None
        with early_helper(() if started else map(options.path, options.files)):
            workspace.opened = launch = Launch(started or Started(read_inputs(options, monitor), monitor), saved)
        launch.report_warnings()

    def warnings(self) -> list[Problem]:
        return self._workspace.launch_so_far.program.grounder.warnings

    def close(self) -> None:
        """Ends the work in the background."""
        self._workspace.examiner.close()
        self._workspace.launch_so_far.computation.close()

    def write_journal(self) -> None:
        if self._workspace.opened:
            self._journal.write(self._workspace.opened)

    def restore(self, journal: list[bytes]) -> None:
        self._workspace.opened = restored(journal, self._workspace.monitor)
