"""`dap-asp lint`: what can be told about a program without grounding it."""

from argparse import Namespace
from typing import Any

from dap_asp.cli.check import reporting, show
from dap_asp.cli.flags import options_of
from dap_asp.session.worker import Worker


def run(flags: Namespace, worker: Worker) -> int:
    return reporting(flags, worker, _lint)


def _lint(flags: Namespace, worker: Worker) -> tuple[int, dict[str, Any]]:
    if (missing := worker.debugger.lint(options_of(flags))) is None:
        return 0, {}
    show(flags, worker, str(missing))
    files = [{"path": one.path, "defines": one.defines} for one in missing.files]
    return 1, {"missingInput": {"predicates": missing.predicates, "files": files}}
