"""why and whynot for a node, with what the solver can add."""

import time
from collections.abc import Sequence

from dap_asp.backend.control.search import until_interrupted
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.demands import DemandKind
from dap_asp.diagnosis.choices import ChoiceJudge, against_the_best
from dap_asp.engine.arrays import EMPTY, Ints, ints
from dap_asp.engine.literals import Reading
from dap_asp.engine.tree import Node
from dap_asp.explanation.costs import CostView
from dap_asp.explanation.entries import Entry, paged
from dap_asp.explanation.whynot import WhyNot
from dap_asp.language.fragments import parse_body, parse_term
from dap_asp.language.recordings.odd_names import writable_rules
from dap_asp.language.syntax.tokens import one_line
from dap_asp.language.syntax.tree import Kind, Literal, Part, Term
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.jumping import filtered
from dap_asp.values.errors import DebuggerError
from dap_asp.values.states import EntryKind
from dap_asp.values.words import counted

_MOST_INSTANCES_TRIED = 10_000


def why(computation: Computation, node: Node, text: str) -> Entry:
    program, explainer = computation.program, _explainer(computation, node)
    if text.strip() == "cost" and program.atom("cost") is None:
        return CostView(program, computation.state(node).true.copy()).entry(explainer.why)
    if (pattern := pattern_of(program, text)) is None:
        return explainer.why.answer(atom_or_term(program, text))
    return explainer.matches(pattern)


def _explainer(computation: Computation, node: Node, subject: int | None = None) -> WhyNot:
    root, own = computation.verdicts.known(computation.tree.root), computation.verdicts.known(node)
    guides = (verdict.guide for verdict in (own, root) if verdict and not verdict.has_conflict)
    return WhyNot(computation.snapshot(node), ChoiceJudge(computation, next(filter(None, guides), None), subject).of)


def pattern_of(program: GroundProgram, text: str) -> Term | None:
    """Returns the atom that the user has typed, if it has variables. Its other arguments are evaluated."""
    try:
        first, *others = parse_body(writable_rules(text, program.evaluator.scripts.odd_names), program.source.dialect)
    except DebuggerError:
        return None
    if others or not isinstance(first, Literal) or not first.is_atom or first.sign or not first.term.variables:
        return None
    if first.term.kind is Kind.POOL:
        raise DebuggerError(f"`{text}` is a pool. Ask about one of its atoms.")
    return first.term.rewrite_arguments(
        lambda term: None if term.variables else parse_term(program.evaluator.value_of(str(term)))
    )


def atom_or_term(program: GroundProgram, text: str) -> str:
    try:
        return program.atom_text(text)
    except DebuggerError:
        if program.symbols.find(term := one_line(text.strip(), compact=True)) in program.show_instances[1]:
            return term
        raise


def why_rule(computation: Computation, node: Node, rule: int, restriction: Sequence[Part]) -> Entry:
    ids = filtered(computation, node, computation.instances_of([rule]), restriction)
    program, snapshot = computation.program, computation.snapshot(node)
    if not (active := ids[program.table.holds(ids, snapshot.reading)].tolist()):
        return why_not_rule(computation, node, rule, restriction)
    text = f"{program.source.brief(rule)}  has {counted(len(active), 'instance')} whose body holds"
    return Entry(text, program.source.place(rule), lambda: paged(active, _explainer(computation, node).why.active))


def why_not(computation: Computation, node: Node, atom: str) -> Entry:
    program, snapshot = computation.program, computation.snapshot(node)
    if pattern := pattern_of(program, atom):
        return _explainer(computation, node).matches(pattern)
    name = atom_or_term(program, atom)
    number = program.atom(name)
    is_false = number is not None and not snapshot.true[number]
    entry = _explainer(computation, node, number if is_false else None).atom(name)
    if (number is not None and snapshot.true[number]) or entry.kind is EntryKind.SHOWN_TERM:
        return entry
    verdict = computation.verdicts.verdict(node)
    if number is None or snapshot.is_false(number) or not program.table.is_derivable[number]:
        possible: bool | None = False
    elif verdict.failed:
        entry.text += ", and no answer set is left on this branch in which it could be"
        return entry
    elif verdict.guide and not verdict.has_conflict and verdict.guide.true[number]:
        possible = True
    else:
        job = computation.verdicts.what_if(computation.state(node), ints([number]), EMPTY)
        failed = job.verdict.failed if job else None
        possible = None if failed is None else not failed
    heading = entry.text + _prospect(possible, "true")
    return Entry(heading, None, lambda: _with_cost(computation, node, number, entry), subject=entry.subject)


def _with_cost(computation: Computation, node: Node, atom: int | None, entry: Entry) -> list[Entry]:
    """Under `optimize`, the entries begin with how the best answer set with the atom compares."""
    verdict = computation.verdicts.verdict(node)
    if atom is None or verdict.has_conflict or verdict.guide is None or verdict.guide.true[atom]:
        return entry.children
    return [*filter(None, [against_the_best(computation, verdict.guide.true, atom)]), *entry.children]


def _prospect(possible: bool | None, goal: str) -> str:
    if possible is None:
        return f"; the solver cannot tell in time whether it can still become {goal}"
    return f", but can still become {goal} on this branch" if possible else f", and cannot become {goal} on this branch"


def why_not_rule(computation: Computation, node: Node, rule: int, restriction: Sequence[Part]) -> Entry:
    ids = filtered(computation, node, computation.instances_of([rule]), restriction)
    program, snapshot = computation.program, computation.snapshot(node)
    is_active = program.table.holds(ids, snapshot.reading)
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
    program, solver, verdict = computation.program, computation.solver, computation.verdicts.verdict(node)
    state = computation.state(node)
    ids = ids[
        program.table.body_truth(
            ids, Reading.between(state.true, state.not_false & (state.true | program.table.is_derivable))
        ).maybe
    ]
    if not len(ids) or (verdict.guide and verdict.guide.active[ids].any()):
        return bool(len(ids))
    if not verdict.final or len(ids) > _MOST_INSTANCES_TRIED:
        return None
    check = until_interrupted(computation.monitor, "Solving")
    with solver.exclusively(check):
        relaxed = solver.relaxed(program, check)
        is_lenient = verdict.failed or program.table.is_constraint[ids[0]]
        switches = relaxed.switches
        demands = [] if is_lenient else switches.literals[switches.kinds != DemandKind.EXPECTATION].tolist()
        values = relaxed.assumptions_for(state.true_atoms(), state.false_atoms())
        assumptions = [relaxed.any_active(ids), *demands, *values]
        deadline = time.monotonic() + solver.seconds
        return relaxed.solve(assumptions, lambda: check() or time.monotonic() > deadline).satisfiable
