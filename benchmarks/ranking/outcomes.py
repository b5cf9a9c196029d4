"""Diagnoses mistakes, and keeps each hypothesis with its features and with whether it is right."""

import json
import lzma
import math
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from benchmarks.ranking.mistakes import Mistake
from dap_asp.backend.opening.cases import CaseReader
from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.trials.checks.judging import judge
from dap_asp.backend.trials.pool import TrialPool
from dap_asp.diagnosis.model.hypotheses import Hypothesis, Subject
from dap_asp.diagnosis.ranking.diagnosis import Diagnosis
from dap_asp.diagnosis.repairs import search
from dap_asp.diagnosis.testing import TestRun
from dap_asp.runtime.monitor import SilentMonitor
from dap_asp.session.debugger.debugger import Debugger
from dap_asp.values.options import Options

FILE = Path(__file__).with_name("outcomes.json.xz")
_CONFLICTS = 20_000


class Row(NamedTuple):
    """A hypothesis.

    Its statements are numbered. -1 stands for a missing constraint, and 0 for anything else that is missing.
    """

    statements: list[int]
    features: dict[str, float]
    can_be_offered: bool
    is_meant: bool  # It is a cure that does what the author's fix does.
    is_cure: bool


class Outcome(NamedTuple):
    name: str
    collection: str
    repository: str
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


def _is_mended(mistake: Mistake, subject: Subject) -> bool:
    if subject.statement is None:
        return mistake.adds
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
    pool = TrialPool(programs, options, [], 1)
    try:
        judgements = pool.map(judge, [([case], cure.candidate.splices, _CONFLICTS) for cure in cures.values()])
    finally:
        pool.stop()
    return {
        one for one, found in zip(cures, judgements, strict=True) if found and not (found.distance and found.is_decided)
    }


def outcome_of(mistake: Mistake) -> Outcome:
    search.MARGIN = math.inf  # What is tried should depend little on the present weights.
    with diagnosis_of(mistake) as diagnosis:
        diagnosis.findings(waits=True)
        hypotheses = [one for one, _ in diagnosis.hypotheses()]
    subjects = dict.fromkeys(subject for one in hypotheses for subject in one.subjects)
    numbers = {one: number if one.statement else -bool(one.suspect) for number, one in enumerate(subjects, 1)}
    meant, rows = _meant(mistake, hypotheses), []
    listable = {numbers[one] for one in subjects if one.evidence.sentences or one.checked.sentences}
    for one in hypotheses:
        statements, is_harmless = (
            sorted({numbers[subject] for subject in one.subjects}),
            bool(one.cure and one.cure.is_harmless),
        )
        features = {name: round(float(value), 3) for name, value in one.features.items() if value}
        rows.append(Row(statements, features, is_harmless, one in meant, one.cure is not None))
        listable.update(statements if is_harmless else ())
    mended = {numbers[one] for one in subjects if _is_mended(mistake, one)}
    return Outcome(mistake.name, mistake.collection, mistake.repository, sorted(mended), sorted(listable), rows)


def write_outcomes(outcomes: Sequence[Outcome], path: Path = FILE) -> None:
    path.write_bytes(lzma.compress(json.dumps(outcomes).encode()))


def read_outcomes(path: Path = FILE) -> list[Outcome]:
    found = map(Outcome._make, json.loads(lzma.decompress(path.read_bytes())))
    return [one._replace(rows=list(map(Row._make, one.rows))) for one in found]
