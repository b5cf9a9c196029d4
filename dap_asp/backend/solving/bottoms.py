"""Looks for a conflict in a small part of a large program first, because feeding the second solver takes long.

The part is a *bottom*: with each rule, it has all rules that this depends on. By the splitting theorem, a program has
no answer set if a bottom has none.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from dap_asp.backend.control.search import GiveUp
from dap_asp.backend.encoding.assumptions import Requirement
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.relaxed import Relaxed
from dap_asp.engine.arrays import NONE, Ints, ints
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.signatures import Signature

LEAST_SIZE = 100_000  # A smaller program is fed whole in a moment.
_SHARES = (1 / 16, 1 / 3)  # of the whole size, for the bottoms that are tried
_SIZE_OF_AN_AGGREGATE = 15  # A plain instance has the size 1.
_MOST_DEMANDING_RULES = 300
_CONFLICTS = 5000


def conflicting_bottom(program: GroundProgram, requirements: Sequence[Requirement], give_up: GiveUp) -> Relaxed | None:
    """Returns the second solver for a bottom in which the demands conflict, if one is found quickly."""
    if program.source.theory_atoms or program.grounder.is_beyond_clingo or any(one.is_term for one in requirements):
        return None
    expected = {predicate_of(text) for text in program.symbols.raw_texts(ints(one.symbol for one in requirements))}
    for rules in _bottoms(program, expected):
        relaxed = Relaxed(program, requirements, give_up, rules=rules)
        if relaxed.solve(relaxed.switches.literals.tolist(), give_up, limit=_CONFLICTS).satisfiable is False:
            return relaxed
    return None


def _bottoms(program: GroundProgram, expected: set[Signature]) -> Iterator[set[int]]:
    """Yields growing ones. They take those constraints and bounds first that depend on least."""
    table, dependencies, sizes = program.table, program.dependencies, _sizes(program)
    demanding = np.unique(
        table.rules[program.reachable & (table.is_constraint | (table.head_constraints != NONE))]
    ).tolist()
    if sizes.sum() < LEAST_SIZE or len(demanding) > _MOST_DEMANDING_RULES:
        return

    def size_of(rules: Iterable[int]) -> int:
        return int(sizes[list(rules)].sum())

    parts = sorted(({rule, *dependencies.rules_behind(dependencies.read_by(rule))} for rule in demanding), key=size_of)
    bottom = dependencies.rules_behind(expected)
    for share in _SHARES:
        before = len(bottom)
        for part in parts:
            if size_of(bottom | part) <= share * sizes.sum():
                bottom = bottom | part
        if len(bottom) > before:
            yield bottom


def _sizes(program: GroundProgram) -> Ints:
    """Returns for each rule how long its instances take to feed. Those that derive facts are not fed."""
    table = program.table
    is_fed = program.reachable & ((table.heads == NONE) | ~program.instances.facts[table.heads])
    sizes = np.where(table.is_plain[is_fed], 1, _SIZE_OF_AN_AGGREGATE)
    return np.bincount(table.rules[is_fed], sizes, table.rule_count).astype(np.int32)
