"""The prompt of the terminal debugger, with history and completion."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory

_REPEATED = ("n", "next", "s", "step", "back", "c", "continue", "out", "auto")


def typed(sign: str, complete: Callable[[str], tuple[int, list[str]]]) -> Iterator[str]:
    class Completions(Completer):
        def get_completions(self, document: Document, _: CompleteEvent) -> Iterator[Completion]:
            start, options = complete(text := document.text_before_cursor)
            return (Completion(option, start - len(text)) for option in options)

    history: History = InMemoryHistory()
    with suppress(OSError, RuntimeError):
        folder = Path(
            os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".local/state"
        )
        (path := folder / "dap-asp" / "history").parent.mkdir(parents=True, exist_ok=True)
        path.touch()
        history = FileHistory(path)
    prompt = PromptSession[str](sign, history=history, completer=Completions(), complete_while_typing=False)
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
