"""Evidence from the ground program: the conflict, or the instances around an unwanted answer set."""

import math
from collections import defaultdict, deque
from dataclasses import dataclass, field

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.trials.goals import Goal
from dap_asp.diagnosis.conflicts import Found
from dap_asp.diagnosis.model.hypotheses import Evidence
from dap_asp.engine.arrays import NONE, distinct
from dap_asp.engine.guides import Guide
from dap_asp.engine.literals import atom_of, sign_of
from dap_asp.explanation.causes import causes, is_input
from dap_asp.explanation.near_matches import near_matches
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.explanation.whynot import WhyNot
from dap_asp.language.program import Program
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import NOT
from dap_asp.stepping.announcements import unmet_requirements
from dap_asp.stepping.computation import Computation
from dap_asp.values.words import listed, shortened

_MOST_TRACED = 60
_MOST_MATCHED = 25
_MOST_FOLLOWED, _MOST_OPENED, _MOST_INSTANCES_PROBED = 2, 12, 100_000
_LONGEST_ATOM = 40
_NEAR = 1.2  # A cause at this distance has its atom in the instance itself.


@dataclass
class Trace:
    source: Program
    evidence: defaultdict[int, Evidence] = field(default_factory=lambda: defaultdict(Evidence))  # by source rule
    predicates: set[Signature] = field(default_factory=set)  # those that the symptom is about
    failing: set[Signature] = field(default_factory=set)  # those with a false atom behind the symptom
    underivable: list[str] = field(default_factory=list)  # the atoms that are needed, and that no instance derives
    lacking: set[Signature] | None = None  # For a conflict, it has the predicates whose lack of atoms may cause it.


