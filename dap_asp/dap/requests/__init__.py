"""The request handlers, one file for each family. Importing them registers them."""

from dap_asp.dap.requests import breakpoints, console, launching, moves, panes, views
from dap_asp.dap.server import HANDLERS, Server

__all__ = ["HANDLERS", "Server", "breakpoints", "console", "launching", "moves", "panes", "views"]
