"""`dap-asp test`: run a program on cases, and lead from a failure to its cause."""

import os
import shlex
import subprocess
from argparse import Namespace
from pathlib import Path
from typing import Any

from dap_asp.cli.check import BAD_INPUT, FOUND, NONE, reporting, show
from dap_asp.cli.flags import options_of
from dap_asp.cli.progress import line_width
from dap_asp.cli.reports import findings_json, findings_text
from dap_asp.session.worker import Worker
from dap_asp.values.options import Options
from dap_asp.values.results import CaseResult
from dap_asp.values.words import counted, shortened, wrapped

_PASSED_ON = ("theory", "horizon", "dialect", "semantics", "maxint")
_FAILURES_IN_FULL = 3
_MOST_FAILURES = 10
_LINES_FOR_FINDINGS = 16
_LONGEST_ANSWER = 300


def run(flags: Namespace, worker: Worker) -> int:
    return reporting(flags, worker, _test)


def _test(flags: Namespace, worker: Worker) -> tuple[int, dict[str, Any]]:
    options = options_of(flags)
    results = worker.debugger.runs.test(options, flags.cases, flags.reference or [])
    show(flags, worker, _text(options, results))
    if findings := worker.debugger.runs.test_findings():
        show(flags, worker, f"\n{findings_text(findings, _LINES_FOR_FINDINGS, line_width())}")
    verdicts = {result.passed for result in results}
    code, status = (
        (NONE, "failed") if False in verdicts else (BAD_INPUT, "error") if None in verdicts else (FOUND, "passed")
    )
    return code, {"status": status, "cases": [_json(options, result) for result in results], **findings_json(findings)}


def _name(options: Options, path: str) -> str:
    folder = os.path.abspath(options.cwd)
    return Path(path).relative_to(folder).as_posix() if Path(path).is_relative_to(folder) else path


def _command(options: Options, result: CaseResult) -> str:
    words = ["dap-asp", "debug", *map(str, options.program), _name(options, result.path), *options.clingo_args]
    words += [f"--const={name}={value}" for name, value in options.consts.items()]
    words += [f"--external={atom}={value}" for atom, value in options.externals.items()]
    words += [f"--part={part}" for part in options.parts or ()]
    words += [f"--{name}={value}" for name in _PASSED_ON if (value := getattr(options, name)) is not None]
    words += [f"--cwd={options.cwd}"] * (os.path.abspath(options.cwd) != os.getcwd())
    words += ["--allow-scripts"] * options.allow_scripts
    words += [f"--expect={', '.join(result.expect)}"] if result.expect else []
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _text(options: Options, results: list[CaseResult]) -> str:
    others = sorted((result for result in results if not result.passed), key=lambda result: result.passed is None)
    lines = [f"{len(results) - len(others):,} of {counted(len(results), 'case')} passed."]
    for position, result in enumerate(others[:_MOST_FAILURES]):
        verdict = "has no verdict" if result.passed is None else "failed"
        lines += wrapped(f"{_name(options, result.path)} {verdict}: {result.reason}.", line_width())
        if position >= _FAILURES_IN_FULL or result.passed is None:
            continue
        if result.answer_set is not None:
            atoms = shortened(" ".join(result.answer_set), _LONGEST_ANSWER) or "(the empty one)"
            text = f"{'Missing' if result.is_missing else 'Unwanted'}: {atoms}"
            lines += [f"  {line}" for line in wrapped(text, line_width() - 2)]
        lines.append(f"  {_command(options, result)}")
    if len(others) > _MOST_FAILURES:
        lines.append(f"… and {len(others) - _MOST_FAILURES:,} more, which --json lists.")
    return "\n".join(lines)


def _json(options: Options, result: CaseResult) -> dict[str, Any]:
    case: dict[str, Any] = {"path": result.path, "passed": bool(result.passed)}
    if not result.passed:
        case["reason"] = result.reason
    if result.passed is False:
        case.update(expect=list(result.expect), command=_command(options, result))
    if result.answer_set is not None:
        case["missing" if result.is_missing else "unwanted"] = list(result.answer_set)
    return case
