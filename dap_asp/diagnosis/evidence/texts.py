"""Evidence from the program's text: what kind of statement it is, the lints on it, and how it bears on the symptom."""

import math
from collections import Counter, defaultdict
from functools import cached_property

from dap_asp.diagnosis.evidence.spellings import spelt_otherwise
from dap_asp.diagnosis.evidence.style import Style
from dap_asp.diagnosis.evidence.traces import Trace
from dap_asp.diagnosis.model.hypotheses import Evidence, Subject
from dap_asp.diagnosis.model.scores import score
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.diagnosis.mutations.sites import Site, is_constraint
from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Located, Use
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.lints.running import findings_in
from dap_asp.language.loading import INCMODE
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import is_interval
from dap_asp.language.syntax.tokens import one_line, tokenize
from dap_asp.language.syntax.tree import Role
from dap_asp.values.findings import Finding, Severity
from dap_asp.values.words import shortened

_MOST_FACTS = 300
_REWRITE = 0.6
_MOST_WITH_STYLE = 400
_LACKS_A_CONSTANT = "constant-without-value"  # Without a fix, it speaks for a missing #const and not for an edit.
_GRAVE = (Severity.ERROR, Severity.WARNING)
_MOST_ALIKE = 2
_LONGEST_ATOM = 40


def _constant_of(statement: Located) -> str | None:
    """Returns the name that a #const statement defines."""
    directive = statement.tree.directive
    return directive.name.name if directive and directive.keyword == "#const" and directive.name else None


def _horizons(analysis: Analysis) -> set[str]:
    """Returns the names that end an interval, and at which a constraint asks for an atom, as a planner's goal does."""
    statements = [one for one in analysis.statements if one.rules]
    ends = {term.arguments[1].name for one in statements for term, _ in one.terms if is_interval(term)}
    goals = (mention for one in statements if is_constraint(one.rules[0]) for mention in one.mentions)
    return ends.intersection(argument.name for mention in goals for argument in mention.arguments)


