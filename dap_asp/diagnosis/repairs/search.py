"""Tries edits, the likeliest first, until nothing likely is left or the work is used up."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum, auto
from heapq import heappop, heappush

from dap_asp.backend.trials.checks.judging import Judgement, judge
from dap_asp.backend.trials.pool import TrialPool
from dap_asp.diagnosis.model.hypotheses import Cure, Hypothesis, Subject
from dap_asp.diagnosis.model.scores import score, total
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.diagnosis.repairs.effects import Inspector
from dap_asp.diagnosis.repairs.supply import Attempt, Supply
from dap_asp.values.words import capitalised

# These steer only the order and the end of the search. They are differences of scores.
MARGIN = 5.0  # An edit is not tried if what has been found is so much likelier.
_BEST_EDIT, _BEST_STYLE = 4.0, 1.0  # what a score may still gain while the edit, or its style, is not known
_RULED_OUT, _SECOND_TRY, _AFTER_A_KILL = 4.0, 1.5, 1.0

_CONFLICTS, _MORE_CONFLICTS = 2000, 40_000
_WORK_OF_A_BATCH, _LARGEST_BATCH = 150_000, 32
_WORK_OF_A_MUTANT, _WORK_OF_A_STYLE = 60, 700
_MOST_FIRST_EDITS = 4
_SHARE_FOR_SINGLE_EDITS = 0.6


class _Stage(IntEnum):
    SUBJECT = auto()
    MUTANT = auto()
    READY = auto()
    UNDECIDED = auto()


class RepairSearch:
    def __init__(self, symptom: Symptom, supply: Supply, inspector: Inspector, pool: TrialPool) -> None:
        self.cures: list[Hypothesis] = []
        self.is_cut_short = False
        self._symptom, self._supply, self._inspector, self._pool = symptom, supply, inspector, pool
        self._queue: list[tuple[float, int, _Stage, Subject | Attempt, float]] = []
        self._order, self._seen = itertools.count(), set[object]()
        self._delays = defaultdict[Subject, float](float)
        self._found = 0.0  # the total score of all hypotheses so far
        self._before = Judgement(len(symptom.cases))  # of the program as it is
        self._failed: list[tuple[Attempt, float]] = []  # with the distance that is left

    def run(self, subjects: Sequence[Subject], others: float, most_work: float) -> None:
        """`others` is the total score of the hypotheses that have no cure."""
        self._found = others
        if self._pool.has_room(most_work, 4):
            self._before = self._pool.map(judge, [(self._symptom.cases, [], _CONFLICTS)], patience=8)[0] or self._before
        for subject in (one for one in subjects if one.statement):
            self._push(_Stage.SUBJECT, subject)
        for attempt in self._supply.additions():
            self._push(_Stage.MUTANT, attempt)
        self._search(self._pool.work + (most_work - self._pool.work) * _SHARE_FOR_SINGLE_EDITS)
        self._combine()
        self._search(most_work)
        self.is_cut_short = self._has_likely_edits or self._pool.is_late

    def _push(self, stage: _Stage, item: Subject | Attempt) -> None:
        subjects: tuple[Subject, ...]
        if isinstance(item, Subject):
            subjects, value = (item,), score(item.evidence.features) + _BEST_EDIT
        else:
            subjects, value = item.subjects, score(item.features) + _BEST_STYLE * (stage is _Stage.MUTANT)
            value -= _RULED_OUT * (len(subjects) == 1 and subjects[0].is_ruled_out) + _SECOND_TRY * (
                stage is _Stage.UNDECIDED
            )
        delay = self._delays[subjects[0]]
        heappush(self._queue, (delay - value, next(self._order), stage, item, delay))

    @property
    def _has_likely_edits(self) -> bool:
        return bool(self._queue) and -self._queue[0][0] > self._found - MARGIN

    def _search(self, most_work: float) -> None:
        while self._pool.has_room(most_work) and (batch := self._next_batch(most_work)):
            limits = [_MORE_CONFLICTS if stage is _Stage.UNDECIDED else _CONFLICTS for stage, _ in batch]
            calls = [
                (self._symptom.cases, attempt.candidate.splices, limit)
                for (_, attempt), limit in zip(batch, limits, strict=True)
            ]
            patience = len(self._symptom.cases) * (8 if _MORE_CONFLICTS in limits else 1)
            judged = list(zip(batch, self._pool.map(judge, calls, patience), strict=True))
            for (stage, attempt), judgement in judged:
                if judgement is None:
                    self._delays[attempt.subjects[0]] += _AFTER_A_KILL
                elif not judgement.is_decided and stage is _Stage.READY:
                    self._push(_Stage.UNDECIDED, attempt)
                elif judgement.distance and judgement.is_valid and len(attempt.candidate.changes) == 1:
                    self._failed.append((attempt, judgement.distance))
            self._weigh(
                [(attempt, judgement) for (_, attempt), judgement in judged if judgement and not judgement.distance]
            )

    def _next_batch(self, most_work: float) -> list[tuple[_Stage, Attempt]]:
        """Its size does not depend on the number of processors, and so the results do not."""
        batch: list[tuple[_Stage, Attempt]] = []
        size = min(max(_WORK_OF_A_BATCH // self._pool.work_of_a_trial, 2), _LARGEST_BATCH)
        while len(batch) < size and self._has_likely_edits and self._pool.has_room(most_work):
            _, _, stage, item, delay = heappop(self._queue)
            if isinstance(item, Subject):
                self._push_all(self._supply.edits(item))
            elif delay != self._delays[item.subjects[0]]:
                self._push(stage, item)
            elif stage is not _Stage.MUTANT:
                batch.append((stage, item))
            elif (key := item.candidate.key) not in self._seen:
                self._seen.add(key)
                self._pool.charge(_WORK_OF_A_STYLE)
                if refined := self._supply.refined(item):
                    self._push(_Stage.READY, refined)
        return batch

    def _push_all(self, attempts: Iterable[Attempt]) -> None:
        for attempt in attempts:
            self._pool.charge(_WORK_OF_A_MUTANT)
            self._push(_Stage.MUTANT, attempt)

    def _weigh(self, cured: Sequence[tuple[Attempt, Judgement]]) -> None:
        found = self._inspector.effects([attempt.candidate for attempt, _ in cured])
        for (attempt, judgement), effects in zip(cured, found, strict=True):
            more_undefined = judgement.undefined - self._before.undefined
            makes_undefined = more_undefined > 0
            features = {**attempt.features, **effects.features, f"edit, for {self._symptom.name}": 1}
            features["edit of a fact"] = features.get("is a fact", 0)
            features["edit that matches a reference"] = self._symptom.has_reference
            features["effect: a term is undefined"] = makes_undefined
            features["effect: fewer terms are undefined"] = more_undefined < 0
            features["edit of a constraint that nearly fits"] = features.get("nearly forbids the rejected atoms", 0)
            if self._symptom.source.horizon is None:  # A planner that is cured stops earlier.
                features["effect: ground rules are lost"] = max(1 - judgement.rules / max(self._before.rules, 1), 0)
            cure = Cure(attempt.candidate, not makes_undefined and not effects.is_switched_off, effects.answer_sets)
            self.cures.append(
                Hypothesis(attempt.subjects, {name: value for name, value in features.items() if value}, cure)
            )
            self._found = total([self._found, self.cures[-1].score])

    def _combine(self) -> None:
        """An edit that comes closer to passing is evidence, and may be one of two that are needed."""
        closer = [
            (attempt, 1 - distance / self._before.distance)
            for attempt, distance in self._failed
            if distance < self._before.distance
        ]
        for attempt, progress in closer:
            attempt.subjects[0].checked.add(
                "an edit comes closer", progress, f"{capitalised(attempt.candidate.words)} comes closer to passing."
            )
        has_fix = [(attempt, 0.0) for attempt, _ in self._failed if attempt.candidate.is_a_fix]
        best = sorted([*closer, *has_fix], key=lambda pair: -(score(pair[0].features) + MARGIN * pair[1]))
        singles = [attempt for attempt, _ in self._failed]
        for attempt, _ in best[:_MOST_FIRST_EDITS]:
            self._push_all(self._supply.second_edits(attempt, singles))
