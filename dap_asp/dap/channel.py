"""The pipe between the front and its worker, and the worker's process."""

import os
import pickle
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, Any

from dap_asp.processes import python_command

_PREFIX_BYTES = 8


def send(stream: IO[bytes], *message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    stream.writelines([len(data).to_bytes(_PREFIX_BYTES, "little"), data])
    stream.flush()


def take_messages(buffer: bytearray) -> Iterator[tuple[Any, ...]]:
    """Remove the whole messages from the start of the buffer."""
    while len(buffer) >= (end := _PREFIX_BYTES + int.from_bytes(buffer[:_PREFIX_BYTES], "little")):
        message = pickle.loads(memoryview(buffer)[_PREFIX_BYTES:end])
        del buffer[:end]
        yield message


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
        with suppress(OSError, ValueError):  # its death is noticed at its output
            send(self._process.stdin, *message)

    @property
    def output(self) -> int:
        assert self._process.stdout
        return self._process.stdout.fileno()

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
