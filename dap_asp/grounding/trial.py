"""A trial grounding in a process of its own, for callers whose process has to outlive an endless one."""

from collections.abc import Mapping

from dap_asp.errors import DebuggerError, Runaway
from dap_asp.grounding.children import child_process, serve_parent
from dap_asp.grounding.grounder import Grounder
from dap_asp.grounding.watchdog import Limits
from dap_asp.monitor import Monitor
from dap_asp.source.program import Program


def try_grounding(source: Program, externals: Mapping[str, str], limits: Limits, monitor: Monitor) -> None:
    """Raises if the grounding passes a limit. Other errors are left to the real grounding."""
    with child_process("dap_asp.grounding.trial", (source, dict(externals), limits)) as (_, task):
        monitor.wait(task.done.wait, "Grounding")
        task.result()


def _ground(job: tuple[Program, Mapping[str, str], Limits]) -> None:
    try:
        Grounder(*job, Monitor()).ground_only_original()
    except DebuggerError as error:
        if isinstance(error, Runaway):
            raise


def main() -> None:
    serve_parent(_ground)