def of_conflict(computation: Computation, found: Found) -> Trace:
    program, (conflict, _, snapshot) = computation.program, found
    trace, by_rule = Trace(program.source), defaultdict[int, list[int]](list)
    for demand in (one for one in conflict.demands if one.is_instance):
        by_rule[program.rule_of(demand.subject)].append(demand.subject)
    for rule in by_rule:
        trace.evidence[rule].add("in the conflict", 1, "It is part of the conflict.")
        trace.evidence[rule].add("in the conflict, with many others", math.log(len(by_rule)))
        trace.predicates |= program.dependencies.read_by(rule)
    for rule in () if conflict.has_needless_statements else set(conflict.statements).difference(by_rule):
        trace.evidence[rule].add("needed for the conflict", 1, "It is part of the conflict.")
    atoms = [demand.subject for demand in conflict.demands if not demand.is_instance]
    unmet = unmet_requirements(computation, snapshot.true)[:_MOST_TRACED]
    atoms += [requirement.symbol for requirement in unmet]
    instances = [one for members in by_rule.values() for one in members[: _MOST_TRACED // len(by_rule) + 1]]
    needed = [requirement.symbol for requirement in unmet if requirement.value and not requirement.is_term]
    needed += [atom_of(code) for one in instances for code in program.table.literals.row(one) if sign_of(code) == NOT]
    possible = program.instances.possible
    trace.underivable = [
        program.symbols[one] for one in dict.fromkeys(needed) if one >= len(possible) or not possible[one]
    ]
    if len(program.table) <= _MOST_INSTANCES_PROBED:
        trace.underivable = _with_blockers(snapshot, trace.underivable)
    _add_causes(trace, snapshot, atoms, instances, "the conflict")
    trace.lacking = _lacking(trace, program)
    return trace


def _with_blockers(snapshot: Snapshot, underivable: list[str]) -> list[str]:
    """Adds the atoms for whose lack the grounder has made no instance for these, as `whynot` finds them."""
    program, why_not, found = snapshot.program, WhyNot(snapshot), dict.fromkeys(underivable)
    entries = deque(why_not.atom(name) for name in underivable[:_MOST_FOLLOWED])
    for _ in range(_MOST_OPENED):
        if not entries:
            break
        for entry in entries.popleft().children:
            name = entry.subject.removeprefix("not ") if entry.subject else None
            if name is None and entry.place and entry.instance is None:  # It stands for a rule without an instance.
                entries.append(entry)
            elif name and name != entry.subject and name not in found and not _is_possible(program, name):
                found[name] = None
                entries.append(entry)
    return list(found)


def _lacking(trace: Trace, program: GroundProgram) -> set[Signature]:
    """A large program often reads optional input that is not there. That matters only if the trace leads to it."""
    dependencies, instances = program.dependencies, program.instances
    with_atoms = {instances.predicate_names[one] for one in distinct(instances.predicates[instances.possible]).tolist()}
    new = {*trace.failing, *map(predicate_of, trace.underivable)}
    new.update(*(dependencies.uses[rule] - with_atoms for rule in trace.evidence))
    found = set[Signature]()
    while new:
        found |= new
        rules = [rule for rule, derived in dependencies.derives.items() if not derived.isdisjoint(new)]
        new = set[Signature]().union(*(dependencies.uses[rule] for rule in rules)) - with_atoms - found
    return found


def of_answer_set(program: GroundProgram, guide: Guide, unwanted: Goal) -> Trace:
    """No answer set should meet `unwanted`, and this one does."""
    trace, snapshot = Trace(program.source), Snapshot.of_guide(program, guide)
    values = unwanted.values[:_MOST_TRACED]
    atoms = [atom for text, _ in values if (atom := program.symbols.find(text)) is not None]
    trace.underivable = [text for text, value in values if not value and not _is_possible(program, text)]
    _add_causes(
        trace, snapshot, atoms or program.shown(guide.true)[:_MOST_TRACED].tolist(), [], "the unwanted answer set"
    )
    trace.predicates.update(predicate_of(text) for text, _ in values)
    true, dependencies = [text for text, value in values if value], program.dependencies
    constraints = [rule for rule in program.source.statements if program.source.is_constraint(rule)]
    readers = [rule for rule in constraints if not trace.predicates.isdisjoint(dependencies.read_by(rule))]
    for rule in readers[:_MOST_MATCHED] if true else ():
        written = program.source.written(rule)
        for match in near_matches(program, written, guide.true, true)[:1]:
            share = len(set(match.atoms).intersection(true)) / len(true)
            sentence = f"It nearly forbids {listed(match.atoms, 3)}, but {match.cause}." if share == 1 else ""
            trace.evidence[rule].add("nearly forbids the rejected atoms", share**2, sentence)
            if share == 1:
                terms = (term for whole in written.all_terms() for term in whole.walk())
                shared = [term.span for term in terms if match.variable and term.name == match.variable]
                trace.evidence[rule].unmatched = shared or [match.span]
    return trace


def _is_possible(program: GroundProgram, text: str) -> bool:
    atom = program.atom(text)
    return atom is not None and bool(program.instances.possible[atom])


def _add_causes(trace: Trace, snapshot: Snapshot, atoms: list[int], instances: list[int], symptom: str) -> None:
    program = snapshot.program
    trace.predicates.update(predicate_of(program.symbols[atom]) for atom in atoms)
    for cause in causes(snapshot, instances, atoms):
        evidence, head = trace.evidence[program.rule_of(cause.instance)], int(program.table.heads[cause.instance])
        what = "an atom" if head == NONE else shortened(program.symbols[head], _LONGEST_ATOM)
        is_direct, nearness = cause.distance <= _NEAR, 1 / (1 + cause.distance)
        if is_input(snapshot, cause.instance):
            name, sentence = "states a fact behind the symptom", f"The fact {what} is part of {symptom}."
        elif snapshot.applied[cause.instance]:
            name, sentence = "derives an atom behind the symptom", f"It derives {what}, which is part of {symptom}."
        else:
            name, sentence = "fails to derive an atom behind the symptom", f"It could derive {what}, but does not."
            trace.failing |= program.dependencies.derives[program.rule_of(cause.instance)]
        evidence.add(name, nearness, sentence if is_direct and head != NONE else "")
