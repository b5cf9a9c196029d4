"""The debugger in a process of its own, where clingo can crash or be given up without taking a front with it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, cast

from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.restarting import RestartingChild

if TYPE_CHECKING:  # for start-up time: only the worker imports clingo and numpy
    from dap_asp.session.debugger.debugger import Debugger


class Worker(RestartingChild):
    def __init__(self, monitor: Monitor) -> None:
        super().__init__("dap_asp.session.debugger.debugger:Debugger", "The worker process that runs clingo", monitor)

    @property
    def debugger(self) -> Debugger:
        return cast("Debugger", _Calls(self))


class _Calls:
    """Stands for the debugger, one of its parts, or a method."""

    def __init__(self, worker: Worker, *path: str) -> None:
        self._worker, self._path = worker, path

    def __getattr__(self, name: str) -> _Calls:
        return _Calls(self._worker, *self._path, name)

    def __call__(self, *arguments: object, **keywords: object) -> Any:
        return self._worker.call(".".join(self._path), *arguments, **keywords)
