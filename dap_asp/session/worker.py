"""The debugger in a process of its own, where clingo can crash or be given up without taking a front with it."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any, cast

from dap_asp.runtime.keeper import Keeper
from dap_asp.runtime.monitor import Monitor

if TYPE_CHECKING:  # for start-up time: only the worker imports clingo and numpy
    from dap_asp.session.debugger.debugger import Debugger


class Worker(Keeper):
    def __init__(self, monitor: Monitor) -> None:
        super().__init__("dap_asp.session.debugger.debugger:Debugger", "The worker process that runs clingo", monitor)

    @property
    def debugger(self) -> Debugger:
        return cast("Debugger", _Calls(self))


class _Calls:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker

    def __getattr__(self, method: str) -> Any:
        return partial(self._worker.call, method)
