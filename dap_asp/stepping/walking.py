"""F5: the state that repeated proposals would reach, made in batches.

A batch is a run of instances that the proposals would take one after the other. If something happens within a
batch, it is taken back and halved until the step is found.
"""

from bisect import bisect_right
from itertools import pairwise

from dap_asp.engine.arrays import NONE, Bools, Ints, first_true, ints, join, where
from dap_asp.engine.guides import Guide, cascade, closure
from dap_asp.engine.state import Delta
from dap_asp.engine.steps import may_be_applicable, starts
from dap_asp.engine.tree import Node
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.proposals import Proposal, propose, propose_any
from dap_asp.stepping.stops import Stops
from dap_asp.values.errors import Interrupted, TimeLimit
from dap_asp.values.states import Stop, StopKind

_LOOKAHEAD = 1 << 16
_SHORT_RUN = 64
PAUSE = Stop("pause")
BEYOND = Stop("beyond")  # the table has to be extended before the walk can go on


class _Halt(Exception):
    def __init__(self, stop: Stop) -> None:
        self.stop = stop


class Walk:
    def __init__(self, computation: Computation, node: Node, stops: Stops, stop_at_first: bool) -> None:
        self._consult = computation.verdicts.finished if stops.needs_verdict else computation.verdicts.patiently
        self._computation, self._node, self._stops = computation, node, stops
        self._stop_at_first = stop_at_first
        self._job = computation.verdicts.job(node)
        self._state = computation.state(node)
        self._deltas: list[Delta] = []
        self._marks: tuple[Guide | None, Bools | None] | None = None

    def run(self, first: Proposal | None, focus: range | None, whole: bool) -> tuple[Node, Stop | None]:
        """Take `first`, then the instances in focus, then with `whole` all others. No stop means the end."""
        stop = None
        try:
            self._halt_if(self._stops.after(self._state, Delta(), self._job.verdict))
            if first:
                self._single(first)
            while focus and (proposal := self._proposal(focus)):
                self._batch(proposal, focus)
            while whole and (
                proposal := self._proposal(everything := range(len(self._state.table.order))) or self._detour()
            ):
                self._batch(proposal, everything)
        except _Halt as halt:
            stop = halt.stop
        except Interrupted as cause:
            stop = PAUSE._replace(text=str(cause), kind=StopKind.TIME_LIMIT) if isinstance(cause, TimeLimit) else PAUSE
        finally:
            if self._deltas:
                self._state.remove(delta := Delta.merged(self._deltas))
        if not self._deltas:
            return self._node, stop
        program = self._computation.program
        intent = self._computation.intent(self._node, first.fixed if first else {})
        node = self._computation.commit(self._node, delta, intent)
        if self._computation.program is program:
            verdicts = self._computation.verdicts
            verdicts.assign(node, verdicts.after(self._job, delta, self._computation.state(node)))
        return node, stop

    def foresee(self) -> Stop | None:
        """Where following the guide would stop. Nothing is added to the tree."""
        everything = range(len(self._state.table.order))
        try:
            self._halt_if(self._stops.after(self._state, Delta(), self._job.verdict))
            while (proposal := self._proposal(everything)) and proposal.guide:
                self._batch(proposal, everything)
        except _Halt as halt:
            return halt.stop
        finally:
            self._state.remove(Delta.merged([Delta(), *self._deltas]))
        return None

    @staticmethod
    def _halt_if(stop: Stop | None) -> None:
        if stop:
            raise _Halt(stop)

    def _proposal(self, span: range) -> Proposal | None:
        self._computation.monitor.check(f"Jumping: {self._state.applied_total:,} instances applied")
        guide = self._consult(self._job).guide
        if guide is None and self._state.is_complete and not self._has_unfounded_sets():
            return None
        return propose(self._computation, self._state, guide, span)

    def _detour(self) -> Proposal | None:
        """When the guide has nothing left to apply, an instance that it violates or does not need."""
        guide = self._job.verdict.guide
        if guide is None or (self._state.is_complete and not self._has_unfounded_sets()):
            return None
        return propose_any(self._computation, self._state, guide, range(len(self._state.table.order)))

    def _has_unfounded_sets(self) -> bool:
        """Asked of complete states. It matters only if an instance could still assume an atom."""
        state = self._state
        if not state.enabled[state.table.may_assume].any():
            return False
        return not self._computation.is_stable_after(self._node, state, Delta.merged([Delta(), *self._deltas]))

    def _single(self, proposal: Proposal) -> None:
        self._halt_if(self._stops.before(self._state, proposal.instance, self._stop_at_first or bool(self._deltas)))
        self._add(proposal.delta)
        if not self._computation.program.lacks(proposal.delta.true):
            self._job = proposal.job or self._computation.verdicts.after(self._job, proposal.delta, self._state)
        self._check(proposal.delta)

    def _add(self, delta: Delta) -> None:
        self._state.add(delta)
        self._deltas.append(delta)

    def _check(self, delta: Delta) -> None:
        self._halt_if(self._stops.after(self._state, delta, self._job.verdict))
        self._halt_if(BEYOND if self._computation.program.lacks(delta.true) else None)

    def _batch(self, proposal: Proposal, span: range) -> None:
        program, table, guide = self._computation.program, self._state.table, proposal.guide
        first, position = proposal.instance, int(table.positions[proposal.instance])
        if program.is_summary(first):
            whole = table.between(program.component_span(program.rule_of(first)))
            self._add(delta := self._state.delta_for(whole, program.instances.facts))
            self._check(delta)
            return
        spans = program.recursive_spans
        index = bisect_right(spans, position, key=lambda one: one.stop)
        component = spans[index] if index < len(spans) else range(span.stop, span.stop)
        if position in component and guide:
            ids = guide.pending(self._state, range(max(component.start, span.start), min(component.stop, span.stop)))
            self._recursive(first, ids, guide)
            return
        rule = program.rule_of(first)
        summary = next((start for start in program.summary_starts if start > position), span.stop)
        reach = max(program.span(rule).stop, position + _LOOKAHEAD)
        window = range(position, min(component.start, summary, span.stop, reach))
        if guide:
            ids = guide.pending(self._state, window)
            run = _run_of(ids, starts(self._state, ids, guide.true), table.rules[ids] != rule)
            if len(run) < min(len(ids), _SHORT_RUN):  # many small rules, each of which waits for another
                run = cascade(self._state, guide.true, ids[: _SHORT_RUN * _SHORT_RUN])
            self._in_order(run, guide.true, guide)
        elif window and self._job.verdict.guide is None and len(ids := self._unguided_run(window, rule)):
            target = self._state.true.copy()
            target[table.heads[ids]] = True
            self._in_order(ids, target, None)
        else:
            if len(proposal.delta.false) or not table.is_plain[first]:
                self._stops.before_own_step(self._state, self._job.verdict)
            self._single(proposal)

    def _unguided_run(self, window: range, rule: int) -> Ints:
        """Normal instances of one rule, and facts, cannot get in each other's way."""
        state, table = self._state, self._state.table
        ids = table.between(window)
        ids = ids[~state.applied[ids]]
        is_simple = table.is_plain[ids] & (table.opposites[table.heads[ids]] == NONE)
        is_simple &= (table.rules[ids] == rule) | table.literals.is_empty(ids)
        ids = ids[: first_true(~is_simple)]
        return _run_of(ids, may_be_applicable(state, ids), table.rules[ids] != rule)

    def _recursive(self, first: int, ids: Ints, guide: Guide) -> None:
        """The order within a component is worked out only if the walk may stop there."""
        marks = self._marked(guide)
        if marks is not None and marks[first]:
            self._in_order(ints([first]), guide.true, guide)
            ids = ids[ids != first]
        elif marks is None or not marks[ids].any():
            reached = closure(self._state, guide.true, ids)
            if self._try(join([ints([first]), reached[reached != first]]), guide.true):
                return
        self._in_order(cascade(self._state, guide.true, ids), guide.true, guide)

    def _marked(self, guide: Guide | None) -> Bools | None:
        if self._marks is None or self._marks[0] is not guide:
            self._marks = guide, self._stops.marks(self._state, guide)
        return self._marks[1]

    def _in_order(self, ids: Ints, target: Bools, guide: Guide | None) -> None:
        marks = self._marked(guide)
        marked = [] if marks is None else where(marks[ids]).tolist()
        for start, end in pairwise(dict.fromkeys([0, *marked, len(ids)])):
            if marks is not None and marks[ids[start]]:
                may_stop = self._stop_at_first or bool(self._deltas)
                self._halt_if(self._stops.before(self._state, int(ids[start]), may_stop))
            self._halving(ids[start:end], target)

    def _halving(self, ids: Ints, target: Bools) -> None:
        self._computation.monitor.check(f"Jumping: {self._state.applied_total:,} instances applied")
        if len(ids) == 1:
            self._add(delta := self._state.delta_for(ids, target))
            self._check(delta)
        elif not self._try(ids, target):
            self._halving(ids[: len(ids) // 2], target)
            self._halving(ids[len(ids) // 2 :], target)

    def _try(self, ids: Ints, target: Bools) -> bool:
        """Apply the instances, unless one of them may be a reason to stop."""
        self._add(delta := self._state.delta_for(ids, target))
        is_quiet, program, verdict = False, self._computation.program, self._job.verdict
        try:
            is_quiet = not (program.lacks(delta.true) or self._stops.is_eventful(self._state, delta, verdict))
        finally:
            if not is_quiet:
                self._state.remove(self._deltas.pop())
        return is_quiet


def _run_of(ids: Ints, is_ready: Bools, is_of_later_rule: Bools) -> Ints:
    """Returns the ready ones up to the first of a later rule that is not, as those before it may make it ready."""
    end = first_true(~is_ready & is_of_later_rule)
    return ids[:end][is_ready[:end]]
