"""Work in a thread with a large stack."""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from dap_asp.limits import MEGABYTE

T = TypeVar("T")
_STACK_BYTES = 64 * MEGABYTE  # native code may recurse deeply, and some systems give threads half a megabyte
_starting = threading.Lock()  # the size of stacks is a setting of the whole process


class Task(Generic[T]):
    """A function in a daemon thread. Unlike an executor's, it does not keep the process from exiting."""

    THREAD_NAME = "dap-asp task"

    def __init__(self, function: Callable[[], T]) -> None:
        self.done = threading.Event()
        self._outcome: list[T] = []
        self._error: BaseException | None = None
        with _starting:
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
