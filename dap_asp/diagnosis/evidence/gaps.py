"""The subjects that have no place: the rules, constraints and constants that the program may lack."""

import math
from collections.abc import Iterator

from dap_asp.backend.trials.checks.checks import Reject
from dap_asp.diagnosis.evidence.texts import ProgramText, defined_by
from dap_asp.diagnosis.evidence.traces import Trace
from dap_asp.diagnosis.model.hypotheses import MISSING_CONSTRAINT, Subject
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.diagnosis.mutations.sites import is_constraint
from dap_asp.language.analysis.statements import Use
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.values.words import listed, shortened

_MISSING_RULE = "A rule may be missing."
_LONGEST_LIST = 100
_BY_LINT = {
    "constant-without-value": "A #const may be missing.",
    "no-base-case": "A base case may be missing.",
    "missing-input": "An input file may be missing.",
    "undefined-predicate": "A rule or an input file may be missing.",
}
_ON_INPUT = ("missing-input", "undefined-predicate")


def gaps(text: ProgramText, symptom: Symptom, trace: Trace) -> list[Subject]:
    found = [*_by_lints(text, trace), *_rules(text, symptom, trace)]
    if symptom.unwanted is not None:
        found.append(_constraint(text, symptom, trace))
    for subject in found:
        subject.evidence.add("missing: something in a long program", math.log1p(len(text.analysis.statements)))
        subject.evidence.add("reference: it has all statements of the program", text.likeness == 1)
        subject.evidence.add("reference: it lacks some statement", text.likeness if text.likeness < 1 else 0)
    return found


def _is_beside_the_point(predicate: Signature, trace: Trace) -> bool:
    return trace.lacking is not None and predicate not in trace.lacking


def _by_lints(text: ProgramText, trace: Trace) -> Iterator[Subject]:
    subjects: dict[str, Subject] = {}
    lacks_input = not all(_is_beside_the_point(one, trace) for one in text.analysis.predicates.undefined)
    codes = [code for code in _BY_LINT if lacks_input or code not in _ON_INPUT]
    for statement, findings in text.findings.items():
        is_related = (
            statement in text.subjects
            and "has no bearing on the symptom" not in text.subjects[statement].evidence.features
        )
        for finding in (one for one in findings if one.code in codes and is_related):
            is_far = "is not traced" in text.subjects[statement].traced
            subject = subjects.setdefault(finding.code, Subject(None, _BY_LINT[finding.code]))
            subject.evidence.add("missing: what a lint asks for")
            subject.evidence.add("missing: what a lint asks for, far from the symptom", is_far)
            subject.evidence.add(f"missing: {finding.code}", 1, f"{statement.place}: {finding.message}")
    yield from subjects.values()


def _rules(text: ProgramText, symptom: Symptom, trace: Trace) -> Iterator[Subject]:
    predicates = text.analysis.predicates
    lints = {finding.code: statement for statement, findings in text.findings.items() for finding in findings}
    known = sorted(one for one in {*predicates.mentions, *trace.predicates} if RESERVED not in one.name)
    for predicate in known:
        subject, uses = Subject(None, _MISSING_RULE, predicate), {one.use for one in predicates.definitions(predicate)}
        evidence, needed = subject.evidence, [atom for atom in trace.underivable if predicate_of(atom) == predicate]
        evidence.add("missing: a rule")
        evidence.add("missing: a rule for one of many predicates", math.log(len(known)))
        evidence.add("missing: a rule for a predicate with a false atom behind the symptom", predicate in trace.failing)
        evidence.add(f"missing: a rule, for {symptom.name}")
        evidence.add("missing: a rule without a bearing on the symptom", predicate not in text.upstream)
        evidence.add("missing: a rule for a predicate that has only facts", uses == {Use.FACT})
        evidence.add(f"missing: a fact, for {symptom.name}", uses == {Use.FACT})
        evidence.add("missing: a rule for a predicate that is chosen", Use.CHOSEN in uses)
        evidence.add("missing: a rule for a recursive predicate", predicate in predicates.dependencies(predicate))
        evidence.add(
            "missing: a rule for a needed atom",
            bool(needed),
            f"No rule can derive {shortened(listed(needed), _LONGEST_LIST)}.",
        )
        if "no-base-case" in lints and predicate in defined_by(lints["no-base-case"]):
            subject.text = _BY_LINT["no-base-case"]
        is_undefined = not uses and not predicates.has_facts(predicate) and not predicates.is_open(predicate)
        if is_undefined and not _is_beside_the_point(predicate, trace):
            subject.text = _BY_LINT["undefined-predicate"]
            evidence.add("missing: every rule of a predicate", 1, f"No rule or fact defines {predicate}.")
            evidence.add(
                "missing: every rule of a predicate that is read often",
                math.log(len(predicates.readers(predicate)) or 1),
            )
            evidence.add(
                "missing: every rule of a predicate that looks misspelt",
                "misspelt-predicate" in lints or "wrong-arity" in lints,
            )
        yield subject


def _constraint(text: ProgramText, symptom: Symptom, trace: Trace) -> Subject:
    subject = Subject(None, MISSING_CONSTRAINT)
    constraints = [
        one for statement, one in text.subjects.items() if statement.rules and is_constraint(statement.rules[0])
    ]
    nearest = max((one.evidence.features.get("nearly forbids the rejected atoms", 0) for one in constraints), default=0)
    values = symptom.unwanted.values if symptom.unwanted else ()
    is_chosen = bool(values) and all(text.analysis.predicates.is_chosen(predicate_of(atom)) for atom, _ in values)
    what = shortened(str(symptom.unwanted), _LONGEST_LIST) if values else "the unwanted answer set"
    subject.evidence.add("missing: a constraint", 1, f"No constraint excludes {what}.")
    subject.evidence.add("missing: a constraint, by a reference", symptom.has_reference)
    subject.evidence.add("missing: a constraint, though one nearly fits", nearest)
    subject.evidence.add("missing: a constraint on several atoms", len(values) > 1)
    is_general = any(isinstance(check, Reject) and check.body for check in symptom.checks)
    subject.evidence.add("missing: a constraint that the user has written with variables", is_general)
    subject.evidence.add("missing: a constraint on chosen atoms", is_chosen)
    subject.evidence.add("missing: a constraint among many", math.log1p(len(constraints)))
    return subject
