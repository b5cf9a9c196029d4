"""Where the debugger stands, what it proposes there, and the moves that lead elsewhere."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import pairwise

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.solver import Verdict
from dap_asp.engine.arrays import EMPTY, Bools, Ints, ints, join, where
from dap_asp.engine.state import Delta, State
from dap_asp.engine.steps import Status
from dap_asp.engine.tree import Node, route
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.language.syntax.tree import Part
from dap_asp.stepping import jumping
from dap_asp.stepping.announcements import Announcer
from dap_asp.stepping.breakpoints import Breakpoints
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.proposals import Proposal, choose, propose, propose_any
from dap_asp.stepping.refusals import cycle_through, decided_earlier, obstacle, why_body_holds
from dap_asp.stepping.stops import AtBreakpoints, AtChoices, Reported, Stops, stop_in_reverse
from dap_asp.stepping.violations import violated
from dap_asp.stepping.walking import BEYOND, PAUSE, Walk
from dap_asp.values.errors import DebuggerError, Interrupted
from dap_asp.values.states import Stop

STEP = Stop("step")


class Stepper:
    """Its attributes describe the current stop. They stay as they are until the next move."""

    def __init__(self, computation: Computation, breakpoints: Breakpoints) -> None:
        self.computation, self.breakpoints = computation, breakpoints
        self.path = [computation.tree.root]
        self.stop = Stop("entry")
        self.stop_count = 0
        self.status = Status.OPEN
        self.proposal: Proposal | None = None
        self.violated: Ints = EMPTY
        self.announcer = Announcer(computation)
        self.unfinished: Callable[[], Stop | None] = lambda: self.stop  # the rest of the last walk, after a pause
        self._focus: int | None = None
        self._is_chosen = False
        self._has_new_expectation = False
        self._reported: dict[Node, Reported] = {}

    @property
    def node(self) -> Node:
        return self.path[-1]

    @property
    def program(self) -> GroundProgram:
        return self.computation.program

    @property
    def state(self) -> State:
        return self.computation.state(self.node)

    @property
    def verdict(self) -> Verdict:
        return self.computation.verdicts.verdict(self.node)

    def snapshot(self) -> Snapshot:
        return self.computation.snapshot(self.node)

    @property
    def arrow(self) -> int | None:
        """The instance that the editor's arrow is about: the violated one, or else the proposed one."""
        if self.stop.violated is not None:
            return self.stop.violated
        if self.stop.cause is not None:
            return self.stop.cause
        if self.proposal:
            return self.proposal.instance
        return int(self.violated[0]) if len(self.violated) else None

    def instance_at(self, node: Node) -> int | None:
        """The arrow's instance, or for an earlier state the one that the move from it began with."""
        if node is self.node:
            return self.arrow
        is_earlier = node.depth < self.node.depth and self.path[node.depth] is node
        return int(self.path[node.depth + 1].delta.instances[0]) if is_earlier else None

    def step_at(self, node: Node) -> Proposal | None:
        """What the Next step scope shows: the instance at the node, with its values if it can be applied."""
        if (instance := self.instance_at(node)) is None:
            return None
        if node is self.node:
            return (
                self.proposal if self.proposal and self.proposal.instance == instance else Proposal(instance, Delta())
            )
        move, undecided = self.path[node.depth + 1].delta, self.computation.state(node).undecided(ints([instance]))
        is_true = np.isin(undecided, move.true)
        return Proposal(instance, Delta(ints([instance]), undecided[is_true], undecided[~is_true]))

    def why_violated(self, instance: int) -> str:
        if self.program.table.is_edge[instance]:
            return cycle_through(self.program, self.state, instance)
        if self.program.table.is_constraint[instance]:
            return why_body_holds(self.snapshot(), instance)
        return f"It is active, but {obstacle(self.snapshot(), self.state, instance, {})}."

    def move_to(self, node: Node) -> None:
        left, entered = route(self.node, node)
        self.path[len(self.path) - len(left) :] = entered

    def arrive(self, node: Node, stop: Stop, is_news: bool = True) -> Stop:
        self.move_to(node)
        self.stop, self.stop_count, self._is_chosen = stop, self.stop_count + 1, False
        self.status, self.proposal, self.violated = Status.OPEN, None, EMPTY
        self.computation.monitor.interrupt.clear()
        try:
            self._look_around()
            self.stop = (
                self.announcer.announce(self.path, self.status, self.violated, not self.proposal, is_news) or stop
            )
            if is_news and not self.proposal:
                self.announcer.unreached(node, self.breakpoints.verified(self.program))
        except Interrupted:
            self.stop = PAUSE._replace(text="Paused before the next step was found.")
        return self.stop

    def _look_around(self) -> None:
        """A summary is right only while the state agrees with the grounder, and it is never proposed."""
        computation, state, known = self.computation, self.state, self.program.instances
        if self.program.summarised and (state.decided & np.where(state.true, ~known.possible, known.facts)).any():
            computation.list_rules(self.program.summarised)
        self._propose()
        while self.proposal and self.program.is_summary(instance := self.proposal.instance):
            self.proposal, self.violated = None, EMPTY
            computation.list_rules([self.program.rule_of(instance)])
            self._propose()

    def _propose(self) -> None:
        computation, verdict, state = self.computation, self.verdict, self.state
        everything, guide = range(len(state.table.order)), verdict.guide
        if self._focus is not None:
            self.proposal = propose(computation, state, guide, self.program.span(self._focus))
            self._focus = self._focus if self.proposal else None
        if guide and not self.proposal:
            self.proposal = propose(computation, state, guide, everything)
        if not self.proposal and not (state.is_complete and computation.is_stable(self.node)):
            self.proposal = propose_any(computation, state, guide, everything)
        self.status = computation.status(self.node, can_move=self.proposal is not None)
        ids = violated(computation, state, verdict) if self.proposal else state.table.in_order(state.active)
        if len(ids):
            is_blamable = self._reported.get(self.node, Reported()).blamable(self.program)[ids]
            if guide and guide.violates[ids].any():
                is_blamable &= guide.violates[ids]
            ids = ids[is_blamable]
        self.violated = ids

    def refresh(self) -> None:
        """Work out the proposal again, after the table or the expectation has changed."""
        self.arrive(self.node, self.stop, is_news=False)
        self.stop_count -= 1

    def _list_for_breakpoints(self) -> None:
        if self.program.summarised:
            self.computation.list_rules(
                rule for one in self.breakpoints.verified(self.program) for rule in one.summarised
            )

    def _list_for_violations(self) -> None:
        """A violation can stop a walk in the middle of a rule, but not of a summary."""
        program, verdict = self.program, self.computation.verdicts.known(self.node)
        if not (program.summarised and verdict and verdict.has_conflict):
            return
        rules = list(program.summarised)
        if verdict.guide:
            rules = program.summaries_deciding(program.table.domain(where(verdict.guide.violates)))
        self.computation.list_rules(program.without_huge(rules))

    def _at_breakpoints(self, node: Node) -> AtBreakpoints:
        breakpoints, filters = self.breakpoints, (self.breakpoints.on_violation, self.breakpoints.on_unfounded)
        reported = self._reported.get(node, Reported())
        return AtBreakpoints(self.computation, breakpoints.verified(self.program), filters, reported, node.doubtful)

    def _at_logpoints_and_data_breakpoints(self, node: Node) -> AtBreakpoints:
        acting = [one for one in self.breakpoints.verified(self.program) if one.atom or one.wanted.log_message]
        stops = AtBreakpoints(self.computation, acting, (False, False), Reported(), node.doubtful)
        stops.needs_verdict = False
        return stops

    def _remember(self, parent: Node, node: Node, stops: Stops) -> None:
        self._reported[node] = stops.reported.merged(self._reported.get(parent, Reported()))

    def _commit(self, delta: Delta, proposal: Proposal | None = None, stop: Stop = STEP) -> Stop:
        parent = node = self.node
        if len(delta.instances):
            program = self.program
            intent = self.computation.intent(parent, proposal.fixed if proposal else {})
            node = self.computation.commit(parent, delta, intent)
            if proposal and proposal.job and self.program is program:
                self.computation.verdicts.assign(node, proposal.job)
        return self._settle(parent, node, node.delta if node is not parent else delta, stop)

    def _settle(self, parent: Node, node: Node, delta: Delta, usual: Stop = STEP, is_logged: bool = False) -> Stop:
        stops, stop = self._at_breakpoints(parent), None
        if is_logged:
            stops.leave_out_logpoints()
        with suppress(Interrupted):
            verdict = self.computation.verdicts.verdict(node)
            stop = stops.after(self.computation.state(node), delta, verdict)
        self._remember(parent, node, stops)
        if node is not parent:  # The user has seen this move, so what it causes is worth a stop.
            self._reported[node] = self._reported[node]._replace(genuine=None)
        return self.arrive(node, stop or usual, is_news=node is not parent)

    def next(self) -> Stop:
        if self.proposal is None and self.stop.reason == PAUSE.reason:
            self._look_around()
        return self.take(self.proposal) if self.proposal else self._commit(Delta())

    def take(self, proposal: Proposal) -> Stop:
        self._at_breakpoints(self.node).before(self.state, proposal.instance, may_stop=False)
        return self._commit(proposal.delta, proposal)

    def _walk(
        self, make: Callable[[Node], Stops], focus: int | None, whole: bool, at_first: bool
    ) -> tuple[Node, Stop | None]:
        self.computation.monitor.running()
        self._list_for_breakpoints()
        self._list_for_violations()
        node, first = self.node, self.proposal if self._is_chosen else None
        while True:
            stops, parent = make(node), node
            span = None if focus is None else self.program.span(focus)
            node, stop = Walk(self.computation, parent, stops, at_first).run(first, span, whole)
            self._remember(parent, node, stops)
            if stop is not BEYOND:
                return node, stop
            first, at_first = None, True

    def _end_walk(self, node: Node, stop: Stop, again: Callable[[], Stop | None], is_news: bool = True) -> Stop:
        """`again` goes on with a walk that was paused."""
        self.unfinished = again if stop is PAUSE else lambda: self.arrive(node, stop, is_news)
        return self.arrive(node, stop, is_news)

    def run(self, at_first: bool = False) -> Stop | None:
        """F5. None means that the end had been reached before. `at_first` lets the proposed instance stop it."""
        if self._has_new_expectation and self.proposal is None:
            self._back_to_the_first_guide()
            at_first = True
        self._has_new_expectation, start = False, self.node
        node, stop = self._walk(self._at_breakpoints, self._focus, True, at_first)
        if stop is None and node is start and not at_first:
            return None
        return self._end_walk(node, stop or STEP, lambda: self.run(at_first or node is not start))

    def settle_for_best(self) -> bool:
        """End an optimisation that has found an answer set. Says whether there was one."""
        return self.computation.verdicts.job(self.node).settle()

    def expect_anew(self) -> Stop:
        """Stops in the same state, after the expectation has changed."""
        self.computation.verdicts.forget()
        self.announcer.forget()
        self._reported.clear()
        self._has_new_expectation = True
        return self.goto(self.node)

    def _back_to_the_first_guide(self) -> None:
        verdicts = self.computation.verdicts
        if verdicts.finished(verdicts.job(self.node)).has_conflict:
            guide = verdicts.finished(verdicts.job(self.path[0])).guide
            self.move_to(self.last_state_within(guide.true) if guide else self.path[0])

    def last_state_within(self, true: Bools) -> Node:
        """Returns the last state on the branch that the interpretation extends."""
        unfit = (node.parent for node in self.path if node.parent and not node.delta.agrees_with(true))
        return next(unfit, self.node)

    def run_to_end(self, stop: Stop = STEP) -> Stop:
        """Follows the guide past all breakpoints."""
        node, pause = self._walk(lambda _: Stops(), None, True, True)
        return self._end_walk(node, pause or stop, lambda: self.run_to_end(stop))

    def step_out(self) -> Stop:
        if self.proposal is None:
            return self.next()
        return self._step_out_of(self.program.rule_of(self.proposal.instance))

    def _step_out_of(self, rule: int) -> Stop:
        node, stop = self._walk(self._at_logpoints_and_data_breakpoints, rule, False, False)
        self.unfinished = lambda: self._step_out_of(rule)
        return self.arrive(node, stop) if stop else self._settle(self.node, node, node.delta, is_logged=True)

    def auto(self) -> Stop:
        node, stop = self._walk(lambda _: AtChoices(self.computation), self._focus, True, not self._is_chosen)
        return self._end_walk(node, stop or STEP, self.auto, is_news=node is not self.node)

    def jump(self, rules: Sequence[int], restriction: Sequence[Part], instances: Sequence[int] = ()) -> Stop:
        program = self.program
        try:
            delta = jumping.jump(self.computation, self.node, rules, restriction, instances)
        except DebuggerError:
            if self.program is not program:
                self.refresh()
            raise
        return self._commit(delta)

    def jump_through_facts(self, stop: Stop = STEP) -> Stop:
        """Those with a breakpoint are left, so that it can still be hit."""
        watched = join([one.instances for one in self.breakpoints.verified(self.program) if not one.is_on_cost])
        return self._commit(jumping.through_facts(self.computation, self.node, watched), stop=stop)

    def goto(self, node: Node, reason: str = "goto") -> Stop:
        self._focus = None
        return self.arrive(node, Stop(reason), is_news=False)

    def back(self, moves: int = 1) -> Stop:
        return self.goto(self.path[max(0, len(self.path) - 1 - moves)], "step")

    def reverse(self) -> Stop:
        """Goes back to the last state at a breakpoint, or to the root."""
        self._list_for_breakpoints()
        stopping = [one for one in self.breakpoints.verified(self.program) if not one.wanted.log_message]
        for node, following in reversed(list(pairwise(self.path))) if stopping else ():
            state, instance = self.computation.state(node), int(following.delta.instances[0])
            for breakpoint in stopping:
                if stop := stop_in_reverse(self.program, breakpoint, state, node.delta, instance):
                    self._focus = None
                    return self.arrive(node, stop, is_news=False)
        return self.goto(self.path[0], "entry")

    def focus(self, rule: int) -> Stop:
        """Make the rule the proposed one, for as long as it has instances that fit the guide."""
        self.computation.list_rules([rule])
        computation, verdict, span = self.computation, self.verdict, self.program.span(rule)
        proposal = propose(computation, self.state, verdict.guide, span)
        if not proposal and (other := propose_any(computation, self.state, verdict.guide, span)):
            proposal = self.prepare(other.instance, {})
        if not proposal:
            place, active = self.program.source.place(rule), computation.active(self.node, [rule])
            why = f"`whynot {place}` says why it has no active instance."
            if len(active):
                why = f"{self.program.instance(active[0])} {self.why_violated(active[0])}"
            raise DebuggerError(f"The rule at {place} has no instance that can be applied. {why}")
        self._focus = rule
        return self.select(proposal)

    def select(self, proposal: Proposal) -> Stop:
        self.proposal, self._is_chosen = proposal, True
        self.stop, self.stop_count = Stop("goto"), self.stop_count + 1
        return self.stop

    def prepare(self, instance: int, values: Mapping[str, bool]) -> Proposal:
        """The step with this instance and these values, or an error that says what is wrong with them."""
        state, text, fixed = self.state, self.program.instance(instance), {}
        domain = set(state.table.domain(ints([instance])).tolist())
        for name, value in values.items():
            if (atom := self.program.atom(name)) is None or atom not in domain:
                raise DebuggerError(f"{name} is not among the atoms that `{text}` decides.")
            if not state.decided[atom]:
                fixed[atom] = value
            elif state.true[atom] != value:
                raise DebuggerError(f"{name} cannot be {str(value).lower()}: {decided_earlier(self.snapshot(), atom)}.")
        if not fixed and self.proposal and self.proposal.instance == instance:
            return self.proposal
        if proposal := choose(self.computation, state, self.verdict, instance, fixed):
            return proposal
        raise DebuggerError(f"`{text}` cannot be applied: {obstacle(self.snapshot(), self.state, instance, fixed)}.")

    def set_value(self, name: str, value: bool) -> list[str]:
        """Earlier choices for the proposed step are kept where they fit. Returns why the others were given up."""
        if self.proposal is None:
            raise DebuggerError("There is no next step.")
        instance, values, names, notes = self.proposal.instance, {name: value}, self.program.symbols, []
        proposal = self.prepare(instance, values)
        for atom, earlier in reversed(list(self.proposal.fixed.items())):
            try:
                proposal = self.prepare(instance, more := {names[atom]: earlier, **values})
                values = more
            except DebuggerError:
                why = obstacle(self.snapshot(), self.state, instance, {**proposal.fixed, atom: earlier})
                notes.append(f"{names[atom]} cannot stay {str(earlier).lower()}: {why}.")
        self.proposal, self._is_chosen = proposal, True
        return notes
