"""The events that have been recorded so far."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from typing import Any

import clingo

from dap_asp.recorder import FORMAT, VERSION
from dap_asp.recorder.callers import caller, raiser
from dap_asp.recorder.models import Models
from dap_asp.recorder.names import Literals, Names, Unreplayable
from dap_asp.recorder.origins import Origins

Event = dict[str, Any]

_BUILDING = ("add", "load", "backend", "ground")


def new_event(kind: str, **details: Any) -> Event:
    return {"do": kind, "at": caller(), **details}


class Log:
    """What one Control was given. The Control, and the objects that belong to it, have it in `_recorded_in`."""

    literals: Literals

    def __init__(self, recording: Recording) -> None:
        self.recording, self.names = recording, recording.names
        self.events: list[Event] = []
        self.consts: dict[str, str] = {}
        self.theory: str | None = None
        self.theory_options: dict[str, str] = {}
        self.models = Models()
        self.assumptions: list[str] = []  # from the backend, for the next solve call
        self.undefined: dict[str, clingo.Symbol] = {}  # atoms that the backend has only named, in this step
        self.last_solve: Event | None = None
        self.may_clean_up = False  # clingo cleans up after a solve call only when its program next changes
        self.is_in_base = True  # if not, the part that a builder adds to follows from the text before
        self.flush: Callable[[], None] | None = None  # notes a builder's statements, which come before a later event

    def append(self, event: Event) -> Event:
        self.end_statements()
        self.events.append(event)
        if event["do"] in ("add", "load"):
            self.is_in_base = False
        if event["do"] in (*_BUILDING, "solve", "failed"):
            self.recording.last_kind = event["do"]
        return event

    def end_statements(self) -> None:
        flush, self.flush = self.flush, None
        if flush:
            flush()

    def note(self, kind: str, **details: Any) -> Event:
        return self.append(new_event(kind, **details))

    def report(self, what: str, is_fatal: bool) -> None:
        """Something cannot be replayed. It is fatal if the program makes no sense without it."""
        if not self.events or self.events[-1].get("what") != what:
            self.note("other", what=what, fatal=is_fatal)

    def report_error(self, error: Exception) -> None:
        """The recorder's own errors must not reach the application."""
        if isinstance(error, Unreplayable):
            self.report(str(error), is_fatal=True)
        else:
            self.report(f"a call that the recorder does not understand ({_described(error)})", is_fatal=True)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.report_error(error)

    def fail(self, what: str, error: BaseException, by_clingo: bool = False) -> None:
        """If clingo has refused the program, a replay will find the place and the cause."""
        solves = self.recording.solves
        self.note("failed", at=raiser(error), what=what, error=_described(error), by_clingo=by_clingo, solves=solves)

    def saved(self) -> Event:
        with self.recording.reading_models():
            self.models.print_all()
        return {
            "consts": self.consts,
            "theory": self.theory,
            "theory_options": self.theory_options,
            "events": self.events,
        }


class Recording:
    def __init__(self) -> None:
        self.names, self.origins = Names(), Origins()
        self.shared = Log(self)  # for what belongs to no Control
        self.last_solving = self.shared
        self.last_kind = ""
        self.solves = 0
        self._numbers = count(1)
        self._logs: list[Log] = []
        self._cwd = os.getcwd()

    def new_log(self) -> Log:
        log = Log(self)
        self._logs.append(log)
        return log

    def log_of(self, holder: object) -> Log:
        log: Log = getattr(holder, "_recorded_in", self.shared)
        return log

    def next_solve(self) -> int:
        self.solves = number = next(self._numbers)
        return number

    @contextmanager
    def reading_models(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.shared.report(f"a model that the recorder cannot read ({_described(error)})", is_fatal=False)

    def end_with(self, what: str, error: BaseException) -> None:
        """An error that follows a solve call is about its result, and that call is still worth debugging."""
        if self.last_kind not in ("solve", "failed"):
            self.shared.fail(what, error)

    def saved(self) -> Event:
        controls = [log.saved() for log in self._logs]
        return {
            "format": FORMAT,
            "version": VERSION,
            "cwd": self._cwd,
            "names": sorted(self.names.odd),
            "events": self.shared.events,
            "controls": controls,
        }


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".strip().removesuffix(":")
