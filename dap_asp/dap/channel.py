"""The pipe between the front and its worker, and the worker's process."""

import os
import pickle
import shutil
import subprocess
import tempfile
from contextlib import suppress
from typing import IO, Any

from dap_asp.processes import python_command


def send(stream: IO[bytes], *message: object) -> None:
    pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()


def receive(stream: IO[bytes]) -> tuple[Any, ...] | None:
    """None once the other process is gone."""
    try:
        return tuple(pickle.load(stream))
    except (EOFError, OSError, ValueError, pickle.UnpicklingError):
        return None


class WorkerProcess:
    def __init__(self) -> None:
        # A killed worker cannot remove its files, so it gets a folder that the front removes.
        self._folder = tempfile.mkdtemp(prefix="dap-asp-")
        # numpy's linear algebra is not used, and starting its threads takes time.
        environment = {**os.environ, "TMPDIR": self._folder, "OPENBLAS_NUM_THREADS": "1"}
        command = python_command("dap_asp.dap.worker")
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)

    def send(self, *message: object) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError):  # its death is noticed by `receive`
            send(self._process.stdin, *message)

    def receive(self) -> tuple[Any, ...] | None:
        assert self._process.stdout
        return receive(self._process.stdout)

    def abandon(self) -> None:
        """Kill it, for a caller that is about to exit: freeing a large process takes longer than editors wait."""
        if os.name == "nt":  # open files cannot be removed there
            self.end()
        shutil.rmtree(self._folder, ignore_errors=True)
        self._process.kill()

    def end(self) -> int:
        """Kill it if it still runs, and return its exit status."""
        self._process.kill()
        status = self._process.wait()
        with suppress(OSError):
            assert self._process.stdin
            self._process.stdin.close()
        shutil.rmtree(self._folder, ignore_errors=True)
        return status
