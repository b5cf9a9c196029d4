"""why, whynot and conflict for a node, with what the solver can add."""

import time
from collections.abc import Sequence

import numpy as np

from dap_asp.engine.arrays import EMPTY, Ints, ints, join, mask_of
from dap_asp.engine.guides import Guide
from dap_asp.engine.literals import Reading
from dap_asp.engine.tree import Node, route
from dap_asp.explain.conflict import ConflictReport
from dap_asp.explain.entries import Entry, paged
from dap_asp.explain.scene import Scene
from dap_asp.explain.whynot import WhyNot
from dap_asp.solving.conflicts import find_conflict
from dap_asp.solving.relaxed import Demand, Kind, assumptions_for
from dap_asp.solving.search import until_interrupted
from dap_asp.source.syntax import Part
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.jumping import filtered
from dap_asp.words import counted

_MOST_INSTANCES_TRIED = 10_000


def why(computation: Computation, node: Node, atom: str) -> Entry:
    return WhyNot(computation.scene(node)).why.answer(computation.program.atom_text(atom))


def why_rule(computation: Computation, node: Node, rule: int, restriction: Sequence[Part]) -> Entry:
    program, scene = computation.program, computation.scene(node)
    ids = filtered(computation, node, program.instances_of(rule), restriction)
    if not (active := ids[program.table.holds(ids, scene.reading)].tolist()):
        return why_not_rule(computation, node, rule, restriction)
    text = f"{program.source.text(rule)}  has {counted(len(active), 'instance')} whose body holds"
    return Entry(text, program.source.place(rule), lambda: paged(active, WhyNot(scene).why.active))


def why_not(computation: Computation, node: Node, atom: str) -> Entry:
    program, scene = computation.program, computation.scene(node)
    name = program.atom_text(atom)
    entry, number = WhyNot(scene).atom(name), program.atom(name)
    if number is not None and scene.true[number]:
        return entry
    outlook = computation.advisor.outlook(node)
    if number is None or scene.is_false(number) or not program.table.is_derivable[number]:
        possible: bool | None = False
    elif outlook.failed:
        entry.text += ", and no answer set is left on this branch in which it could be"
        return entry
    elif outlook.guide and not outlook.off_course and outlook.guide.true[number]:
        possible = True
    else:
        inquiry = computation.advisor.what_if(computation.state(node), ints([number]), EMPTY)
        failed = inquiry.outlook.failed if inquiry else None
        possible = None if failed is None else not failed
    entry.text += _prospect(possible, "true")
    return entry


def _prospect(possible: bool | None, goal: str) -> str:
    if possible is None:
        return f"; the solver cannot tell in time whether it can still become {goal}"
    return f", but can still become {goal} on this branch" if possible else f", and cannot become {goal} on this branch"


def why_not_rule(computation: Computation, node: Node, rule: int, restriction: Sequence[Part]) -> Entry:
    program, scene = computation.program, computation.scene(node)
    ids = filtered(computation, node, program.instances_of(rule), restriction)
    is_active = program.table.holds(ids, scene.reading)
    text = program.source.text(rule) + (f"  with {', '.join(map(str, restriction))}" if restriction else "")
    if is_active.any():
        text += f"  is active in {int(is_active.sum()):,} of its {len(ids):,} instances"
    else:
        text += "  is not active" + _prospect(_can_become_active(computation, node, ids), "active")
    return Entry(text, program.source.place(rule), lambda: WhyNot(scene).rule(rule, ids, restriction))


def _can_become_active(computation: Computation, node: Node, ids: Ints) -> bool | None:
    """In an answer set that extends the state. For a constraint, or once none is left, constraints are left aside."""
    program, solver, outlook = computation.program, computation.solver, computation.advisor.outlook(node)
    state = computation.state(node)
    ids = ids[
        program.table.body_truth(
            ids, Reading.between(state.true, state.not_false & (state.true | program.table.is_derivable))
        ).maybe
    ]
    if not len(ids) or (outlook.guide and outlook.guide.active[ids].any()):
        return bool(len(ids))
    if not outlook.final or len(ids) > _MOST_INSTANCES_TRIED:
        return None
    check = until_interrupted(computation.monitor, "Solving")
    with solver.exclusively(check):
        relaxed = solver.relaxed(program, check)
        is_lenient = outlook.failed or program.table.is_constraint[ids[0]]
        demands = [] if is_lenient else [on for one, on in relaxed.demands.items() if one.kind is not Kind.EXPECTATION]
        assumptions = [relaxed.any_active(ids), *demands, *assumptions_for(state.true_atoms(), state.false_atoms())]
        deadline = time.monotonic() + solver.seconds
        return relaxed.solve(assumptions, lambda: check() or time.monotonic() > deadline).satisfiable


def conflict(computation: Computation, node: Node) -> Entry:
    advisor, program, solver = computation.advisor, computation.program, computation.solver
    outlook = advisor.verdict(advisor.inquiry(node))
    if not outlook.off_course:
        subject = "The program has an answer set" if node.parent is None else "An answer set extends this state"
        return Entry(f"There is no conflict. {subject}.")
    # Later moves only followed a near miss, so the choices that count are those up to the first hopeless state.
    path = [computation.tree.root, *route(computation.tree.root, node)[1]]
    origin = next(one for one in path if one is node or ((known := advisor.known(one)) and known.off_course))
    references = [known.guide for one in path[: origin.depth + 1] if (known := advisor.known(one)) and known.guide]
    scene, check = computation.scene(origin), until_interrupted(computation.monitor, "Searching for a conflict")
    solver.cancel()
    with solver.exclusively(check):
        found = find_conflict(
            program, solver.relaxed(program, check), _choices(computation, origin), solver.seconds, check
        )
    if found is None:
        return Entry("clingo finds no answer set, but by the definitions there is one. One of the two has a bug.")
    is_mine = all(demand.kind is Kind.CHOICE for demand in found.demands)
    guide: Guide | None = (references[0] if is_mine else references[-1]) if references else None
    return ConflictReport(found, scene, Scene.of_guide(program, guide) if guide else scene).entry()


def _choices(computation: Computation, node: Node) -> list[Demand]:
    """The decided atoms, except those that follow from the others: heads of normal rules, and impossible atoms."""
    program, state = computation.program, computation.state(node)
    table, applied = program.table, state.applied.nonzero()[0]
    plain = applied[table.is_plain[applied]]
    follows = mask_of(table.heads[plain], table.atom_count)
    follows[np.intersect1d(table.domain(applied[~table.is_plain[applied]]), table.heads[plain])] = False
    true, false = state.true_atoms(), state.false_atoms()
    true, false = true[~follows[true] & ~program.instances.facts[true]], false[program.instances.possible[false]]
    return [Demand(Kind.CHOICE, atom, bool(state.true[atom])) for atom in join([true, false]).tolist()]
