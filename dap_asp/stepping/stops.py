"""Decides, before and after each step of a move, whether the debugger stops."""

from typing import NamedTuple

import numpy as np

from dap_asp.backend.encoding.unfounded import UnfoundedSets
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.grounding.queries import matches
from dap_asp.backend.solving.completions import Completions
from dap_asp.backend.solving.solver import Verdict
from dap_asp.engine.aggregates import Operation
from dap_asp.engine.arrays import EMPTY, NONE, Bools, Ints, ints, join, mask_of, where
from dap_asp.engine.guides import Guide
from dap_asp.engine.literals import TRUE, Reading
from dap_asp.engine.state import Delta, State
from dap_asp.engine.support import still_doubtful, supporters
from dap_asp.stepping.breakpoints import Breakpoint
from dap_asp.stepping.choices import negate_own_loop
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.evaluation import truth_of
from dap_asp.stepping.violations import can_be_violated, still_derivable, violated
from dap_asp.values.states import Stop, StopKind


class Reported(NamedTuple):
    """The violations that have stopped the debugger on a branch."""

    rules: frozenset[int] = frozenset()
    instances: frozenset[int] = frozenset()
    genuine: frozenset[int] | None = None  # after a step of the debugger's own: the instances that it did not cause

    def merged(self, other: "Reported") -> "Reported":
        genuine = other.genuine if self.genuine is None else self.genuine
        return self if self == other else Reported(self.rules | other.rules, self.instances | other.instances, genuine)

    def blamable(self, program: GroundProgram) -> Bools:
        if self.genuine is None:
            return np.ones(len(program.table), bool)
        return mask_of(ints(self.genuine), len(program.table))


class Stops:
    """The base class never stops."""

    reported = Reported()
    needs_verdict = False  # whether to wait for the solver beyond `solveTimeout`

    def marks(self, state: State, guide: Guide | None) -> Bools | None:
        """The instances that `before` has to see. Each is applied at the start of a batch."""
        return None

    def before(self, state: State, instance: int, may_stop: bool) -> Stop | None:
        return None

    def before_own_step(self, state: State, verdict: Verdict) -> None:
        """The walk is about to choose values that neither a guide nor the user gave."""

    def is_eventful(self, state: State, delta: Delta, verdict: Verdict) -> bool:
        """Whether some step of the delta, which has just been added, may be a reason to stop."""
        return False

    def after(self, state: State, delta: Delta, verdict: Verdict) -> Stop | None:
        """For a delta of at most one step."""
        return None


class AtChoices(Stops):
    """Stops before the first step that could be taken otherwise."""

    def __init__(self, computation: Computation) -> None:
        self._computation = computation

    def marks(self, state: State, guide: Guide | None) -> Bools:
        return ~state.table.is_plain | negate_own_loop(self._computation.program, np.arange(len(state.table)))

    def before(self, state: State, instance: int, may_stop: bool) -> Stop | None:
        table, one = state.table, ints([instance])
        undecided = state.undecided(one)
        undecided = undecided[undecided != table.heads[instance]]
        if not len(undecided):
            return None
        own = np.isin(undecided, table.derivable(one)[1])
        if not own.all() and still_derivable(self._computation, state)[undecided[~own]].any():
            return Stop("choice", "This step assumes atoms that other rules could still derive.")
        if own.any():
            completions = Completions(self._computation.program, state, instance, state.true)
            if any(completions.allows({a: True}) and completions.allows({a: False}) for a in undecided[own].tolist()):
                return Stop("choice", "This step leaves a choice.")
        return None


