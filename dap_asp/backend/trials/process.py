"""Runs edited programs in a child process, since an edit can make a grounding endless."""

import math
import os
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar

from dap_asp.backend.control.evaluator import grounding_limits
from dap_asp.backend.control.scripts import Scripts
from dap_asp.backend.control.search import clingo_failure
from dap_asp.backend.trials.runs import EditableProgram, Run
from dap_asp.runtime.child import Child
from dap_asp.runtime.monitor import Monitor, SilentMonitor
from dap_asp.runtime.watchdog import Watchdog
from dap_asp.values.errors import Interrupted
from dap_asp.values.options import Options

P = ParamSpec("P")
T = TypeVar("T")


class Trials:
    """The child's side. It has one program for each case."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def load(self, programs: list[EditableProgram], cwd: str) -> None:
        self.programs, self._cwd = programs, cwd
        self._scripts: dict[int, Scripts] = {}
        self.kept: dict[object, Any] = {}  # what one trial leaves for the next

    def new(self, index: int = 0, limit: int | None = None) -> Run:
        """Returns a run that is not grounded yet."""
        if index not in self._scripts:
            scripts = Scripts(self.programs[index].settings, self._monitor)
            scripts.load(self._cwd)
            self._scripts[index] = scripts
        self._runs.append(Run(self.programs[index], self._scripts[index], limit))
        return self._runs[-1]

    def apply(self, function: Callable[..., T], arguments: tuple[object, ...]) -> tuple[T, int]:
        """Returns the function's result, and the work of the runs that it has made."""
        self._runs: list[Run] = []
        try:
            return function(self, *arguments), sum(run.work for run in self._runs)
        except RuntimeError as error:
            raise clingo_failure(error) from None


class TrialProcess:
    """The parent's side. A child that passes a limit is killed, and the next trial starts another."""

    def __init__(self, programs: list[EditableProgram], options: Options, monitor: Monitor) -> None:
        self._programs, self._options, self._monitor = programs, options, monitor
        self.last_work = 0  # See `Run.work`.
        self._child: Child | None = None
        self._is_loaded = self._is_closed = False

    def start(self) -> Child:
        """It may be called early, so that the child imports while its parent works."""
        if self._is_closed:
            raise Interrupted
        if self._child is None or not self._child.is_alive:
            name, path = "The process that tries programs", self._monitor.caller_path
            self._child, self._is_loaded = Child(f"{__name__}:Trials", name, SilentMonitor(), path=path), False
        return self._child

    def run(
        self, message: str, seconds: float, function: Callable[Concatenate[Trials, P], T], *args: P.args, **_: P.kwargs
    ) -> T:
        """Calls a function of a module in the child. Raises `LimitPassed` at a limit of time or memory."""
        child, limits = self.start(), grounding_limits(self._options)._replace(activity=message)
        if not self._is_loaded:
            cwd = os.path.abspath(self._options.cwd)
            Watchdog(limits._replace(seconds=math.inf), self._monitor).call(child, message, "load", self._programs, cwd)
            self._is_loaded = True
        watchdog = Watchdog(limits._replace(seconds=min(seconds, limits.seconds)), self._monitor)
        outcome: tuple[T, int] = watchdog.call(child, message, "apply", function, args)
        self.last_work = outcome[1]
        return outcome[0]

    def replace(self, programs: list[EditableProgram]) -> None:
        """The child forgets the earlier programs, and what it has kept of them."""
        self._programs, self._is_loaded = programs, False

    def close(self) -> None:
        """It may be called from any thread."""
        self._is_closed = True
        if child := self._child:
            child.end()
