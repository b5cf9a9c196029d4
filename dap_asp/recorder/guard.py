"""On POSIX, a small process that kills an application when the process that has started it is gone, even by SIGKILL.

The application cannot do that itself: it may be busy in native code, and a thread of ours would show in it.
"""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

assert sys.platform != "win32"


class Guard:
    def __init__(self) -> None:
        # In a session of its own, it gets no signal that is meant for this process's group.
        self._guard = subprocess.Popen(
            [sys.executable, __file__], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True
        )

    def start(self, words: Sequence[str], **settings: Any) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(words, **settings)
        assert self._guard.stdin
        os.write(self._guard.stdin.fileno(), b"%d" % process.pid)
        self._process = process
        return process

    def kill_all(self) -> None:
        if self._process.poll() is None:
            _kill_family(self._process.pid)
        _kill_group(self._process.pid)

    def release(self) -> None:
        self._guard.kill()
        self._guard.communicate()


def _kill_family(pid: int) -> None:
    """Each is stopped before its children are listed, so that it starts no more of them."""
    import psutil  # late, for start-up time

    family = []
    with suppress(psutil.Error):
        family.append(psutil.Process(pid))
    for process in family:
        with suppress(psutil.Error):
            process.suspend()
            family += process.children()
    for process in family:
        with suppress(psutil.Error):
            process.kill()


def _kill_group(pid: int) -> None:
    """If the application leads a group, that also has the processes whose parents have ended."""
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)


if __name__ == "__main__" and (written := sys.stdin.read()):  # it returns when the other end of the pipe is closed
    try:
        _kill_family(int(written))
    finally:
        _kill_group(int(written))
