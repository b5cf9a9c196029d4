"""Why an instance cannot be applied with some values: which bound, which atom, and which earlier step fixed it."""

from collections.abc import Mapping

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.rows.texts import GroundAggregate, InstanceText
from dap_asp.engine.arrays import NONE, ints, where
from dap_asp.engine.literals import NOT, Reading, atom_of, literal_of, sign_of
from dap_asp.engine.state import State
from dap_asp.explanation.aggregates import AggregateView
from dap_asp.explanation.snapshots import Snapshot, move_name
from dap_asp.language.syntax.tree import Function
from dap_asp.values.words import counted, listed

_MOST_NAMED = 5
_MOST_REASONS = 3


def decided_earlier(snapshot: Snapshot, atom: int) -> str:
    text = f"{snapshot.name(atom)} is {'true' if snapshot.true[atom] else 'false'}"
    if decision := snapshot.decision(atom):
        text += f" since {move_name(decision[0])} ({snapshot.program.place_of(decision[1])})"
    return text


def cycle_through(program: GroundProgram, state: State, instance: int) -> str:
    """For an active instance of an #edge statement."""
    table, names = state.table, program.symbols
    assert table.edges is not None
    cycle = ints(table.edges.cycle(instance, table.written_truth(table.edges.ids, state.reading).sure))
    nodes = names.texts(table.edges.sources[table.edges.ids.searchsorted(cycle)])
    atoms = table.domains(cycle)[1]
    causes = ", ".join(dict.fromkeys(names.texts(atoms[state.true[atoms]])))
    return f"Its edge lies on the cycle {' → '.join([*nodes, nodes[0]])}" + (f", by {causes}." if causes else ".")


def why_body_holds(snapshot: Snapshot, instance: int) -> str:
    """For a violated constraint. Its facts say least, so they are named only if there is nothing else."""
    program, reasons, facts = snapshot.program, list[str](), list[str]()
    for code in program.table.literals.row(instance):
        atom = atom_of(code)
        if sign_of(code) != NOT:
            (facts if program.instances.facts[atom] else reasons).append(decided_earlier(snapshot, atom))
        elif snapshot.is_false(atom):
            reasons.append(decided_earlier(snapshot, atom))
        elif program.instances.possible[atom]:
            reasons.append(f"no rule that is left can derive {snapshot.name(atom)}")
        else:
            reasons.append(f"nothing can derive {snapshot.name(atom)}")
    text = program.instance(instance)
    reasons += [AggregateView(program, text, ground, snapshot.true).clause for ground in text.aggregates]
    because = listed(list(dict.fromkeys(reasons or facts)), _MOST_REASONS)
    return f"Its body holds because {because}." if because else "Its body holds in every state."


def obstacle(snapshot: Snapshot, state: State, instance: int, fixed: Mapping[int, bool]) -> str:
    """For an instance that has no step with these values."""
    table, text = state.table, snapshot.program.instance(instance)
    if state.applied[instance]:
        return "it has been applied already"
    low, high = state.true.copy(), state.not_false
    low[list(fixed)] = high[list(fixed)] = list(fixed.values())
    reading = Reading.between(low, high)
    for literal, code in text.body_literals():
        atom = atom_of(code)
        if not state.true[atom] and not sign_of(code):
            return f"it is not active, as {snapshot.name(atom)} is not true"
        if not reading.truth(ints([code])).maybe[0]:
            if atom in fixed:
                return f"its body has {literal}, so {snapshot.name(atom)} cannot be {str(fixed[atom]).lower()}"
            return f"its body has {literal}, and {decided_earlier(snapshot, atom)}"
    if table.is_constraint[instance] and state.active[instance]:
        return "it is a constraint, and its body holds"
    for ground in text.aggregates:
        sign = ground.layout.aggregate.sign
        if not table.constraint_truth(ints([literal_of(ground.constraint, sign)]), reading).maybe[0]:
            return _broken(snapshot, state, text, ground, reading, fixed)
    if not state.active[instance]:
        return "it is not active, as its body does not hold yet"
    head = int(table.heads[instance])
    if head != NONE and not high[head]:
        return (
            f"its head {decided_earlier(snapshot, head)}"
            if head not in fixed
            else f"its head {snapshot.name(head)} must be true"
        )
    if head != NONE and literal_of(head, NOT) in table.literals.row(instance):
        return f"its head needs {snapshot.name(head)} to be true, and its body needs it to be false"
    for atom in table.derivable(ints([instance]))[1].tolist():
        opposite = int(table.opposites[atom])
        if opposite != NONE and low[opposite]:
            cause = f"{snapshot.name(opposite)} is chosen" if opposite in fixed else decided_earlier(snapshot, opposite)
            return f"{snapshot.name(atom)} and {snapshot.name(opposite)} exclude each other, and {cause}"
    return "no values of its undecided atoms make both its body and its head true"


def _broken(
    snapshot: Snapshot,
    state: State,
    text: InstanceText,
    ground: GroundAggregate,
    reading: Reading,
    fixed: Mapping[int, bool],
) -> str:
    aggregates, ids, aggregate = (
        snapshot.program.instances.elements.aggregates,
        ints([ground.constraint]),
        ground.layout.aggregate,
    )
    least, most = (int(bound[0]) for bound in aggregates.values(ids, reading))
    lowest, highest = int(aggregates.lowest[ids][0]), int(aggregates.highest[ids][0])
    is_numeric = aggregate.function in (Function.SET, Function.COUNT, Function.SUM, Function.SUM_PLUS)
    brief = text.brief_aggregate(ground, reading.low)
    noun = "sum" if aggregate.function in (Function.SUM, Function.SUM_PLUS) else "count"
    if aggregate.function is Function.DISJUNCTION:
        reason = f"its head {brief} would be false"
    elif is_numeric and aggregate.sign != NOT and least > highest:
        reason = f"the {noun} would be at least {least}, above the upper bound {highest} of {brief}"
    elif is_numeric and aggregate.sign != NOT and most < lowest:
        reason = f"the {noun} would be at most {most}, below the lower bound {lowest} of {brief}"
    else:
        reason = f"{brief} would be false"
    domain = aggregates.domains(ids)[1]
    earlier = domain[where(state.decided[domain] & (state.true[domain] == (least > highest) if is_numeric else True))]
    causes = [decided_earlier(snapshot, atom) for atom in list(dict.fromkeys(earlier.tolist()))[:_MOST_NAMED]]
    causes += [f"{counted(len(earlier) - _MOST_NAMED, 'more atom')} decided"] if len(earlier) > _MOST_NAMED else []
    chosen = [f"{snapshot.name(atom)} = {str(value).lower()}" for atom, value in fixed.items() if atom in domain]
    causes += [f"you chose {', '.join(chosen[:_MOST_NAMED])}{', …' if chosen[_MOST_NAMED:] else ''}"] if chosen else []
    return reason + (f" ({'; '.join(causes)})" if causes else "")
