"""Diagnoses mistakes, and keeps each hypothesis with its features and with whether it is right."""

import json
import lzma
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from benchmarks.ranking.mistakes import Mistake
from dap_asp.backend.opening.cases import CaseReader
from dap_asp.backend.opening.dialects import read_files
from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.trials.checks.judging import judge
from dap_asp.backend.trials.pool import TrialPool
from dap_asp.diagnosis.evidence.texts import defined_by
from dap_asp.diagnosis.model.hypotheses import MISSING_CONSTRAINT, Hypothesis, Subject, effect_of
from dap_asp.diagnosis.ranking.diagnosis import Diagnosis
from dap_asp.diagnosis.repairs import search
from dap_asp.diagnosis.testing import TestRun
from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.files.decoding import read_text
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import Span, spliced, without_comments
from dap_asp.runtime.monitor import SilentMonitor
from dap_asp.session.debugger.debugger import Debugger
from dap_asp.values.options import Options

FILE = Path(__file__).with_name("outcomes.json.xz")
_CONFLICTS = 5000
_GROUNDING_SECONDS = 0.4
_MARGIN = 6.0  # It is wider than the product's, so that what is tried depends less on the present weights.


class Row(NamedTuple):
    """A hypothesis. Its statements are numbered, and 0 stands for whatever is missing."""

    statements: list[int]
    features: dict[str, float]
    can_be_offered: bool
    is_meant: bool  # It is a cure that does what the author's fix does.
    is_cure: bool
    is_at_fault: bool  # The fix edits one of its statements, or adds what it says is missing.
    effect: int  # It is the number of the first row that is a spelling of the same repair.
    is_exact: bool = False  # It is a cure that gives the text of the author's fix.


class Outcome(NamedTuple):
    name: str
    collection: str
    repository: str
    has_trials: bool
    mended: list[int]  # the statements that the fix changes
    listable: list[int]  # those that have a reason
    rows: list[Row]


def options_of(mistake: Mistake) -> Options:
    return Options(
        mistake.files,
        consts=mistake.consts,
        expect=mistake.expect,
        expect_file=mistake.expect_file,
        reject=mistake.reject,
        reference=mistake.reference,
    )


@contextmanager
def diagnosis_of(mistake: Mistake) -> Iterator[Diagnosis]:
    if mistake.cases:
        run = TestRun(options_of(mistake), mistake.cases, SilentMonitor())
        run.results()
        with run.diagnosis() as diagnosis:
            yield diagnosis
    else:
        debugger = Debugger(SilentMonitor())
        debugger.open(options_of(mistake))
        with closing(debugger):
            yield debugger.questions.examiner.diagnosis()


@cache
def _added(before: str, after: str) -> set[Signature | None]:
    """Returns the predicates for which the second file has more statements. None stands for constraints."""

    def counts(path: str) -> Counter[Signature | None]:
        statements = Analysis.of(read_files(Options([path]), SilentMonitor())).statements
        found = Counter[Signature | None]()
        for statement in (one for one in statements if one.rules):
            if predicates := defined_by(statement):
                found.update(predicates)
            else:
                found[None] += 1
        return found

    return set(counts(after) - counts(before))


def _is_mended(mistake: Mistake, subject: Subject) -> bool:
    if subject.statement is None:
        is_named = subject.defines is not None or subject.text == MISSING_CONSTRAINT
        if not (mistake.adds and mistake.mended and is_named):
            return mistake.adds
        added = _added(mistake.files[mistake.faulty], mistake.mended[mistake.faulty])
        return subject.defines in added
    place = subject.statement.place
    is_there = any(first <= place.line <= last for first, last in mistake.lines)
    return is_there and Path(place.path) == Path(mistake.files[mistake.faulty])


