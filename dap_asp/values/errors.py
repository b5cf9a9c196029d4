"""The errors that are meant for users. Their messages are complete sentences in plain words."""

from collections.abc import Sequence
from typing import NamedTuple

from dap_asp.values.places import Problem


class Setting(NamedTuple):
    """A launch argument with a value that may cure an error."""

    name: str
    value: str | bool | None = None  # None if the user has to name files


class DebuggerError(Exception):
    """A request cannot be carried out. Nothing has changed."""

    settings: Sequence[Setting] = ()

    def suggesting(self, *settings: Setting) -> "DebuggerError":
        self.settings = settings
        return self


class Interrupted(DebuggerError):
    """The user paused or cancelled long work."""

    def __init__(self, message: str = "Interrupted.") -> None:
        super().__init__(message)


class TimeLimit(Interrupted):
    """It was clingo's --time-limit that paused the work."""


class SourceError(DebuggerError):
    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__("\n".join(map(str, problems)))
        self.problems = list(problems)

    def __reduce__(self) -> tuple[type, tuple[list[Problem]], dict[str, object]]:
        return SourceError, (self.problems,), vars(self)


class Runaway(DebuggerError):
    """Work that cannot be stopped, such as a grounding, was given up. Its process has to be replaced."""


class Abandoned(Runaway, Interrupted):
    """It was the user who gave it up."""


class Died(DebuggerError):
    """A child process ended by itself."""


class Lost(DebuggerError):
    """A new process could not rebuild what the last one had."""


class PluginError(DebuggerError):
    """A plugin raised an error, hung or crashed. It is started again for the next call."""


class InternalError(DebuggerError):
    """A child process has met a bug of the debugger itself."""
