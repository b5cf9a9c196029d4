"""The command that runs an application under the recorder."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

# The package is made by hand: the folder around it may hold another clingo than the application's.
_START = """
import sys, types
del sys.path[0]
package = sys.modules["dap_asp"] = types.ModuleType("dap_asp")
package.__path__ = [sys.argv[1]]
from dap_asp.recorder.running import run
run(*sys.argv[2:])
"""


def command(python: str | None, output: str, kind: str, arguments: Sequence[str]) -> list[str]:
    """`kind` is `script` for a Python file and its arguments, or `main` for clingo's files and options."""
    return [python or sys.executable, "-c", _START, _PACKAGE, os.path.abspath(output), kind, *arguments]
