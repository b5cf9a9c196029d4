"""The errors that are meant for users. Their messages are complete sentences in plain words."""


class DebuggerError(Exception):
    """A request cannot be carried out. Nothing has changed."""


class Interrupted(DebuggerError):
    """The user paused or cancelled long work."""

    def __init__(self, message: str = "Interrupted.") -> None:
        super().__init__(message)


class Runaway(DebuggerError):
    """A grounding was given up. clingo cannot be stopped while it grounds, so the process has to end."""
