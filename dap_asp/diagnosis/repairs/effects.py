"""What an edit does besides curing the symptom. Many cure by weakening the program, unlike the intended one."""

import itertools
import math
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from dap_asp.backend.trials.checks.judging import MOST_COUNTED, Inspection, inspect
from dap_asp.backend.trials.pool import TrialPool
from dap_asp.backend.trials.runs import Splice
from dap_asp.diagnosis.model.candidates import Candidate, Change
from dap_asp.diagnosis.model.hypotheses import Subject
from dap_asp.diagnosis.model.scores import Features, score
from dap_asp.diagnosis.model.symptoms import NO_ANSWER_SET, Symptom
from dap_asp.diagnosis.mutations.sites import is_constraint
from dap_asp.diagnosis.repairs.probes import probed
from dap_asp.language.analysis.statements import Located

NO_DIFFERENCE = "effect: its statement makes no difference"
_CONFLICTS = 2000
_MOST_ASKED, _WORK_FOR_ASKING = 60, 400_000
_MOST_CASES = 5
_PATIENCE = 2


class Effects(NamedTuple):
    features: Features
    is_switched_off: bool = False
    answer_sets: int | None = None
    digest: int | None = None  # Edits that leave the same answer sets have the same one.


class Inspector:
    def __init__(self, symptom: Symptom, statements: Iterable[Located], pool: TrialPool) -> None:
        self._symptom, self._pool = symptom, pool
        self._numbers = {
            one: number for number, one in enumerate(one for one in statements if one.rules and one.rules[0].body)
        }
        self._probes = self._probes_asking(())
        self._parsed = cache(Change.statements)
        self._before: Inspection | None = None

    def _probes_asking(self, asked: Container[int]) -> dict[Located, Splice]:
        return {one: Change(one, probed(one, number, number in asked)).splice for one, number in self._numbers.items()}

    def describe(self, subjects: Mapping[Located, Subject]) -> None:
        """Adds evidence on the statements as they are."""
        likeliest = sorted(self._numbers, key=lambda one: -score(subjects[one].evidence.features))
        most = min(_MOST_ASKED, _WORK_FOR_ASKING // self._pool.work_of_a_trial)
        asked = [self._numbers[one] for one in likeliest[:most]]
        call = (
            self._symptom.cases[0],
            list(self._probes_asking(asked).values()),
            len(self._numbers),
            asked,
            _CONFLICTS,
            False,
        )
        self._before = before = self._pool.map(inspect, [call], _PATIENCE)[0]
        if before is None:
            return
        idle = {
            one: number
            for one, number in self._numbers.items()
            if number not in before.live and self._probes[one].text != one.text
        }
        empty = {mention.predicate for one in idle for mention in one.mentions if mention.use.defines}
        for statement, number in self._numbers.items():
            evidence = subjects[statement].evidence
            if statement in idle:
                is_first = empty.isdisjoint(one.predicate for one in statement.mentions if one.is_required)
                evidence.add("has no instance", is_first / math.sqrt(len(idle)), "It has no instance.")
                evidence.add("has no instance, as a rule before it has none", not is_first)
            elif number in asked and self._probes[statement].text != statement.text:
                is_a_constraint = is_constraint(statement.rules[0])
                evidence.add("can never apply", number not in before.firing, "Its body can never hold.")
                is_needless = is_a_constraint and number in before.firing - before.needed and bool(before.answer_sets)
                evidence.add(
                    "forbids nothing that the others allow",
                    is_needless,
                    "It forbids nothing that the other statements allow.",
                )

    def effects(self, candidates: Sequence[Candidate]) -> list[Effects]:
        found = self._inspected(candidates, 0)
        idle = [self._idle(candidate, one) for candidate, one in zip(candidates, found, strict=True)]
        for case in range(1, min(len(self._symptom.cases), _MOST_CASES)):  # A statement need not matter in every case.
            doubtful = [index for index, each in enumerate(idle) if each[0]]
            for index, one in zip(
                doubtful, self._inspected([candidates[index] for index in doubtful], case), strict=True
            ):
                if one:
                    idle[index] = self._idle(candidates[index], one)
        unknown = Effects({"effect: unknown": 1, **self._amount(None)})
        return [self._effects(one, *each) if one else unknown for one, each in zip(found, idle, strict=True)]

    def _versions(self, candidate: Candidate) -> Iterator[tuple[Change, list[tuple[Located, int]]]]:
        """Yields each change with its new statements and their numbers. An edited statement keeps its own."""
        fresh = itertools.count(len(self._numbers))
        for change in candidate.changes:
            keeps_its_number = not change.is_addition and change.statement in self._numbers
            numbers = itertools.chain([self._numbers[change.statement]], fresh) if keeps_its_number else fresh
            yield change, list(zip(self._parsed(change) or (), numbers, strict=False))

    def _asked(self, candidate: Candidate) -> list[int]:
        return [
            number
            for _, versions in self._versions(candidate)
            for one, number in versions
            if probed(one, number) != one.text
        ]

    def _probes_with(self, candidate: Candidate) -> list[Splice]:
        probes = dict(self._probes) if self._before else {}  # The others are probed only to be compared.
        for change, versions in self._versions(candidate):
            statement, texts = change.statement, [probed(*one) for one in versions]
            if change.is_addition:
                texts.insert(0, probes[statement].text if statement in probes else statement.text)
            probes[statement] = Change(statement, " ".join(texts)).splice
        return list(probes.values())

    def _inspected(self, candidates: Sequence[Candidate], case: int) -> list[Inspection | None]:
        symptom, calls = self._symptom, []
        # With a reference all cures have the same answer sets, and a planner's depend on where it stops.
        summarises = case == 0 and not symptom.has_reference and symptom.source.horizon is None
        for candidate in candidates:
            asked = self._asked(candidate)
            count = max([len(self._numbers), *asked])
            calls.append((symptom.cases[case], self._probes_with(candidate), count, asked, _CONFLICTS, summarises))
        return self._pool.map(inspect, calls, _PATIENCE)

    def _idle(self, candidate: Candidate, found: Inspection | None) -> tuple[bool, bool]:
        """Says whether a new statement can never apply, and whether one makes no difference."""
        asked = self._asked(candidate)
        return (not found.firing.issuperset(asked), not found.needed.issuperset(asked)) if found else (False, False)

    def _amount(self, answer_sets: int | None) -> Features:
        """Answer sets that could not be counted count as many, so that a slow edit does not look better."""
        symptom = self._symptom
        # An unwanted answer set may be one of many right ones, and a planner has many at a longer horizon.
        if symptom.wanted is None or symptom.has_reference or symptom.source.horizon is not None:
            return {}
        count = MOST_COUNTED if answer_sets is None else max(answer_sets, 1)
        return {"effect: many answer sets": math.log(count, MOST_COUNTED), "effect: one answer set": count == 1}

    def _effects(self, after: Inspection, is_switched_off: bool, is_needless: bool) -> Effects:
        features: Features = {"effect: its statement can never apply": is_switched_off}
        features[NO_DIFFERENCE] = is_needless and not is_switched_off
        features.update(self._amount(after.answer_sets))
        if before := self._before:
            features["effect: statements lose all instances"] = math.log1p(len(before.live - after.live))
            features["effect: statements get instances"] = math.log1p(
                len((after.live - before.live).intersection(self._numbers.values()))
            )
            features["effect: atoms are lost"] = max(1 - after.atoms / max(before.atoms, 1), 0)
            features["effect: atoms are gained"] = max(1 - before.atoms / max(after.atoms, 1), 0)
        if after.behaviour and self._symptom.name != NO_ANSWER_SET:
            features[f"effect: answer sets are gained, for {self._symptom.name}"] = after.behaviour.gained
            # Where an answer set is missing, the loss of others must not speak for an edit.
            if self._symptom.wanted is None:
                features[f"effect: answer sets are lost, for {self._symptom.name}"] = after.behaviour.lost
        digest = after.behaviour.digest if after.behaviour else None
        return Effects(features, is_switched_off, after.answer_sets, digest)
