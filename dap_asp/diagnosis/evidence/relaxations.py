"""The exact check. A statement can be the only fault only if the wanted answer set exists once it is left open.

A constraint is left open by removing it. For a rule, the atoms of its head's predicates also become free.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from dap_asp.backend.trials.checks.relaxing import FreeAtoms, Place, Relaxation, corrections, meets
from dap_asp.backend.trials.guards import can_be_guarded, guard, with_literal
from dap_asp.backend.trials.pool import TrialPool
from dap_asp.backend.trials.runs import Splice
from dap_asp.diagnosis.evidence.texts import ProgramText, defined_by
from dap_asp.diagnosis.model.hypotheses import Subject
from dap_asp.diagnosis.model.scores import score
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.diagnosis.mutations.sites import is_constraint
from dap_asp.language.analysis.domains import Position
from dap_asp.language.analysis.statements import Located, Use
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import is_constant
from dap_asp.language.syntax.tokens import spliced
from dap_asp.language.syntax.tree import Aggregate, Function, Kind, Literal, Role, Rule
from dap_asp.values.words import listed

T = TypeVar("T")

_CONFLICTS = 20_000
_BATCH = 2


def _removal(statement: Located) -> Splice:
    return Splice(statement.file.key, statement.start, statement.end, "")


def _when_optional(rule: Rule) -> str:
    if isinstance(rule.head, Aggregate):
        return "Without its bounds"
    return "If this rule does not have to derive its head" if rule.body else "If this fact does not have to hold"


class ExactCheck:
    """It ends when the pool has done `most_work`. What it has not reached gets no evidence."""

    def __init__(
        self, text: ProgramText, gaps: Sequence[Subject], symptom: Symptom, pool: TrialPool, most_work: float
    ) -> None:
        assert symptom.wanted is not None
        self._text, self._goal, self._pool, self._most_work = text, symptom.wanted, pool, most_work
        self._gaps = {one.defines: one for one in gaps if one.defines}
        self._wanted = "there is an answer set" if symptom.wanted.is_empty else "the wanted answer set exists"
        self._for = f", for {symptom.name}"

    def run(self) -> None:
        self._check_constraints()
        subjects = sorted(self._text.subjects.values(), key=lambda one: -score(one.evidence.features))
        definers: dict[Signature, list[Subject]] = {
            one: [] for one in sorted(self._gaps) if one not in self._text.analysis.predicates.defined
        }
        for subject in subjects:
            for predicate in defined_by(subject.statement) if subject.statement else ():
                definers.setdefault(predicate, []).append(subject)
        related = {one: self._of_predicate(one, each) for one, each in definers.items() if one in self._text.upstream}
        emptied = self._emptied({one: definers[one] for one in related})
        related.update(emptied)
        verdicts = dict.fromkeys(emptied, True)
        verdicts.update(self._tried({one: each for one, each in related.items() if one not in emptied}))
        helping = [one for one, verdict in verdicts.items() if verdict]
        for predicate in (one for one in definers if verdicts.get(one, one in related) is False):
            for subject in (*definers[predicate], *filter(None, [self._gaps.get(predicate)])):
                if subject.statement is None or len(defined_by(subject.statement)) == 1:
                    subject.is_ruled_out = True
                    subject.checked.add("relaxing its predicate does not help")
        for predicate in helping:
            is_first = self._text.analysis.predicates.dependencies(predicate).isdisjoint(set(helping) - {predicate})
            sharing = math.log(len(definers[predicate]) or 1)
            for subject in (*definers[predicate], *filter(None, [self._gaps.get(predicate)])):
                subject.checked.add(
                    "relaxing its predicate helps",
                    1,
                    f"If the rules of {predicate} derived other atoms, {self._wanted_then}.",
                )
                subject.checked.add("relaxing its predicate helps, which has many rules", sharing)
                subject.checked.add("relaxing its predicate helps, and none that it reads", is_first)
                subject.relaxation = related[predicate]
        self._check_rules({one: definers[one] for one in helping if one not in emptied})

    def _emptied(self, definers: Mapping[Signature, Sequence[Subject]]) -> dict[Signature, Relaxation]:
        """Finds derived facts without which a violated constraint holds. Making their atoms free can take very long."""
        predicates, removals = self._text.analysis.predicates, {}
        for statement, subject in self._text.subjects.items() if self._goal.is_empty else ():
            is_violated = "removing the constraint helps" in subject.checked.features
            for predicate in (one.predicate for one in statement.mentions if is_violated):
                rules = [one.statement for one in definers.get(predicate, ()) if one.statement]
                if len(rules) == 1 and rules[0].rules[0].body and not predicates.depends_on_choices(predicate):
                    removals[predicate] = Relaxation((_removal(rules[0]),))
        return {one: removals[one] for one, verdict in self._tried(removals) if verdict}

    @property
    def _wanted_then(self) -> str:
        return "there could be an answer set" if self._goal.is_empty else "the wanted answer set could exist"

    def _check_constraints(self) -> None:
        constraints = [
            one for one in self._text.subjects if one.rules and is_constraint(one.rules[0]) and can_be_guarded(one.tree)
        ]
        splices = [
            _removal(one)._replace(text=with_literal(one.tree, guard(number))) for number, one in enumerate(constraints)
        ]
        found = self._pool.map(corrections, [(splices, self._goal, _CONFLICTS)], patience=8)[0] if constraints else None
        if found is None:
            return
        for number in found.insufficient:
            subject = self._text.subjects[constraints[number]]
            subject.is_ruled_out = True
            subject.checked.add("removing the constraint does not help")
        for numbers in found.smallest:
            statements = [constraints[number] for number in numbers]
            for statement in statements:
                subject, others = (
                    self._text.subjects[statement],
                    [one.place for one in statements if one is not statement],
                )
                subject.relaxation = subject.relaxation or Relaxation(tuple(map(_removal, statements)))
                subject.correction = subject.correction or tuple(statements)
                if others:
                    sentence = f"Without this constraint and {listed(others, 2)}, {self._wanted}."
                    subject.checked.add("is among the fewest constraints to remove", 1 / len(statements), sentence)
                else:
                    subject.checked.add("removing the constraint helps", 1, f"Without this constraint, {self._wanted}.")
                    subject.checked.add(f"removing the constraint helps{self._for}")

    def _check_rules(self, definers: Mapping[Signature, Sequence[Subject]]) -> None:
        relaxations: dict[Subject, Relaxation] = {}
        for predicate, subjects in definers.items():
            relaxations.update({one: self._of_rule(one.statement) for one in subjects if one.statement})
            if predicate in self._gaps:
                relaxations[self._gaps[predicate]] = self._of_predicate(predicate, [])
        likeliest = sorted(relaxations, key=lambda one: -score(one.evidence.features))
        for subject, verdict in self._tried({one: relaxations[one] for one in likeliest}):
            if verdict and subject.statement:
                change = "derived other atoms" if subject.statement.rules[0].body else "had other values"
                subject.checked.add("relaxing the rule helps", 1, f"If it {change}, {self._wanted_then}.")
                subject.checked.add(f"relaxing the rule helps{self._for}")
                subject.checked.sentences.pop("relaxing its predicate helps", None)
            elif verdict:
                subject.checked.add(
                    "missing: more atoms help", 1, f"With more atoms of {subject.defines}, {self._wanted_then}."
                )
                subject.checked.sentences.pop("relaxing its predicate helps", None)
            else:
                subject.checked.add(
                    "relaxing the rule does not help" if subject.statement else "missing: more atoms do not help"
                )
            subject.is_ruled_out, subject.relaxation = (
                not verdict,
                relaxations[subject] if verdict else subject.relaxation,
            )

        self._check_violations([one for one in likeliest if not one.is_ruled_out])

    def _of_predicate(self, predicate: Signature, definers: Iterable[Subject]) -> Relaxation:
        splices = tuple(_removal(one.statement) for one in definers if one.statement)
        return Relaxation(
            splices, (FreeAtoms(predicate, tuple(self._alike(predicate, index) for index in range(predicate.arity))),)
        )

    def _of_rule(self, statement: Located) -> Relaxation:
        """The values that a rule has in its head tell it from the other rules of its predicate."""
        # A fact may be wrong in any of its values.
        free, analysis = [], self._text.analysis
        for head in (one for one in statement.mentions if one.use.defines):
            domains = [
                one.name
                if (one.kind is Kind.VALUE or is_constant(one))
                and head.use is not Use.FACT
                and not analysis.is_replaced(one.name, statement)
                else self._alike(head.predicate, index)
                for index, one in enumerate(head.arguments)
            ]
            free.append(FreeAtoms(head.predicate, tuple(domains)))
        return Relaxation((_removal(statement),), tuple(dict.fromkeys(free)))

    def _check_violations(self, subjects: Sequence[Subject]) -> None:
        """The wanted answer set violates a rule if it exists once the rule need not fire."""
        optional = {}
        for subject, statement in ((one, one.statement) for one in subjects if one.statement):
            if isinstance(head := statement.rules[0].head, Literal) and statement.rules[0].role is Role.RULE:
                text = spliced(statement.text, {head.span: f"{{ {statement.text_of(head.span)} }}"})
                optional[subject] = Relaxation((_removal(statement)._replace(text=text),))
            elif isinstance(head, Aggregate) and head.guards and head.function is Function.SET:
                text = spliced(statement.text, {head.span: statement.text_of(head.braces)})
                optional[subject] = Relaxation((_removal(statement)._replace(text=text),))
        for subject in (one for one, verdict in self._tried(optional) if verdict):
            assert subject.statement
            sentence = f"{_when_optional(subject.statement.rules[0])}, {self._wanted}."
            subject.checked.sentences.clear()
            subject.checked.add("making the rule optional helps", 1, sentence)
            subject.checked.add(f"making the rule optional helps{self._for}")
            subject.relaxation = optional[subject]

    def _alike(self, predicate: Signature, index: int) -> tuple[Place, ...]:
        """Returns the arguments that hold the same kind of value."""
        kinds, predicates = self._text.analysis.all_kinds, sorted(self._text.analysis.predicates.defined)
        kind = kinds.at(Position(predicate, index))
        others = (
            (one, place) for one in predicates for place in range(one.arity) if kinds.at(Position(one, place)) is kind
        )
        return tuple(dict.fromkeys([(predicate, index), *others]))

    def _tried(self, relaxations: Mapping[T, Relaxation]) -> Iterator[tuple[T, bool]]:
        """Yields the verdicts that clingo reaches."""
        keys = list(relaxations)
        for start in range(0, len(keys), _BATCH):
            if not self._pool.has_room(self._most_work, _BATCH):
                return
            batch = keys[start : start + _BATCH]
            verdicts = self._pool.map(meets, [(0, relaxations[key], self._goal, _CONFLICTS) for key in batch])
            yield from ((key, verdict) for key, verdict in zip(batch, verdicts, strict=True) if verdict is not None)
