"""What the rest of the debugger needs of the language that a program is written in."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from clingo import Symbol

from dap_asp.language.syntax.tree import Part
from dap_asp.runtime.monitor import Monitor

Members = Sequence[tuple[Symbol, bool]]  # those of a call, each with whether it counts
DIALECTS = ("clingo", "gringo3", "dlv", "hex")
BY_SUFFIX = {".dl": "dlv", ".dlv": "dlv", ".hex": "hex"}


class Dialect:
    """The base class is clingo's own language, which needs no translation and has no calls."""

    name = "clingo"
    is_translated = False

    @property
    def has_plugins(self) -> bool:
        return False

    def body(self, text: str) -> tuple[Part, ...] | None:
        """Translates a body that a user has typed. Returns None if it is to be read as clingo's."""
        return None

    def functions(self, monitor: Monitor) -> Mapping[str, Callable[..., Any]]:
        """Returns the @ functions that its translation uses."""
        return {}

    def decide(self, call: Symbol, members: Members) -> bool:
        """Returns the truth of an aggregate whose function is `CALL`."""
        raise NotImplementedError

    def result(self, call: Symbol, members: Members) -> str:
        """Says in words what such an aggregate comes to."""
        raise NotImplementedError

    def close(self) -> None:
        """Ends the process of its plugins."""


CLINGO = Dialect()
