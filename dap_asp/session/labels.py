"""Instances, atoms and moves of a computation, as they are listed."""

from __future__ import annotations

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import NONE, Ints, ints, join, mask_of, where
from dap_asp.engine.literals import TOP
from dap_asp.engine.steps import applicable
from dap_asp.engine.tree import Node
from dap_asp.explanation.snapshots import move_name
from dap_asp.stepping.choices import is_choice, negate_own_loop
from dap_asp.stepping.computation import Computation
from dap_asp.values.states import Instance
from dap_asp.values.words import counted, shortened

_LONGEST_CHOICE = 80
_labels: WeakKeyDictionary[Node, str] = WeakKeyDictionary()  # the call stack asks for the same ones at every stop


def instances(computation: Computation, node: Node, ids: Ints) -> list[Instance]:
    program, state, guide = computation.program, computation.state(node), computation.verdicts.verdict(node).guide
    can_apply = state.active[ids] & guide.fits[ids] if guide else state.active[ids] & False
    can_apply[~can_apply] = applicable(state, ids[~can_apply], computation.applicability)
    views = []
    for instance, is_applicable in zip(ids.tolist(), can_apply.tolist(), strict=True):
        text, undecided = program.instance(instance), program.sorted_names(state.undecided(ints([instance])))
        assumes = is_applicable and not state.active[instance]
        rule = program.rule_of(instance)
        views.append(Instance(instance, rule, str(text), text.bindings, undecided, is_applicable, assumes))
    return views


def predicates_with(program: GroundProgram, counts: Ints) -> list[int]:
    """The predicates that have atoms, by name and arity."""
    names = program.instances.predicate_names
    return sorted(where(counts).tolist(), key=names.__getitem__)


def atoms_valued(computation: Computation, node: Node, value: bool, predicate: int | None = None) -> Ints:
    program, state = computation.program, computation.state(node)
    counts = state.true_counts if value else state.false_counts
    atoms = join(
        list(map(program.sorted_atoms, predicates_with(program, counts) if predicate is None else [predicate]))
    )
    return atoms[state.true[atoms] if value else state.decided[atoms] & ~state.true[atoms]]


def move_label(program: GroundProgram, node: Node) -> str:
    if node not in _labels:
        _labels[node] = _move_label(program, node)
    return _labels[node]


def _move_label(program: GroundProgram, node: Node) -> str:
    if node.parent is None:
        return "the empty state"
    ids = node.delta.instances
    first = program.instance(int(ids[0]))
    if len(ids) > 1:
        rules = program.summarised.keys() & (program.instances.distinct_rules(ids) if program.summarised else ())
        size = counted(len(ids) - int(np.isin(program.table.rules[ids], list(rules)).sum()), "instance")
        size += f" and {counted(len(rules), 'settled rule')}" if rules else ""
        return f"{move_name(node)}: {size}, from {first.brief()}"
    if program.table.is_plain[first.id]:
        return f"{move_name(node)}: {first.brief()}"
    chosen = shortened(", ".join(program.sorted_names(node.delta.true)[:_LONGEST_CHOICE]), _LONGEST_CHOICE)
    true = mask_of(join([ints([TOP]), node.delta.true]), program.table.atom_count)
    return f"{move_name(node)}: {first.brief(true)} with {{{chosen}}}"


def first_choice(program: GroundProgram, chain: Sequence[Node]) -> str:
    """Returns the atoms by which a branch first differs from others, or else the label of its first move."""
    table = program.table
    for node in (node for node in chain if is_choice(program, node.delta)):
        ids = node.delta.instances
        choosing = ids[(table.head_constraints[ids] != NONE) | negate_own_loop(program, ids)][:_LONGEST_CHOICE]
        atoms = table.derivable(choosing)[1]
        true, false = (np.intersect1d(atoms, decided) for decided in (node.delta.true, node.delta.false))
        literals = program.sorted_names(true) or [f"not {atom}" for atom in program.sorted_names(false)]
        if literals:
            return shortened(", ".join(literals), _LONGEST_CHOICE)
    return move_label(program, chain[0])


def ending(computation: Computation, chain: Sequence[Node]) -> str:
    """Says how a branch ends, without asking the solver."""
    outlooks = filter(None, map(computation.verdicts.known, chain))
    if any(verdict.failed for verdict in outlooks):
        return "no answer set"
    last = chain[-1]
    if not computation.state(last).is_complete:
        return "not finished"
    if not computation.is_stable(last):
        return "unfounded atoms"
    return "complete" if computation.program.source.theory_atoms else "answer set"