class ProgramText:
    """It has a subject for each statement that the user may edit, and for a sample of the facts."""

    def __init__(self, symptom: Symptom, trace: Trace) -> None:
        self._symptom, self._trace, source = symptom, trace, symptom.source
        self.analysis = analysis = Analysis.of(source)
        self.style = Style(analysis)
        self.findings: defaultdict[Located, list[Finding]] = defaultdict(list)
        for finding in [*findings_in(analysis, list(Severity)), *spelt_otherwise(analysis, trace.underivable)]:
            if statement := analysis.statement_at(analysis.files[finding.statement.file].file, finding.statement.start):
                self.findings[statement].append(finding)
        rules = [*trace.evidence, *(source.fact_rules if len(source.fact_rules) <= _MOST_FACTS else ())]
        located = {rule: analysis.statement_at(source.file_of(rule), source.span(rule)[0]) for rule in rules}
        statements = dict.fromkeys([*analysis.statements, *self.findings, *filter(None, located.values())])
        self._sites: dict[Located, Site] = {}
        self.subjects = {
            one: Subject(one) for one in sorted(statements, key=self._position) if self._may_be_edited(one)
        }
        for rule, evidence in trace.evidence.items():
            if (statement := located[rule]) in self.subjects and statement:
                self.subjects[statement].evidence.include(evidence)
        self._trace_constants()
        for subject in self.subjects.values():
            subject.traced = dict(subject.evidence.features)
        self._describe()
        self._add_findings()
        self._describe_untraced()
        self.likeness = 0.0  # the share of its statements that a reference has too
        self._compare_with_reference()

    def site(self, statement: Located) -> Site:
        if statement not in self._sites:
            self._sites[statement] = Site(statement, self.analysis)
        return self._sites[statement]

    def _position(self, statement: Located) -> tuple[int, int]:
        return self._symptom.source.files.index(statement.file), statement.start

    def _may_be_edited(self, statement: Located) -> bool:
        directive, source = statement.tree.directive, self._symptom.source
        if statement.rules and statement.rules[0].role is Role.WEAK and not self._symptom.is_about_costs:
            return False  # It cannot add or remove an answer set.
        if statement.file.path in (*self._symptom.fixed, INCMODE):
            return False
        if statement.tree.keyword == "#const":
            return bool(directive and directive.name and directive.name.name not in source.consts)
        return bool(statement.rules) or statement in self.findings

    @cached_property
    def upstream(self) -> set[Signature]:
        """The symptom depends on these predicates."""
        predicates = self.analysis.predicates
        return self._trace.predicates.union(*map(predicates.dependencies, self._trace.predicates))

    def _describe(self) -> None:
        symptom, underivable = self._symptom, {predicate_of(one): one for one in reversed(self._trace.underivable)}
        kinds = {statement: self._kind(statement) for statement in self.subjects}
        with_rules = {statement.file for statement, kind in kinds.items() if kind not in ("fact", "#const")}
        facts = Counter(
            one.predicate for statement, kind in kinds.items() if kind == "fact" for one in statement.mentions
        )
        related = {statement for statement in self.subjects if self._is_related(statement)}
        words = {term.name for statement in related for term, _ in statement.terms}
        horizons = _horizons(self.analysis)
        styled = sorted(related, key=lambda one: (-score(self.subjects[one].evidence.features), self._position(one)))
        for statement in styled[:_MOST_WITH_STYLE]:
            for name, value in self.style.departures(self.site(statement), statement).items():
                self.subjects[statement].evidence.add(f"style: {name}", math.log1p(value))
        for statement, subject in self.subjects.items():
            evidence, kind, is_used = subject.evidence, kinds[statement], _constant_of(statement) in words
            evidence.add(f"is a {kind}")
            evidence.add(f"is a {kind}, for {symptom.name}")
            evidence.add(f"is a horizon, for {symptom.name}", _constant_of(statement) in horizons)
            evidence.add("is long", math.log(len(tokenize(statement.text))))
            evidence.add("is in a file without rules", statement.file not in with_rules and kind == "fact")
            for mention in statement.mentions if kind == "fact" else ():
                evidence.add("is one of many facts", math.log(facts[mention.predicate]))
            evidence.add("has no bearing on the symptom", statement not in related and not is_used)
            for atom in (underivable[one] for one in defined_by(statement) if one in underivable):
                sentence = f"The atom {shortened(atom, _LONGEST_ATOM)} is needed, and this rule cannot derive it."
                evidence.add("should derive a needed atom", 1, "" if kind == "fact" else sentence)

    def _add_findings(self) -> None:
        """A lint that many statements share is probably the author's way of writing. A warning is always told."""
        counts = Counter(code for each in self.findings.values() for code in {one.code for one in each})
        for statement, subject in self.subjects.items():
            findings = self.findings.get(statement, ())
            has_warning = any(one.severity in _GRAVE for one in findings)
            for finding in (one for one in findings if one.fixes or one.code != _LACKS_A_CONSTANT):
                is_warning, count = finding.severity in _GRAVE, counts[finding.code]
                share = 1 / math.sqrt(count) if is_warning else 1 / count
                is_told = is_warning or (count <= _MOST_ALIKE and not has_warning)
                # A hint's advice is about style, and would contradict the repair.
                is_hint = finding.severity is Severity.HINT
                sentence = finding.message.partition(". ")[0].rstrip(".") + "." if is_hint else finding.message
                subject.evidence.add(f"lint: {finding.code}", share, sentence if is_told else "")
                subject.evidence.add(f"lint of the severity {finding.severity.value}", share)
                subject.evidence.add("lint in a program that has many", math.log(counts.total()))

    def _trace_constants(self) -> None:
        """The trace is on the ground program, where a #const is a part of the statements that use it."""
        constants = {name: subject for statement, subject in self.subjects.items() if (name := _constant_of(statement))}
        for statement, user in self.subjects.items() if constants else ():
            in_conflict = {name: value for name, value in user.evidence.features.items() if "in the conflict" in name}
            for constant in constants.keys() & {term.name for term, _ in statement.terms} if in_conflict else ():
                constants[constant].evidence.include(Evidence(in_conflict))

    def _describe_untraced(self) -> None:
        """The chance that the trace has missed the fault is shared by all statements that it does not reach."""
        untraced = [one for one in self.subjects.values() if not one.traced]
        for subject in untraced if self._symptom.wanted is not None else ():
            has_lint = any(name.startswith("lint") for name in subject.evidence.features)
            subject.traced = {
                "is not traced": 1,
                "is not traced, as many others are not": math.log(len(untraced)),
                "is not traced, though it has a lint": has_lint,
            }
            for name, value in subject.traced.items():
                subject.evidence.add(name, value)

    def withdraw(self, statement: Located, finding: Finding) -> None:
        self.findings[statement].remove(finding)
        evidence, others = self.subjects[statement].evidence, self.findings[statement]
        if all(one.code != finding.code for one in others):
            evidence.remove(f"lint: {finding.code}")
        if all(one.severity is not finding.severity for one in others):
            evidence.remove(f"lint of the severity {finding.severity.value}")
        if not others:
            evidence.remove("lint in a program that has many")

    def _compare_with_reference(self) -> None:
        """A rewrite is likely wrong where it differs from its original. Another author's differs everywhere."""
        theirs = set[str]()
        for _, _, text in self._symptom.programs[1].files if self._symptom.has_reference else ():
            scanner = Scanner(SourceFile("", "", text)).scan()
            theirs.update(
                one_line(text[start:end], True) for start, end in zip(scanner.starts, scanner.ends, strict=True)
            )
        shared = [subject for statement, subject in self.subjects.items() if one_line(statement.text, True) in theirs]
        self.likeness = len(shared) / (len(self.subjects) or 1)
        for subject in shared:
            subject.evidence.add("reference: it has the same statement", self.likeness)
        for subject in (one for one in self.subjects.values() if one not in shared and self.likeness > _REWRITE):
            subject.evidence.add(
                "reference: it lacks this statement",
                self.likeness,
                "It is one of the few statements that differ from the reference's.",
            )

    def _kind(self, statement: Located) -> str:
        if not statement.rules:
            return "#const" if statement.tree.keyword == "#const" else "rule"
        uses = {one.use for one in statement.mentions}
        if is_constraint(statement.rules[0]):
            return "constraint"
        return "choice" if Use.CHOSEN in uses else "fact" if uses == {Use.FACT} else "rule"

    def _is_related(self, statement: Located) -> bool:
        role = statement.rules[0].role if statement.rules else None
        if role in (Role.WEAK, Role.HEURISTIC):
            return role is Role.WEAK and self._symptom.is_about_costs
        if role is Role.SHOW:
            return bool(self._symptom.wanted and not self._symptom.wanted.is_empty) or self._symptom.has_reference
        if self.subjects[statement].traced or not self.upstream.isdisjoint(defined_by(statement)):
            return True
        return self._symptom.wanted is None and not self._constrained.isdisjoint(
            one.predicate for one in statement.mentions
        )

    @cached_property
    def _constrained(self) -> set[Signature]:
        """What depends on the unwanted atoms could exclude them, and so could all that is read together with it."""
        predicates = self.analysis.predicates
        downstream = {
            one
            for one in predicates.mentions
            if one in self.upstream or not self.upstream.isdisjoint(predicates.dependencies(one))
        }
        readers = {mention.statement for one in downstream for mention in predicates.readers(one)}
        read = {mention.predicate for statement in readers for mention in statement.mentions}
        return downstream.union(read, *map(predicates.dependencies, read))


def defined_by(statement: Located) -> list[Signature]:
    return list(dict.fromkeys(one.predicate for one in statement.mentions if one.use.defines))
