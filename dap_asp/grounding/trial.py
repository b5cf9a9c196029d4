"""A trial grounding in a process of its own, for callers whose process has to outlive an endless one."""

import os
import pickle
import subprocess
import sys
from collections.abc import Mapping

from dap_asp.errors import DebuggerError, Runaway
from dap_asp.grounding.grounder import Grounder
from dap_asp.grounding.watchdog import Limits, Task
from dap_asp.monitor import Monitor
from dap_asp.processes import python_command
from dap_asp.source.program import Program


def try_grounding(source: Program, externals: Mapping[str, str], limits: Limits, monitor: Monitor) -> None:
    """Raises if the grounding passes a limit. Other errors are left to the real grounding."""
    command = python_command("dap_asp.grounding.trial")
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as child:
        assert child.stdin and child.stderr
        try:
            pickle.dump((source, dict(externals), limits), child.stdin)
            child.stdin.flush()
            complaint = Task(child.stderr.read)
            monitor.wait(complaint.done.wait, "Grounding")
            status = child.wait()
        finally:
            child.kill()
    if status:
        raise DebuggerError(complaint.result().decode(errors="replace") or "clingo crashed while grounding.")


def main() -> None:
    source, externals, limits = pickle.load(sys.stdin.buffer)
    Task(lambda: (os.read(0, 1), os._exit(0)))  # the parent is gone
    sys.stderr = sys.stdout  # what scripts print is shown by the real grounding
    try:
        Grounder(source, externals, limits, Monitor()).ground_only_original()
    except Runaway as error:
        os.write(2, str(error).encode())
        os._exit(1)
    finally:
        os._exit(0)