class AtBreakpoints(Stops):
    needs_verdict = True  # or a slow program would be blamed for a violation that a guide avoids

    def __init__(
        self,
        computation: Computation,
        breakpoints: list[Breakpoint],
        filters: tuple[bool, bool],
        reported: Reported,
        doubtful: Ints,
    ) -> None:
        """`filters` says whether to stop at violations, and at new unfounded sets."""
        self._computation, self._program = computation, computation.program
        self._on_violation, self._on_unfounded = filters
        self.reported, self._doubtful = reported, doubtful
        self._on_instances = [one for one in breakpoints if not one.atom and not one.is_on_cost]
        self._on_costs = [one for one in breakpoints if one.is_on_cost]
        self._watched = {atom: one for one in breakpoints if one.atom and (atom := self._program.atom(one.atom))}
        self._hits: dict[Breakpoint, int] = {}
        self._among: Bools | None = None

    def leave_out_logpoints(self) -> None:
        """The walk that made the move has logged it already."""
        self._on_costs = [one for one in self._on_costs if not one.wanted.log_message]

    def marks(self, state: State, guide: Guide | None) -> Bools | None:
        if not self._on_instances:
            return None
        high = guide.true if guide else state.not_false
        ids = join([one.candidates(self._program, state.true, high) for one in self._on_instances])
        return mask_of(ids, len(state.table))

    def before(self, state: State, instance: int, may_stop: bool) -> Stop | None:
        hit = [one for one in self._on_instances if one.applies_to(self._program, state, instance)]
        hit = [one for one in hit if self._count(one, state, instance)]
        if may_stop and (stopping := [one for one in hit if not one.wanted.log_message]):
            return Stop(stopping[0].wanted.kind, breakpoints=tuple(one.id for one in stopping))
        self._log(hit, state, instance)
        return None

    def before_own_step(self, state: State, verdict: Verdict) -> None:
        if self.reported.genuine is None:
            ids = where(verdict.guide.violates) if verdict.guide else violated(self._computation, state, verdict)
            self.reported = self.reported._replace(genuine=frozenset(ids.tolist()))
            self._among = None

    def _count(self, breakpoint: Breakpoint, state: State, instance: int) -> bool:
        """Hits are counted along the branch: those of instances that are not applied here do not count."""
        if not breakpoint.wanted.hit_condition:
            return True
        if breakpoint not in self._hits:
            earlier = ints(breakpoint.counted)
            self._hits[breakpoint] = int(state.applied[earlier].sum()) + len(
                breakpoint.counted & self.reported.instances
            )
        self._hits[breakpoint] += 1
        breakpoint.counted.add(instance)
        return breakpoint.passes(self._hits[breakpoint])

    def _log(self, hit: list[Breakpoint], state: State, instance: int) -> None:
        for breakpoint in hit:
            if breakpoint.wanted.log_message:
                self._computation.monitor.output(breakpoint.message(self._program, state, instance), "stdout")

    def is_eventful(self, state: State, delta: Delta, verdict: Verdict) -> bool:
        if self._decided(delta) or self._charged(state, delta) or len(self._violations(state, verdict)):
            return True
        return self._on_unfounded and (len(self._doubtful) > 0 or self._may_unfound(state, delta.instances))

    def _may_unfound(self, state: State, ids: Ints) -> bool:
        """From a stable state, normal rules and choices without open conditions lead to stable states."""
        table, aggregates = state.table, self._program.instances.elements.aggregates
        ids = ids[~table.is_plain[ids]]
        constraints = table.head_constraints[ids]
        if (constraints == NONE).any() or table.has_body_constraint[ids].any() or np.isin(ids, table.may_assume).any():
            return True
        sets = aggregates.set_of[constraints]
        conditions = aggregates.conditions.gather(aggregates.expand(sets).elements)[1]
        return bool((conditions != TRUE).any() or (aggregates.operations[sets] == Operation.DISJUNCTS).any())

    def _decided(self, delta: Delta) -> list[int]:
        return [atom for atom in self._watched if (delta.true == atom).any() or (delta.false == atom).any()]

    def _violations(self, state: State, verdict: Verdict) -> Ints:
        if not can_be_violated(verdict):
            return EMPTY
        if self._among is None:
            table = state.table
            self._among = ~mask_of(ints(self.reported.rules), table.rule_count)[table.rules] & self._on_violation
            watched = join([one.instances for one in self._on_instances])
            self._among[watched[table.is_constraint[watched]]] = True
            self._among[ints(self.reported.instances)] = False
            self._among &= self.reported.blamable(self._program)
        return violated(self._computation, state, verdict, self._among)

    def after(self, state: State, delta: Delta, verdict: Verdict) -> Stop | None:
        stops = self._at_atom(state, delta), self._at_unfounded(state, delta), self._at_cost(state, delta)
        # A violation that has to wait is reported by the next move.
        return next(filter(None, stops), None) or self._at_violation(state, verdict)

    def _at_violation(self, state: State, verdict: Verdict) -> Stop | None:
        program = self._program
        for instance in self._violations(state, verdict).tolist():
            rule = program.rule_of(instance)
            hit = [one for one in self._on_instances if one.applies_to(program, state, instance)]
            hit = [one for one in hit if state.table.is_constraint[instance] and self._count(one, state, instance)]
            self._log(hit, state, instance)
            stopping = tuple(one.id for one in hit if not one.wanted.log_message)
            is_news = self._on_violation and rule not in self.reported.rules
            rules = frozenset([rule] if is_news else [])
            self.reported = self.reported.merged(Reported(rules, frozenset([instance])))
            self._among = None
            if is_news or stopping:
                return Stop(
                    "exception" if is_news else "breakpoint",
                    f"Violated: {program.instance(instance).brief(state.true)}",
                    instance,
                    stopping,
                )
        return None

    def _charged(self, state: State, delta: Delta) -> list[tuple[Breakpoint, int, int]]:
        """The instances of weak constraints whose bodies the delta makes hold for good, each with its hit count."""
        if not self._on_costs:
            return []
        low, high = state.true, state.true | (~state.decided & state.table.is_derivable)
        earlier_low, earlier_high, found = low.copy(), high.copy(), []
        earlier_low[delta.true], earlier_high[delta.false] = False, True
        for one in self._on_costs:
            before = self._program.table.holds(one.instances, Reading.between(earlier_low, earlier_high))
            new = one.instances[self._program.table.holds(one.instances, Reading.between(low, high)) & ~before]
            found += [(one, instance, hits) for hits, instance in enumerate(new.tolist(), int(before.sum()) + 1)]
        return found

    def _at_cost(self, state: State, delta: Delta) -> Stop | None:
        stop = None
        for one, instance, hits in self._charged(state, delta):
            if one.passes(hits) and one.applies_to(self._program, state, instance):
                self._log([one], state, instance)
                if not one.wanted.log_message:
                    text = f"Charged: {self._program.instance(instance).brief(state.true)}"
                    stop = stop or Stop("breakpoint", text, breakpoints=(one.id,))
        return stop

    def _at_atom(self, state: State, delta: Delta) -> Stop | None:
        stops = (_at_data_breakpoint(self._program, self._watched[atom], state, delta) for atom in self._decided(delta))
        return next(filter(None, stops), None)

    def _at_unfounded(self, state: State, delta: Delta) -> Stop | None:
        if not self._on_unfounded:
            return None
        program = self._program
        self._doubtful = still_doubtful(state.table, state.true, state.applied, join([self._doubtful, delta.true]))
        new = np.intersect1d(self._doubtful, delta.true)
        if not len(new) or not (found := UnfoundedSets(program, state, self._doubtful, new).first(1)):
            return None
        # If no applied instance derives the atoms, the step that assumed them is the one to look at.
        loop = supporters(state.table, state.applied, found[0])
        latest = np.intersect1d(loop, delta.instances)
        cause = int(join([latest, loop, delta.instances])[0])
        text = f"New unfounded set: {{{', '.join(program.sorted_names(found[0]))}}}"
        return Stop("exception", text, kind=StopKind.UNFOUNDED_SET, cause=cause)


