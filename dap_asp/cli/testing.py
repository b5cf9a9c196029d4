"""`dap-asp test`: run a program on cases, and lead from a failure to its cause."""

import os
from argparse import Namespace
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from dap_asp.cli.check import BAD_INPUT, FOUND, NONE, reporting, show
from dap_asp.cli.flags import options_of
from dap_asp.cli.progress import line_width
from dap_asp.cli.reports import findings_json, findings_text, problem_json, quoted, suspect_json
from dap_asp.session.worker import Worker
from dap_asp.values.options import Options, PathLike
from dap_asp.values.results import CaseResult, Findings, Suspect
from dap_asp.values.states import Explanation
from dap_asp.values.words import counted, percent, shortened, wrapped

_PASSED_ON = ("theory", "horizon", "dialect", "semantics", "maxint")
_FAILURES_IN_FULL = 3
_MOST_FAILURES = 10
_LINES_FOR_FINDINGS = 16
_LONGEST_ANSWER = 300


def run(flags: Namespace, worker: Worker) -> int:
    return reporting(flags, worker, _test)


def _test(flags: Namespace, worker: Worker) -> tuple[int, dict[str, Any]]:
    options, runs = options_of(flags), worker.debugger.runs
    results, warnings = runs.test(options, flags.cases)
    show(flags, worker, _text(options, results))
    findings, own = runs.test_findings()
    if findings:
        lines = findings_text(findings, _LINES_FOR_FINDINGS, line_width())
        show(flags, worker, "\n".join(["", lines, *_other_suspects(options, findings, own)]))
    verdicts = {result.passed for result in results}
    code, status = (
        (NONE, "failed") if False in verdicts else (BAD_INPUT, "error") if None in verdicts else (FOUND, "passed")
    )
    cases = [_json(options, result, own.get(result.path, [])) for result in results]
    return code, {
        "status": status,
        "cases": cases,
        **findings_json(findings),
        "findings": list(map(problem_json, warnings)),
    }


def _name(options: Options, path: PathLike) -> str:
    folder, path = os.path.abspath(options.cwd), os.fspath(path)
    name = Path(path).relative_to(folder).as_posix() if Path(path).is_relative_to(folder) else path
    return f"./{name}" if name.startswith("-") or name.isdigit() else name


def _command(options: Options, result: CaseResult) -> str:
    """With `--case`, the debugger finds the missing or the unwanted answer set again."""
    words = [
        "dap-asp",
        "debug",
        *(_name(options, one) for one in options.program),
        "--case",
        _name(options, result.path),
    ]
    words += [word for one in options.reference for word in ("--reference", _name(options, one))]
    words += [*options.clingo_args, *(f"--const={name}={value}" for name, value in options.consts.items())]
    words += [f"--external={atom}={value}" for atom, value in options.externals.items()]
    for flag, values in (("part", options.parts or ()), ("plugin", options.plugins), ("reject", options.reject)):
        words += [f"--{flag}={value}" for value in values]
    words += [f"--{name}={value}" for name in _PASSED_ON if (value := getattr(options, name)) is not None]
    if os.path.abspath(options.cwd) != os.getcwd():
        words.append(f"--cwd={options.cwd}")
    switches = {"--allow-scripts": options.allow_scripts, "--optimize": options.optimize}
    words += [flag for flag, is_on in switches.items() if is_on]
    return " ".join(map(quoted, words))


def _text(options: Options, results: list[CaseResult]) -> str:
    others = sorted((result for result in results if not result.passed), key=lambda result: result.passed is None)
    lines = [f"{len(results) - len(others):,} of {counted(len(results), 'case')} passed."]
    for position, result in enumerate(others[:_MOST_FAILURES]):
        verdict = "has no verdict" if result.passed is None else "failed"
        lines += wrapped(
            f"{_name(options, result.path)} {verdict}: {shortened(result.reason, _LONGEST_ANSWER)}.", line_width()
        )
        if position >= _FAILURES_IN_FULL or result.passed is None:
            continue
        if result.answer_set is not None and not options.clingo.is_quiet:
            atoms = shortened(" ".join(result.answer_set), _LONGEST_ANSWER) or "(the empty one)"
            text = f"{'Missing' if result.is_missing else 'Unwanted'}: {atoms}"
            lines += [f"  {line}" for line in wrapped(text, line_width() - 2)]
        lines.append(f"  {_command(options, result)}")
    if len(others) > _MOST_FAILURES:
        lines.append(f"… and {len(others) - _MOST_FAILURES:,} more, which --json lists.")
    return "\n".join(lines)


def _other_suspects(options: Options, common: Findings, own: Mapping[str, list[Suspect]]) -> Iterator[str]:
    """Yields lines for the cases that seem to fail for a cause of their own."""
    first = [(one.place, one.text) for one in common.suspects[:1]]
    for path, suspects in own.items():
        for one in (one for one in suspects[:1] if (one.place, one.text) not in first):
            entry = Explanation(f"{one.text}  ({percent(one.probability)})", one.place, (Explanation(one.reason),))
            yield Explanation(f"For {_name(options, path)} alone, the first suspect is:", None, (entry,)).rendered(
                line_width()
            )


def _json(options: Options, result: CaseResult, suspects: list[Suspect]) -> dict[str, Any]:
    case: dict[str, Any] = {"path": result.path, "passed": bool(result.passed)}
    if not result.passed:
        case["reason"] = result.reason
    if result.passed is False:
        case.update(
            expect=list(result.expect), command=_command(options, result), suspects=list(map(suspect_json, suspects))
        )
    if result.answer_set is not None:
        case["missing" if result.is_missing else "unwanted"] = list(result.answer_set)
    return case
