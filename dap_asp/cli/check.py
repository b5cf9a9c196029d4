"""`dap-asp check`: run to the end, then print the answer set or explain why there is none."""

import json
import sys
from argparse import Namespace
from typing import Any

from dap_asp.cli.flags import options_of
from dap_asp.cli.progress import TerminalMonitor
from dap_asp.debugger.worker import Worker
from dap_asp.errors import DebuggerError, Interrupted, SourceError
from dap_asp.monitor import Category
from dap_asp.places import Place
from dap_asp.values import Explanation, Verdict
from dap_asp.words import printable

FOUND, NONE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


class _Monitor(TerminalMonitor):
    """Standard output is for the result alone."""

    def __init__(self) -> None:
        super().__init__()
        self.warnings: list[str] = []

    def output(self, text: str, category: Category = "console") -> None:
        self.warnings.append(text)
        self.printed(f"{text}\n", True)

    def printed(self, text: str, is_error: bool) -> None:
        super().printed(text, True)


def run(flags: Namespace, worker: Worker) -> int:
    worker.monitor = monitor = _Monitor()
    try:
        options = options_of(flags)
        with monitor.working():
            worker.debugger.open(options)
            verdict = worker.debugger.check()
    except DebuggerError as error:
        if flags.json:
            problems = error.problems if isinstance(error, SourceError) else []
            errors = [{**_place(one.place), "message": one.message} for one in problems] or [{"message": str(error)}]
            print(json.dumps({"status": "error", "errors": errors}))
        print(printable(str(error)), file=sys.stderr)
        return INTERRUPTED if isinstance(error, Interrupted) else BAD_INPUT
    print(
        json.dumps({**_as_json(verdict), "warnings": monitor.warnings}) if flags.json else printable(_as_text(verdict))
    )
    return NONE if verdict.answer_set is None else FOUND


def _as_text(verdict: Verdict) -> str:
    if verdict.answer_set is not None:
        return "\n".join(["Answer set:", " ".join(verdict.answer_set), *filter(None, [verdict.cost_remark])])
    lines = [str(_without_folds(verdict.conflict))] if verdict.conflict else []
    if verdict.violated:
        lines += ["", "Stepping ends with this violated:", *(f"{one.place}: {one.text}" for one in verdict.violated)]
    return "\n".join(lines)


def _without_folds(tree: Explanation) -> Explanation:
    text = f"{tree.text} …" if tree.fold and "…" not in tree.text else tree.text
    return tree._replace(text=text, fold=None, children=tuple(map(_without_folds, tree.children)))


def _as_json(verdict: Verdict) -> dict[str, Any]:
    if verdict.answer_set is not None:
        return {"status": "succeeded", "answerSet": verdict.answer_set, "cost": verdict.cost}
    violated = [{"text": one.text, **_place(one.place)} for one in verdict.violated]
    conflict = verdict.conflict and _tree(verdict.conflict)
    return {"status": "failed", "answerSet": None, "violated": violated, "conflict": conflict}


def _place(place: Place | None) -> dict[str, Any]:
    return {"path": place.path, "line": place.line, "column": place.column} if place else {}


def _tree(tree: Explanation) -> dict[str, Any]:
    return {"text": tree.text, **_place(tree.place), "children": list(map(_tree, tree.children))}
