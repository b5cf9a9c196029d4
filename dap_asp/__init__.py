"""A stepping debugger for answer-set programs. The public API is described in docs/api.md."""

from typing import TYPE_CHECKING

from dap_asp.values.errors import DebuggerError

if TYPE_CHECKING:
    from dap_asp.api import Debugger
else:

    def __getattr__(name: str) -> object:
        if name != "Debugger":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from dap_asp.api import Debugger  # late, for start-up time: each of a launch's processes imports this package

        return Debugger


__version__ = "0.1.0"
__all__ = ["Debugger", "DebuggerError"]
