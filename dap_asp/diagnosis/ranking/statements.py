"""The statements of a program as targets for edits."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.diagnosis.ranking.bearings import Bearing, Bearings
from dap_asp.diagnosis.ranking.misspellings import misspelt_constants
from dap_asp.diagnosis.ranking.oddities import idle_rules, oddities_of
from dap_asp.diagnosis.repairs.candidates import Target
from dap_asp.diagnosis.repairs.habits import Habits
from dap_asp.diagnosis.repairs.smells import literal_smells
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.loading import INCMODE
from dap_asp.language.syntax.outline import Outline

_MOST_RULES = 1500
_FACTS_FOR_HABITS = 300
_CONSTANT = 0.8  # the remoteness of a #const that a statement with a bearing uses
_WITHOUT_INSTANCES = 0.5  # how much nearer such a rule counts as


class Candidate(NamedTuple):
    target: Target
    evidence: str  # its bearing on the symptom
    is_idle: bool  # it has no instance
    remoteness: float  # if it need not be the only fault
    is_decisive: bool = False  # there is an answer set once it forbids nothing


def statements_of(
    program: GroundProgram, bearings: Bearings, wanted: Sequence[str], fixed: Collection[str]
) -> list[Candidate]:
    """Nothing can derive the atoms `wanted`. The files at the paths `fixed` are not to be edited."""
    source = program.source
    nearest = sorted(bearings, key=bearings.__getitem__)[:_MOST_RULES]
    others = [*source.statements, *source.family_of][:_MOST_RULES]
    directives = range(source.rule_count, source.rule_count + len(source.directives))[:_MOST_RULES]
    spans: dict[tuple[SourceFile, int, int], int | None] = {}
    for rule in (*nearest, *others, *directives, *source.fact_rules[:_FACTS_FOR_HABITS]):
        spans.setdefault((source.file_of(rule), *source.span(rule)), rule)
    for name, (index, start, end) in source.const_places.items():
        if name not in source.consts:
            spans[source.files[index], start, end] = None
    outlines = [Outline(file.text[start:end]) for file, start, end in spans]
    used = {
        word
        for rule, outline in zip(spans.values(), outlines, strict=True)
        if rule in bearings
        for word in outline.words
    }
    by_rule = dict(zip(spans.values(), outlines, strict=True))
    rules = {rule: by_rule[rule] for rule in others if rule in by_rule}
    idle = idle_rules(program, rules)
    oddities = oddities_of(program, rules, idle, bearings, misspelt_constants(source, outlines, wanted))
    habits = Habits(outlines, program.grounder.defined | source.declared, oddities)
    statements = []
    for number, (((file, start, _), rule), outline) in enumerate(zip(spans.items(), outlines, strict=True)):
        if rule is None:
            name = outline.words[1]
            bearing = Bearing(_CONSTANT, f"the symptom depends on {name}") if name in used else None
        else:
            bearing = bearings.get(rule)
        is_idle = rule in idle
        target = Target(
            number, file, start, outline, habits, None, () if rule is None else source.section(rule).parameters
        )
        if source.dialect.is_translated:  # an outline misreads its atoms, and #domain binds variables from afar
            target.smells, outline.atoms = sorted(literal_smells(outline), reverse=True), []
        if bearing and file.path not in (*fixed, INCMODE):
            target.remoteness = bearing.remoteness - _WITHOUT_INSTANCES * is_idle
            remoteness = min(target.remoteness, bearing.as_one_of_several)
            statements.append(Candidate(target, bearing.evidence, is_idle, remoteness, bearing.is_decisive))
        else:
            statements.append(Candidate(target, "", is_idle, math.inf))
    return statements
