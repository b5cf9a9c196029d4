"""The conflict of a state, in agreement with its near miss, and the conflict that forces a choice."""

from functools import partial
from typing import NamedTuple

import numpy as np

from dap_asp.backend.control.search import until_interrupted
from dap_asp.backend.solving.conflicts import Conflict, Lead, find_conflict
from dap_asp.backend.solving.demands import Demand, DemandKind, Switches
from dap_asp.backend.solving.relaxed import Relaxed
from dap_asp.backend.solving.solver import Verdict
from dap_asp.engine.arrays import EMPTY, ints, join, mask_of
from dap_asp.engine.guides import Guide
from dap_asp.engine.tree import Node, route
from dap_asp.explanation.conflict import ConflictReport
from dap_asp.explanation.entries import Entry
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.stepping.announcements import unmet_requirements
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.stops import AtBreakpoints, Reported
from dap_asp.stepping.walking import Walk

_SEARCHING = "Searching for a conflict"
_MOST_CHOICES_JUDGED = 3
_LINES_FOR_A_CHOICE = 12
_LARGE = 30_000  # instances, beyond which the reasons for a choice are searched only on request


class Found(NamedTuple):
    conflict: Conflict
    state: Snapshot
    reference: Snapshot  # the near miss, or the last answer set before the user's choices

    def entry(self, lines: int) -> Entry:
        return ConflictReport(*self).entry(lines)


def origin_of(computation: Computation, node: Node) -> Node | None:
    """The first hopeless state on the way to the node. Later moves only followed a near miss."""
    verdicts, root = computation.verdicts, computation.tree.root
    if not verdicts.finished(verdicts.job(node)).has_conflict:
        return None
    path = [root, *route(root, node)[1]]
    return next(one for one in path if one is node or ((known := verdicts.known(one)) and known.has_conflict))


def conflict_at(computation: Computation, origin: Node, violated: int | None = None) -> Found | None:
    """`violated` is the instance to begin with, if the near miss violates it. None if clingo is wrong."""
    verdicts, program, solver = computation.verdicts, computation.program, computation.solver
    verdict, check = verdicts.finished(verdicts.job(origin)), until_interrupted(computation.monitor, _SEARCHING)
    if verdict.guide and (violated is None or not verdict.guide.violates[violated]):
        violated = _first_violated(computation, origin, verdict.guide)
    solver.cancel()
    with solver.exclusively(check):
        relaxed = solver.relaxed(program, check)
        lead = _lead(computation, relaxed, verdict, violated, origin.parent is None)
        found = find_conflict(program, relaxed, _choices(computation, origin), solver.effort, check, lead)
    if found is None:
        return None
    _list_causes(computation, found)
    path = [computation.tree.root, *route(computation.tree.root, origin)[1]]
    guides = [known.guide for one in path if (known := verdicts.known(one)) and known.guide]
    snapshot, is_mine = computation.snapshot(origin), all(demand.kind is DemandKind.CHOICE for demand in found.demands)
    return Found(
        found, snapshot, Snapshot.of_guide(computation.program, guides[0 if is_mine else -1]) if guides else snapshot
    )


def _list_causes(computation: Computation, conflict: Conflict) -> None:
    """The causes of a conflict can lie in the summarised rules on which it depends."""
    program, requirements = computation.program, computation.solver.expectation.required
    ids = ints(demand.subject for demand in conflict.demands if demand.is_instance)
    atoms = [demand.subject for demand in conflict.demands if not demand.is_instance]
    predicates = {
        predicate_of(program.symbols[one]) for one in (*atoms, *(requirement.symbol for requirement in requirements))
    }
    for rule in program.instances.distinct_rules(ids):
        predicates |= program.dependencies.read_by(rule)
    if any(requirement.is_term for requirement in requirements):
        predicates |= program.dependencies.read
    computation.list_rules(program.without_huge(program.summaries_behind(predicates)))


def _first_violated(computation: Computation, node: Node, guide: Guide) -> int | None:
    """An instance of the rule at which F5 stops."""
    program, ids = computation.program, guide.table.in_order(guide.violates)
    if len(program.instances.distinct_rules(ids)) > 1:
        stops = AtBreakpoints(computation, [], (True, False), Reported(), node.doubtful)
        if (stop := Walk(computation, node, stops, False).foresee()) and stop.violated is not None:
            return stop.violated
    return int(ids[0]) if len(ids) else None


