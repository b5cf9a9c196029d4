"""Everything that can be said about files without grounding them: their errors, and what the lints find."""

from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.nearby import inputs_near
from dap_asp.language.lints.running import findings_in, in_text_order
from dap_asp.language.lints.silencing import silenced_codes
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.tolerant.programs import Reading, read_program
from dap_asp.values.errors import DebuggerError
from dap_asp.values.findings import Finding, Fix, Replacement, Severity, StatementSpan
from dap_asp.values.options import Options, PathLike
from dap_asp.values.places import Problem
from dap_asp.values.results import MissingInput

_REPORTED = (Severity.ERROR, Severity.WARNING, Severity.HINT)


class Review(NamedTuple):
    findings: list[Finding]
    missing_input: MissingInput | None


def review(options: Options, is_whole: bool = True) -> Review:
    """Unless the files are known to be the whole program, those nearby count as its input."""
    for name in options.files:
        if Path(name).suffix.lower() in (".py", ".json"):
            raise DebuggerError(f"{name} is no logic program, and `lint` runs no application. Name the .lp files.")
    reading = read_program(options, is_whole=is_whole)
    if not is_whole:
        return Review(findings_of_reading(with_nearby_inputs(reading, options.cwd)), None)
    return Review(findings_of_reading(reading), missing_input(reading.analysis, options.cwd))


def with_nearby_inputs(reading: Reading, cwd: PathLike) -> Reading:
    """Takes the predicates for input that the program only reads, and that files nearby define."""
    missing = missing_input(reading.analysis, cwd)
    return reading.with_inputs(set(filter(None, map(Signature.parse, missing.predicates)))) if missing else reading


def missing_input(analysis: Analysis, cwd: PathLike) -> MissingInput | None:
    """If a program has facts, then what #defined declares is more likely optional than left out."""
    predicates = analysis.predicates
    wanted = predicates.read.intersection(predicates.undefined)
    if not any(file.facts.count for file in analysis.files):
        wanted |= (predicates.read & predicates.declared) - predicates.defined
    return inputs_near([file.file.path for file in analysis.files], wanted, predicates.defined, cwd)


def findings_of_reading(reading: Reading) -> list[Finding]:
    analysis = reading.analysis
    problems = [*reading.problems, *_limits(analysis)]
    from_reading = filter(None, (_finding(problem, analysis) for problem in problems))
    findings = [*from_reading, *findings_in(analysis, _REPORTED)]
    faulty = {one.statement for one in findings if one.severity is not Severity.HINT}
    # Beside a real mistake, a hint is mostly its consequence, and its fix would mislead.
    return in_text_order([one for one in findings if one.severity is not Severity.HINT or one.statement not in faulty])


def _limits(analysis: Analysis) -> Iterator[Problem]:
    for parsed in analysis.files:
        if (number := parsed.first_beyond_limit) is not None:
            span = parsed.contents.starts[number], parsed.contents.ends[number]
            message = f"From here on only the syntax is checked: the file has over {parsed.most_statements:,} rules."
            yield parsed.file.problem(*span, message, "hint", "not-examined")
        for start in (parsed.contents.starts[number] for number in parsed.too_long):
            message = "This statement is so long that only its syntax is checked."
            yield parsed.file.problem(start, start + 1, message, "hint", "not-examined")


def _finding(problem: Problem, analysis: Analysis) -> Finding | None:
    """Returns None if a comment silences the problem."""
    place, severity, code = problem.place, Severity(problem.severity), problem.code or "syntax"
    number, parsed = next(one for one in enumerate(analysis.files) if one[1].file.path == place.path)
    contents, offset = parsed.contents, parsed.file.offset(place.line, place.column)
    index = bisect_right(contents.starts, offset) - 1
    start, end = (contents.starts[index], contents.ends[index]) if index >= 0 else (0, 0)
    if severity is not Severity.ERROR and code in silenced_codes(parsed.file.text, start, end):
        return None
    statement = StatementSpan(number, start, end, parsed.file.text[start:end])
    period = Fix("Add the period", (Replacement(offset - start, offset - start, ".", place),))
    fixes = (period,) if code == "missing-period" else ()
    return Finding(code, severity, _capitalised(problem.message), place, problem.excerpt, statement, fixes)


def _capitalised(message: str) -> str:
    is_name = message.startswith(("clingo", "compute")) or "/" in message.partition(" ")[0]
    return message if is_name else message[:1].upper() + message[1:]
