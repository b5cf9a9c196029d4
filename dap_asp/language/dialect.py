"""What the rest of the debugger needs of a program's dialect, if that is not clingo's language."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol

from clingo import Symbol

from dap_asp.language.syntax.tree import Part
from dap_asp.runtime.monitor import Monitor

Members = Sequence[tuple[Symbol, bool]]  # those of a call, each with whether it counts


class Dialect(Protocol):
    name: str

    @property
    def has_plugins(self) -> bool: ...

    def body(self, text: str) -> tuple[Part, ...] | None:
        """None if the text is no body in this dialect."""

    def functions(self, monitor: Monitor) -> Mapping[str, Callable[..., Any]]:
        """The @ functions that its translation uses."""

    def decide(self, call: Symbol, members: Members) -> bool:
        """The truth of an aggregate whose function is `CALL`."""

    def close(self) -> None:
        """Ends the process of its plugins."""

    def result(self, call: Symbol, members: Members) -> str:
        """In words."""
