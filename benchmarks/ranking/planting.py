"""Plants the kinds of mistake that real fixes undo in working programs, and finds the symptom of each."""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from clingo import ast
from clingo.ast import AST, ASTType

from benchmarks.ranking import slips
from benchmarks.ranking.mistakes import Mistake
from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.opening.testing import tested
from dap_asp.backend.trials.checks.checks import Failure
from dap_asp.backend.trials.process import TrialProcess
from dap_asp.runtime.monitor import SilentMonitor
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options

_SECONDS = 1.5
_TRIES = 6
_LONGEST_REJECTION = 6
_SHARE_WITH_A_REFERENCE = {"missing": 0.2, "unwanted": 0.5}


class Planted(NamedTuple):
    text: str
    lines: list[list[int]]
    adds: bool = False


def _statements(text: str) -> list[AST]:
    found: list[AST] = []
    with suppress(RuntimeError):
        ast.parse_string(text, found.append, logger=lambda *_: None)
    return [
        one
        for one in found
        if one.ast_type in (ASTType.Rule, ASTType.Definition) and one.location.begin.filename == "<string>"
    ]


def _replaced(text: str, node: AST, new: str) -> str:
    lines = text.encode().splitlines(keepends=True)  # clingo counts bytes.
    start, end = (sum(map(len, lines[: at.line - 1])) + at.column - 1 for at in node.location)
    whole = b"".join(lines)
    line_ends = b"\n" * whole[start:end].count(b"\n")  # No other statement moves.
    return (whole[:start] + new.encode() + line_ends + whole[end:]).decode()


def _lines(rule: AST) -> list[int]:
    return [rule.location.begin.line, rule.location.end.line]


def _slip(text: str, kinds: Sequence[slips.Slip], rng: random.Random, line: int = 0) -> Planted | None:
    """With a `line`, it is in the statement that begins there."""
    rules, slip = _statements(text), rng.choice(kinds)
    for rule in (one for one in rng.sample(rules, len(rules)) if line in (0, one.location.begin.line)):
        if changes := list(slip(rule, rules)):
            return Planted(_replaced(text, *rng.choice(changes)), [_lines(rule)])
    return None


def _several_tokens(text: str, rng: random.Random) -> Planted | None:
    kinds = [*slips.ONE_TOKEN, *slips.LITERALS]
    first = _slip(text, kinds, rng)
    seconds = (_slip(first.text, kinds, rng, first.lines[0][0]) for _ in range(_TRIES) if first)
    return next((one._replace(lines=first.lines) for one in seconds if one and first), None)


def _in_siblings(text: str, rng: random.Random) -> Planted | None:
    """The same text becomes the same other text in up to three statements."""
    rules, alike = _statements(text), dict[tuple[str, str], dict[int, tuple[AST, AST]]]()
    slip = rng.choice([slips.wrong_variable, slips.swapped_arguments, slips.wrong_relation, slips.off_by_one])
    for rule in rules:
        for node, new in slip(rule, rules):
            alike.setdefault((str(node), new), {}).setdefault(rule.location.begin.line, (rule, node))
    groups = [(new, list(places.values())) for (_, new), places in alike.items() if 2 <= len(places) <= 3]
    groups = [(new, places) for new, places in groups if _lines(places[-1][0])[0] - _lines(places[0][0])[1] <= 6]
    if not groups:
        return None
    new, places = rng.choice(groups)
    for _, node in reversed(places):
        text = _replaced(text, node, new)
    return Planted(text, [_lines(rule) for rule, _ in places])


def _forgotten(is_wanted: Callable[[AST], bool]) -> Callable[[str, random.Random], Planted | None]:
    def plant(text: str, rng: random.Random) -> Planted | None:
        rules = list(filter(is_wanted, _statements(text)))
        return Planted(_replaced(text, rng.choice(rules), ""), [], adds=True) if rules else None

    return plant


def _needless_constraint(text: str, rng: random.Random) -> Planted | None:
    constraints = list(filter(slips.is_constraint, _statements(text)))
    changed = (
        _slip(str(rule := rng.choice(constraints)), [*slips.ONE_TOKEN, slips.forgotten_literal], rng)
        if constraints
        else None
    )
    if changed is None:
        return None
    lines = text.split("\n")
    lines.insert(end := rule.location.end.line, changed.text)
    return Planted("\n".join(lines), [[end + 1, end + 1]])


