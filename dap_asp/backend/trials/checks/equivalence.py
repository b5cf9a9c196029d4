"""Looks with one call of the solver for an answer set of one program that another lacks.

The translation is that of Janhunen and Oikarinen, "Automated Verification of Weak Equivalence within the smodels
System". It needs the other program's hidden atoms to follow from its shown ones.
"""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

import clingo

from dap_asp.backend.trials.runs import Run
from dap_asp.engine.components import strong_components


class _Rule(NamedTuple):
    head: Sequence[int]
    is_choice: bool
    bound: int
    body: Sequence[tuple[int, int]]  # literals with their weights


class GroundRules(clingo.Observer):
    """It collects the rules of a grounding. Other statements that bear on answer sets cannot be translated."""

    def __init__(self) -> None:
        self.rules: list[_Rule] = []
        self.is_translatable = True

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self.weight_rule(choice, head, len(body), [(literal, 1) for literal in body])

    def weight_rule(self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]) -> None:
        self.is_translatable &= choice or len(head) <= 1
        self.rules.append(_Rule(head, choice, lower_bound, body))

    def external(self, *_: object) -> None:
        self.is_translatable = False

    acyc_edge = theory_atom = theory_atom_with_guard = external  # type: ignore[assignment]


def _hidden_atoms_follow(rules: Sequence[_Rule], visible: Container[int]) -> bool:
    """Says whether none is chosen, and their definitions are stratified."""
    successors: defaultdict[int, list[int]] = defaultdict(list)
    negated: list[tuple[int, int]] = []
    for rule in rules:
        for head in (atom for atom in rule.head if atom not in visible):
            if rule.is_choice:
                return False
            for literal in (literal for literal, _ in rule.body if abs(literal) not in visible):
                successors[abs(literal)].append(head)
                negated += [(-literal, head)] if literal < 0 else []
    components = {atom: number for number, members in enumerate(strong_components(successors)) for atom in members}
    return all(components[atom] != components[head] for atom, head in negated)


def difference(
    run: Run,
    mine: Mapping[clingo.Symbol, int],
    other: GroundRules,
    theirs: Mapping[clingo.Symbol, int],
    their_false: int,
) -> int | None:
    """Returns a literal of `run` that holds if the other program has no answer set that shows the same.

    `mine` and `theirs` have the literals of the shown symbols. Returns None if the other cannot be translated.
    """
    shown = {literal: symbol for symbol, literal in theirs.items() if literal > 0}
    if not other.is_translatable or not _hidden_atoms_follow(other.rules, shown):
        return None
    with run.control.backend() as backend:
        differs: int = backend.add_atom()
        backend.add_rule([differs], [run.false])  # The solver has to know the atom even if nothing else derives it.
        guessed: defaultdict[int, int] = defaultdict(backend.add_atom)  # the other program's atoms, in the candidate
        derived: defaultdict[int, int] = defaultdict(backend.add_atom)  # and in the least model of its reduct

        def candidate(literal: int) -> int:
            return guessed[literal] if literal > 0 else -guessed[-literal]

        def tell_apart(one: int, another: int) -> None:
            backend.add_rule([differs], [one, -another])
            backend.add_rule([differs], [-one, another])

        for atom, symbol in shown.items():
            backend.add_rule([guessed[atom]], [mine.get(symbol, run.false)])
        for symbol in mine.keys() | theirs.keys():
            tell_apart(mine.get(symbol, run.false), candidate(theirs.get(symbol, their_false)))
        for head, is_choice, bound, body in other.rules:
            tested = [(candidate(literal), weight) for literal, weight in body]
            if not head and not is_choice:
                backend.add_weight_rule([differs], bound, tested)
                continue
            holds = backend.add_atom()
            backend.add_weight_rule(
                [holds], bound, [(derived[one] if one > 0 else candidate(one), weight) for one, weight in body]
            )
            for atom in head:
                backend.add_rule([derived[atom]], [holds, guessed[atom]] if is_choice else [holds])
                if atom not in shown:
                    backend.add_weight_rule([guessed[atom]], bound, tested)
        for atom in list(guessed.keys() | derived.keys()):
            tell_apart(guessed[atom], derived[atom])
    return differs
