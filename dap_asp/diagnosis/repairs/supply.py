"""Makes the candidates for a symptom, and works out the features that they have before a trial."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from dap_asp.backend.trials.checks.checks import Reject
from dap_asp.diagnosis.evidence.texts import ProgramText, defined_by
from dap_asp.diagnosis.model.candidates import Candidate, Change, mutants
from dap_asp.diagnosis.model.hypotheses import MISSING_CONSTRAINT, Subject, shared_features
from dap_asp.diagnosis.model.scores import Features, score
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.diagnosis.mutations.additions import Addition, constraint_against, definitions, variants
from dap_asp.diagnosis.mutations.sites import Site, is_constraint
from dap_asp.diagnosis.repairs.siblings import all_fixes, are_siblings, by_pattern, removal_of, with_siblings
from dap_asp.language.analysis.statements import Located
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import one_line

WRITTEN_OUT = "edit: the rejected literals as a constraint"
_MOST_COMPARED = 60
_MOST_SIBLINGS = 6
_MOST_PREDICATES = 20  # that get further rules
_WORK_OF_A_MUTANT, _WORK_OF_A_CHARACTER = 50, 12


class Attempt(NamedTuple):
    subjects: tuple[Subject, ...]
    candidate: Candidate

    @property
    def features(self) -> Features:
        own = self.subjects[0].evidence.features if len(self.subjects) == 1 else shared_features(self.subjects)
        return {**own, **self.candidate.features}


class Supply:
    def __init__(
        self, text: ProgramText, gaps: Sequence[Subject], symptom: Symptom, charge: Callable[[int], None]
    ) -> None:
        """`charge` is told the work that the candidates take."""
        self._text, self._symptom, self._charge = text, symptom, charge
        self._rule_gaps = {one.defines: one for one in gaps if one.defines}
        self._constraint_gap = next((one for one in gaps if one.text == MISSING_CONSTRAINT), None)
        self._mutants: dict[Located, list[Candidate]] = {}
        self._patterns: dict[Located, dict[object, Candidate]] = {}
        self._style_changes: dict[Change, Features | None] = {}
        self._styles: dict[Located, dict[str, float]] = {}

    def _mutants_of(self, statement: Located) -> list[Candidate]:
        if statement not in self._mutants:
            findings, evidence = self._text.findings.get(statement, ()), self._text.subjects[statement].evidence
            self._mutants[statement] = mutants(self._text.site(statement), findings, evidence.unmatched)
            self._charge(_WORK_OF_A_MUTANT * len(self._mutants[statement]))
        return self._mutants[statement]

    def _patterns_of(self, statement: Located) -> dict[object, Candidate]:
        if statement not in self._patterns:
            self._patterns[statement] = by_pattern(self._mutants_of(statement))
        return self._patterns[statement]

    def _attempt(self, candidate: Candidate) -> Attempt:
        return Attempt(tuple(self._text.subjects[one.statement] for one in candidate.changes), candidate)

    def edits(self, subject: Subject) -> Iterator[Attempt]:
        """Yields those of the statement alone."""
        assert subject.statement
        yield from map(self._attempt, self._mutants_of(subject.statement))
        yield from self._additions(variants(self._text.site(subject.statement)))

    def sibling_edits(self, subject: Subject) -> Iterator[Attempt]:
        """Yields those that other statements get too: similar ones, and those that have to be removed with it."""
        statement = subject.statement
        assert statement
        if len(subject.correction) > 1:
            yield self._attempt(removal_of(subject.correction))
        neighbours = [one for one in self._text.subjects if one.file is statement.file]
        neighbours.sort(key=lambda one: abs(one.start - statement.start))
        similar = (one for one in neighbours[1:_MOST_COMPARED] if are_siblings(statement, one))
        siblings = [one for one in subject.correction if one is not statement] or islice(similar, _MOST_SIBLINGS)
        patterns = list(map(self._patterns_of, siblings))
        for candidate in self._mutants_of(statement) if patterns else ():
            yield from map(self._attempt, with_siblings(candidate, patterns))

    def general_edits(self) -> Iterator[Attempt]:
        """Yields those that belong to no one statement."""
        findings = {one: each for one, each in self._text.findings.items() if one in self._text.subjects}
        yield from map(self._attempt, all_fixes(findings))
        editable = [one for one in self._text.subjects if one.rules]
        suspected = sorted(self._rule_gaps, key=self._score_of_gap, reverse=True)[:_MOST_PREDICATES]
        yield from self._additions(definitions(self._text.analysis, editable, set(suspected)))
        base = [one for one in editable if one.section.name == "base" and not self._text.analysis.is_plain_fact(one)]
        if self._constraint_gap and base and (text := self._constraint()):
            after = next((one for one in reversed(base) if is_constraint(one.rules[0])), base[-1])
            yield Attempt((self._constraint_gap,), Candidate((Change(after, text, True),), {"edit": 1, WRITTEN_OUT: 1}))

    def _score_of_gap(self, predicate: Signature) -> float:
        gap = self._rule_gaps[predicate]
        return score(gap.evidence.features) + score(gap.checked.features)

    def _constraint(self) -> str | None:
        unwanted = self._symptom.unwanted
        for check in self._symptom.checks:
            if isinstance(check, Reject) and check.body:  # The user has chosen the variables.
                return f":- {', '.join([*map(str, check.body), *filter(None, [str(check.goal)])])}."
        return constraint_against(self._text.analysis, unwanted) if unwanted else None

    def _additions(self, additions: Iterable[Addition]) -> Iterator[Attempt]:
        for kinds, text, after in additions:
            features: Features = {"edit": 1, **{f"edit: {kind}": 1 for kind in kinds}}
            change = Change(after, text, is_addition=True)
            for statement in (change.statements() or [])[:1]:
                defined = defined_by(statement)
                if gap := self._rule_gaps.get(defined[0]) if defined else self._constraint_gap:
                    yield Attempt((gap,), Candidate((change,), features))

    def second_edits(self, first: Attempt, others: Iterable[Attempt]) -> Iterator[Attempt]:
        """Yields `first` together with a further edit of its statement, and with each of the `others` elsewhere."""
        (change,) = first.candidate.changes
        for version in [] if change.is_addition else (change.statements() or [])[:1]:
            for second in mutants(Site(version, self._text.analysis), ()):
                both = Change(change.statement, second.changes[0].text)
                yield Attempt(first.subjects, first.candidate.followed_by(second, (both,)))
        for other in others:
            if all(one.statement is not change.statement for one in other.candidate.changes):
                candidate = first.candidate.followed_by(other.candidate, (change, *other.candidate.changes))
                yield Attempt(tuple(dict.fromkeys((*first.subjects, *other.subjects))), candidate)

    def refined(self, attempt: Attempt) -> Attempt | None:
        """Adds how the edit changes the style. Returns None if it gives a statement that is not valid, or is there."""
        features, changes = dict(attempt.candidate.features), attempt.candidate.changes
        for change in changes:
            if change not in self._style_changes:
                self._style_changes[change] = self._style_change(change)
            if (differences := self._style_changes[change]) is None:
                return None
            for name, difference in differences.items():
                features[name] = features.get(name, 0) + difference / len(changes)
        return attempt._replace(candidate=replace(attempt.candidate, features=features))

    def _style_change(self, change: Change) -> Features | None:
        self._charge(_WORK_OF_A_CHARACTER * len(change.text))
        versions = change.statements()
        if versions is None or any(one_line(one.text, True) in self._texts for one in versions):
            return None
        if len(versions) != 1 or change.is_addition:
            return {}
        before = self._departures(change.statement)
        after = self._text.style.departures(self._text.site(change.statement), versions[0])
        return {f"edit gives {name}": math.log1p(after[name]) - math.log1p(before[name]) for name in before}

    def _departures(self, statement: Located) -> dict[str, float]:
        if statement not in self._styles:
            self._styles[statement] = self._text.style.departures(self._text.site(statement), statement)
        return self._styles[statement]

    @cached_property
    def _texts(self) -> set[str]:
        return {one_line(one.text, True) for one in self._text.analysis.statements}
