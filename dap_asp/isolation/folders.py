"""Temporary folders that native code can open."""

import os
import tempfile
from contextlib import suppress

from dap_asp.errors import DebuggerError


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
