"""What an edit does besides curing the symptom. Many cure by weakening the program, unlike the intended one."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from dap_asp.backend.trials.checks.judging import MOST_COUNTED, Inspection, inspect
from dap_asp.backend.trials.pool import TrialPool
from dap_asp.diagnosis.model.candidates import Candidate, Change
from dap_asp.diagnosis.model.hypotheses import Subject
from dap_asp.diagnosis.model.scores import Features
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.diagnosis.mutations.sites import is_constraint
from dap_asp.diagnosis.repairs.probes import probed
from dap_asp.language.analysis.statements import Located

_CONFLICTS = 2000
_MOST_ASKED = 60
_MOST_CASES = 5
_PATIENCE = 3


class Effects(NamedTuple):
    features: Features
    is_switched_off: bool = False
    answer_sets: int | None = None


class Inspector:
    def __init__(self, symptom: Symptom, statements: Iterable[Located], pool: TrialPool) -> None:
        self._symptom, self._pool = symptom, pool
        self._numbers = {
            one: number for number, one in enumerate(one for one in statements if one.rules and one.rules[0].body)
        }
        self._probes = {one: Change(one, probed(one, number)).splice for one, number in self._numbers.items()}
        self._before: Inspection | None = None

    def describe(self, subjects: Mapping[Located, Subject]) -> None:
        """Adds evidence on the statements as they are."""
        asked = list(self._numbers.values())[:_MOST_ASKED]
        call = (self._symptom.cases[0], list(self._probes.values()), len(self._numbers), asked, _CONFLICTS)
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
        return [
            self._effects(one, *each) if one else Effects({"effect: unknown": 1})
            for one, each in zip(found, idle, strict=True)
        ]

    def _versions(self, candidate: Candidate) -> Iterator[tuple[Change, list[tuple[Located, int]]]]:
        """Yields each change with its new statements and their numbers. An edited statement keeps its own."""
        fresh = itertools.count(len(self._numbers))
        for change in candidate.changes:
            own = (
                [] if change.is_addition or change.statement not in self._numbers else [self._numbers[change.statement]]
            )
            yield change, list(zip(change.statements() or (), itertools.chain(own, fresh), strict=False))

    def _asked(self, candidate: Candidate) -> list[int]:
        return [
            number
            for _, versions in self._versions(candidate)
            for one, number in versions
            if probed(one, number) != one.text
        ]

    def _inspected(self, candidates: Sequence[Candidate], case: int) -> list[Inspection | None]:
        calls = []
        for candidate in candidates:
            probes = dict(self._probes)
            for change, versions in self._versions(candidate):
                kept = [
                    probes.get(change.statement, Change(change.statement, change.statement.text).splice).text
                ] * change.is_addition
                probes[change.statement] = Change(
                    change.statement, " ".join([*kept, *(probed(*one) for one in versions)])
                ).splice
            asked = self._asked(candidate)
            calls.append(
                (self._symptom.cases[case], list(probes.values()), max([len(self._numbers), *asked]), asked, _CONFLICTS)
            )
        return self._pool.map(inspect, calls, _PATIENCE)

    def _idle(self, candidate: Candidate, found: Inspection | None) -> tuple[bool, bool]:
        """Says whether a new statement can never apply, and whether one makes no difference."""
        asked = self._asked(candidate)
        return (not found.firing.issuperset(asked), not found.needed.issuperset(asked)) if found else (False, False)

    def _effects(self, after: Inspection, is_switched_off: bool, is_needless: bool) -> Effects:
        features: Features = {"effect: its statement can never apply": is_switched_off}
        features["effect: its statement makes no difference"] = is_needless and not is_switched_off
        # An unwanted answer set may be one of many right ones, and a planner has many at a longer horizon.
        if (
            self._symptom.wanted is not None
            and not self._symptom.has_reference
            and self._symptom.source.horizon is None
        ):
            count = MOST_COUNTED if after.answer_sets is None else max(after.answer_sets, 1)
            features["effect: many answer sets"] = math.log(count, MOST_COUNTED)
            features["effect: one answer set"] = count == 1
        if before := self._before:
            features["effect: statements lose all instances"] = math.log1p(len(before.live - after.live))
            features["effect: statements get instances"] = math.log1p(
                len((after.live - before.live).intersection(self._numbers.values()))
            )
            features["effect: atoms are lost"] = max(1 - after.atoms / max(before.atoms, 1), 0)
            features["effect: atoms are gained"] = max(1 - before.atoms / max(after.atoms, 1), 0)
        return Effects(features, is_switched_off, after.answer_sets)
