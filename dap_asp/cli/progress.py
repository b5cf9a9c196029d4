"""The monitor of the command line: Ctrl-C interrupts, and long work shows on standard error."""

import re
import shutil
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from dap_asp.runtime.monitor import Monitor
from dap_asp.values.words import WIDTH, printable

if TYPE_CHECKING:
    from rich.status import Status  # late, for start-up time

_QUIET_SECONDS = 0.4
_PIPE_SECONDS = 4


def line_width() -> int:
    return min(shutil.get_terminal_size().columns, WIDTH) if sys.stdout.isatty() else WIDTH


class TerminalMonitor(Monitor):
    def __init__(self) -> None:
        super().__init__()
        self._status: Status | None = None
        self._started, self._written = 0.0, ("", 0.0)

    @contextmanager
    def working(self) -> Iterator[None]:
        self.interrupt.clear()
        self._started, self._written = time.monotonic(), ("", 0.0)
        previous = signal.signal(signal.SIGINT, lambda *_: self.interrupt.set())
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)
            self.hide_progress()

    def hide_progress(self) -> None:
        if self._status:
            self._status.stop()
            self._status = None

    def printed(self, text: str, is_error: bool) -> None:
        self.hide_progress()
        super().printed(text, is_error)

    def _write_line(self, message: str, seconds: float) -> None:
        """For a pipe or a log: ever more rarely, but soon after the work has changed."""
        topic, last_topic, last_seconds = re.sub(r"\d", "", message), *self._written
        if seconds > last_seconds + (max(last_seconds, _PIPE_SECONDS) if topic == last_topic or not last_topic else 2):
            self._written = topic, seconds
            print(f"{printable(message)} ({seconds:.0f} s)", file=sys.stderr, flush=True)

    def progress(self, message: str) -> None:
        if (seconds := time.monotonic() - self._started) < _QUIET_SECONDS:
            return
        if not sys.stderr.isatty():
            self._write_line(message, seconds)
            return
        text = f"{printable(message)} ({seconds:.0f} s; Ctrl-C interrupts)"
        if self._status:
            self._status.update(text)
        else:
            from rich.console import Console  # late, for start-up time

            self._status = Console(stderr=True, markup=False).status(text)
            self._status.start()
