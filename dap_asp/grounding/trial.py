"""Trial groundings in a process of their own, for callers whose process has to outlive an endless one."""

import gc
import time
import weakref
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from operator import methodcaller
from typing import Any

from dap_asp.errors import DebuggerError, Runaway
from dap_asp.grounding.children import Child, serve_parent
from dap_asp.grounding.controls import Grounding
from dap_asp.grounding.grounder import Grounder
from dap_asp.grounding.scripts import Scripts
from dap_asp.grounding.watchdog import Limits, Task
from dap_asp.monitor import Monitor
from dap_asp.source.program import Program


class Trials:
    """Each method raises if its grounding passes a limit. Other errors are left to the real grounding."""

    def __init__(self, source: Program, externals: Mapping[str, str], limits: Limits, monitor: Monitor) -> None:
        self._opening = methodcaller("open", source, dict(externals), limits)
        self._monitor = monitor
        self._children: list[Child] = []
        self._idle: list[Child] = []
        self._since: float | None = None
        self._spent = 0.0
        weakref.finalize(self, _end_all, self._children)

    def clock(self) -> float:
        """It stands still during a trial, which keeps its own time."""
        return (self._since or time.monotonic()) - self._spent

    def original(self) -> None:
        self._try("original")

    def markers(self, extras: Sequence[str]) -> None:
        self._try("markers", extras)

    def scratch(self, texts: Sequence[str]) -> None:
        self._try("scratch", texts)

    def other_program(self, source: Program, extra: str) -> None:
        self._try("other_program", source, extra)

    def close(self) -> None:
        """A later trial starts a new process."""
        self._idle.clear()
        _end_all(self._children)

    def _try(self, method: str, *arguments: object) -> None:
        self._since = start = time.monotonic()
        jobs = [methodcaller(method, *arguments)]
        if self._idle:
            child = self._idle.pop()
        else:
            self._children.append(child := Child(__name__))
            jobs.insert(0, self._opening)
        try:
            task = Task(lambda: list(map(child.do, jobs)))
            self._monitor.wait(task.done.wait, "Grounding")
            task.result()
        except BaseException:
            child.end()
            raise
        finally:
            self._spent += time.monotonic() - start
            self._since = None
        self._idle.append(child)


def _end_all(children: list[Child]) -> None:
    while children:
        children.pop().end()


class _Understudy:
    """The child's side of `Trials`."""

    def open(self, source: Program, externals: Mapping[str, str], limits: Limits) -> None:
        self._settings = source, externals, limits
        self._scratch: tuple[list[str], Grounding] | None = None

    @cached_property
    def _grounder(self) -> Grounder:
        """Not made by `open`, so that a failure meets each later trial as the same error."""
        return Grounder(*self._settings, Monitor())

    def original(self) -> None:
        self._grounder.ground_only_original()

    def markers(self, extras: Sequence[str]) -> None:
        self._grounder.ground_only_markers(extras)

    def scratch(self, texts: Sequence[str]) -> None:
        """Goes on with the last grounding if the texts continue it."""
        last, self._scratch = self._scratch, None
        done, grounding = last if last and last[0] == texts[:-1] else ([], self._grounder.scratch())
        self._grounder.watchdog().run(lambda: list(map(grounding.ground, texts[len(done) :])))
        self._scratch = list(texts), grounding

    def other_program(self, source: Program, extra: str) -> None:
        scripts = Scripts(source.scripts, Monitor())
        self._grounder.watchdog().run(scripts.load)
        self._grounder.watchdog().run(lambda: Grounding(source, scripts).ground_program(extra))


def main() -> None:
    understudy = _Understudy()

    def work(job: Callable[[_Understudy], Any]) -> None:
        try:
            job(understudy)
        except DebuggerError as error:
            if isinstance(error, Runaway):
                raise

    gc.enable()
    serve_parent(work)
