"""Reads a recording into the program that one of its solve calls saw. No code is run."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any, TypeVar

from dap_asp.errors import DebuggerError
from dap_asp.options import Options
from dap_asp.places import VIRTUAL
from dap_asp.recorder import FORMAT, VERSION
from dap_asp.source.decoding import read_text
from dap_asp.source.files import SourceFile, stamp_of
from dap_asp.source.loading import Loader, consts_of
from dap_asp.source.log import Action, Assign, Ground, Solve, SolveCall
from dap_asp.source.program import Program, Script, Section
from dap_asp.source.syntax import RESERVED

T = TypeVar("T")
Event = dict[str, Any]

_START = re.compile(rb'[\xef\xbb\xbf\xfe\xff]*\s*\{\s*"format"\s*:\s*"%s"' % FORMAT.encode())
_KINDS: dict[type, str] = {int: "a whole number", str: "a text", list: "a list", dict: "an object"}


def is_recording(path: Path) -> bool:
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as stream:
                return bool(_START.match(stream.read(400).replace(b"\0", b"")))  # also in UTF-16
    return False


def load_recording(path: Path, options: Options, name: str) -> Program:
    """`name` is what was recorded, for messages."""
    try:
        data = json.loads(read_text(path)[0])
        if (version := _typed(data["version"], int)) > VERSION:
            raise DebuggerError(
                f"{name} has format version {version}, which is newer than this dap-asp's ({VERSION}). "
                "Upgrade dap-asp to open it."
            )
        return _Replay(data, options, name, path.parent).loaded()
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise DebuggerError(f"{name} is a damaged recording: {cause}.") from None


def _typed(value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise TypeError(f"{str(value)[:40]!r} stands where {_KINDS[kind]} belongs")
    return value


def _texts(value: object) -> tuple[str, ...]:
    return tuple(_typed(one, str) for one in _typed(value, list))


def _base_name(path: str) -> str:
    """The recording may be from another system."""
    return PureWindowsPath(path).name


def _place(event: Event) -> str:
    return f"{_base_name(event['at'][0])}:{_typed(event['at'][1], int)}".removesuffix(":0")


class _Replay(Loader):
    def __init__(self, data: Event, options: Options, name: str, folder: Path) -> None:
        self._name, self._folder, self._wanted = name, folder, options.solve_call
        self._controls = _typed(data["controls"], list)
        self._files: dict[str, str] = {}
        self._virtual: set[str] = set()
        super().__init__(Program(), options)
        self._options, self._own_cwd, self.cwd = options, self.cwd, Path(_typed(data["cwd"], str))

    def loaded(self) -> Program:
        program = self.program
        solves = sorted(self._solves(), key=lambda one: one[0].number)
        program.calls = [call for call, *_ in solves]
        failed = [
            (None, one, len(one["events"]))
            for one in self._controls
            if any(e.get("failed") for e in one["events"][-1:])
        ]
        if self._wanted is not None and not 0 < self._wanted <= len(solves):
            raise DebuggerError(f"There is no solve call {self._wanted}: {self._name} makes {len(solves)}.")
        if not solves and not failed:
            raise DebuggerError(f"{self._name} makes no solve call that could be recorded.")
        program.call, control, end = (failed or solves)[-1] if self._wanted is None else solves[self._wanted - 1]
        recorded = replace(self._options, consts={**_typed(control["consts"], dict), **self._options.consts})
        program.consts, program.theory = (
            consts_of(recorded),
            self._options.theory or (control["theory"] and _typed(control["theory"], str)),
        )
        log = [action for event in control["events"][:end] for action in self._actions(event)]
        return self.finish(log if any(isinstance(one, Ground) for one in log) else [Ground([], self._anything())])

    def _anything(self) -> int:
        self.add(self._virtual_file("empty.lp", ""))
        return self.unit_count

    def _solves(self) -> Iterator[tuple[SolveCall, Event, int]]:
        for control in self._controls:
            for index, event in enumerate(control["events"]):
                if event["do"] == "solve":
                    number, result = _typed(event["number"], int), _typed(event["result"], str)
                    yield SolveCall(number, _place(event), result, _texts(event["assumptions"])), control, index

    def _actions(self, event: Event) -> Iterator[Action]:
        kind, stem = event["do"], _place(event).replace(":", "@")
        self._files = {os.path.normpath(path): _typed(text, str) for path, text in event.get("files", {}).items()}
        if kind == "add":
            text = _typed(event["text"], str)
            file = self._in_its_file(event["origin"], text) or self._virtual_file(f"{stem}.lp", text)
            self.add(file, Section(_typed(event["part"], str), _texts(event["parameters"])))
        elif kind == "load":
            self.read(Path(event["path"]), Section())
        elif kind == "backend":
            part = f"{RESERVED}backend{self.unit_count}"
            self.add(self._virtual_file(f"{stem}.lp", _typed(event["text"], str)), Section(part))
            yield Ground([(part, ())], self.unit_count)
        elif kind == "ground":
            self._keep_results(event["calls"])
            yield Ground([(_typed(name, str), _texts(values)) for name, values in event["parts"]], self.unit_count)
        elif kind == "assign" and event["value"] in ("true", "false", "free", "released"):
            yield Assign(_typed(event["atom"], str), event["value"])
        elif kind == "solve":
            yield Solve(bool(event["cleanup"]))
        elif kind == "other" and event["fatal"]:
            raise DebuggerError(
                f"{_place(event)}: error: the application uses {event['what']}, which cannot be replayed."
            )
        elif kind == "other":
            self.program.remarks.append(
                f"{_place(event)}: {event['what']} cannot be replayed. The program is debugged without it."
            )
        else:
            raise ValueError(f"an event of the kind {str(kind)[:40]!r} is malformed")

    def _keep_results(self, calls: list[Any]) -> None:
        for name, arguments, values in calls:
            known = self.program.results.setdefault(_typed(name, str), {}).setdefault(
                _texts(arguments), [*_texts(values)]
            )
            remark = (
                f"@{name} gave different values for the same arguments. The replay uses the first, so it may differ."
            )
            if known != values and remark not in self.program.remarks:
                self.program.remarks.append(remark)

    def _virtual_file(self, name: str, text: str) -> SourceFile:
        stem, number = name.removesuffix(".lp"), 1
        while name in self._virtual:
            number += 1
            name = f"{stem}-{number}.lp"
        self._virtual.add(name)
        return SourceFile(VIRTUAL + name, name, text.replace("\r\n", "\n").replace("\r", "\n"))

    def _on_disk(self, path: str) -> Iterator[tuple[Path, str]]:
        """Where it was, or beside the recording."""
        for candidate in (Path(path), self._folder / _base_name(path)):
            with suppress(DebuggerError, ValueError):
                if candidate.is_absolute() and not path.startswith(("\\\\", "//")) and candidate.is_file():
                    yield candidate, read_text(candidate)[0]

    def _in_its_file(self, origin: Event | None, text: str) -> SourceFile | None:
        """The text, with blanks for all that stands before it in the file. None if the file no longer has it there."""
        for path, whole in self._on_disk(_typed(origin["path"], str)) if origin else ():
            assert origin
            start = SourceFile("", "", whole).line_span(origin["line"])[0] + origin["column"] - 1
            if whole.startswith(text, start):
                blanks = "\n" * (origin["line"] - 1) + " " * (origin["column"] - 1)
                return SourceFile(str(path), self._shown_name(path), blanks + text, stamp_of(path), whole)
        return None

    def _shown_name(self, path: Path) -> str:
        return path.relative_to(self._own_cwd).as_posix() if path.is_relative_to(self._own_cwd) else path.name

    def exists(self, path: Path) -> bool:
        return os.path.normpath(path) in self._files

    def fetch(self, path: Path) -> SourceFile:
        text = self._files[os.path.normpath(path)]
        for found, whole in self._on_disk(str(path)):
            if whole == text:
                return SourceFile(str(found), self._shown_name(found), text, stamp_of(found))
        return self._virtual_file(_base_name(str(path)), text)

    def script(self, language: str, script: Script, file: SourceFile, start: int) -> None:
        """What its functions returned is in the recording."""
