"""Keeps each node's outlook, asks the solver only when a guide no longer fits, and decides how long to wait."""

from contextlib import suppress

import numpy as np

from dap_asp.backend.solving.solver import Inquiry, Outlook, Solver
from dap_asp.engine.arrays import EMPTY, Ints, join
from dap_asp.engine.guides import Guide
from dap_asp.engine.state import Delta, State
from dap_asp.engine.table import Table
from dap_asp.engine.tree import Node, Tree, route
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.errors import Interrupted, TimeLimit

_GLANCE_SECONDS = 0.02


class Advisor:
    def __init__(self, solver: Solver, tree: Tree, monitor: Monitor, time_limit: float) -> None:
        self._time_limit = time_limit
        self._solver, self._tree, self._monitor = solver, tree, monitor
        self._inquiries: dict[Node, Inquiry] = {}
        self._awaited: Inquiry | None = None
        self._is_slow = False

    def forget(self) -> None:
        self._solver.cancel()
        self._inquiries.clear()

    def _progress(self) -> str:
        return f"Solving: {self._solver.original.progress}"

    def renumber(self, table: Table) -> None:
        """The same program has a table with more instances. What the solver has found out still holds."""
        self._solver.cancel()
        self._inquiries = {node: inquiry for node, inquiry in self._inquiries.items() if inquiry.outlook.final}
        guides: dict[Guide, Guide] = {}
        for outlook in {id(one.outlook): one.outlook for one in self._inquiries.values()}.values():
            if outlook.guide:
                outlook.guide = guides.setdefault(outlook.guide, outlook.guide.over(table))
            if outlook.witness is not None:
                outlook.witness = np.pad(outlook.witness, (0, table.atom_count - len(outlook.witness)))

    def assign(self, node: Node, inquiry: Inquiry) -> None:
        known = self._inquiries.get(node)
        if known is None or not known.outlook.final:
            self._inquiries[node] = inquiry

    def adopt(self, node: Node, guide: Guide) -> None:
        """An answer set of the user's choice guides from here on."""
        earlier = set(route(self._tree.root, node)[1]) | {self._tree.root}
        self._inquiries = {one: inquiry for one, inquiry in self._inquiries.items() if one in earlier}
        self._inquiries[node] = self._solver.inquire(Outlook(False, guide=guide, final=True), EMPTY, EMPTY)

    def known(self, node: Node) -> Outlook | None:
        """Without asking the solver."""
        return self._inquiries[node].outlook if node in self._inquiries else None

    def inquiry(self, node: Node) -> Inquiry:
        ancestor, deltas = node, [Delta()]
        while ancestor not in self._inquiries and ancestor.parent:
            deltas.append(ancestor.delta)
            ancestor = ancestor.parent
        inquiry = self._inquiries.get(ancestor)
        if inquiry is None or ancestor is not node or not self._is_alive(inquiry):
            inquiry = self._inquiries[node] = self.after(inquiry, Delta.merged(deltas), self._tree.state_at(node))
        return inquiry

    def after(self, before: Inquiry | None, delta: Delta, state: State) -> Inquiry:
        """The inquiry for a state that the delta has led to."""
        known = before.outlook if before else Outlook()
        is_final, guide = known.final, known.guide
        fits = guide is None or delta.agrees_with(guide.true)
        is_implied = not len(delta.false) and state.table.is_plain[delta.instances].all()
        is_witnessed = known.witness is None or delta.agrees_with(known.witness)
        if before and (fits and is_witnessed if is_final else is_implied and self._is_alive(before)):
            return before
        # A guide that still fits is kept: a near miss, or an answer set that was found on the way to an optimum.
        outlook = Outlook(known.failed or None, known.off_course, guide if fits else None)
        if outlook.guide and not known.off_course:
            outlook.failed = False
        return self._solver.inquire(outlook, state.true_atoms(), state.false_atoms())

    def _is_alive(self, inquiry: Inquiry) -> bool:
        return inquiry.outlook.final or self._solver.is_working_on(inquiry)

    def outlook(self, node: Node) -> Outlook:
        """What is known after waiting for at most `solveTimeout`, and not again once that was in vain."""
        return self.patiently(self.inquiry(node))

    def patiently(self, inquiry: Inquiry) -> Outlook:
        seconds, previous = self._solver.seconds, self._awaited
        if previous and previous.seconds is not None and previous.seconds < seconds:
            self._is_slow = False
        if not inquiry.outlook.final and inquiry is not previous:
            self._awaited = inquiry
            with suppress(Interrupted):
                self._monitor.wait(
                    inquiry.task.done.wait, self._progress, _GLANCE_SECONDS if self._is_slow else seconds
                )
            self._is_slow = not inquiry.task.done.is_set()
        if inquiry.task.done.is_set():
            inquiry.task.result()
            if inquiry.failure and not inquiry.outlook.problem:
                self._monitor.output(str(inquiry.failure), "warning")
                inquiry.outlook.problem = "A plugin has failed the solver"
        return inquiry.outlook

    def verdict(self, inquiry: Inquiry) -> Outlook:
        """Wait until the solver is done, the user pauses, or clingo's time limit ends."""
        is_done = self._monitor.wait(inquiry.task.done.wait, self._progress, self._time_limit)
        if not (is_done or inquiry.settle() or inquiry.outlook.off_course):
            raise TimeLimit(f"The solver has no verdict after {self._time_limit:g} seconds (`--time-limit`).")
        self._monitor.wait(inquiry.task.done.wait, self._progress)
        inquiry.task.result()
        if inquiry.failure:
            raise inquiry.failure
        return inquiry.outlook

    def what_if(self, state: State, true: Ints, false: Ints, hurry: bool = True) -> Inquiry | None:
        """Looks for an answer set with these further values. In a hurry, a slow solver is left to its work."""
        if hurry and self._is_slow:
            return None
        inquiry = self._solver.inquire(
            Outlook(), join([state.true_atoms(), true]), join([state.false_atoms(), false]), False
        )
        self._monitor.wait(inquiry.task.done.wait, self._progress, self._solver.seconds)
        return inquiry
