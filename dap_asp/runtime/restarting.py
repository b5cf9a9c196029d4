"""An object in a child process that is replaced when it dies, or has to be given up.

The object sends a journal through `Monitor.remember` whenever its `write_journal` is called, which is after
each call. A new process gets the entries through the object's `restore`.
"""

import os
import shutil
from collections.abc import Callable
from typing import Any

from dap_asp.runtime.child import Child
from dap_asp.runtime.folders import new_folder
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.errors import DebuggerError, Died, Interrupted, Lost


class RestartingChild:
    def __init__(self, target: str, name: str, monitor: Monitor) -> None:
        """The process starts at once, so that it imports while its caller does."""
        self.monitor = monitor
        self.on_death: Callable[[], None] = lambda: None  # called in another thread
        self._target, self._name = target, name
        self._folder: str | None = None
        self._is_retired = False
        self._child: Child | None = self._start()

    def _start(self) -> Child:
        if self._is_retired:
            raise DebuggerError(f"{self._name} has been ended.")
        try:
            self._folder = new_folder()  # a killed process cannot remove its own files
        except OSError as error:
            raise DebuggerError(f"{self._name} cannot be started: {error.strerror}.") from None
        return Child(self._target, self._name, self.monitor, self._folder, lambda: self.on_death())

    def call(self, method: str, *arguments: object, **keywords: object) -> Any:
        if death := self.unreported_death():
            self.monitor.output(str(death), "warning")
        child = self._child or self._restored()
        child.monitor = self.monitor
        try:
            return child.call(method, *arguments, **keywords)
        except DebuggerError:
            raise
        except BaseException:  # such as Ctrl-C: the outcome that is still to come would be taken for the next one
            child.kill()
            raise
        finally:
            if not child.is_alive:
                self.close()

    def unreported_death(self) -> Died | None:
        """That of a process which ended between two calls."""
        if self._child is None or self._child.is_alive:
            return None
        death = self._child.death()
        self.close()
        return death

    def _restored(self) -> Child:
        self._child = child = self._start()
        try:
            if self.monitor.journal:
                child.call("restore", self.monitor.journal)
        except BaseException as error:
            self.close()
            if not isinstance(error, DebuggerError) or isinstance(error, Interrupted):
                raise
            self.monitor.journal.clear()
            raise Lost(f"The computation cannot be restored. {error}") from None
        return child

    def retire(self, waits: bool) -> None:
        """For good. Another thread may still be in a call."""
        self._is_retired = True
        self.close(waits)

    def close(self, waits: bool = True) -> None:
        """A later call starts a new process. Freeing a large one takes longer than a caller that exits can wait."""
        child, self._child = self._child, None
        if child and (waits or os.name == "nt"):  # open files cannot be removed there
            child.end()
        elif child:
            child.kill()
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
