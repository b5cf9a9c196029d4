"""Completes a conflict of constraints to a set of statements that has no answer set, whichever others are kept."""

from contextlib import suppress

import numpy as np

from dap_asp.backend.rows.dependencies import predicates_in
from dap_asp.backend.solving.conflicts import Conflict
from dap_asp.backend.solving.demands import DemandKind
from dap_asp.backend.solving.editing import goal_of, is_editable
from dap_asp.backend.trials.guards import can_be_guarded, guard, needed_statements, with_literal
from dap_asp.backend.trials.runs import Splice
from dap_asp.engine.arrays import ints
from dap_asp.explanation.causes import causes
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.language.program import Program
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.parser import parse_unchecked
from dap_asp.language.syntax.tree import Role
from dap_asp.runtime.watchdog import LimitPassed
from dap_asp.stepping.computation import Computation
from dap_asp.values.errors import Died

_MOST_STATEMENTS = 3000
_MOST_INSTANCES = 100_000
_LEAST_SECONDS, _GROUNDINGS = 2, 3


def whole(computation: Computation, conflict: Conflict, reference: Snapshot) -> Conflict:
    """Where shrinking is too costly, it takes all statements that the conflict depends on."""
    program = computation.program
    own = {program.rule_of(demand.subject) for demand in conflict.demands if demand.is_instance}
    rules = sorted(_bottom(computation, conflict, own))
    is_small = len(rules) <= _MOST_STATEMENTS and np.isin(program.table.rules, rules).sum() <= _MOST_INSTANCES
    if is_small and is_editable(program.grounder) and len(rules) > len(own):
        with suppress(LimitPassed, Died):
            # The statements should fit the instances that are shown with them.
            ids = [demand.subject for demand in conflict.demands if demand.is_instance]
            atoms = [demand.subject for demand in conflict.demands if not demand.is_instance]
            near = own | {program.rule_of(cause.instance) for cause in causes(reference, ids, atoms)}
            if found := _shrunk(computation, conflict, rules, own, near):
                return conflict._replace(statements=found[0], has_needless_statements=not found[1])
    return conflict._replace(statements=rules, has_needless_statements=len(rules) > len(own))


def _bottom(computation: Computation, conflict: Conflict, own: set[int]) -> set[int]:
    """Returns the rules that split off the rest. Recursion and theory atoms can exclude answer sets by themselves."""
    program, dependencies = computation.program, computation.program.dependencies
    rules = own | dependencies.recursion.keys() - program.summarised.keys()
    atoms = [demand.subject for demand in conflict.demands if not demand.is_instance]
    predicates = {predicate_of(text) for text in program.symbols.raw_texts(ints(atoms))} | program.theory_atoms.keys()
    predicates.update(*map(dependencies.read_by, rules))
    if any(demand.kind is DemandKind.EXPECTATION for demand in conflict.demands):
        for template in program.grounder.templates:
            if template.rule.role is Role.SHOW:
                predicates |= predicates_in(template.rule.body)
    upstream = dependencies.upstream(predicates)
    facts = program.grounder.facts
    wanted = [index for index, name in enumerate(facts.predicate_names) if name in upstream]
    return rules.union(dependencies.rules_behind(predicates), facts.rules[np.isin(facts.predicates, wanted)].tolist())


def _shrunk(
    computation: Computation, conflict: Conflict, rules: list[int], own: set[int], near: set[int]
) -> tuple[list[int], bool] | None:
    """The other rules are left out, as they could only exclude further answer sets."""
    program, source = computation.program, computation.program.source
    splices = {_splice(source, rule, "")[:3]: "" for rule in range(source.rule_count)}
    guarded, unguarded = list[int](), list[int]()
    for rule in rules:
        splice = _splice(source, rule, "")
        statement = parse_unchecked(source.file_of(rule).text[splice.start : splice.end])
        if statement and can_be_guarded(statement) and not splices.get(splice[:3]):
            splices[splice[:3]] = with_literal(statement, guard(len(guarded)))
            guarded.append(rule)
        else:
            unguarded.append(rule)
            splices[splice[:3]] = splices[splice[:3]] or source.file_of(rule).text[splice.start : splice.end]
    demands = [one for one in conflict.demands if one.kind in (DemandKind.CHOICE, DemandKind.EXPECTATION)]
    found = computation.trials.run(
        "Looking for the statements of the conflict",
        max(_LEAST_SECONDS, _GROUNDINGS * program.grounder.seconds),
        needed_statements,
        [Splice(*place, text) for place, text in splices.items()],
        len(guarded),
        [number for number, rule in enumerate(guarded) if rule in own],
        [number for number, rule in enumerate(guarded) if rule in near],
        goal_of(program, ((one.subject, one.value) for one in demands)),
        computation.solver.effort,
    )
    return found and (sorted([*unguarded, *(guarded[number] for number in found[0])]), found[1])


def _splice(source: Program, rule: int, text: str) -> Splice:
    return Splice(source.file_of(rule).key, *source.span(rule), text)
