"""Waits for work that cannot be interrupted, and gives it up at a limit of time or memory."""

import ctypes
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from functools import cache
from typing import Any, NamedTuple, TypeVar

from dap_asp.runtime.child import Child
from dap_asp.runtime.monitor import Message, Monitor, SilentMonitor
from dap_asp.runtime.tasks import Task
from dap_asp.values.errors import Abandoned, DebuggerError, Interrupted, Runaway
from dap_asp.values.limits import MEGABYTE

T = TypeVar("T")
_GRACE_SECONDS = 0.3
_UNMEASURED_SECONDS = 0.1  # most work ends before it is worth loading psutil


class Limits(NamedTuple):
    """With the words that messages use for the work and for its two settings."""

    seconds: float
    megabytes: float | None  # None for half the machine's
    activity: str
    time_setting: str
    memory_setting: str


class LimitPassed(Runaway):
    def __init__(self, activity: str, when: str, is_memory: bool = False) -> None:
        super().__init__(activity, when, is_memory)
        self.activity, self.when, self.is_memory = activity, when, is_memory

    def __str__(self) -> str:
        return f"{self.activity} was stopped {self.when}."


def release_freed_memory() -> None:
    """glibc keeps what one thread has freed from the others, so it would still count."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


@cache
def _half_of_the_memory() -> float:
    import psutil  # late, for start-up time

    return psutil.virtual_memory().total / 2 / MEGABYTE


class Watchdog:
    """The clock starts when it is made."""

    def __init__(self, limits: Limits, monitor: Monitor) -> None:
        self._limits = limits
        self._monitor = monitor
        self._start = time.monotonic()
        self.helper: Child | None = None  # its memory counts too
        self.message: Message = limits.activity

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def silent(self) -> "Watchdog":
        """Returns one with the same clock for the background, where it shows no progress and cannot be interrupted."""
        other = copy(self)
        other._monitor = SilentMonitor()
        return other

    def wait(self, done: threading.Event) -> None:
        activity = self._limits.activity
        try:
            self._monitor.wait(lambda timeout: done.wait(timeout) or self._check(), self.message)
        except LimitPassed:
            self._monitor.abandon()
            raise
        except Interrupted:
            if done.wait(_GRACE_SECONDS):
                raise
            self._monitor.abandon()
            raise Abandoned(f"{activity} was interrupted.") from None

    def wait_for_helper(self, done: threading.Event, message: str) -> None:
        """Work in another process can simply be killed, so this one need not end with it."""
        self._check()
        self._monitor.wait(lambda timeout: done.wait(timeout) or self._check(), message)

    def call(self, helper: Child, message: str, method: str, *arguments: object) -> Any:
        """Calls a method of the helper within the limits. A helper that passes one is killed."""
        self.helper, task = helper, Task(lambda: helper.call(method, *arguments))
        try:
            self.wait_for_helper(task.done, message)
        except DebuggerError:
            task.discard()
            helper.end()
            raise
        return task.result()

    def run(self, function: Callable[[], T]) -> T:
        task = Task(function)
        try:
            self.wait(task.done)
        except DebuggerError:
            task.discard()
            raise
        return task.result()

    def _check(self) -> bool:
        limits = self._limits
        if self.elapsed > limits.seconds:
            raise LimitPassed(limits.activity, f"after {limits.seconds:g} seconds ({limits.time_setting})")
        if self.elapsed > _UNMEASURED_SECONDS:
            import psutil  # late, for start-up time

            megabytes = limits.megabytes or _half_of_the_memory()
            used = psutil.Process().memory_info().rss
            if self.helper and self.helper.pid:
                with suppress(psutil.Error):  # it has ended
                    used += psutil.Process(self.helper.pid).memory_info().rss
            if used > megabytes * MEGABYTE:
                raise LimitPassed(limits.activity, f"at {megabytes:.0f} MB of memory ({limits.memory_setting})", True)
        return False
