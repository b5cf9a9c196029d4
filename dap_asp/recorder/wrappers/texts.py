"""The events for texts and files of rules."""

from __future__ import annotations

import os
from collections.abc import Sequence

from dap_asp.recorder.includes import read, with_includes
from dap_asp.recorder.names import Unreplayable
from dap_asp.recorder.origins import Origins
from dap_asp.recorder.recording import Event, new_event


def text_event(origins: Origins, text: str, part: str = "base", parameters: Sequence[str] = ()) -> Event:
    event = new_event("add", part=part, parameters=list(parameters), text=text, origin=None)
    if origin := origins.find(text):
        event.update(text=origin.text, origin={"path": origin.path, "line": origin.line, "column": origin.column})
    if files := with_includes(text, ".", {}):
        event.update(files=files, cwd=os.getcwd())
    return event


def files_event(names: Sequence[str]) -> Event:
    """For files that clingo reads in one go. Reading a pipe here would take its text away from clingo."""
    for name in names or ["-"]:
        if name == "-":
            raise Unreplayable("a program from standard input")
        if not os.path.isfile(name):
            raise Unreplayable(f"the input {name} (it is {'no regular file' if os.path.exists(name) else 'missing'})")
    paths = [os.path.abspath(name) for name in names]
    files = {path: read(path) for path in paths}
    for path in paths:
        with_includes(files[path], os.path.dirname(path), files)
    return new_event("load", paths=paths, files=files, cwd=os.getcwd())
