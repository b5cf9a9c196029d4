"""What may be at fault, the evidence on it, and the hypotheses that the model weighs against each other."""

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from dap_asp.backend.trials.checks.relaxing import Relaxation
from dap_asp.diagnosis.model.candidates import Candidate
from dap_asp.diagnosis.model.scores import Features, score
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.language.analysis.statements import Located
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import Span

MISSING_CONSTRAINT = "A constraint may be missing."


@dataclass
class Evidence:
    """A feature with a sentence is one that a user can check. Others only move a suspect up or down."""

    features: Features = field(default_factory=dict)
    sentences: dict[str, str] = field(default_factory=dict)
    unmatched: list[Span] = field(default_factory=list)  # These parts of a constraint let the rejected atoms through.

    def add(self, name: str, value: float = 1, sentence: str = "") -> None:
        if value:
            self.features[name] = max(float(value), self.features.get(name, -math.inf))
            if sentence:
                self.sentences.setdefault(name, sentence)

    def remove(self, name: str) -> None:
        self.features.pop(name, None)
        self.sentences.pop(name, None)

    def include(self, other: "Evidence") -> None:
        for name, value in other.features.items():
            self.add(name, value, other.sentences.get(name, ""))
        self.unmatched += other.unmatched


@dataclass(eq=False)
class Subject:
    """It is a statement, or something that the program lacks."""

    statement: Located | None
    text: str = ""  # for something missing
    defines: Signature | None = None  # for a missing rule
    evidence: Evidence = field(default_factory=Evidence)
    checked: Evidence = field(default_factory=Evidence)  # It is from relaxing the subject, which a cure makes moot.
    traced: Features = field(default_factory=dict)  # the part of the evidence that is from the ground program
    correction: tuple[Located, ...] = ()  # the fewest constraints, with this one, whose removal helps
    relaxation: Relaxation | None = None  # It gives the wanted answer set.
    is_ruled_out: bool = False  # Then no edit of it alone can be a cure.


class Cure(NamedTuple):
    """An edit that clingo has confirmed."""

    candidate: Candidate
    is_harmless: bool  # It switches no rule off, and makes no term undefined.
    answer_sets: int | None
    digest: int | None  # Cures that leave the same answer sets have the same one, if it is known.


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """The subjects are at fault, and the cure is what the author meant. Without one, the edit is unknown."""

    subjects: tuple[Subject, ...]
    features: Features
    cure: Cure | None = None

    @cached_property
    def score(self) -> float:
        return score(self.features)


Weighed = list[tuple[Hypothesis, float]]  # They have their probabilities, and the likeliest comes first.


def without_cure(subject: Subject, symptom: Symptom) -> Hypothesis:
    features = {**subject.evidence.features, **subject.checked.features}
    if subject.statement:
        features[f"no edit found, for {symptom.name}"] = 1
    if symptom.wanted is not None and not subject.checked.features:
        # The exact check says more than the conflict does, but in a large program it reaches few subjects.
        features["unchecked" if subject.statement else "unchecked: something missing"] = 1
        features.update({f"unchecked: {name}": value for name, value in subject.traced.items()})
    return Hypothesis((subject,), features)


def effect_of(hypothesis: Hypothesis) -> Hashable:
    """Harmless cures of the same suspects that leave the same answer sets are spellings of one repair."""
    cure = hypothesis.cure
    if cure is None or cure.digest is None or not cure.is_harmless:
        return hypothesis
    return frozenset(hypothesis.subjects), cure.digest


def pooled(weighed: Weighed) -> Weighed:
    """Keeps the likeliest hypothesis of each effect, with the probability of them all."""
    firsts: dict[Hashable, Hypothesis] = {}
    totals = defaultdict[Hypothesis, float](float)
    for hypothesis, probability in weighed:
        totals[firsts.setdefault(effect_of(hypothesis), hypothesis)] += probability
    return sorted(totals.items(), key=lambda pair: -round(pair[1], 9))


def shared_features(subjects: Sequence[Subject]) -> Features:
    """Several statements that are edited together count as their mean."""
    features: Features = {}
    for subject in subjects:
        for name, value in subject.evidence.features.items():
            features[name] = features.get(name, 0) + value / len(subjects)
    return features
