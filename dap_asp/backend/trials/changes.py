"""Solves an edited program, and stays as close to an earlier answer set as it can."""

from collections.abc import Sequence
from typing import NamedTuple

import clingo

from dap_asp.backend.control.search import ANY_COST
from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.process import Trials
from dap_asp.backend.trials.runs import Splice


class Solved(NamedTuple):
    is_satisfiable: bool | None
    shown: list[str]
    cost: list[int]
    is_optimal: bool
    meets_goal: bool


def solved(
    trials: Trials, splices: Sequence[Splice], goal: Goal, earlier: list[str], optimizes: bool, effort: int
) -> Solved:
    run = trials.new(limit=effort).ground(splices)
    shown, before = run.shown, set(earlier)
    texts = {str(symbol): literal for symbol, literal in shown.items()}
    found: list[str] = []

    def read(model: clingo.Model) -> bool:
        found[:] = [text for text, literal in texts.items() if model.is_true(literal)]
        return optimizes and bool(model.cost)

    def search(assumptions: list[int]) -> clingo.SolveResult:
        # With a bound that everything meets, clingo works out the cost without optimising.
        return run.solve(assumptions, read, opt_mode="opt" if optimizes else f"enum,{ANY_COST}", models="0")

    if earlier:
        run.prefer(literal if text in before else -literal for text, literal in texts.items())
    result = search(assumptions := goal.assumptions(run))
    meets_goal = bool(result.satisfiable)
    if assumptions and result.unsatisfiable:
        result = search([])
    return Solved(result.satisfiable, found, run.cost if result.satisfiable else [], result.exhausted, meets_goal)