def _at_data_breakpoint(program: GroundProgram, breakpoint: Breakpoint, state: State, move: Delta) -> Stop | None:
    if not breakpoint.passes(1) or (breakpoint.body and not matches(program, breakpoint.body, state.true, {})):
        return None
    owners, atoms = program.table.domains(move.instances)
    decider = int(move.instances[owners[atoms == program.atom(breakpoint.atom)].min()])
    value, text = truth_of(program, state, breakpoint.atom), program.instance(decider).brief(state.true)
    reason = f"{breakpoint.atom} is now {value}. It was decided by `{text}` ({program.place_of(decider)})."
    return Stop("data breakpoint", reason, breakpoints=(breakpoint.id,), remark=f"{breakpoint.atom} is now {value}")


def stop_in_reverse(
    program: GroundProgram, breakpoint: Breakpoint, state: State, move: Delta, instance: int
) -> Stop | None:
    """Says whether the breakpoint stops in a state that `move` led to, and that was left by `instance`."""
    if breakpoint.atom:
        is_decided = program.atom(breakpoint.atom) in join([move.true, move.false])
        return _at_data_breakpoint(program, breakpoint, state, move) if is_decided else None
    if not breakpoint.applies_to(program, state, instance):
        return None
    earlier = ints(breakpoint.counted) if breakpoint.body else breakpoint.instances
    is_due = breakpoint.passes(int(state.applied[earlier].sum()) + 1)
    return Stop(breakpoint.wanted.kind, breakpoints=(breakpoint.id,)) if is_due else None
