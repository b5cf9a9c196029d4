"""What clingo is given, in its order. For a plain file that is one call of the grounder."""

from collections.abc import Collection, Iterator, Sequence
from itertools import count
from typing import NamedTuple

Parts = list[tuple[str, tuple[str, ...]]]


class Ground(NamedTuple):
    parts: Parts
    units: int  # how many of the program's units have been added by now


class Assign(NamedTuple):
    atom: str
    value: str  # true, false, free or released


class Solve(NamedTuple):
    """One before the call that is debugged. It ends a step, after which atoms cannot be defined again."""

    cleans_up: bool = True
    ends_on: str = ""  # the verdict at which a planner stops


class Fail(NamedTuple):
    """Here clingo refused a host's program. A replay that has come this far without an error of its own ends too."""

    message: str


Action = Ground | Assign | Solve | Fail


class Increments(NamedTuple):
    """The settings of `#include <incmode>`. They count rounds, and round t has the horizon t."""

    least: int = 0
    most: int | None = None
    stop: str = "SAT"

    def log(self, units: int, horizon: int | None = None) -> Iterator[Action]:
        """Up to the solve call of that horizon, or without an end."""
        for step in count():
            if step:
                yield Assign(f"query({step - 1})", "released")
            yield Ground([("check", (str(step),)), ("step", (str(step),)) if step else ("base", ())], units)
            yield Assign(f"query({step})", "true")
            if step == horizon:
                return
            yield Solve(ends_on=self.stop if step + 1 >= self.least else "")


class SolveCall(NamedTuple):
    """One that a host made."""

    number: int
    place: str
    result: str  # SAT, UNSAT or UNKNOWN
    assumptions: tuple[str, ...]


class Outcome(NamedTuple):
    """What a host's solve call gave, for checking the replay."""

    result: str
    atoms: Collection[str] | None = None  # all true atoms of its first model, if that was recorded
    cost: Sequence[int] = ()
