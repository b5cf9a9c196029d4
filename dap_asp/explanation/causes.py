"""The instances behind some others: those that derive their atoms, or could, down to the input facts."""

from collections.abc import Collection, Iterable, Iterator
from heapq import heappop, heappush
from math import log10
from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import NONE, ints, starts_of_runs
from dap_asp.engine.literals import TOP, atom_of
from dap_asp.explanation.snapshots import Snapshot

_MOST_INSTANCES = 1500
_MOST_ELEMENTS = 30
_MOST_DERIVERS = 6

# How much further from the complaint each kind of link leads.
_LITERAL = 1.0
_UNDERIVED = 1.0  # on top: a rule that could have derived the atom says less than one that did
_CONDITION = 2.0
_GIVEN = 0.1  # a fact among the atoms of a choice, which takes the choice away


class Cause(NamedTuple):
    instance: int
    distance: float
    origin: int  # the source rule whose instance it is behind, or NONE for an atom
    has_fired: bool  # as have all between it and the origin


def causes(
    snapshot: Snapshot, instances: Iterable[int], atoms: Iterable[int] = (), preferred: Collection[int] = ()
) -> list[Cause]:
    """Returns the nearest first, without the given instances. Derivations by the rules `preferred` are taken first."""
    program = snapshot.program
    heap = [(0.0, instance, program.rule_of(instance), True) for instance in sorted(instances)]
    for atom in atoms:
        for instance, has_fired in _derivers(snapshot, atom, preferred):
            heappush(heap, (_LITERAL, instance, NONE, has_fired))
    found: dict[int, Cause] = {}
    seen: set[int] = set()
    while heap and len(found) < _MOST_INSTANCES:
        distance, instance, origin, has_fired = heappop(heap)
        if instance in found:
            continue
        found[instance] = Cause(instance, distance, origin, has_fired)
        for atom, link in _atoms(snapshot, instance):
            for other, fires in _derivers(snapshot, atom, preferred) if atom not in seen else ():
                heappush(heap, (distance + link + _UNDERIVED * (not fires), other, origin, has_fired and fires))
            seen.add(atom)
    return [cause for cause in found.values() if cause.distance]


def _atoms(snapshot: Snapshot, instance: int) -> Iterator[tuple[int, float]]:
    if snapshot.program.is_summary(instance):
        return
    table, elements = snapshot.program.table, snapshot.program.instances.elements
    yield from ((atom_of(code), _LITERAL) for code in table.literals.row(instance))
    head = int(table.head_constraints[instance])
    in_body = list(map(atom_of, table.body_constraints.row(instance)))
    for constraint in in_body if head == NONE else [head, *in_body]:
        members = elements.aggregates.expand(elements.aggregates.set_of[ints([constraint])]).elements
        subjects = atom_of(elements.written_subjects[members])
        conditions = elements.aggregates.conditions._replace(values=elements.written_conditions).gather(members)[1]
        if constraint == head:
            given = subjects[snapshot.program.instances.facts[subjects] & (subjects != TOP)]
            yield from ((atom, _GIVEN) for atom in given[:_MOST_ELEMENTS].tolist())
        for atoms, link in ((subjects, _LITERAL), (atom_of(conditions), _CONDITION if subjects.any() else _LITERAL)):
            atoms = atoms[(atoms != TOP) & (snapshot.true[atoms] | (constraint != head))]
            atoms = atoms[np.argsort(~snapshot.true[atoms], kind="stable")]
            yield from ((atom, link) for atom in atoms[:_MOST_ELEMENTS].tolist())


def _derivers(snapshot: Snapshot, atom: int, preferred: Collection[int]) -> list[tuple[int, bool]]:
    """The instance that derives it, or one of each rule that could."""
    table = snapshot.program.table
    if atom >= table.atom_count:
        return []
    ids = table.deriving(ints([atom]))
    for instance in ids[snapshot.applied[ids]][:_MOST_ELEMENTS].tolist() if snapshot.true[atom] and preferred else ():
        if table.rules[instance] in preferred:
            return [(instance, True)]
    if snapshot.true[atom] and (instance := int(snapshot.founding[1][atom])) != NONE:
        return [(instance, True)]
    return [(instance, False) for instance in ids[starts_of_runs(table.rules[ids])][:_MOST_DERIVERS].tolist()]


def is_input(snapshot: Snapshot, instance: int) -> bool:
    table = snapshot.program.table
    is_fact = table.is_plain[instance] and not table.literals.row(instance) and table.heads[instance] != NONE
    return bool(is_fact) and not snapshot.program.is_summary(instance)


def dullness(snapshot: Snapshot, cause: Cause) -> float:
    """What is worth a line: rules near the complaint, and the facts that are particular to this input."""
    program = snapshot.program
    head, rule = int(program.table.heads[cause.instance]), program.rule_of(cause.instance)
    is_domain = head != NONE and bool(program.instances.facts[head]) and "," not in snapshot.name(head)
    if not is_input(snapshot, cause.instance):
        return 0.6 * cause.distance + 1.5 * is_domain + (not cause.has_fired)
    alike = min(int(program.instances.fact_counts[program.instances.predicates[head]]), program.source.neighbours(rule))
    is_range = len(program.span(rule)) > 1
    return 0.3 * cause.distance + 0.5 * log10(alike or 1) + 2 * is_range + is_domain + 0.5 * (not cause.has_fired)
