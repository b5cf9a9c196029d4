"""`dap-asp check`: run to the end, then print the answer set or explain why there is none."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from dap_asp.cli.flags import options_of
from dap_asp.cli.progress import TerminalMonitor, line_width
from dap_asp.cli.reports import (
    blame_json,
    findings_json,
    findings_text,
    place_json,
    problem_json,
    quoted,
    without_folds,
)
from dap_asp.runtime.monitor import Category
from dap_asp.session.worker import Worker
from dap_asp.values.errors import DebuggerError, Interrupted, SourceError
from dap_asp.values.options import Options
from dap_asp.values.results import AnswerSet, CheckResult
from dap_asp.values.states import EntryKind, Explanation
from dap_asp.values.words import counted, listed, printable, shortened, values_line, wrapped

FOUND, NONE, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_LONGEST_UNWANTED = 600
_MOST_WARNINGS = 5
_NO_ANSWER_SET = "There is no answer set."


class _Monitor(TerminalMonitor):
    """Standard output is for the result alone."""

    def __init__(self) -> None:
        super().__init__()
        self.warnings: list[str] = []
        self._left_out = 0

    def output(self, text: str, category: Category = "console") -> None:
        """Many warnings would push the answer off the screen."""
        self.warnings.append(text)
        if category == "warning" and len(self.warnings) > _MOST_WARNINGS:
            self._left_out += 1
        else:
            self.printed(f"{text}\n", True)

    def progress(self, message: str) -> None:
        if self._left_out:
            self.end_warnings()
        super().progress(message)

    def end_warnings(self) -> None:
        """It also takes the progress line away."""
        text = f"… and {counted(self._left_out, 'more warning')}. --json lists them all.\n" if self._left_out else ""
        self._left_out = 0
        self.printed(text, True)

    def printed(self, text: str, is_error: bool) -> None:
        super().printed(text, True)


def run(flags: Namespace, worker: Worker) -> int:
    return reporting(flags, worker, _check)


def reporting(flags: Namespace, worker: Worker, work: Callable[[Namespace, Worker], tuple[int, dict[str, Any]]]) -> int:
    """`work` returns the exit status and the JSON. Unless that is asked for, it prints its own text."""
    worker.monitor = monitor = _Monitor()
    try:
        with monitor.working():
            status, report = work(flags, worker)
    except DebuggerError as error:
        if flags.json:
            problems = error.problems if isinstance(error, SourceError) else []
            errors = [{**place_json(one.place), "message": one.message} for one in problems] or [
                {"message": str(error)}
            ]
            print(json.dumps({"status": "error", "errors": errors}))
        monitor.end_warnings()
        print(printable(str(error)), file=sys.stderr)
        return INTERRUPTED if isinstance(error, Interrupted) else BAD_INPUT
    monitor.end_warnings()
    if flags.json:
        print(json.dumps({**report, "warnings": monitor.warnings}))
    return status


def show(flags: Namespace, worker: Worker, text: str) -> None:
    if not flags.json:
        assert isinstance(worker.monitor, _Monitor)
        worker.monitor.end_warnings()
        print(printable(text), flush=True)


def _check(flags: Namespace, worker: Worker) -> tuple[int, dict[str, Any]]:
    debugger, options = worker.debugger, options_of(flags)
    first = debugger.runs.solve_first(options)
    if first is False:
        show(flags, worker, _NO_ANSWER_SET)
    warnings = debugger.runs.warnings(reports=isinstance(first, CheckResult))
    if isinstance(first, CheckResult):
        verdict, query = first, None
    else:
        debugger.open(options)
        has_conflict, has_none = debugger.runs.has_conflict()
        if has_conflict and first is None:
            show(flags, worker, _NO_ANSWER_SET if has_none else "No answer set meets the expectation.")
        verdict, query, warnings = debugger.runs.check(), debugger.questions.query(), debugger.warnings()
    status, report = _report(flags, worker, options, verdict)
    report["findings"] = list(map(problem_json, warnings))
    if query:
        show(flags, worker, str(query))
        report["query"] = {"brave": query.brave, "cautious": query.cautious}
    if verdict.values:
        report["values"] = dict(verdict.values)
    return status, report if verdict.horizon is None else {**report, "horizon": verdict.horizon}


def _report(flags: Namespace, worker: Worker, options: Options, verdict: CheckResult) -> tuple[int, dict[str, Any]]:
    debugger, width = worker.debugger, line_width()
    if verdict.rejected:
        return _unwanted(flags, worker, verdict)
    if verdict.conflict is None and options.reject:
        show(flags, worker, f"No answer set has {', '.join(options.reject)}.")
    if verdict.conflict is None and options.clingo.enum_mode in ("brave", "cautious"):
        return _consequences(flags, worker, options.clingo.enum_mode, verdict)
    if verdict.conflict is None and options.clingo.enumerates:
        return _enumerated(flags, worker, options, AnswerSet(verdict.answer_set or [], verdict.cost))
    if verdict.conflict is None:
        show(flags, worker, "\n".join(_answer_lines(verdict, options.clingo.is_quiet)))
        return FOUND, {"status": "succeeded", "answerSet": verdict.answer_set, "cost": verdict.cost}
    trees = [without_folds(verdict.conflict)]
    if verdict.has_stepped:
        stops = listed(dict.fromkeys(str(one.place) for one in verdict.violated), 2)
        trees.append(Explanation(f"The debugger stops at a violated instance at {stops}."))
    if verdict.horizon is not None:
        trees.insert(0, Explanation(verdict.planner_remark or f"This is horizon {verdict.horizon}."))
    blame = debugger.questions.blame() if options.blame else None
    is_blamed = blame is not None and bool(blame.reasons) and not blame.is_elsewhere
    if blame:
        trees = blame.trees() if is_blamed else [*blame.trees(), *trees]
    show(flags, worker, "\n".join(tree.rendered(width) for tree in trees))
    room = verdict.lines - 1 - sum(len(list(tree.lines())) for tree in trees)
    findings = findings_json(None) if is_blamed else _findings(flags, worker, room)
    violated = [{"text": one.text, **place_json(one.place)} for one in verdict.violated]
    report: dict[str, Any] = {
        "status": "failed",
        "answerSet": None,
        "violated": violated,
        "furtherConflict": any(one.kind is EntryKind.FURTHER_CONFLICT for one in verdict.conflict.children),
        "conflict": verdict.conflict.to_dict(),
    }
    if options.clingo.enumerates:
        report.update(answerSets=[], exhausted=True)
    return NONE, {**report, **findings, **(blame_json(blame) if blame else {})}


def _answer_lines(verdict: CheckResult, is_quiet: bool) -> list[str]:
    lines = ["There is an answer set."] if is_quiet else ["Answer set:", *_atom_lines(verdict.answer_set or [])]
    remarks = [values_line(dict(verdict.values)), verdict.cost_remark]
    if not is_quiet and not verdict.answer_set and not verdict.values:
        remarks.insert(0, "This answer set shows no atoms.")
    if verdict.horizon is not None:
        remarks.append(verdict.planner_remark or f"Horizon: {verdict.horizon}")
    return [*lines, *filter(None, remarks)]


def _unwanted(flags: Namespace, worker: Worker, verdict: CheckResult) -> tuple[int, dict[str, Any]]:
    atoms = shortened(" ".join(verdict.answer_set or ()), _LONGEST_UNWANTED) or "(nothing is shown)"
    lines = [
        *wrapped(f"An answer set has {', '.join(verdict.rejected)}:", line_width()),
        *(f"  {one}" for one in wrapped(atoms, line_width() - 2)),
    ]
    show(flags, worker, "\n".join(lines))
    report = {"status": "failed", "answerSet": None, "unwanted": verdict.answer_set, "rejected": list(verdict.rejected)}
    return NONE, {**report, **_findings(flags, worker, verdict.lines - len(lines) - 1)}


def _findings(flags: Namespace, worker: Worker, lines: int) -> dict[str, Any]:
    """Prints the suspects and repairs. Where the evidence does not decide, it asks."""
    questions = worker.debugger.questions
    if not (findings := questions.findings_so_far() and questions.findings()):
        return findings_json(None)
    show(flags, worker, f"\n{findings_text(findings, lines - (not findings.is_decided), line_width())}")
    if findings.is_decided or (atom := questions.ask(in_passing=True)) is None:
        return findings_json(findings)
    flag, negated = quoted(atom), quoted(f"not {atom}")
    text = f"Should {atom} be true? For a better guess, add --expect {flag} if so, and --expect {negated} if not."
    show(flags, worker, "\n".join(wrapped(text, line_width())))
    return {**findings_json(findings), "question": atom}


def _atom_lines(atoms: list[str]) -> list[str]:
    """A program that reads them gets one line."""
    return wrapped(" ".join(atoms), line_width()) if sys.stdout.isatty() else [" ".join(atoms)]


def _consequences(flags: Namespace, worker: Worker, mode: str, verdict: CheckResult) -> tuple[int, dict[str, Any]]:
    atoms, is_exhausted = worker.debugger.questions.consequences(mode)
    if not is_exhausted:
        raise DebuggerError(f"The solver did not find all {mode} consequences within --time-limit.")
    heading = (
        f"{mode.capitalize()} consequences, which are true in {'some' if mode == 'brave' else 'every'} answer set:"
    )
    show(flags, worker, "\n".join([heading, *_atom_lines(atoms)]))
    return FOUND, {"status": "succeeded", "answerSet": verdict.answer_set, "cost": verdict.cost, "consequences": atoms}


def _enumerated(flags: Namespace, worker: Worker, options: Options, stepped: AnswerSet) -> tuple[int, dict[str, Any]]:
    found, is_exhausted = worker.debugger.questions.enumerate()
    if not found and (bound := (options.clingo.opt_mode or "").partition(",")[2]):
        if not is_exhausted:
            raise DebuggerError(f"The solver found no answer set with a cost of at most {bound} in time.")
        show(flags, worker, f"The program has answer sets, but none has a cost of at most {bound}.")
        return NONE, {"status": "failed", "answerSet": None, "answerSets": [], "exhausted": True}
    lines = []
    for number, (atoms, cost) in enumerate(found or [stepped], 1):
        lines += [f"Answer set {number}:", *_atom_lines(atoms)]
        if cost:
            lines.append(f"Cost: {' '.join(map(str, cost))}")
    lines.append("There are no more answer sets." if is_exhausted else "There may be more.")
    if stepped.cost and not options.optimizes and not options.clingo.opt_mode:
        lines.append("Unlike clingo, dap-asp does not optimise by default. For the optimal ones, add --opt-mode=optN.")
    show(flags, worker, "\n".join(lines))
    first, answer_sets = (found or [stepped])[0], [one._asdict() for one in found]
    report = {"status": "succeeded", "answerSet": first.atoms, "cost": first.cost}
    return FOUND, {**report, "answerSets": answer_sets, "exhausted": is_exhausted}
