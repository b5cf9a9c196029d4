"""The child's side of `Child`: it makes the object, and calls its methods one at a time."""

import gc
import importlib
import io
import os
import shutil
import signal
import sys
import threading
import time
import traceback
from operator import attrgetter
from queue import SimpleQueue
from typing import Any, NoReturn

from dap_asp.runtime import channel
from dap_asp.runtime.folders import ENDING_SIGNALS
from dap_asp.runtime.monitor import Category, Monitor
from dap_asp.runtime.tasks import Task, supervised
from dap_asp.values.errors import DebuggerError, InternalError

_PROGRESS_SECONDS = 0.1


class _Printed(io.TextIOBase):
    def __init__(self, monitor: Monitor, is_error: bool) -> None:
        self._monitor, self._is_error = monitor, is_error

    def write(self, text: str) -> int:
        if text:
            self._monitor.printed(text, self._is_error)
        return len(text)


class _Host(Monitor):
    def __init__(self, folder: str) -> None:
        super().__init__()
        self._folder = folder
        # Nothing that a script or a library reads or prints may touch the channel.
        self._inbox, self._outbox = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout, sys.stderr = _Printed(self, False), _Printed(self, True)
        self._calls: SimpleQueue[list[Any]] = SimpleQueue()
        self._sending = threading.Lock()
        self._is_spent = False
        self._reported = 0.0

    def _send(self, *message: object) -> None:
        with self._sending:
            try:
                channel.send(self._outbox, *message)
            except OSError:
                self.exit()

    def exit(self, status: int = 0) -> NoReturn:
        """A parent that was killed cannot remove this process's temporary folder."""
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)
        os._exit(status)

    def output(self, text: str, category: Category = "console") -> None:
        self._send("notice", "output", text, category)

    def printed(self, text: str, is_error: bool) -> None:
        self._send("notice", "printed", text, is_error)

    def progress(self, message: str) -> None:
        if (now := time.monotonic()) - self._reported > _PROGRESS_SECONDS:
            self._reported = now
            self._send("notice", "progress", message)

    def running(self) -> None:
        self._send("notice", "running")

    def remember(self, entry: bytes, starts_anew: bool) -> None:
        self._send("notice", "remember", entry, starts_anew)

    def abandon(self) -> None:
        self._is_spent = True

    def listen(self) -> NoReturn:
        try:
            for kind, *details in channel.received(self._inbox):
                if kind == "interrupt":
                    self.interrupt.set()
                elif kind == "path":
                    self.caller_path = details[0]
                else:
                    self.interrupt.clear()
                    self._calls.put(details)
        finally:
            self.exit()  # The parent is gone.

    def serve(self, target: str) -> NoReturn:
        self._send("pid", os.getpid())
        module, name = target.split(":")
        served = getattr(importlib.import_module(module), name)(self)
        gc.freeze()
        gc.enable()
        gc.set_threshold(100_000)  # collections find little, and are slow with a million strings about
        threading.Thread(target=self.listen, daemon=True).start()
        while True:
            method, arguments, keywords = self._calls.get()
            result, failure, self._reported = None, None, time.monotonic()
            try:
                with supervised():
                    result = attrgetter(method)(served)(*arguments, **keywords)
            except Exception as error:
                failure = _for_users(error)
            if write_journal := getattr(served, "write_journal", None):
                write_journal()
            self._send("outcome", result, failure, self._is_spent)


def _for_users(error: Exception) -> DebuggerError:
    if isinstance(error, DebuggerError):
        return error
    details = "".join(traceback.format_tb(error.__traceback__, -3))
    return InternalError(f"dap-asp has a bug: {type(error).__name__}: {error}. It happened here:\n{details}")


def serve(folder: str, target: str) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    host = _Host(folder)
    for number in ENDING_SIGNALS if folder else ():
        signal.signal(number, lambda number, _: host.exit(128 + number))
    try:
        Task(lambda: host.serve(target)).result()  # for its large stack
    except BaseException as error:
        traceback.print_exception(error, file=sys.__stderr__)
    os._exit(1)
