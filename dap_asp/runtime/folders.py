"""Temporary folders that native code can open."""

import os
import signal
import tempfile
from contextlib import suppress

from dap_asp.values.errors import DebuggerError

# A process that ends by one of these still removes its folders.
ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def new_folder() -> str:
    """With a path in ASCII: on Windows, a library that takes paths as bytes finds no other."""
    usual = tempfile.gettempdir()
    system = os.environ.get("SYSTEMROOT")
    for parent in (usual, os.environ.get("PROGRAMDATA"), system and os.path.join(system, "Temp"), "/tmp"):
        if parent and parent.isascii():
            with suppress(OSError):
                return tempfile.mkdtemp(prefix="dap-asp-", dir=parent)
    raise DebuggerError(
        f"No temporary folder can be made in {usual}. Set TMPDIR to a writable folder with an ASCII name."
    )
