"""The next instance and its truth values: the guide's where they fit, else any that make a step."""

from collections.abc import Mapping
from typing import NamedTuple

from dap_asp.backend.solving.completions import Completions
from dap_asp.backend.solving.solver import SolverJob, Verdict
from dap_asp.engine.arrays import NONE, Bools, ints
from dap_asp.engine.guides import Guide
from dap_asp.engine.literals import NOT, atom_of, sign_of
from dap_asp.engine.state import Delta, State
from dap_asp.engine.steps import is_step, may_be_applicable
from dap_asp.stepping.computation import Computation

_WINDOW = 16


class Proposal(NamedTuple):
    instance: int
    delta: Delta
    fixed: Mapping[int, bool] = {}  # the values that the user chose
    guide: Guide | None = None  # the guide that it follows
    job: SolverJob | None = None  # the search for a guide that fits the user's values


def propose(computation: Computation, state: State, guide: Guide | None, span: range) -> Proposal | None:
    """The first of these instances that fits the guide."""
    if guide is None:
        return propose_any(computation, state, None, span)
    instance = guide.next_instance(state, span)
    return None if instance is None else Proposal(instance, state.delta_for(ints([instance]), guide.true), guide=guide)


def propose_any(computation: Computation, state: State, guide: Guide | None, span: range) -> Proposal | None:
    """Proposes the first instance at these positions that can be applied at all."""
    for ids in state.enabled_in(span, _WINDOW):
        for instance in ids[may_be_applicable(state, ids)].tolist():
            if delta := complete(computation, state, instance, {}, guide.true if guide else state.true):
                return Proposal(instance, delta)
    return None


def complete(
    computation: Computation, state: State, instance: int, fixed: Mapping[int, bool], preferred: Bools
) -> Delta | None:
    """A step with the fixed values, and otherwise as near to the preferred ones as possible."""
    table, one = state.table, ints([instance])
    undecided, literals = state.undecided(one), table.literals.gather(one)[1]
    target = state.true.copy()
    target[undecided] = preferred[undecided]
    target[atom_of(literals)] = sign_of(literals) != NOT
    if table.heads[instance] != NONE:
        target[table.heads[instance]] = True
    target[list(fixed)] = list(fixed.values())
    domain = table.domain(one)
    decided = domain[state.decided[domain]]
    target[decided] = state.true[decided]
    if is_step(state, one, target)[0]:
        return state.delta_for(one, target)
    if table.is_plain[instance] or len(fixed) == len(undecided):
        return None
    if (true := Completions(computation.program, state, instance, target).closest(fixed)) is None:
        return None
    target[undecided] = False
    target[true] = True
    return state.delta_for(one, target)


def choose(
    computation: Computation, state: State, verdict: Verdict, instance: int, fixed: Mapping[int, bool]
) -> Proposal | None:
    """The user's instance and values. The other atoms follow an answer set, if one is left."""
    guide, one = verdict.guide, ints([instance])
    if guide and all(guide.true[atom] == value for atom, value in fixed.items()) and is_step(state, one, guide.true)[0]:
        return Proposal(instance, state.delta_for(one, guide.true), fixed, guide)
    delta = complete(computation, state, instance, fixed, guide.true if guide else state.true)
    if delta is None:
        return None
    if (
        guide
        and not verdict.has_conflict
        and not state.table.is_plain[instance]
        and len(fixed) < len(state.undecided(one))
    ):
        values = {**{atom_of(code): sign_of(code) != NOT for code in state.table.literals.row(instance)}, **fixed}
        true, false = (ints(atom for atom, value in values.items() if value == wanted) for wanted in (True, False))
        job = computation.verdicts.what_if(state, true, false)
        if job and (other := job.verdict.guide) and job.verdict.final and is_step(state, one, other.true)[0]:
            return Proposal(instance, state.delta_for(one, other.true), fixed, other, job)
    return Proposal(instance, delta, fixed)


def forced_atoms(computation: Computation, state: State, proposal: Proposal, atoms: list[int]) -> set[int]:
    """Those of the undecided atoms that have the proposed value in every step with this instance."""
    if state.table.is_plain[proposal.instance]:
        return set(atoms)
    completions, true = (
        Completions(computation.program, state, proposal.instance, state.true),
        set(proposal.delta.true.tolist()),
    )
    return {atom for atom in atoms if not completions.allows({atom: atom not in true})}
