"""`dap-asp debug`: the console's commands in a terminal, or from a pipe."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress

from dap_asp.cli.display import Display
from dap_asp.cli.flags import STDIN, options_of
from dap_asp.session.worker import Worker
from dap_asp.values.errors import DebuggerError, Lost
from dap_asp.values.options import Options
from dap_asp.values.words import printable

_PROMPT = "(asp) "
_GREETING = "Try `next`, `continue`, `why ATOM` or `help`.\nEnter repeats a move, and `quit` leaves."
_REFUSED, _BAD_INPUT = 1, 2


class _Terminal:
    def __init__(self, worker: Worker, display: Display) -> None:
        self._debugger, self._display = worker.debugger, display
        self._node = 0

    def start(self, options: Options, stops_on_entry: bool, is_interactive: bool) -> None:
        debugger, display = self._debugger, self._display
        with display.working():
            debugger.open(options)
            stop = debugger.moves.enter() if stops_on_entry else debugger.moves.run(at_first=True)
            stop_view = debugger.views.stop_view()
        if is_interactive:
            display.paragraph(_GREETING, "dim")
        display.stop(stop, stop_view)
        self._node = stop_view.node

    def execute(self, line: str) -> None:
        debugger, display = self._debugger, self._display
        display.hold()
        try:
            with display.working():
                reply = debugger.questions.command(line)
                stop_view = debugger.views.stop_view() if reply.stop else None
                if stop_view and reply.stop and reply.stop.reason != "restart":
                    display.moves(debugger.views.moves_since(self._node), stop_view)
        finally:
            display.release()
        display.reply(reply)
        if stop_view and reply.stop:
            display.stop(reply.stop, stop_view)
            self._node = stop_view.node


def run(flags: Namespace, worker: Worker) -> int:
    worker.monitor = display = Display()
    terminal = _Terminal(worker, display)
    try:
        options = options_of(flags)
        if STDIN in options.contents and sys.stdout.isatty():
            _take_keyboard()
        is_interactive = sys.stdin.isatty() and sys.stdout.isatty()
        terminal.start(options, not flags.no_stop_on_entry, is_interactive)
    except DebuggerError as error:
        print(printable(str(error)), file=sys.stderr)
        return _BAD_INPUT
    status = 0
    for line in _typed(worker) if is_interactive else _piped(display):
        if line in ("quit", "exit", "q"):
            break
        try:
            terminal.execute(line)
        except DebuggerError as error:
            display.error(str(error))
            if isinstance(error, Lost):
                return _BAD_INPUT
            status = 0 if is_interactive else _REFUSED
    return status


def _take_keyboard() -> None:
    """After the program has come through standard input."""
    with suppress(OSError):
        os.dup2(os.open("CONIN$" if os.name == "nt" else "/dev/tty", os.O_RDWR), 0)


def _typed(worker: Worker) -> Iterator[str]:
    from dap_asp.cli.prompt import typed  # late, for start-up time

    return typed(_PROMPT, worker.debugger.questions.complete)


def _piped(display: Display) -> Iterator[str]:
    for line in (line.strip("\ufeff \t\r\n") for line in sys.stdin):
        if line and not line.startswith("%"):
            display.print(_PROMPT + line)
            yield line
