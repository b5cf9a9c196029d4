"""Summarises the answer sets of an edited program, so that edits with the same effect can be recognised.

The summary has their number, and the first and the last of them in a fixed, arbitrary order. Programs with different
answer sets rarely agree on all three.
"""

from collections.abc import Sequence
from typing import NamedTuple
from zlib import crc32

import clingo

from dap_asp.backend.control.search import configure
from dap_asp.backend.trials.checks.checks import shown_by
from dap_asp.backend.trials.goals import exactly
from dap_asp.backend.trials.process import Trials
from dap_asp.backend.trials.runs import Run, Undecided

_MOST_ATOMS = 4000  # Ordering more takes longer than the trial itself.
_LEVELS = 30_000  # The solver keeps a level in 16 bits.
_PRIORITY = 1000  # It is above the priorities that programs give their own #heuristic statements.

Shown = frozenset[clingo.Symbol]


class Behaviour(NamedTuple):
    digest: int
    gained: float = 0  # the share of its two answer sets that the unedited program lacks
    lost: float = 0  # the share of the unedited program's two that it lacks


def behaviour(trials: Trials, program: int, run: Run, assumptions: Sequence[int], count: int) -> Behaviour | None:
    """`run` has `count` answer sets under the assumptions. Returns None if the summary would take too long."""
    try:
        if len(run.control.symbolic_atoms) > _MOST_ATOMS:
            return Behaviour(_digest(shown_by(run, assumptions))) if count == 1 else None
        own = _extremes(run, assumptions)
        unedited, earlier = _unedited(trials, program, run.limit)
        gained = [not unedited.is_satisfiable(exactly(unedited, unedited.shown, one)) for one in own]
        lost = [not run.is_satisfiable([*assumptions, *exactly(run, run.shown, one)]) for one in earlier]
    except Undecided:
        return None
    return Behaviour(_digest([count, *(sorted(map(str, one)) for one in own)]), _share(gained), _share(lost))


def _digest(summary: object) -> int:
    return crc32(repr(summary).encode())


def _share(truths: Sequence[bool]) -> float:
    return sum(truths) / len(truths) if truths else 0


def _unedited(trials: Trials, program: int, limit: int | None) -> tuple[Run, list[Shown]]:
    if (key := ("extremes", program)) not in trials.kept:
        run = trials.new(program, limit).ground(fixed=True)
        try:
            trials.kept[key] = run, _extremes(run, [])
        except Undecided:
            trials.kept[key] = run, []
    kept: tuple[Run, list[Shown]] = trials.kept[key]
    return kept


def _extremes(run: Run, assumptions: Sequence[int]) -> list[Shown]:
    """A solver that decides the atoms in a fixed order, and with fixed signs, finds the first answer set in it."""
    facts = frozenset(symbol for symbol, literal in run.shown.items() if literal == -run.false)
    undecided = {symbol: literal for symbol, literal in run.shown.items() if symbol not in facts}
    keys = {literal: crc32(str(symbol).encode()) for symbol, literal in undecided.items()}
    run.counts.update(statements=len(run.shown))  # An atom takes as long here as grounding a statement does.
    configure(run.control, solver_heuristic="Domain")
    found = []
    for turn in range(2):
        with run.control.backend() as backend:
            for literal, key in keys.items():
                kind = clingo.HeuristicType.True_ if (key + turn) % 2 else clingo.HeuristicType.False_
                backend.add_heuristic(literal, kind, 1 + key // 2 % _LEVELS, _PRIORITY + turn, [])
        if (true := run.true_among(undecided, assumptions)) is None:
            break
        found.append(facts | true)
    return found
