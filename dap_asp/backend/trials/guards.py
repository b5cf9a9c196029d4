"""Puts a guard on statements: a free atom without which the statement has no effect.

A set of statements whose guards leave no answer set, whatever the other guards are, is *strongly inconsistent*
(Brewka, Thimm and Ulbricht, IJCAI 2017). That property is monotone, so minimal sets can be found by deleting.
"""

from collections.abc import Sequence
from contextlib import suppress

import clingo

from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.process import Trials
from dap_asp.backend.trials.runs import Run, Splice, Undecided
from dap_asp.language.syntax.tokens import without_comments
from dap_asp.language.syntax.tree import RESERVED, Role, Statement
from dap_asp.language.theory import DIRECTIVES, name_of, theory_atoms_in

GUARD = f"{RESERVED}on"
_CONFLICTS_FOR_A_CALL = 20  # A call to the solver takes time even without conflicts.


def guard(number: int) -> str:
    return f"{GUARD}({number})"


def can_be_guarded(statement: Statement) -> bool:
    """The condition of an #external is read by the grounder alone, and a theory's directive takes no body."""
    rule, atoms = next(iter(statement.rules), None), theory_atoms_in(statement)
    is_directive = bool(rule and atoms and not rule.body and name_of(atoms[0]) in DIRECTIVES)
    return rule is not None and rule.role in (Role.RULE, Role.EDGE) and not is_directive


def with_literal(statement: Statement, literal: str) -> str:
    """Returns the text of a rule with a further literal in its body."""
    rule, code = statement.rules[0], without_comments(statement.text)
    if rule.body:
        period, joint = code.index(".", rule.body[-1].span.end), ";"
    else:
        period, neck = code.rindex("."), ":-" if rule.role is Role.RULE else ":"
        joint = "" if code[:period].rstrip().endswith(neck) else f" {neck}"
    return f"{statement.text[:period]}{joint} {literal}{statement.text[period:]}"


class GuardedProgram:
    """Answers questions about sets of guards, as long as its effort in conflicts lasts."""

    def __init__(self, trials: Trials, splices: Sequence[Splice], count: int, goal: Goal, effort: int) -> None:
        declaration = f"#external {GUARD}(0..{count - 1}). [free]"
        self.run: Run = trials.new(limit=max(effort // 4, 1)).ground(splices, declaration, fixed=True)
        self.literals = [self.run.literal(clingo.Function(GUARD, [clingo.Number(one)])) for one in range(count)]
        self.effort, self.is_exact = effort, True
        self._goal = goal.assumptions(self.run)

    def core(self, kept: Sequence[int]) -> list[int] | None:
        """Returns those of the guards that leave no answer set, or None if there is one. It may raise `Undecided`."""
        if self.effort <= 0:
            self.is_exact = False
            raise Undecided
        verdict = self.run.solve([*self._goal, *(self.literals[one] for one in kept)]).satisfiable
        self.effort -= _CONFLICTS_FOR_A_CALL + self.run.conflicts
        if verdict is None:
            self.is_exact = False
            raise Undecided
        core = set(self.run.core)
        return None if verdict else [one for one in kept if self.literals[one] in core]

    def shrunk(self, core: list[int], fixed: Sequence[int] = ()) -> list[int]:
        """The solver's own core can be far too large, so ever more guards are dropped while that works."""
        needed, rest, step = list(fixed), [one for one in core if one not in fixed], 1
        while rest and self.effort > 0:
            smaller = None
            with suppress(Undecided):
                smaller = self.core([*needed, *rest[step:]])
            if smaller is not None:
                remaining = set(smaller)
                rest, step = [one for one in rest[step:] if one in remaining], 2 * step
            elif (step := min(step, len(rest))) > 1:
                step //= 2
            else:
                needed.append(rest.pop(0))
        self.is_exact &= not rest
        return sorted([*needed, *rest])


def needed_statements(
    trials: Trials,
    splices: Sequence[Splice],
    count: int,
    fixed: Sequence[int],
    preferred: Sequence[int],
    goal: Goal,
    effort: int,
) -> tuple[list[int], bool] | None:
    """Returns guards that are strongly inconsistent with the `fixed` ones, and whether none of them is needless.

    They are among the `preferred` ones if those suffice.
    """
    program = GuardedProgram(trials, splices, count, goal, effort)
    with suppress(Undecided):
        for start in (preferred, range(count)):
            if (core := program.core(start)) is not None:
                return program.shrunk(core, fixed), program.is_exact
    return None
