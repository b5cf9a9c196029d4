"""Active instances that can be neither applied nor made inactive."""

from dap_asp.backend.solving.solver import Verdict
from dap_asp.engine.arrays import EMPTY, Bools, Ints, any_per, join, starts_of_runs, where
from dap_asp.engine.state import State
from dap_asp.engine.steps import may_be_applicable, stays_active
from dap_asp.stepping.computation import Computation

_MOST_SEARCHED = 20


def can_be_violated(verdict: Verdict) -> bool:
    """Nothing is violated in a state that an answer set extends."""
    return verdict.guide is None or verdict.has_conflict


def violated(computation: Computation, state: State, verdict: Verdict, among: Bools | None = None) -> Ints:
    if not can_be_violated(verdict):
        return EMPTY
    suspects = state.active & verdict.guide.violates if verdict.guide else state.active
    ids = state.table.in_order(suspects if among is None else suspects & among)
    if not len(ids):
        return EMPTY
    ids = ids[~_can_apply(computation, state, ids)]
    is_sure = stays_active(state, ids, state.table.is_derivable)
    owners, missing = _missing_facts(computation, state, ids)
    if not is_sure.all() or len(missing):
        derivable = still_derivable(computation, state)
        is_sure = stays_active(state, ids, derivable) & ~any_per(owners, derivable[missing], len(ids))
    return ids[is_sure]


def _missing_facts(computation: Computation, state: State, ids: Ints) -> tuple[Ints, Ints]:
    """The facts that the grounder settled in the instances' aggregates, and that the state does not have yet."""
    instances = computation.program.instances
    owners, atoms = instances.written_atoms(ids)
    is_missing = instances.facts[atoms] & ~state.decided[atoms]
    return owners[is_missing], atoms[is_missing]


def still_derivable(computation: Computation, state: State) -> Bools:
    """The atoms of the predicates whose rules, or the rules that these depend on, have an instance to apply."""
    program, table = computation.program, state.table
    ids = table.in_order(state.enabled & ~table.is_constraint)
    firsts = ids[starts_of_runs(table.rules[ids])]
    is_busy = _can_apply(computation, state, firsts)
    others = ids[~is_busy[starts_of_runs(table.rules[ids]).cumsum() - 1]]
    busy = join([firsts[is_busy], others[_can_apply(computation, state, others)]])
    heads = table.heads[busy]
    predicates = {
        program.instances.predicate_names[one] for one in set(program.instances.predicates[heads[heads > 0]].tolist())
    }
    for rule in program.instances.distinct_rules(busy[heads < 0]):
        predicates |= program.dependencies.derives[rule]
    return program.instances.atoms_of(program.dependencies.downstream(predicates)) & table.is_derivable


def _can_apply(computation: Computation, state: State, ids: Ints) -> Bools:
    """Bounds on the value find nearly all heads that cannot hold, so only the first of the others are searched."""
    result = may_be_applicable(state, ids)
    rest = where(result & ~state.table.is_plain[ids])[:_MOST_SEARCHED]
    result[rest] = computation.applicability(state, ids[rest])
    return result
