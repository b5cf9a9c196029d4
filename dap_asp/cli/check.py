"""`dap-asp check`: run to the end, then print the answer set or explain why there is none."""

import json
import sys
from argparse import Namespace
from contextlib import redirect_stdout
from typing import Any

from dap_asp.cli.flags import options_of
from dap_asp.cli.progress import TerminalMonitor
from dap_asp.debugger.debugger import Debugger
from dap_asp.engine.steps import Status
from dap_asp.errors import DebuggerError, Interrupted
from dap_asp.explain.entries import Entry, render
from dap_asp.monitor import Category
from dap_asp.source.files import Place, SourceError

FOUND, NONE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_MOST_VIOLATIONS = 10


class _Monitor(TerminalMonitor):
    """Keeps the launch's warnings. What the debugger says while stepping is summed up at the end instead."""

    def __init__(self) -> None:
        super().__init__()
        self.warnings: list[str] = []
        self.is_stepping = False

    def output(self, text: str, category: Category = "console") -> None:
        if not self.is_stepping or "disagree" in text:
            self.warnings.append(text)
            self.hide_progress()
            print(text, file=sys.stderr)


def run(flags: Namespace) -> int:
    monitor = _Monitor()
    try:
        with monitor.working(), redirect_stdout(sys.stderr):  # scripts may print
            debugger = Debugger.for_front(options_of(flags), monitor)
            monitor.is_stepping = True
            result, text = _check(debugger)
    except DebuggerError as error:
        if flags.json:
            problems = error.problems if isinstance(error, SourceError) else []
            errors = [{**_place(one.place), "message": one.message} for one in problems] or [{"message": str(error)}]
            print(json.dumps({"status": "error", "errors": errors}))
        print(error, file=sys.stderr)
        return INTERRUPTED if monitor.interrupt.is_set() or isinstance(error, Interrupted) else BAD_INPUT
    print(json.dumps({**result, "warnings": monitor.warnings}) if flags.json else text)
    return FOUND if result["answerSet"] is not None else NONE


def _check(debugger: Debugger) -> tuple[dict[str, Any], str]:
    stepper, violations = debugger.stepper, list[Entry]()
    stop = stepper.run(is_launch=True)
    while stop:
        if stop.reason == "pause":
            raise Interrupted
        if stop.violated is not None and (instance := stepper.arrow) is not None:
            violations.append(Entry(str(debugger.program.instance(instance)), debugger.program.place_of(instance)))
        if len(violations) == _MOST_VIOLATIONS or (violations and stepper.outlook.guide is None):
            break
        stop = stepper.run()
    cost, is_met = debugger.program.cost(stepper.state.true), not stepper.stop.title
    if stepper.status is Status.SUCCEEDED and is_met:
        shown = debugger.shown()
        lines = ["Answer set:", " ".join(shown), *filter(None, [stepper.announcer.cost(stepper.node)])]
        return {"status": "succeeded", "answerSet": shown, "cost": cost}, "\n".join(lines)
    conflict = debugger.conflict()
    lines = [
        str(line._replace(fold=None)) + (" …" if line.fold and "…" not in line.entry.text else "")
        for line in render(conflict, [])
    ]
    if violations:
        lines += ["", "Stepping ends with this violated:", *(f"{one.place}: {one.text}" for one in violations)]
    found = [{"text": one.text, **_place(one.place)} for one in violations]
    opened = {line.entry for line in render(conflict, []) if not line.fold}
    return {"status": "failed", "answerSet": None, "violated": found, "conflict": _tree(conflict, opened)}, "\n".join(
        lines
    )


def _place(place: Place | None) -> dict[str, Any]:
    return {"path": place.path, "line": place.line, "column": place.column} if place else {}


def _tree(entry: Entry, opened: set[Entry]) -> dict[str, Any]:
    children = [_tree(child, opened) for child in entry.children] if entry in opened else []
    return {"text": entry.text, **_place(entry.place), "children": children}
