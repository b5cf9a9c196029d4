"""why and whynot for a node, with what the solver can add."""

import time
from collections.abc import Sequence

from dap_asp.backend.control.search import until_interrupted
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.demands import DemandKind
from dap_asp.diagnosis.conflicts import Freedoms
from dap_asp.engine.arrays import EMPTY, Bools, Ints, ints
from dap_asp.engine.literals import Reading
from dap_asp.engine.tree import Node
from dap_asp.explanation.costs import CostView, comparison
from dap_asp.explanation.entries import Entry, paged
from dap_asp.explanation.whynot import WhyNot
from dap_asp.language.syntax.tokens import one_line
from dap_asp.language.syntax.tree import Part, Role
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.jumping import filtered
from dap_asp.values.errors import DebuggerError
from dap_asp.values.words import counted

_MOST_INSTANCES_TRIED = 10_000


def why(computation: Computation, node: Node, atom: str) -> Entry:
    if atom.strip() == "cost" and computation.program.atom("cost") is None:
        return CostView(computation.program, computation.state(node).true.copy()).entry(
            _explainer(computation, node).why
        )
    return _explainer(computation, node).why.answer(_atom_or_term(computation.program, atom))


def _explainer(computation: Computation, node: Node) -> WhyNot:
    return WhyNot(computation.scene(node), Freedoms(computation).of)


def _atom_or_term(program: GroundProgram, text: str) -> str:
    try:
        return program.atom_text(text)
    except DebuggerError:
        if program.symbols.find(term := one_line(text.strip(), compact=True)) in program.directive_rows(Role.SHOW)[1]:
            return term
        raise


def why_rule(computation: Computation, node: Node, rule: int, restriction: Sequence[Part]) -> Entry:
    computation.list_in_full([rule])
    program, scene = computation.program, computation.scene(node)
    ids = filtered(computation, node, program.instances_of(rule), restriction)
    if not (active := ids[program.holds(ids, scene.reading)].tolist()):
        return why_not_rule(computation, node, rule, restriction)
    text = f"{program.source.brief(rule)}  has {counted(len(active), 'instance')} whose body holds"
    return Entry(text, program.source.place(rule), lambda: paged(active, _explainer(computation, node).why.active))


def why_not(computation: Computation, node: Node, atom: str) -> Entry:
    program, scene = computation.program, computation.scene(node)
    name = _atom_or_term(program, atom)
    entry, number = _explainer(computation, node).atom(name), program.atom(name)
    if (number is not None and scene.true[number]) or entry.text.endswith(" shown"):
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
    heading = entry.text + _prospect(possible, "true")
    return Entry(heading, None, lambda: _by_cost(computation, node, name) + entry.children, subject=entry.subject)


def _by_cost(computation: Computation, node: Node, name: str) -> list[Entry]:
    """Under `optimize`: how the best answer set with the atom compares with the guide."""
    program, solver, outlook = computation.program, computation.solver, computation.advisor.outlook(node)
    atom, guide = program.atom(name), None if outlook.off_course else outlook.guide
    if not (computation.options.optimizes and program.costs.priorities and guide and atom) or guide.true[atom]:
        return []
    found: list[Bools] = []
    with solver.alone(until_interrupted(computation.monitor, "Solving")) as give_up:
        outcome = solver.original.solve(program, solver.expected(ints([atom])), give_up, found.append)
    return [comparison(program, name, guide.true, found[-1], outcome.exhausted)] if found else []


def _prospect(possible: bool | None, goal: str) -> str:
    if possible is None:
        return f"; the solver cannot tell in time whether it can still become {goal}"
    return f", but can still become {goal} on this branch" if possible else f", and cannot become {goal} on this branch"


def why_not_rule(computation: Computation, node: Node, rule: int, restriction: Sequence[Part]) -> Entry:
    computation.list_in_full([rule])
    program, scene = computation.program, computation.scene(node)
    ids = filtered(computation, node, program.instances_of(rule), restriction)
    is_active = program.holds(ids, scene.reading)
    text = program.source.brief(rule) + (f"  with {', '.join(map(str, restriction))}" if restriction else "")
    if is_active.any():
        text += f"  is active in {int(is_active.sum()):,} of its {len(ids):,} instances"
    elif rule >= program.source.rule_count:
        text += "  charges nothing"
    else:
        text += "  is not active" + _prospect(_can_become_active(computation, node, ids), "active")
    return Entry(text, program.source.place(rule), lambda: _explainer(computation, node).rule(rule, ids, restriction))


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
        switches = relaxed.switches
        demands = [] if is_lenient else switches.literals[switches.kinds != DemandKind.EXPECTATION].tolist()
        values = relaxed.assumptions_for(state.true_atoms(), state.false_atoms())
        assumptions = [relaxed.any_active(ids), *demands, *values]
        deadline = time.monotonic() + solver.seconds
        return relaxed.solve(assumptions, lambda: check() or time.monotonic() > deadline).satisfiable