def _meant(mistake: Mistake, hypotheses: Sequence[Hypothesis]) -> set[Hypothesis]:
    """These cures edit only what the author edited, and leave the author's answer sets."""
    cures = {
        one: one.cure
        for one in hypotheses
        if one.cure and all(_is_mended(mistake, subject) for subject in one.subjects)
    }
    if mistake.reference or not cures:
        return set(cures)
    options = replace(options_of(mistake), reject=[], reference=mistake.mended)
    programs, case = CaseReader(open_program(options, SilentMonitor()), options, SilentMonitor()).case()
    spellings = {effect_of(one): cure for one, cure in reversed(cures.items())}  # One of each effect is enough.
    pool = TrialPool(programs, options, [], _GROUNDING_SECONDS)
    try:
        judgements = pool.map(judge, [([case], cure.candidate.splices, _CONFLICTS) for cure in spellings.values()])
    finally:
        pool.stop()
    # If the solver cannot decide, then at least a sample of the answer sets has shown no difference.
    pairs = zip(spellings, judgements, strict=True)
    right = {effect for effect, found in pairs if found and not (found.distance and found.is_decided)}
    return {one for one in cures if effect_of(one) in right}


def _is_exact(mistake: Mistake, hypothesis: Hypothesis) -> bool:
    """Comments and layout do not count, and so an addition has to stand where the author's does."""
    assert hypothesis.cure
    changes = hypothesis.cure.candidate.changes
    if not mistake.mended or len({one.statement.file for one in changes}) > 1:
        return False
    edits = {Span(one.splice.start, one.splice.end): one.splice.text for one in changes}
    mended = read_text(Path(mistake.mended[mistake.faulty]))[0]
    texts = spliced(changes[0].statement.file.text, edits), mended
    return len({"".join(without_comments(text).split()) for text in texts}) == 1


def outcomes_of(mistake: Mistake) -> Iterator[Outcome]:
    """Yields the whole diagnosis, and the one before any trial. A large program gets little more than that."""
    search.MARGIN = _MARGIN
    with diagnosis_of(mistake) as diagnosis:
        diagnosis.findings(waits=True)
        hypotheses = [one for one, _ in diagnosis.hypotheses()]
    yield _outcome(mistake, hypotheses, has_trials=True)
    yield _outcome(mistake, diagnosis.before_trials, has_trials=False)


def _outcome(mistake: Mistake, hypotheses: Sequence[Hypothesis], has_trials: bool) -> Outcome:
    subjects = dict.fromkeys(subject for one in hypotheses for subject in one.subjects)
    numbers = {one: number if one.statement else 0 for number, one in enumerate(subjects, 1)}
    mended = {one for one in subjects if _is_mended(mistake, one)}
    meant, effects, rows = _meant(mistake, hypotheses), dict[Hashable, int](), list[Row]()
    listable = {numbers[one] for one in subjects if one.evidence.sentences or (has_trials and one.checked.sentences)}
    for one in hypotheses:
        statements = sorted({numbers[subject] for subject in one.subjects})
        is_harmless, is_at_fault = bool(one.cure and one.cure.is_harmless), not mended.isdisjoint(one.subjects)
        features = {name: round(float(value), 3) for name, value in one.features.items() if value}
        effect = effects.setdefault(effect_of(one), len(rows))
        row = Row(statements, features, is_harmless, one in meant, one.cure is not None, is_at_fault, effect)
        rows.append(row._replace(is_exact=one in meant and _is_exact(mistake, one)))
        listable.update(statements if is_harmless else ())
    right = sorted({numbers[one] for one in subjects if one in mended or (mistake.adds and not one.statement)})
    return Outcome(mistake.name, mistake.collection, mistake.repository, has_trials, right, sorted(listable), rows)


def write_outcomes(outcomes: Sequence[Outcome], path: Path = FILE) -> None:
    path.write_bytes(lzma.compress(json.dumps(outcomes).encode()))


def read_outcomes(path: Path = FILE) -> list[Outcome]:
    found = map(Outcome._make, json.loads(lzma.decompress(path.read_bytes())))
    return [one._replace(rows=list(map(Row._make, one.rows))) for one in found]
