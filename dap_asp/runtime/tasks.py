"""Work in a thread with a large stack. No failure of such work goes unnoticed."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from dap_asp.values.errors import Interrupted
from dap_asp.values.limits import MEGABYTE

T = TypeVar("T")
_STACK_BYTES = 64 * MEGABYTE  # Native code may recurse deeply, and some systems give threads half a megabyte.
_starting = threading.Lock()  # The size of stacks is a setting of the whole process.


@dataclass
class _Request:
    """The work for which tasks are started. Once that has failed, their failures are only consequences."""

    has_failed: bool = False


class Task(Generic[T]):
    """A function in a daemon thread. Unlike an executor's, it does not keep the process from exiting."""

    THREAD_NAME = "dap-asp task"
    request: ClassVar[_Request] = _Request()
    unread: ClassVar[dict["Task[Any]", Exception]] = {}

    def __init__(self, function: Callable[[], T]) -> None:
        self.done = threading.Event()
        self.owner = Task.request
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
            if isinstance(error, Exception) and not isinstance(error, Interrupted):
                Task.unread[self] = error
        self.done.set()

    def result(self) -> T:
        self.done.wait()
        Task.unread.pop(self, None)
        if self._error:
            raise self._error
        return self._outcome[0]

    def discard(self) -> None:
        """Says that the work is given up, so that it no longer matters how it ends."""
        self.owner = _Request(has_failed=True)


@contextmanager
def supervised() -> Iterator[None]:
    """The work inside does not succeed while a task has failed without anyone reading its result."""
    Task.request = request = _Request()
    try:
        yield
    except BaseException:
        request.has_failed = True
        raise
    while Task.unread:
        task, error = Task.unread.popitem()
        if not task.owner.has_failed:
            raise error
