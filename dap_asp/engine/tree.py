"""The tree of states. Each node holds only what its move added, and no node is ever dropped."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from dap_asp.engine.arrays import EMPTY, Ints, join
from dap_asp.engine.state import Delta, State
from dap_asp.engine.support import still_doubtful
from dap_asp.engine.table import Table


@dataclass(eq=False, repr=False)
class Node:
    id: int
    parent: Node | None
    depth: int
    delta: Delta  # its first instance is the one that the move began with
    doubtful: Ints = field(default_factory=lambda: EMPTY)  # every unfounded set is a subset of these atoms
    children: list[Node] = field(default_factory=list)


class Tree:
    def __init__(self, table: Table, predicates: Ints) -> None:
        self.root = Node(0, None, 0, Delta())
        self.nodes = [self.root]
        self._state = State(table, predicates)
        self._at = self.root
        self.deciders = np.zeros(table.atom_count, np.int32)  # for each decided atom of the state, the node that did it

    def state_at(self, node: Node) -> State:
        """The node's state. It is valid until the next call."""
        if node is not self._at:
            left, entered = route(self._at, node)
            if left:
                self._state.remove(Delta.merged([one.delta for one in left]))
            if entered:
                self._state.add(Delta.merged([one.delta for one in entered]))
            for one in entered:
                self.deciders[one.delta.true] = self.deciders[one.delta.false] = one.id
            self._at = node
        return self._state

    def extend(self, parent: Node, delta: Delta) -> Node:
        """The child that the delta leads to. It is made unless the parent has it already."""
        for child in parent.children:
            if child.delta.same_as(delta):
                return child
        child = Node(len(self.nodes), parent, parent.depth + 1, delta)
        state = self.state_at(child)
        child.doubtful = still_doubtful(state.table, state.true, state.applied, join([parent.doubtful, delta.true]))
        parent.children.append(child)
        self.nodes.append(child)
        return child

    def grow(self, table: Table, predicates: Ints) -> None:
        """Moves to a table that has further instances."""
        self._state, self._at = State(table, predicates), self.root
        self.deciders = np.zeros(table.atom_count, np.int32)


def route(start: Node, end: Node) -> tuple[list[Node], list[Node]]:
    """The nodes to leave, and those to enter, on the way from one node to another."""
    left, entered = [], []
    while start is not end:
        if start.depth >= end.depth and start.parent:
            left.append(start)
            start = start.parent
        elif end.parent:
            entered.append(end)
            end = end.parent
    return left, entered[::-1]
