"""A grounding in a child process, which does not outlive its parent."""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

from dap_asp.errors import DebuggerError
from dap_asp.grounding.watchdog import Task
from dap_asp.processes import python_command


@contextmanager
def child_process(module: str, job: object) -> Iterator[tuple[int, Task[None]]]:
    """The process id, and a task that ends as the job does. The module's `main` has to call `serve_parent`."""
    command = python_command(module)
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)

    def attend() -> None:
        assert child.stdin and child.stderr
        with suppress(OSError):  # if it has died, its status says so
            pickle.dump(job, child.stdin)
            child.stdin.flush()
        complaint, status = child.stderr.read().decode(errors="replace"), child.wait()
        with suppress(OSError), child.stderr:
            child.stdin.close()
        if status:
            raise DebuggerError(complaint or f"clingo crashed while grounding (exit status {status}).")

    task = Task(attend)
    try:
        yield child.pid, task
    finally:
        child.kill()
        child.wait()


def serve_parent(work: Callable[[Any], object]) -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    job = pickle.load(sys.stdin.buffer)
    Task(lambda: (os.read(0, 1), os._exit(0)))  # the parent is gone
    sys.stderr = sys.stdout  # what scripts print is shown by the parent's own grounding
    try:
        Task(lambda: work(job)).result()  # a task has a larger stack
    except Exception as error:
        os.write(2, str(error).encode(errors="replace"))
        os._exit(1)
    os._exit(0)
