"""Starts an application under the recorder, in a process that cannot outlive this one."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

if sys.platform == "win32":
    from dap_asp.recorder.jobs import Job as Keeper
else:
    from dap_asp.recorder.guard import Guard as Keeper

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))

# The package is made by hand: the folder around it may hold another clingo than the application's.
_START = """
import sys
sys.path[:] = filter(None, sys.path)
package = sys.modules["dap_asp"] = type(sys)("dap_asp")
package.__path__ = [sys.argv[1]]
from dap_asp.recorder.running import run
run(*sys.argv[2:])
"""


class Application:
    """`kind` is `script` for a Python file and its arguments, or `main` for clingo's files and options."""

    def __init__(self, python: str | None, output: str, kind: str, arguments: Sequence[str], **settings: Any) -> None:
        """`settings` are those of `Popen`. Raises `OSError` if the interpreter cannot be started."""
        output = os.path.realpath(output)
        self._unfinished = f"{output}.{os.getpid()}.part"
        words = [python or sys.executable, "-c", _START, _PACKAGE, output, self._unfinished, kind, *arguments]
        self._keeper = Keeper()
        try:
            self.process: subprocess.Popen[bytes] = self._keeper.start(words, **settings)
        except BaseException:
            self._keeper.release()
            raise

    def end(self) -> None:
        """Kills it, and the processes that it has started."""
        self._keeper.kill_all()
        self.process.wait()
        self.release()

    def release(self) -> None:
        """For one that has ended by itself. The processes that it has left behind run on."""
        self._keeper.release()
        with suppress(OSError):
            os.remove(self._unfinished)
