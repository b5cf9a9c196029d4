"""Tries edits, the likeliest first, until nothing likely is left or the work is used up."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum, auto
from heapq import heappop, heappush

from dap_asp.backend.trials.checks.judging import Judgement, judge
from dap_asp.backend.trials.pool import TrialPool
from dap_asp.diagnosis.model.candidates import Change
from dap_asp.diagnosis.model.hypotheses import Cure, Hypothesis, Subject
from dap_asp.diagnosis.model.scores import score, total
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.diagnosis.repairs.effects import Inspector
from dap_asp.diagnosis.repairs.supply import Attempt, Supply
from dap_asp.values.words import capitalised

# These steer only the order and the end of the search. They are differences of scores.
MARGIN = 5.0  # An edit is not tried if what has been found is so much likelier.
_BEST_EDIT, _BEST_STYLE = 4.0, 0.5  # what a score may still gain while the edit, or its style, is not known
_RULED_OUT, _SIBLINGS, _SECOND_TRY, _AFTER_A_KILL = 4.0, 1.5, 1.5, 1.0
_WORK_OF_A_CHEAP_TRIAL = 10_000  # A trial that takes more has to promise more.

_CONFLICTS, _MORE_CONFLICTS = 2000, 40_000
_WORK_OF_A_BATCH, _LARGEST_BATCH = 75_000, 32
_WORK_OF_AN_ATTEMPT = 50
_MOST_FIRST_EDITS = 4
_SHARE_FOR_SINGLE_EDITS = 0.6


class _Stage(IntEnum):
    SUBJECT = auto()
    SIBLINGS = auto()
    MUTANT = auto()
    READY = auto()
    UNDECIDED = auto()


def _promise(stage: _Stage, item: Subject | Attempt) -> float:
    """Estimates the best score that a cure from this item can have."""
    if isinstance(item, Subject):
        value = score(item.evidence.features) + _BEST_EDIT
        if stage is _Stage.SIBLINGS:
            return value - _SIBLINGS
        has_lint = any(name.startswith("lint") for name in item.evidence.features)
        return value - _RULED_OUT if item.is_ruled_out and not has_lint else value
    value = score(item.features)
    if len(item.subjects) > 1:
        value -= _SIBLINGS
    elif item.subjects[0].is_ruled_out:
        value -= _RULED_OUT
    return value + {_Stage.MUTANT: _BEST_STYLE, _Stage.UNDECIDED: -_SECOND_TRY}.get(stage, 0)


class RepairSearch:
    def __init__(self, symptom: Symptom, supply: Supply, inspector: Inspector, pool: TrialPool) -> None:
        self.cures: list[Hypothesis] = []
        self.is_cut_short = False
        self._symptom, self._supply, self._inspector, self._pool = symptom, supply, inspector, pool
        self._queue: list[tuple[float, int, _Stage, Subject | Attempt, float]] = []
        self._order, self._seen = itertools.count(), set[object]()
        self._delays = defaultdict[Subject, float](float)
        self._curing: set[Change] = set()  # Each of them is a cure by itself.
        self._found = 0.0  # the total score of all hypotheses so far
        self._before = Judgement(len(symptom.cases))  # of the program as it is
        self._failed: list[tuple[Attempt, float]] = []  # with the distance that is left

    def run(self, subjects: Sequence[Subject], others: float, most_work: float) -> None:
        """`others` is the total score of the hypotheses that have no cure."""
        self._found = others
        if self._pool.has_room(most_work, 4):
            self._before = self._pool.map(judge, [(self._symptom.cases, [], _CONFLICTS)], patience=8)[0] or self._before
        # A cure's score leaves the exact check out, but that says much about where a cure can be found.
        checked = {one: max(score(one.checked.features), 0) for one in subjects}
        best = max(checked.values(), default=0)
        self._delays.update({one: (best - checked[one]) / 2 for one in subjects})
        for subject in (one for one in subjects if one.statement):
            self._push(_Stage.SUBJECT, subject)
            self._push(_Stage.SIBLINGS, subject)
        self._push_all(self._supply.general_edits())
        self._search(self._pool.work + (most_work - self._pool.work) * _SHARE_FOR_SINGLE_EDITS)
        self._combine()
        self._search(most_work)
        self.is_cut_short = self._has_likely_edits or self._pool.is_late

    def _push(self, stage: _Stage, item: Subject | Attempt) -> None:
        delay = self._delay_of(item)
        heappush(self._queue, (delay - _promise(stage, item), next(self._order), stage, item, delay))

    def _delay_of(self, item: Subject | Attempt) -> float:
        return self._delays[item] if isinstance(item, Subject) else max(self._delays[one] for one in item.subjects)

    @property
    def _has_likely_edits(self) -> bool:
        costliness = math.log(max(self._pool.work_of_a_trial / _WORK_OF_A_CHEAP_TRIAL, 1))
        return bool(self._queue) and -self._queue[0][0] > self._found - MARGIN + costliness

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
                self._push_all(
                    self._supply.edits(item) if stage is _Stage.SUBJECT else self._supply.sibling_edits(item)
                )
            elif delay != self._delay_of(item):
                self._push(stage, item)
            elif stage is not _Stage.MUTANT:
                batch.append((stage, item))
            elif (key := item.candidate.key) not in self._seen:
                self._seen.add(key)
                if refined := self._supply.refined(item):
                    self._push(_Stage.READY, refined)
        return batch

    def _push_all(self, attempts: Iterable[Attempt]) -> None:
        for attempt in attempts:
            if self._pool.is_late:
                return
            self._pool.charge(_WORK_OF_AN_ATTEMPT)
            self._push(_Stage.MUTANT, attempt)

    def _weigh(self, cured: Sequence[tuple[Attempt, Judgement]]) -> None:
        found = self._inspector.effects([attempt.candidate for attempt, _ in cured])
        self._curing.update(one.candidate.changes[0] for one, _ in cured if len(one.candidate.changes) == 1)
        for (attempt, judgement), effects in zip(cured, found, strict=True):
            more_undefined = judgement.undefined - self._before.undefined
            makes_undefined = more_undefined > 0
            features = {**attempt.features, **effects.features, f"edit, for {self._symptom.name}": 1}
            changes = attempt.candidate.changes
            features["edit of which a part is a cure"] = len(changes) > 1 and not self._curing.isdisjoint(changes)
            features["edit of a fact"] = features.get("is a fact", 0)
            features["edit that matches a reference"] = self._symptom.has_reference
            features["effect: a term is undefined"] = makes_undefined
            features["effect: fewer terms are undefined"] = more_undefined < 0
            features["edit of a constraint that nearly fits"] = features.get("nearly forbids the rejected atoms", 0)
            if self._symptom.source.horizon is None:  # A planner that is cured stops earlier.
                features["effect: ground rules are lost"] = max(1 - judgement.rules / max(self._before.rules, 1), 0)
            is_harmless = not makes_undefined and not effects.is_switched_off
            digest = 0 if self._symptom.has_reference else effects.digest
            cure = Cure(attempt.candidate, is_harmless, effects.answer_sets, digest)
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
