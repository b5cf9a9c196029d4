"""A stepping debugger for answer-set programs. The public API is described in docs/api.md."""

from dap_asp.api import Debugger
from dap_asp.errors import DebuggerError

__version__ = "0.1.0"
__all__ = ["Debugger", "DebuggerError"]
