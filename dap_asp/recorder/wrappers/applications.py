"""Records how a Control begins: with its constructor's options, or with the command line of `clingo_main`."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import clingo
import clingo.application
import clingo.theory

from dap_asp.recorder.names import Literals
from dap_asp.recorder.recording import Log
from dap_asp.recorder.wrappers.functions import Calls, receiving
from dap_asp.recorder.wrappers.patches import Function, Patches
from dap_asp.recorder.wrappers.settings import Arguments, Option, Settings
from dap_asp.recorder.wrappers.solves import note_solve
from dap_asp.recorder.wrappers.texts import files_event
from dap_asp.recorder.wrappers.theories import options_of

_VERDICTS = {10: "SAT", 11: "SAT", 30: "SAT", 31: "SAT", 20: "UNSAT"}  # by the status of clingo_main
FIRST_ERROR_STATUS = 33


class _Run:
    """One call of `clingo_main`."""

    def __init__(self, application: object, words: Sequence[str]) -> None:
        self.words = words
        is_inherited = getattr(type(application), "main", None) is clingo.Application.main
        self.has_main = hasattr(application, "main") and not is_inherited
        self.own_options: dict[str, bool] = {}  # each says whether it takes a value
        self.theories: list[object] = []  # those that take options
        self.has_control = False


class Applications:
    def __init__(self, patches: Patches, settings: Settings) -> None:
        self._recording, self._settings = patches.recording, settings
        self._run: _Run | None = None
        patches.watch(clingo.Control, "__init__", self._control)
        patches.wrap(clingo.application, "clingo_main", self._clingo_main)
        patches.watch(clingo.ApplicationOptions, "add", self._add_option)
        patches.watch(clingo.ApplicationOptions, "add_flag", self._add_flag)
        patches.watch(clingo.theory.Theory, "register_options", self._register_options)

    def _control(self, _: None, control: Any, arguments: Any = (), *logging: Any, **keywords: Any) -> None:
        log = control._recorded_in = self._recording.new_log()
        log.literals = Literals(control, log.names)
        if isinstance(arguments, Sequence):
            _note_arguments(log, self._settings.read(arguments, {}))
        elif self._run and not self._run.has_control:
            self._run.has_control = True
            self._begin(log, self._run)
        else:
            log.report("a Control that was made outside Python", is_fatal=True)

    def _begin(self, log: Log, run: _Run) -> Arguments:
        arguments = self._settings.read(run.words, run.own_options)
        files = [word for word in arguments.words if word == "-" or os.path.exists(word)]
        # The options that are left are a theory's. One without `=` is a flag, unless the next word may be its value.
        for option in list(arguments.unknown) if len(run.theories) == 1 else ():
            if option.value is not None or not _is_followed_by_value(option, run.words):
                options_of(run.theories[0]).update([_theory_setting(option)])
                arguments.unknown.remove(option)
        _note_arguments(log, arguments)
        if not run.has_main:
            with log.reporting():
                log.append(files_event(files))
        return arguments

    def _add_option(self, _: None, options: object, group: str, option: str, *rest: Any, **keywords: Any) -> None:
        self._note_option(option, takes_value=True)

    def _add_flag(self, _: None, options: object, group: str, option: str, *rest: Any, **keywords: Any) -> None:
        self._note_option(option, takes_value=False)

    def _note_option(self, option: str, takes_value: bool) -> None:
        """It is declared with its short name and its level of help, as in `horizon,z,@2`."""
        assert self._run
        for name in option.split(","):
            self._run.own_options[name.rstrip("!")] = takes_value

    def _register_options(self, _: None, theory: object, options: object) -> None:
        assert self._run
        self._run.theories.append(theory)

    def _clingo_main(self, old: Function, application: Any, arguments: Sequence[str] | None = None) -> Any:
        run, calls = _Run(application, sys.argv[1:] if arguments is None else arguments), Calls()
        outer, self._run = self._run, run
        try:
            with receiving(calls), self._watching_main(application, run):
                status = old(application, arguments)
        finally:
            self._run = outer
        error = RuntimeError(f"clingo ended with exit status {status}") if status >= FIRST_ERROR_STATUS else None
        if not run.has_main and not run.has_control:
            self._note_default_run(run, calls, status, error)
        elif error:
            self._recording.end_with("the application", error)
        return status

    @contextmanager
    def _watching_main(self, application: Any, run: _Run) -> Iterator[None]:
        """clingo prints an error of `main`, and does not raise it again."""
        attributes = getattr(application, "__dict__", None)
        if not run.has_main or not isinstance(attributes, dict) or "main" in attributes:
            yield
            return
        main = application.main

        def watched(control: clingo.Control, files: Sequence[str]) -> None:
            del attributes["main"]
            try:
                main(control, files)
            except Exception as error:
                self._recording.end_with("the application", error)
                raise

        attributes["main"] = watched
        try:
            yield
        finally:
            if attributes.get("main") is watched:
                del attributes["main"]

    def _note_default_run(self, run: _Run, calls: Calls, status: int, error: Exception | None) -> None:
        """Without any `main`, clingo has loaded, grounded and solved unseen. Giving it one would change its search."""
        log = self._recording.new_log()
        with log.reporting():
            for option in self._begin(log, run).configured:
                log.report(f"the option {option}", is_fatal=False)
        calls.note(log, [("base", [])], error)
        if not error:
            note_solve(log, [], cleanup=True).update(result=_VERDICTS.get(status, "UNKNOWN"), by_default=True)


def _note_arguments(log: Log, arguments: Arguments) -> None:
    log.consts = arguments.consts
    for option in (*arguments.reported, *arguments.unknown):
        log.report(f"the option {option}", is_fatal=False)


def _is_followed_by_value(option: Option, words: Sequence[str]) -> bool:
    following = [*words, "--"][list(words).index(str(option)) + 1]
    is_option = following.startswith("-") and not following[1:2].isdigit()
    return not is_option and not os.path.exists(following)


def _theory_setting(option: Option) -> tuple[str, str]:
    if option.value is not None:
        return option.name, option.value
    return option.name.removeprefix("no-"), "no" if option.name.startswith("no-") else "yes"
