"""The statements of a program as targets for edits."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from dap_asp.diagnosis.bearings import Bearing, Bearings
from dap_asp.explain.predicates import with_possible_atoms, without_base_case
from dap_asp.grounding.program import GroundProgram
from dap_asp.repairing.candidates import Target
from dap_asp.repairing.habits import Habits, Oddities
from dap_asp.repairing.smells import literal_smells
from dap_asp.source.files import SourceFile
from dap_asp.source.loading import INCMODE
from dap_asp.source.outline import Outline, is_constant
from dap_asp.source.program import Program

_MOST_RULES = 1500
_MOST_IDLE = 12
_FACTS_FOR_HABITS = 300
_CONSTANT = 0.8  # the remoteness of a #const that a statement with a bearing uses
_WITHOUT_INSTANCES = 0.5  # how much nearer such a rule counts as


class Statement(NamedTuple):
    target: Target
    evidence: str  # its bearing on the symptom
    is_idle: bool  # it has no instance
    remoteness: float  # if it need not be the only fault


def statements_of(program: GroundProgram, bearings: Bearings, fixed: Collection[str] = ()) -> list[Statement]:
    """The files at the paths `fixed` are not to be edited."""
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
    idle = _idle(program, {rule: by_rule[rule] for rule in others if rule in by_rule})
    oddities = Oddities(
        {bearing.stray for bearing in bearings.values() if bearing.stray},
        without_base_case(program),
        {name for outline in idle.values() for name in _unknown_constants(outline, source)},
    )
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
        if source.dialect:  # an outline misreads its atoms, and #domain binds variables from afar
            target.smells, outline.atoms = sorted(literal_smells(outline), reverse=True), []
        if bearing and file.path not in (*fixed, INCMODE):
            target.remoteness = bearing.remoteness - _WITHOUT_INSTANCES * is_idle
            remoteness = min(target.remoteness, bearing.as_one_of_several)
            statements.append(Statement(target, bearing.evidence, is_idle, remoteness))
        else:
            statements.append(Statement(target, "", is_idle, math.inf))
    return statements


def _idle(program: GroundProgram, rules: Mapping[int, Outline]) -> dict[int, Outline]:
    """The rules without instances, except those that only share the fate of a predicate without atoms."""
    dependencies, defined = program.dependencies, program.grounder.defined
    optional = program.source.declared - defined
    readers = Counter(predicate for rule in rules for predicate in dependencies.uses[rule])
    with_atoms = with_possible_atoms(program)
    empty = {one for one, count in readers.items() if one not in with_atoms and (one in defined or count > 1)}
    idle = {}
    for rule, outline in rules.items():
        if not program.span(rule) and optional.isdisjoint(dependencies.uses[rule]):
            needed = {atom.predicate for atom in outline.atoms if atom.span in outline.body}
            if empty.isdisjoint(needed.difference(dependencies.recursion.get(rule, ()))):
                idle[rule] = outline
    return idle if len(idle) <= _MOST_IDLE else {}  # then it is an encoding of which this input uses a part


def _unknown_constants(outline: Outline, source: Program) -> Iterator[str]:
    """Those that its positive atoms ask for, and that stand nowhere else in the files."""
    atoms = (atom for atom in outline.atoms if not atom.is_derived and not atom.is_negated)
    names = {outline.key(argument) for atom in atoms for argument in atom.arguments if len(argument) == 1}
    for name in filter(is_constant, names.difference(source.consts)):
        if sum(file.text.count(name) for file in source.files) == outline.text.count(name):
            yield name
