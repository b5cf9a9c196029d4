"""The interpretation that an explanation is about: a state, or a guide as if it had been followed to the end."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import NONE, Bools, Ints, Ragged, join, where
from dap_asp.engine.guides import Guide
from dap_asp.engine.literals import POSITIVE, Reading, atom_of, sign_of
from dap_asp.engine.support import found
from dap_asp.engine.tree import Node, Tree


@dataclass
class Snapshot:
    program: GroundProgram
    true: Bools
    applied: Bools
    deciders: Ints  # for each atom, the node whose move decided it, or 0
    nodes: Sequence[Node] = ()

    @staticmethod
    def of_node(program: GroundProgram, tree: Tree, node: Node) -> "Snapshot":
        state = tree.state_at(node)
        return Snapshot(program, state.true.copy(), state.applied.copy(), tree.deciders * state.decided, tree.nodes)

    @staticmethod
    def of_guide(program: GroundProgram, guide: Guide) -> "Snapshot":
        return Snapshot(program, guide.true, guide.active, np.zeros(len(guide.true), np.int32))

    @property
    def reading(self) -> Reading:
        return Reading.exact(self.true)

    def name(self, atom: int) -> str:
        return self.program.symbols[atom]

    def decision(self, atom: int) -> tuple[Node, int] | None:
        """The move that decided the atom, and the instance in it that did."""
        if not self.deciders[atom]:
            return None
        node = self.nodes[int(self.deciders[atom])]
        owners, atoms = self.program.table.domains(node.delta.instances)
        return node, int(node.delta.instances[owners[atoms == atom].min()])

    def when(self, atom: int) -> str:
        """Such as " in step 3", or nothing."""
        return f" in {move_name(self.nodes[int(self.deciders[atom])])}" if self.deciders[atom] else ""

    def is_false(self, atom: int) -> bool:
        return bool(not self.true[atom] and self.deciders[atom])

    @cached_property
    def founding(self) -> tuple[Ints, Ints]:
        """For each atom: its position in an order of derivation, and the instance that derives it there.

        Facts that the grounder settled inside aggregates have to be derived first too, where they can be.
        """
        table, elements = self.program.table, self.program.instances.elements
        aggregates = elements.aggregates

        def unsettled(written: Ints, settled: Ints) -> Ints:
            return np.where((sign_of(written) == POSITIVE) & self.true[atom_of(written)], written, settled)

        conditions = Ragged(
            aggregates.conditions.offsets, unsettled(elements.written_conditions, aggregates.conditions.values)
        )
        subjects = unsettled(elements.written_subjects, aggregates.subjects)
        written = replace(table, constraints=replace(aggregates, subjects=subjects, conditions=conditions))
        candidates, applied = where(self.true)[1:], self.applied & ~self.program.base_results
        first = found(written, self.true, applied, candidates, any_disjunct=True)
        second = found(table, self.true, applied, np.setdiff1d(candidates, first.atoms), any_disjunct=True)
        positions, reasons = np.full(len(self.true), len(self.true)), np.full(len(self.true), NONE)
        atoms = join([first.atoms, second.atoms])
        positions[atoms], reasons[atoms] = np.arange(len(atoms)), join([first.instances, second.instances])
        return positions, reasons


def move_name(node: Node) -> str:
    return f"{'step' if len(node.delta.instances) == 1 else 'jump'} {node.id}"
