"""How long work reports to whoever is waiting for it, and learns that it should stop."""

import sys
import threading
import time
from collections.abc import Callable
from typing import Literal

from dap_asp.values.errors import Interrupted
from dap_asp.values.words import printable

Category = Literal["console", "warning", "stdout"]
Message = str | Callable[[], str]
POLL_SECONDS = 0.02


class Monitor:
    """The base class prints, and shows no progress. Each front has a subclass, and so has a child process."""

    def __init__(self) -> None:
        self.interrupt = threading.Event()
        self.journal: list[bytes] = []
        self.caller_path: list[str] = []  # where the process that started this one imports from

    def output(self, text: str, category: Category = "console") -> None:
        """A message of the debugger."""
        print(printable(text))

    def printed(self, text: str, is_error: bool) -> None:
        """What a script or a library wrote."""
        (sys.stderr if is_error else sys.stdout).write(printable(text))

    def progress(self, message: str) -> None:
        """Called often during long work."""

    def running(self) -> None:
        """A move has begun that may take any time, and ends in a stop."""

    def remember(self, entry: bytes, starts_anew: bool) -> None:
        """Keep what it takes to rebuild the worker."""
        self.journal[0 if starts_anew else len(self.journal) :] = [entry]

    def abandon(self) -> None:
        """Work that cannot be stopped has been left running, so this process has to end."""

    def check(self, message: str) -> None:
        """Report progress, and raise `Interrupted` if the user asked for that."""
        if self.interrupt.is_set():
            raise Interrupted
        self.progress(message)

    def wait(self, done: Callable[[float], bool], message: Message, seconds: float | None = None) -> bool:
        """Call `done` with short timeouts until it says yes or `seconds` have passed."""
        deadline = None if seconds is None else time.monotonic() + seconds
        while not done(POLL_SECONDS if seconds != 0 else 0):
            if deadline is not None and time.monotonic() >= deadline:
                return False
            self.check(message if isinstance(message, str) else message())
        return True


class SilentMonitor(Monitor):
    """For a helper process, whose messages the worker has given already."""

    def output(self, text: str, category: Category = "console") -> None:
        """Drops the message."""

    def printed(self, text: str, is_error: bool) -> None:
        """What a helper writes matters only if it dies, and is told then."""
