"""Which statements bear on a symptom, how closely, and in what way."""

from collections import deque
from collections.abc import Iterable
from math import inf, log2
from typing import NamedTuple

from dap_asp.backend.control.search import until_interrupted
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.diagnosis.conflicts import Found
from dap_asp.engine.arrays import NONE
from dap_asp.explanation.causes import causes, dullness, is_input
from dap_asp.explanation.predicates import strays
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.signatures import Signature
from dap_asp.stepping.announcements import unmet_requirements
from dap_asp.stepping.computation import Computation
from dap_asp.values.words import shortened

_MOST_TRACED = 60
_MOST_LIFTED = 20
_FEW_FACTS = 150  # of a predicate; more are looked at only if they are among the causes
_LONGEST_ATOM = 40

# On the scale of the edits' costs.
_NOT_ALONE = 5.0  # a constraint without which there is still no answer set
_ONE_OF_SEVERAL = 0.8  # the same, if that is so for every rule of the conflict
_STEP, _FURTHEST_CAUSE = 0.2, 1.0
_UPSTREAM, _STEP_UPSTREAM = 0.9, 0.1
_DULLNESS = 0.5
_CROWD = 0.5  # for each doubling of the number of statements that bear on it only by their predicates
_FEW = 30
_INPUT = 1.2  # facts are more often right than rules


class Bearing(NamedTuple):
    remoteness: float
    evidence: str
    stray: Signature | None = (
        None  # the predicate that it defines, if nothing reads that and another may have been meant
    )
    as_one_of_several: float = inf  # its remoteness as a fault that no edit of it alone can cure
    is_decisive: bool = False  # there is an answer set once it forbids nothing


Bearings = dict[int, Bearing]


def of_conflict(computation: Computation, found: Found) -> Bearings:
    program, (conflict, _, snapshot) = computation.program, found
    ids = [demand.subject for demand in conflict.demands if demand.is_instance]
    atoms = [demand.subject for demand in conflict.demands if not demand.is_instance]
    atoms += [requirement.symbol for requirement in unmet_requirements(computation, snapshot.true)[:_MOST_TRACED]]
    by_rule = {rule: [one for one in ids if program.rule_of(one) == rule] for rule in set(map(program.rule_of, ids))}
    traced = [one for members in by_rule.values() for one in members[: _MOST_TRACED // len(by_rule) + 1]]
    bearings = of_atoms(program, snapshot, atoms, traced, by_rule)
    suffices = _lifting_suffices(computation, sorted(by_rule)[:_MOST_LIFTED])
    among_several = inf if any(suffices.values()) else _ONE_OF_SEVERAL
    for rule in by_rule:
        if suffices.get(rule) is False:
            remoteness = _NOT_ALONE if program.source.is_constraint(rule) else _FURTHEST_CAUSE / 2
            bearings[rule] = Bearing(remoteness, "it is part of the conflict", as_one_of_several=among_several)
        elif suffices.get(rule):
            evidence = "it is part of the conflict, and the other rules can all be met"
            bearings[rule] = Bearing(0, evidence, is_decisive=True)
        else:
            bearings[rule] = Bearing(0, "it is part of the conflict")
    return bearings


def _lifting_suffices(computation: Computation, rules: list[int]) -> dict[int, bool | None]:
    """For each rule: whether an answer set is left once it forbids nothing."""
    program, solver = computation.program, computation.solver
    check = until_interrupted(computation.monitor, "Looking for suspects")
    with solver.exclusively(check):
        relaxed = solver.relaxed(program, check)
        literals, owners = relaxed.switches.literals, relaxed.switches.looked_up(program.table.rules)
        limit = solver.effort // _MOST_LIFTED + 1
        return {
            rule: relaxed.solve(literals[owners != rule].tolist(), check, limit=limit).satisfiable
            for rule in rules
            if rule in owners
        }


def of_atoms(
    program: GroundProgram,
    snapshot: Snapshot,
    atoms: list[int],
    instances: Iterable[int] = (),
    rules: Iterable[int] = (),
) -> Bearings:
    """The statements behind these atoms and instances: by the instances of the snapshot, and else by predicate."""
    names = program.symbols
    predicates = {predicate_of(names[atom]) for atom in atoms}.union(*map(program.dependencies.read_by, rules))
    possible = program.instances.possible
    lacking = {predicate_of(names[atom]) for atom in atoms if atom >= len(possible) or not possible[atom]}
    bearings = upstream(program, predicates, lacking)
    for cause in reversed(causes(snapshot, instances, atoms)):
        head, remoteness = int(program.table.heads[cause.instance]), min(_STEP * cause.distance, _FURTHEST_CAUSE)
        what = "atoms" if head == NONE else shortened(names[head], _LONGEST_ATOM)
        user = "the symptom" if cause.origin == NONE else program.source.place(cause.origin)
        if is_input(snapshot, cause.instance):
            bearing = Bearing(_INPUT / 2 + _DULLNESS * dullness(snapshot, cause), f"{user} depends on this fact")
        else:
            verb = "derives" if snapshot.applied[cause.instance] else "could derive"
            bearing = Bearing(remoteness, f"it {verb} {what}, on which {user} depends")
        rule = program.rule_of(cause.instance)
        bearings[rule] = bearing._replace(stray=bearings.get(rule, bearing).stray)
    return bearings


def upstream(program: GroundProgram, predicates: set[Signature], lacking: set[Signature]) -> Bearings:
    bearings = Bearings()
    definers: dict[Signature, list[int]] = {}
    for rule, derived in list(program.dependencies.derives.items()):
        for predicate in derived:
            definers.setdefault(predicate, []).append(rule)
    steps, queue = dict.fromkeys(predicates, 0), deque(sorted(predicates))
    while queue:
        predicate = queue.popleft()
        remoteness = _UPSTREAM + _STEP_UPSTREAM * min(steps[predicate], 5)
        for rule in definers.get(predicate, ()):
            bearings.setdefault(rule, Bearing(remoteness, f"the symptom depends on {predicate}, which it defines"))
            for other in sorted(program.dependencies.read_by(rule) - set(steps)):
                steps[other] = steps[predicate] + 1
                queue.append(other)
        for rule in _few_facts(program, predicate):
            bearings[rule] = Bearing(remoteness + _INPUT, f"the symptom depends on the facts of {predicate}")
    crowd = _CROWD * log2(max(len(bearings) / _FEW, 1))
    bearings = {rule: one._replace(remoteness=one.remoteness + crowd) for rule, one in bearings.items()}
    for stray, meant in strays(program, steps, lacking).items():
        rules = [*definers.get(stray, ()), *_few_facts(program, stray)]
        remoteness = _UPSTREAM + crowd + log2(len(rules) or 1)
        bearing = Bearing(remoteness, f"the symptom depends on the similar {meant}", stray)
        bearings.update(dict.fromkeys(rules, bearing))
    return bearings


def _few_facts(program: GroundProgram, predicate: Signature) -> list[int]:
    facts = program.grounder.facts
    if predicate not in facts.predicate_names:
        return []
    stated: list[int] = facts.rules[facts.predicates == facts.predicate_names.index(predicate)].tolist()
    return stated if len(stated) <= _FEW_FACTS else []
