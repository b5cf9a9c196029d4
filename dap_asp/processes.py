"""Starting another process of this very package."""

import os
import sys

# With `-m`, Python would import from the working directory, and so run a stray numpy.py beside the user's program.
# It might also find another installation of this package than the one that is running.
_START = """
import gc, importlib, sys
gc.disable()  # imports make no garbage worth the search
others = [entry for entry in sys.path if entry]
sys.path = [sys.argv[1], *others]
import dap_asp
sys.path = others
importlib.import_module(sys.argv[2]).main()
"""


def python_command(module: str) -> list[str]:
    """The command that calls the module's `main`."""
    return [sys.executable, "-c", _START, os.path.dirname(os.path.dirname(os.path.abspath(__file__))), module]
