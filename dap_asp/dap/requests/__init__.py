"""The worker's request handlers, one file for each family. Importing them registers them."""

from dap_asp.dap.requests import breakpoints, console, launching, moves, panes, stepping_view
from dap_asp.dap.server import HANDLERS

__all__ = ["HANDLERS", "breakpoints", "console", "launching", "moves", "panes", "stepping_view"]
