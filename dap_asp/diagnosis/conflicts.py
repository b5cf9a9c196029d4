"""The conflict of a state, in agreement with its near miss, and the further ones that are independent of it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from dap_asp.backend.control.search import until_interrupted
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.conflicts import Conflict, Lead, conflict_among, find_conflict, with_witness
from dap_asp.backend.solving.demands import Demand, DemandKind, Switches
from dap_asp.backend.solving.relaxed import Relaxed
from dap_asp.backend.solving.solver import Verdict
from dap_asp.diagnosis.wholeness import whole
from dap_asp.engine.arrays import ints, join, mask_of, padded
from dap_asp.engine.guides import Guide
from dap_asp.engine.tree import Node, route
from dap_asp.explanation.conflicts.report import ConflictReport
from dap_asp.explanation.entries import Entry
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.stepping.announcements import unmet_requirements
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.stops import AtBreakpoints, Reported
from dap_asp.stepping.walking import Walk

_SEARCHING = "Searching for a conflict"
_MOST_CONFLICTS = 10
_MOST_INSTANCES_LISTED = 100_000
_SHARE_FOR_A_FURTHER_ONE = 10


class Found(NamedTuple):
    conflict: Conflict
    state: Snapshot
    reference: Snapshot  # the near miss, or the last answer set before the user's choices

    def entry(self, lines: int, with_verdict: bool = True) -> Entry:
        return ConflictReport(*self).entry(lines, with_verdict)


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
        is_without_near_miss = verdict.guide is None and origin.parent is None
        relaxed = (solver.relaxed_for_a_conflict if is_without_near_miss else solver.relaxed)(program, check)
        lead = _lead(computation, relaxed, verdict, violated, origin.parent is None)
        found = find_conflict(program, relaxed, _choices(computation, origin), solver.effort, check, lead)
        if found and is_without_near_miss:
            found = with_witness(program, relaxed, found, solver.effort, check)
    return found and _found(computation, origin, found)


def _found(computation: Computation, origin: Node, found: Conflict) -> Found:
    verdicts = computation.verdicts
    _list_causes(computation, found)
    path = [computation.tree.root, *route(computation.tree.root, origin)[1]]
    guides = [known.guide for one in path if (known := verdicts.known(one)) and known.guide]
    if found.witness is not None:
        table = computation.program.table
        guides = [Guide(table, padded(found.witness, table.atom_count))]
    snapshot, is_mine = computation.snapshot(origin), all(demand.kind is DemandKind.CHOICE for demand in found.demands)
    reference = Snapshot.of_guide(computation.program, guides[0 if is_mine else -1]) if guides else snapshot
    return Found(whole(computation, found, reference), snapshot, reference)


def _remaining(program: GroundProgram, switches: Switches, earlier: Sequence[Conflict]) -> Iterator[Switches]:
    """Yields the demands without the rules of the earlier conflicts, and then without only their instances."""
    demands = [demand for conflict in earlier for demand in conflict.demands]
    ids = ints(demand.subject for demand in demands if demand.is_instance)
    # A conflict without instances is between expected literals, or with them.
    others = (
        one for conflict in earlier if not any(d.is_instance for d in conflict.demands) for one in conflict.demands
    )
    kept = np.ones(len(switches.kinds), bool)
    for demand in others:
        kept &= ~switches.is_for(demand)
    if len(ids):
        yield switches.only(kept & ~np.isin(switches.looked_up(program.table.rules), program.table.rules[ids]))
    yield switches.only(kept & ~(switches.is_instance & np.isin(switches.subjects, ids)))


def on_further_conflicts(computation: Computation, conflict: Conflict) -> str:
    """Says so if the solver can quickly show that the rest has no answer set either."""
    program, solver, check = computation.program, computation.solver, until_interrupted(computation.monitor, _SEARCHING)
    if any(demand.kind in (DemandKind.CHOICE, DemandKind.RULE) for demand in conflict.demands) or not conflict.demands:
        return ""
    with solver.alone(check):
        relaxed = solver.relaxed_for_a_conflict(program, check)
        options = list(_remaining(program, relaxed.switches, [conflict]))
        limit = solver.effort // _SHARE_FOR_A_FURTHER_ONE + 1

        def conflicts(switches: Switches) -> bool:
            return relaxed.solve(switches.literals.tolist(), check, limit=limit).satisfiable is False

        if not conflicts(options[-1]):
            return ""
        if len(options) == 1 or conflicts(options[0]):
            return "There is a further, independent conflict. `conflict all` lists them."
        return "These rules also conflict for other values. `conflict all` lists the further conflicts."


def further_conflicts(computation: Computation, first: Conflict) -> Iterator[Found]:
    """Yields conflicts that share no instance with the earlier ones. Those of other rules come first."""
    solver, check, earlier = computation.solver, until_interrupted(computation.monitor, _SEARCHING), [first]
    while len(earlier) <= _MOST_CONFLICTS and earlier[-1].demands:
        with solver.alone(check):
            program = computation.program
            relaxed = solver.relaxed(program, check)
            options = _remaining(program, relaxed.switches, earlier)
            found = next(
                filter(None, (conflict_among(program, relaxed, one, solver.effort, check) for one in options)), None
            )
            if found is None or not found.demands:
                return
            found = with_witness(program, relaxed, found, solver.effort, check)
        earlier.append(found)
        yield _found(computation, computation.tree.root, found)


def _list_causes(computation: Computation, conflict: Conflict) -> None:
    """The causes of a conflict can lie in the summarised rules on which it depends."""
    program, requirements = computation.program, computation.solver.expectation.required
    if len(program.table) > _MOST_INSTANCES_LISTED:  # There, an instance is grounded only when it is asked about.
        return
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
