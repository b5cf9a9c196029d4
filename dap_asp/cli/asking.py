"""`dap-asp why` and `dap-asp whynot`: one question about an atom."""

import os
from argparse import Namespace
from typing import Any

from dap_asp.cli.check import FOUND, NONE, reporting, show
from dap_asp.cli.flags import options_of
from dap_asp.cli.progress import line_width
from dap_asp.cli.reports import without_folds
from dap_asp.session.worker import Worker
from dap_asp.values.errors import DebuggerError


def run(flags: Namespace, worker: Worker) -> int:
    return reporting(flags, worker, _ask)


def _ask(flags: Namespace, worker: Worker) -> tuple[int, dict[str, Any]]:
    options = options_of(flags)
    if options.path(flags.atom).suffix == ".lp" and os.path.isfile(options.path(flags.atom)):
        raise DebuggerError(f"The atom comes before the files: dap-asp {flags.command} ATOM {flags.atom}")
    worker.debugger.open(options)
    tree, fits = worker.debugger.questions.explain(flags.atom, flags.command == "why")
    show(flags, worker, without_folds(tree).rendered(line_width()))
    return FOUND if fits else NONE, {"status": "succeeded" if fits else "failed", "explanation": tree.to_dict()}
