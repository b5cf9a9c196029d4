"""Runs groundings in threads, and gives up on them at the time or memory limit."""

import ctypes
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

from dap_asp.errors import Interrupted, Runaway
from dap_asp.limits import MEGABYTE
from dap_asp.monitor import Monitor

T = TypeVar("T")
_STACK_BYTES = 64 * MEGABYTE  # clingo recurses into terms, and some systems give threads half a megabyte
_GRACE_SECONDS = 0.3
_UNMEASURED_SECONDS = 0.1  # most groundings end before it is worth loading psutil


class Limits(NamedTuple):
    seconds: float
    megabytes: float | None  # None for half the machine's


class LimitPassed(Runaway):
    def __init__(self, when: str) -> None:
        super().__init__(when)
        self.when = when

    def __str__(self) -> str:
        return f"Grounding was stopped {self.when}."


def release_freed_memory() -> None:
    """glibc keeps what one thread has freed from the others, so a dropped grounding would still count."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


class Task(Generic[T]):
    """A function in a daemon thread. Unlike an executor's, it does not keep the process from exiting."""

    THREAD_NAME = "dap-asp task"

    def __init__(self, function: Callable[[], T]) -> None:
        self.done = threading.Event()
        self._outcome: list[T] = []
        self._error: BaseException | None = None
        previous = threading.stack_size(_STACK_BYTES)
        try:
            threading.Thread(target=self._run, args=(function,), name=self.THREAD_NAME, daemon=True).start()
        finally:
            threading.stack_size(previous)

    def _run(self, function: Callable[[], T]) -> None:
        try:
            self._outcome.append(function())
        except BaseException as error:
            self._error = error
        self.done.set()

    def result(self) -> T:
        self.done.wait()
        if self._error:
            raise self._error
        return self._outcome[0]


class Watchdog:
    """The clock starts when it is made."""

    def __init__(self, limits: Limits, monitor: Monitor, clock: Callable[[], float]) -> None:
        self._limits = limits
        self._monitor = monitor
        self._clock, self._start = clock, clock()
        self.helper: int | None = None  # a process whose memory counts too

    @property
    def elapsed(self) -> float:
        return self._clock() - self._start

    def wait(self, done: threading.Event) -> None:
        try:
            self._monitor.wait(lambda timeout: done.wait(timeout) or self._check(), "Grounding")
        except Interrupted:
            if done.wait(_GRACE_SECONDS):
                raise
            raise Runaway("Grounding was interrupted.") from None

    def run(self, function: Callable[[], T]) -> T:
        task = Task(function)
        self.wait(task.done)
        return task.result()

    def _check(self) -> bool:
        seconds, megabytes = self._limits
        if self.elapsed > seconds:
            raise LimitPassed(f"after {seconds:g} seconds (`groundTimeout`)")
        if self.elapsed > _UNMEASURED_SECONDS:
            import psutil

            megabytes = megabytes or psutil.virtual_memory().total / 2 / MEGABYTE
            used = psutil.Process().memory_info().rss
            with suppress(psutil.Error):  # it has ended
                used += psutil.Process(self.helper).memory_info().rss if self.helper else 0
            if used > megabytes * MEGABYTE:
                raise LimitPassed(f"at {megabytes:.0f} MB of memory (`memoryLimit`)")
        return False
