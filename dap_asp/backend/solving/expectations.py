"""What the user expects of the answer set: literals, a file of facts, or clingo's saved output."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from dap_asp.backend.encoding.assumptions import Requirement
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.solver import Expectation
from dap_asp.engine.arrays import where
from dap_asp.language.files.decoding import read_text
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.fragments import parse_body, parse_term
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.tokens import STRING
from dap_asp.language.syntax.tree import NOT, Literal
from dap_asp.values.errors import DebuggerError

_WORD = re.compile(rf'(?:{STRING}|[^\s"])+')
_HEADING = r"^(?:Answer: *\d+.*|ANSWER|Answer set(?: \d+)?:)$"  # The last is that of `dap-asp check`.
_NO_ATOMS = r"^(?:[A-Z][A-Za-z]*(?:[ :.]|$)|\*\*\*|%)"  # a line of the solver's own
_ANSWER = re.compile(rf"{_HEADING}\n?((?:(?!{_NO_ATOMS}).*\n?)*)", re.MULTILINE)
_VERDICT = re.compile(r"^(?:(?:UN)?SATISFIABLE|OPTIMUM FOUND|UNKNOWN)\s*$", re.MULTILINE)


class Expected(NamedTuple):
    """Read before grounding, so that a bad file fails the launch at once."""

    literals: list[str]
    file: str = ""
    facts: tuple[tuple[int, str], ...] = ()  # with their lines
    output: list[str] | None = None  # exactly what clingo showed
    values: tuple[tuple[str, bool], ...] = ()  # of symbols as clingo prints them


def read_expected(literals: list[str], path: Path | None) -> Expected:
    if path is None:
        return Expected(literals)
    text, _ = read_text(path)
    if text.lstrip().startswith("{") and '"Call"' in text:
        return Expected(literals, str(path), output=_from_json(text, path))
    if _ANSWER.search(text) or _VERDICT.search(text):
        answers = _ANSWER.findall(text) or _unlabelled_answers(text, path)
        if not answers:
            raise DebuggerError(f"{path} is clingo's output, but has no answer set.")
        answer = answers[-1 if re.search("^(Optimization|COST )", text, re.MULTILINE) else 0]
        return Expected(literals, str(path), output=[word.removesuffix(".") for word in _WORD.findall(answer)])
    file = SourceFile(str(path), str(path), text)
    scanner = Scanner(file).scan().checked()
    facts = []
    for start, end, fact in zip(scanner.starts, scanner.ends, scanner.facts, strict=True):
        statement = fact or file.text[start:end]
        if len(scanner.facts) == 1 and not fact and not statement.rstrip().endswith("."):
            return Expected(literals, str(path), output=_WORD.findall(statement))  # a pasted line of atoms
        facts.append((file.position(start)[0], statement))
    return Expected(literals, str(path), tuple(facts))


def _unlabelled_answers(text: str, path: Path) -> list[str]:
    """`clingo -V0` prints answer sets without a heading."""
    if "UNSATISFIABLE" in text or "Solving..." in text:
        return []
    body = _VERDICT.split(text)[0]
    if "Optimization" in body:
        return re.split(r"^Optimization.*\n", body, flags=re.MULTILINE)[:-1]
    lines = body.splitlines()
    if len(lines) > 1 and all(len(_WORD.findall(line)) == 1 for line in lines):
        raise DebuggerError(
            f"{path} may be one answer set or one on each line. Put `Answer: 1` above the one you mean."
        )
    return lines


def _from_json(text: str, path: Path) -> list[str]:
    try:
        witnesses = [witness for call in json.loads(text)["Call"] for witness in call.get("Witnesses", [])]
        if not witnesses:
            raise DebuggerError(f"{path} is clingo's output, but has no answer set.")
        return [str(symbol) for symbol in witnesses[-1 if "Costs" in witnesses[0] else 0]["Value"]]
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise DebuggerError(f"{path} is not clingo's JSON output: {error}.") from None


def expectation_of(expected: Expected, program: GroundProgram) -> Expectation:
    required = [requirement for text in expected.literals for requirement in _requirements(text, program, "`expect`")]
    required += [Requirement(program.symbols.add(text), value) for text, value in expected.values]
    stated = [
        requirement
        for line, text in expected.facts
        for requirement in _requirements(text, program, f"{expected.file}:{line}")
    ]
    # A file of facts may be partial, so other atoms of its predicates are only preferred to be false.
    predicates = {predicate_of(program.symbols[requirement.symbol]) for requirement in stated}
    listed = {requirement.symbol for requirement in (*required, *stated)}
    others = where(program.instances.atoms_of(predicates) & program.instances.possible & ~program.instances.facts)
    preferred = [Requirement(atom, False) for atom in others.tolist() if atom not in listed]
    terms = set(program.show_instances[1].tolist())
    required, stated = (
        [requirement._replace(is_term=requirement.symbol in terms) for requirement in each]
        for each in (required, stated)
    )
    if expected.output is not None:
        stated = _exactly(expected.output, program, expected.file, terms)
    return Expectation(list(dict.fromkeys(required + stated)), preferred)


def _requirements(text: str, program: GroundProgram, source: str) -> list[Requirement]:
    if (atom := program.atom(text)) is not None:
        return [Requirement(atom, True)]
    requirements = []
    try:
        for part in parse_body(text, program.source.dialect):
            if not isinstance(part, Literal) or not part.is_atom or part.term.variables:
                raise DebuggerError(
                    f"`{part}` cannot be expected. Write atoms that have no variables, with or without `not`."
                )
            names = program.evaluator.values_of(part.term) if part.term.arguments else [part.term.name]
            requirements += [Requirement(program.symbols.add(name), part.sign != NOT) for name in names]
    except DebuggerError as error:
        raise DebuggerError(f"{source}: {error}") from None
    return requirements


def _exactly(output: list[str], program: GroundProgram, source: str, terms: set[int]) -> list[Requirement]:
    shown = set()
    for text in output:
        if (symbol := program.symbols.find(text)) is None:
            try:
                symbol = program.symbols.add(program.evaluator.values_of(parse_term(text))[0])
            except DebuggerError as error:
                raise DebuggerError(f"{source}: {error}") from None
        shown.add(symbol)
    hidden = {*where(program.shown_atoms & program.instances.possible).tolist(), *terms} - shown
    return [
        Requirement(symbol, symbol in shown, symbol in terms, counts_hidden=symbol not in terms)
        for symbol in sorted(shown | hidden)
    ]
