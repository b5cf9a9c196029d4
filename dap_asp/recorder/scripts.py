"""Runs a program whose script has a `main`, as the command clingo would."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from typing import Any

import clingo
import clingo.script
from clingo.ast import Location

from dap_asp.recorder import NO_MAIN
from dap_asp.recorder.recording import Recording
from dap_asp.recorder.wrappers.applications import FIRST_ERROR_STATUS


class _Python(clingo.script.Script):
    """Unlike clingo's own, it keeps the places of the code."""

    def __init__(self, recording: Recording) -> None:
        self._recording, self._names = recording, vars(sys.modules["__main__"])
        self.error: BaseException | None = None
        self.has_main = True

    def execute(self, location: Location, code: str) -> None:
        lines_before = "\n" * (location.end.line - 1 - code.count("\n"))
        try:
            exec(compile(lines_before + code, location.begin.filename, "exec", dont_inherit=True), self._names)
        except BaseException as error:
            self._recording.end_with("the script", error)
            raise

    def call(self, location: Location, name: str, arguments: Iterable[clingo.Symbol]) -> Any:
        return self._names[name](*arguments)

    def callable(self, name: str) -> bool:
        return name == "main" or callable(self._names.get(name))  # without a main, clingo would begin to solve

    def main(self, control: clingo.Control) -> None:
        self.has_main = callable(self._names.get("main"))
        try:
            if self.has_main:
                self._names["main"](control)
        except BaseException as error:
            self.error = error


class _Quiet(clingo.Application):
    def logger(self, code: clingo.MessageCode, message: str) -> None:
        """The replay gives the same messages, at their places."""


def run_main(recording: Recording, arguments: Sequence[str]) -> int:
    """Raises what `main` has raised. Otherwise it returns an exit status."""
    python = _Python(recording)
    clingo.script.register_script("python", python)
    status = clingo.clingo_main(_Quiet(), [*arguments, "--outf=3"])
    if python.error:
        raise python.error
    if not python.has_main:
        return NO_MAIN
    return status if status >= FIRST_ERROR_STATUS else 0
