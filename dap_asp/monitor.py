"""How long work reports to whoever is waiting for it, and learns that it should stop."""

import threading
import time
from collections.abc import Callable
from typing import Literal

from dap_asp.errors import Interrupted

Category = Literal["console", "warning", "stdout"]
POLL_SECONDS = 0.02


class Monitor:
    """The base class shows no progress and prints output. Fronts override `output` and `progress`."""

    def __init__(self) -> None:
        self.interrupt = threading.Event()

    def output(self, text: str, category: Category = "console") -> None:
        print(text)

    def progress(self, message: str) -> None:
        """Called often during long work."""

    def check(self, message: str) -> None:
        """Report progress, and raise `Interrupted` if the user asked for that."""
        if self.interrupt.is_set():
            raise Interrupted
        self.progress(message)

    def wait(self, done: Callable[[float], bool], message: str, seconds: float | None = None) -> bool:
        """Call `done` with short timeouts until it says yes or `seconds` have passed."""
        deadline = None if seconds is None else time.monotonic() + seconds
        while not done(POLL_SECONDS if seconds != 0 else 0):
            if deadline is not None and time.monotonic() >= deadline:
                return False
            self.check(message)
        return True
