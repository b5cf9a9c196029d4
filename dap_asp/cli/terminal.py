"""`dap-asp debug`: the console's commands in a terminal, or from a pipe."""

import os
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from dap_asp.cli.display import Display
from dap_asp.cli.flags import options_of
from dap_asp.debugger.debugger import Debugger
from dap_asp.errors import DebuggerError, Runaway

_PROMPT = "(asp) "
_REPEATED = ("n", "next", "s", "step", "back", "c", "continue", "out", "auto")
_REFUSED, _BAD_INPUT = 1, 2


def run(flags: Namespace) -> int:
    display, is_interactive = Display(), sys.stdin.isatty() and sys.stdout.isatty()
    try:
        with display.working():
            debugger = Debugger.for_front(options_of(flags), display)
            debugger.stepper.run(is_launch=True) if flags.no_stop_on_entry else debugger.enter()
    except DebuggerError as error:
        display.hide_progress()
        print(error, file=sys.stderr)
        return _BAD_INPUT
    if is_interactive:
        display.print(("Try `next`, `continue`, `why ATOM` or `help`. Enter repeats a move, and `quit` leaves.", "dim"))
    display.stop(debugger)
    status = 0
    for line in _typed(debugger) if is_interactive else _piped(display):
        if line in ("quit", "exit", "q"):
            break
        try:
            execute(debugger, display, line)
        except Runaway as error:
            display.error(f"{error}\nclingo cannot be stopped, so the debugger ends. {_rescue(debugger)}")
            return _BAD_INPUT
        except DebuggerError as error:
            display.error(str(error))
            status = 0 if is_interactive else _REFUSED
    return status


def execute(debugger: Debugger, display: Display, line: str) -> None:
    stepper, start, stops = debugger.stepper, debugger.stepper.node, debugger.stepper.stop_count
    display.hold()
    try:
        with display.working():
            reply = debugger.console.execute(line)
        if debugger.stepper is stepper:
            display.moves(debugger, start)
        debugger.report_edits()
    finally:
        display.release()
    display.reply(reply)
    if debugger.stepper is not stepper or stepper.stop_count != stops:
        display.stop(debugger)


def _rescue(debugger: Debugger) -> str:
    path = Path(tempfile.mkdtemp(prefix="dap-asp-"), "computation.json")
    debugger.save(path)
    return f"Go on with --resume {path}"


def _piped(display: Display) -> Iterator[str]:
    for line in (line.strip("\ufeff \t\r\n") for line in sys.stdin):
        if line and not line.startswith("%"):
            display.print(_PROMPT + line)
            yield line


def _typed(debugger: Debugger) -> Iterator[str]:
    from prompt_toolkit import PromptSession
    from prompt_toolkit.completion import CompleteEvent, Completer, Completion
    from prompt_toolkit.document import Document
    from prompt_toolkit.history import FileHistory, History, InMemoryHistory

    class Completions(Completer):
        def get_completions(self, document: Document, _: CompleteEvent) -> Iterator[Completion]:
            start, options = debugger.console.complete(text := document.text_before_cursor)
            return (Completion(option, start - len(text)) for option in options)

    history: History = InMemoryHistory()
    with suppress(OSError, RuntimeError):
        folder = Path(
            os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".local/state"
        )
        (path := folder / "dap-asp" / "history").parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        history = FileHistory(path)
    prompt = PromptSession[str](_PROMPT, history=history, completer=Completions(), complete_while_typing=False)
    previous = ""
    while True:
        try:
            line = prompt.prompt().strip() or (previous if previous in _REPEATED else "")
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
        if previous := line:
            yield line
