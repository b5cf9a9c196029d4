"""What some answer set of an edited program is to have."""

from collections.abc import Mapping, Set
from typing import NamedTuple

import clingo

from dap_asp.backend.trials.runs import Run


class Goal(NamedTuple):
    """Symbols are as clingo prints them. A shown term counts like a true atom."""

    values: tuple[tuple[str, bool], ...] = ()
    output: tuple[str, ...] | None = None  # exactly what is shown

    def assumptions(self, run: Run) -> list[int]:
        literals = [run.holds(run.scripts.symbol(text)) * (1 if value else -1) for text, value in self.values]
        if self.output is not None:
            true = set(map(run.scripts.symbol, self.output))
            literals += [
                *map(run.holds, sorted(true)),
                *(-one for symbol, one in run.shown.items() if symbol not in true),
            ]
        return literals

    @property
    def is_empty(self) -> bool:
        return not self.values and self.output is None

    @property
    def texts(self) -> list[str]:
        return [text if value else f"not {text}" for text, value in self.values]

    def __str__(self) -> str:
        return ", ".join(self.texts)


ANY_ANSWER_SET = Goal()


def exactly(run: Run, literals: Mapping[clingo.Symbol, int], true: Set[clingo.Symbol]) -> list[int]:
    """Returns the assumptions under which just the `true` ones of these symbols hold."""
    missing = [run.false] if any(symbol not in literals for symbol in true) else []
    return missing + [literal if symbol in true else -literal for symbol, literal in literals.items()]
