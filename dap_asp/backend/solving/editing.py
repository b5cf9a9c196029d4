"""Gives the trials of edited programs what they need of a ground program."""

from collections.abc import Iterable

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.trials.goals import Goal
from dap_asp.engine.arrays import ints
from dap_asp.values.errors import DebuggerError


def goal_of(program: GroundProgram, values: Iterable[tuple[int, bool]]) -> Goal:
    """`values` has symbols of the table."""
    truths = dict(values)
    return Goal(tuple(zip(program.symbols.raw_texts(ints(truths)), truths.values(), strict=True)))


def is_editable(grounder: Grounder) -> bool:
    """Says whether clingo gives an edit of the program's text the meaning that the debugger would."""
    return not (grounder.source.dialect.is_translated or grounder.is_beyond_clingo)


def require_editable(grounder: Grounder, feature: str) -> None:
    if not is_editable(grounder):
        raise DebuggerError(f"{feature} works only for programs in clingo's language and semantics.")
