"""What the grounding shows to be odd about rules and their names."""

from collections import Counter
from collections.abc import Iterator, Mapping
from heapq import nlargest
from itertools import islice, pairwise

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.rows import printed
from dap_asp.diagnosis.ranking.bearings import Bearings
from dap_asp.diagnosis.repairs.habits import Oddities
from dap_asp.engine.arrays import distinct, where
from dap_asp.engine.literals import atom_of
from dap_asp.explanation.predicates import with_possible_atoms, without_base_case
from dap_asp.language.program import Program
from dap_asp.language.syntax.outline import Outline, is_constant
from dap_asp.language.syntax.signatures import Signature

_MOST_IDLE = 12
_MOST_FACTS = 50
_LEAST_FACTS, _MOST_COMPARED = 10, 20_000  # of a predicate
_FAR = 3  # times the next value


def oddities_of(
    program: GroundProgram,
    rules: Mapping[int, Outline],
    idle: Mapping[int, Outline],
    bearings: Bearings,
    misspelt_constants: Mapping[str, str],
) -> Oddities:
    near = (rule for rule in rules if rule in bearings)
    return Oddities(
        {bearing.stray for bearing in bearings.values() if bearing.stray},
        without_base_case(program),
        {name for outline in idle.values() for name in _unknown_constants(outline, program.source)},
        misspelt_constants,
        {key for rule in near for key in _shifted(program, rule, rules[rule])},
        _outliers(program, bearings),
    )


def idle_rules(program: GroundProgram, rules: Mapping[int, Outline]) -> dict[int, Outline]:
    """The rules without instances, except those that only share the fate of a predicate without atoms."""
    dependencies, defined = program.dependencies, program.grounder.defined
    optional = program.source.declared - defined
    readers = Counter(predicate for rule in rules for predicate in dependencies.uses[rule])
    with_atoms = with_possible_atoms(program)
    empty = {one for one, count in readers.items() if one not in with_atoms and (one in defined or count > 1)}
    idle = {}
    for rule, outline in rules.items():
        if not program.span(rule) and rule not in program.summarised and optional.isdisjoint(dependencies.uses[rule]):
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


def _shifted(program: GroundProgram, rule: int, outline: Outline) -> Iterator[str]:
    """Its negated atoms with an offset that miss their predicate's atoms at one end, and overshoot at the other."""
    instances = program.instances
    for atom in outline.atoms:
        pairs = pairwise(outline.words[atom.span.start : atom.span.stop])
        if atom.is_negated and any(sign in ("+", "-") and number.isdigit() for sign, number in pairs):
            own = instances.atoms_of([atom.predicate])
            read = atom_of(program.table.literals.gather(program.block(rule))[1])
            read, open_atoms = read[own[read]], where(own & instances.possible & ~instances.facts)
            if not instances.possible[read].all() and len(np.setdiff1d(open_atoms, read)):
                yield outline.key(atom.span)


def _outliers(program: GroundProgram, bearings: Bearings) -> dict[tuple[Signature, int, str], int]:
    """For the predicates of the nearest facts: an argument's one value that is far above all others."""
    facts, found = program.grounder.facts, {}
    stated = filter(program.source.is_plain_fact, sorted(bearings, key=bearings.__getitem__))
    for number in distinct(facts.predicates[np.isin(facts.rules, list(islice(stated, _MOST_FACTS)))]).tolist():
        predicate, atoms = facts.predicate_names[number], facts.atoms[facts.predicates == number]
        if not _LEAST_FACTS <= len(atoms) <= _MOST_COMPARED:
            continue
        arity = predicate.arity
        arguments = printed.arguments("".join(program.symbols.raw_texts(atoms)).encode())[0].texts()
        for index in range(arity):
            if all(map(str.isdecimal, values := arguments[index::arity])):
                largest, usual = nlargest(2, map(int, values))
                if largest > _FAR * usual > 0:
                    found[predicate, index, str(largest)] = usual
    return found