def _lead(
    computation: Computation, relaxed: Relaxed, verdict: Verdict, violated: int | None, is_root: bool
) -> Lead | None:
    """One demand that the near miss breaks conflicts with those that it meets."""
    if (guide := verdict.guide) is None:
        return None
    switches, opposites = relaxed.switches, computation.program.table.opposites
    broken = switches.only(switches.looked_up(guide.active & ~guide.fits, otherwise=False))
    pairs = switches.only(switches.kinds == DemandKind.OPPOSITES)
    clashes = pairs.only(guide.true[pairs.subjects] & guide.true[opposites[pairs.subjects]])
    requirements = switches.only(switches.kinds == DemandKind.EXPECTATION)
    leads = [*broken.only(broken.subjects == violated).demands(), *clashes.demands()]
    if not (is_root and verdict.failed):
        missed = unmet_requirements(computation, guide.true)
        unmet = dict.fromkeys(
            Demand(DemandKind.EXPECTATION, requirement.symbol, requirement.value) for requirement in missed
        )
        leads += sorted(unmet, key=lambda one: not one.value)
        requirements = requirements.only(
            ints(index for index, one in enumerate(requirements.demands()) if one in unmet)
        )
    return Lead(leads[0], Switches.joined(broken, clashes, requirements).literals) if leads else None


def _choices(computation: Computation, node: Node) -> list[Demand]:
    """The decided atoms, except those that follow from the others: heads of normal rules, and impossible atoms."""
    program, state = computation.program, computation.state(node)
    table, applied = program.table, state.applied.nonzero()[0]
    plain = applied[table.is_plain[applied]]
    follows = mask_of(table.heads[plain], table.atom_count)
    follows[np.intersect1d(table.domain(applied[~table.is_plain[applied]]), table.heads[plain])] = False
    true, false = state.true_atoms(), state.false_atoms()
    true, false = true[~follows[true] & ~program.instances.facts[true]], false[program.instances.possible[false]]
    return [Demand(DemandKind.CHOICE, atom, bool(state.true[atom])) for atom in join([true, false]).tolist()]


class Freedoms:
    """Says of the choices in one answer whether they were free. Each takes a search, so later ones are folded."""

    def __init__(self, computation: Computation) -> None:
        self._computation, self._program = computation, computation.program
        self._judged = 0

    def of(self, atom: int, value: bool) -> list[Entry]:
        computation = self._computation
        first = computation.verdicts.known(computation.tree.root)
        if computation.program is not self._program or not first or first.has_conflict or not first.guide:
            return []
        self._judged += 1
        if self._judged > _MOST_CHOICES_JUDGED:
            return [Entry("Was that a free choice?", None, lambda: [self._judge(atom, value)], folded=True)]
        return [self._judge(atom, value)]

    def _judge(self, atom: int, value: bool) -> Entry:
        computation, name = self._computation, self._program.symbols[atom]
        opposite = (EMPTY, ints([atom])) if value else (ints([atom]), EMPTY)
        solver = computation.solver
        with solver.alone(until_interrupted(computation.monitor, "Solving")) as give_up:
            exists = solver.original.has_answer_set(self._program, solver.expected(*opposite), give_up)
        answer_set = (
            "answer set that meets the expectation" if computation.solver.expectation.required else "answer set"
        )
        if exists is None:
            return Entry("The solver cannot tell in time whether that was a free choice")
        if exists:
            return Entry(f"That was a free choice: another {answer_set} {'lacks' if value else 'has'} {name}")
        text = (
            f"That was forced: every {answer_set} has {name}"
            if value
            else f"It is forbidden: no {answer_set} has {name}"
        )
        is_costly = self._judged > 1 or len(self._program.table) > _LARGE
        return Entry(text, None, partial(self._reasons, Demand(DemandKind.CHOICE, atom, not value)), folded=is_costly)

    def _reasons(self, opposite: Demand) -> list[Entry]:
        computation, program, solver = self._computation, self._program, self._computation.solver
        check, first = (
            until_interrupted(computation.monitor, _SEARCHING),
            computation.verdicts.known(computation.tree.root),
        )
        solver.cancel()
        with solver.exclusively(check):
            found = find_conflict(
                program, solver.relaxed(program, check), [opposite], solver.effort, check, Lead(opposite)
            )
        if found is None or first is None or first.guide is None:
            return []
        snapshot = Snapshot.of_guide(program, first.guide)
        others = [demand for demand in found.demands if not demand.is_instance and demand != opposite]
        reasons = ConflictReport(found, snapshot, snapshot).entries(others, _LINES_FOR_A_CHOICE)
        return reasons or [Entry("No constraint is involved: the rules leave no other way")]
