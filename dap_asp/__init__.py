"""A stepping debugger for answer-set programs. The public API is described in docs/api.md."""

from typing import TYPE_CHECKING

from dap_asp.errors import DebuggerError

if TYPE_CHECKING:
    from dap_asp.debugger.debugger import Debugger

__version__ = "0.1.0"
__all__ = ["Debugger", "DebuggerError"]


def __getattr__(name: str) -> object:
    # The adapter's front process imports this package, and has to start without clingo and numpy.
    if name == "Debugger":
        from dap_asp.debugger.debugger import Debugger

        return Debugger
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
