"""Finds the constraints and bounds without which the solver answers at once."""

from collections.abc import Collection

from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.guards import GuardedProgram, can_be_guarded, guard, with_literal
from dap_asp.backend.trials.process import TrialProcess, Trials
from dap_asp.backend.trials.runs import Splice
from dap_asp.language.program import Program
from dap_asp.language.syntax.parser import parse_unchecked
from dap_asp.language.syntax.tokens import spliced
from dap_asp.language.syntax.tree import Aggregate, Function
from dap_asp.runtime.watchdog import LimitPassed
from dap_asp.values.errors import Died
from dap_asp.values.reasons import Hardness, Located, SolverPhase

_AT_ONCE = 1000  # conflicts
_HARD = 30_000
_MOST_STATEMENTS = 60
_LEAST_SECONDS, _GROUNDINGS = 10, 6


def hardness(source: Program, process: TrialProcess, goal: Goal, optimizes: bool, ground_seconds: float) -> Hardness:
    rules, splices = list[int](), list[Splice]()
    for rule in source.statements if not source.dialect.is_translated else ():
        file, (start, end) = source.file_of(rule), source.span(rule)
        if text := _with_switch(file.text[start:end], guard(len(rules))):
            rules.append(rule)
            splices.append(Splice(file.key, start, end, text))
    seconds = max(_LEAST_SECONDS, _GROUNDINGS * ground_seconds)
    try:
        phase, easy = process.run("Looking for the hard rules", seconds, _easy_without, splices, goal, optimizes)
    except (LimitPassed, Died):
        return Hardness(SolverPhase.UNKNOWN)
    sets = [[Located(source.brief(rules[one]), source.place(rules[one])) for one in some] for some in easy]
    return Hardness(phase, sets)


def _with_switch(text: str, switch: str) -> str | None:
    """Without the switch, a constraint is gone and a choice has no bounds. Other statements get none."""
    if not (statement := parse_unchecked(text)) or not can_be_guarded(statement):
        return None
    head = statement.rules[0].head
    if head is None:
        return with_literal(statement, switch)
    if not isinstance(head, Aggregate) or not head.guards or head.function is Function.THEORY:
        return None
    return f"{with_literal(statement, switch)} {spliced(text, {one.span: '' for one in head.guards})}"


def _easy_without(
    trials: Trials, splices: list[Splice], goal: Goal, optimizes: bool
) -> tuple[SolverPhase, list[list[int]]]:
    program = GuardedProgram(trials, splices, len(splices), goal, _HARD)
    run, wanted = program.run, goal.assumptions(program.run)

    def is_solved(off: Collection[int], limit: int, mode: str = "ignore") -> bool:
        switches = [-literal if number in off else literal for number, literal in enumerate(program.literals)]
        result = run.solve(
            [*wanted, *switches], solve_limit=str(limit), opt_mode=mode, models="0" if mode == "opt" else "1"
        )
        return result.exhausted if mode == "opt" else result.satisfiable is not None

    mode = "ignore"
    if is_solved((), _HARD):
        if not optimizes or is_solved((), _HARD, "opt"):
            return SolverPhase.NONE, []
        mode = "opt"
    numbers = range(min(len(splices), _MOST_STATEMENTS))
    easy = [[one] for one in numbers if is_solved([one], _AT_ONCE, mode)]
    if not easy and numbers and is_solved(off := set(numbers), _AT_ONCE, mode):
        for one in numbers:
            if is_solved(off - {one}, _AT_ONCE, mode):
                off.remove(one)
        easy = [sorted(off)] if off else []
    return SolverPhase.OPTIMUM if mode == "opt" else SolverPhase.ANSWER_SET, easy
