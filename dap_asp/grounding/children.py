"""Groundings in a child process, which does not outlive its parent."""

import os
import pickle
import signal
import subprocess
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, NoReturn

from dap_asp.errors import DebuggerError, Runaway
from dap_asp.grounding.watchdog import Task
from dap_asp.processes import python_command


class Child:
    """The module's `main` has to call `serve_parent`."""

    def __init__(self, module: str) -> None:
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(python_command(module), stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
        self.pid = self._process.pid

    def do(self, job: object) -> None:
        """Waits for the job, and raises what it raised."""
        process = self._process
        assert process.stdin and process.stdout
        try:
            pickle.dump(job, process.stdin)
            process.stdin.flush()
            error = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError):
            raise DebuggerError(f"clingo crashed while grounding (exit status {process.wait()}).") from None
        if error:
            raise error

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for stream in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                stream.close()


def serve_parent(work: Callable[[Any], object]) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1):  # what scripts print is shown by the parent's own grounding
        os.dup2(nowhere, descriptor)
    jobs: SimpleQueue[object] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(requests))
        finally:
            os._exit(0)  # the parent is gone

    Task(listen)
    while True:
        failure = None
        try:
            Task(lambda: work(jobs.get())).result()  # a task has a larger stack
        except Exception as error:
            failure = error if isinstance(error, Runaway) else DebuggerError(str(error))
        pickle.dump(failure, replies)
        replies.flush()
