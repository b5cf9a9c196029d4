"""The memory of several processes together, some of which come and go."""

from contextlib import suppress
from threading import Event, Thread

import psutil

from benchmarks.memory import peak

_INTERVAL_SECONDS = 0.02


class MemorySampler:
    """Keeps the largest sum, over the descendants that are alive at one time, of their peaks so far."""

    def __init__(self) -> None:
        self.megabytes = 0.0
        self._done = Event()
        self._thread = Thread(target=self._watch)

    def __enter__(self) -> "MemorySampler":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def _watch(self) -> None:
        while not self._done.wait(_INTERVAL_SECONDS):
            self.sample()

    def sample(self) -> None:
        total = 0.0
        for process in psutil.Process().children(recursive=True):
            with suppress(OSError, IndexError):  # it has ended
                total += peak(process.pid)
        self.megabytes = max(self.megabytes, total)
