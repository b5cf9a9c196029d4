"""An object in a process of its own, whose methods are called from here. `host.py` is the other side."""

import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from dap_asp.runtime import channel
from dap_asp.runtime.monitor import POLL_SECONDS, Monitor
from dap_asp.values.errors import DebuggerError, Died

_LAST_LINES = 10
_ROOT = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
# With `-m`, Python would import from the working directory, and so run a stray numpy.py beside the user's program.
# It might also find another installation of this package than the one that is running.
_START = """
import gc, sys
gc.disable()  # imports make no garbage worth the search
own = [entry for entry in sys.path if entry]
sys.path = [sys.argv[1], *own]
from dap_asp.runtime.host import serve
sys.path = own
serve(*sys.argv[2:])
"""


class Child:
    """`target` is `module:class`. The class gets a monitor, whose calls arrive at `monitor` during a `call`.

    The process does not outlive this one. `on_death` is called, in another thread, if it ends by itself.
    """

    def __init__(
        self,
        target: str,
        name: str,
        monitor: Monitor,
        folder: str | None = None,
        on_death: Callable[[], None] = lambda: None,
        path: Sequence[str] = (),
    ) -> None:
        """`name` is for messages, and `folder` for its temporary files. `path` replaces `sys.path` as the caller's."""
        self.pid: int | None = None  # as it says itself: on Windows, a venv's python.exe only starts the real one
        self.is_alive = True
        self._name, self.monitor, self._on_death = name, monitor, on_death
        self._messages: SimpleQueue[tuple[Any, ...]] = SimpleQueue()
        self._last_words: deque[bytes] = deque(maxlen=_LAST_LINES)
        # numpy's linear algebra is not used, and starting its threads takes time.
        environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", **({"TMPDIR": folder} if folder else {})}
        command, pipe = [sys.executable, "-c", _START, _ROOT, folder or "", target], subprocess.PIPE
        try:
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment)
        except OSError as error:
            raise DebuggerError(f"A process of {sys.executable} cannot be started: {error.strerror}.") from None
        self._eavesdropper = threading.Thread(target=self._read_stderr, daemon=True)
        self._eavesdropper.start()
        threading.Thread(target=self._read_messages, daemon=True).start()
        self._send("path", list(path or sys.path))

    def call(self, method: str, *arguments: object, **keywords: object) -> Any:
        """Returns or raises what the method does. An interrupt of the monitor is passed on."""
        self._send("call", method, arguments, keywords)
        while True:
            try:
                kind, *details = self._messages.get(timeout=POLL_SECONDS)
            except Empty:
                kind, details = "nothing", []
            if kind == "notice":
                getattr(self.monitor, details[0])(*details[1:])
            elif kind == "end":
                raise self.death()
            elif kind == "outcome":
                return self._unpack(*details)
            if self.monitor.interrupt.is_set():
                self.monitor.interrupt.clear()
                self._send("interrupt")

    def _unpack(self, result: object, error: Exception | None, is_spent: bool) -> Any:
        if is_spent:
            self.end()
        if error:
            raise error
        return result

    def death(self) -> Died:
        """For a process that has ended by itself."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self.end()
        self._eavesdropper.join(1)
        status = self._process.returncode
        cause = f"signal {-status}" if status < 0 else f"exit status {status}"
        words = b"".join(self._last_words).decode(errors="replace").replace("\r\n", "\n").strip()
        return Died(f"{self._name} died ({cause})." + (f" It last wrote:\n{words}" if words else ""))

    def kill(self) -> None:
        self.is_alive = False
        self._process.kill()

    def end(self) -> None:
        self.kill()
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin
            self._process.stdin.close()

    def _send(self, *message: object) -> None:
        assert self._process.stdin
        if self.is_alive:
            with suppress(OSError):  # its death is noticed at its output
                channel.send(self._process.stdin, *message)

    def _read_messages(self) -> None:
        assert self._process.stdout
        try:
            with self._process.stdout as stream:
                for message in channel.received(stream):
                    if message[0] == "pid":
                        self.pid = message[1]
                    else:
                        self._messages.put(message)
        finally:
            was_alive, self.is_alive = self.is_alive, False
            self._messages.put(("end",))
            if was_alive:
                self._on_death()

    def _read_stderr(self) -> None:
        assert self._process.stderr
        with self._process.stderr as stream:
            for line in stream:
                self._last_words.append(line)
                self._messages.put(("notice", "printed", line.decode(errors="replace"), True))