def _has_a_body(rule: AST) -> bool:
    return rule.ast_type == ASTType.Rule and bool(rule.body)


# The shares follow those of real fixes: most change several tokens, and a quarter add a statement.
KINDS: dict[str, tuple[float, Callable[[str, random.Random], Planted | None]]] = {
    "one token": (0.14, lambda text, rng: _slip(text, slips.ONE_TOKEN, rng)),
    "a name": (0.12, lambda text, rng: _slip(text, slips.NAMES, rng)),
    "the input": (0.04, lambda text, rng: _slip(text, slips.INPUT, rng)),
    "a literal": (0.17, lambda text, rng: _slip(text, slips.LITERALS, rng)),
    "several tokens": (0.13, _several_tokens),
    "siblings": (0.08, _in_siblings),
    "constraint forgotten": (0.13, _forgotten(slips.is_constraint)),
    "rule forgotten": (0.10, _forgotten(lambda rule: _has_a_body(rule) and not slips.is_constraint(rule))),
    "fact forgotten": (0.03, _forgotten(lambda rule: not _has_a_body(rule))),
    "needless constraint": (0.06, _needless_constraint),
}


def _failure(options: Options, trials: TrialProcess) -> Failure | None:
    return tested(open_program(options, SilentMonitor()), options, trials, SilentMonitor()).failure


def _with_symptom(mistake: Mistake, folder: Path, trials: TrialProcess, rng: random.Random) -> Mistake | None:
    """Returns None if the mistake does not show."""
    options = Options(mistake.files, consts=mistake.consts, ground_timeout=_SECONDS)
    if _failure(options, trials):
        return mistake
    if (failure := _failure(replace(options, reference=mistake.mended), trials)) is None:
        return None
    literals = failure.unwanted.texts if failure.unwanted else []
    is_too_long = not failure.missing and not 0 < len(literals) <= _LONGEST_REJECTION
    if is_too_long or rng.random() < _SHARE_WITH_A_REFERENCE["missing" if failure.missing else "unwanted"]:
        (case := folder / "case.lp").write_text("")
        return replace(mistake, cases=[str(case)], reference=mistake.mended)
    if not failure.missing:
        return replace(mistake, reject=literals)
    (expected := folder / "expected.txt").write_text(
        f"Answer: 1\n{' '.join(failure.answer or ())}\nSATISFIABLE\n", encoding="utf-8"
    )
    return replace(mistake, expect_file=str(expected))


def planted(programs: Sequence[dict[str, Any]], folder: Path, count: int, seed: int) -> Iterator[Mistake]:
    """Each program has `repository`, `files` and `consts`. The folder gets the changed files."""
    rng, repositories = random.Random(seed), sorted({one["repository"] for one in programs})
    with closing(TrialProcess([], Options([], ground_timeout=_SECONDS), SilentMonitor())) as trials:
        for kind, (share, plant) in KINDS.items():
            made = 0
            while made < round(share * count):
                repository = rng.choice(
                    [*repositories, *(one["repository"] for one in rng.sample(programs, len(repositories)))]
                )
                program = rng.choice([one for one in programs if one["repository"] == repository])
                texts = [Path(one).read_text(encoding="utf-8") for one in program["files"]]
                faulty = rng.choices(range(len(texts)), [text.count(":-") + 1 for text in texts])[0]
                if (found := plant(texts[faulty], rng)) is None:
                    continue
                (own := folder / f"{kind} {made}".replace(" ", "-")).mkdir(parents=True, exist_ok=True)
                files = [*program["files"][:faulty], str(own / "program.lp"), *program["files"][faulty + 1 :]]
                (own / "program.lp").write_text(found.text, encoding="utf-8")
                mistake = Mistake(
                    own.name,
                    "planted",
                    repository,
                    files,
                    found.lines,
                    found.adds,
                    faulty,
                    program["files"],
                    program["consts"],
                )
                with suppress(DebuggerError):  # It is unsafe, or takes too long.
                    if visible := _with_symptom(mistake, own, trials, rng):
                        made += 1
                        yield visible
