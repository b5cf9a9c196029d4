"""Turns the events of one recorded Control into a program and its log."""

import os
from pathlib import Path
from typing import Any

from dap_asp.language.contents import BASE, Section
from dap_asp.language.files.source_files import SourceFile, identity
from dap_asp.language.loaded_files import LoadedFile
from dap_asp.language.loading import Loader
from dap_asp.language.log import Action, Assign, Fail, Ground, Solve
from dap_asp.language.program import Program, Script
from dap_asp.language.recordings.events import Event, place_of, texts, texts_by_name, typed
from dap_asp.language.recordings.odd_names import writable_rules, writable_term
from dap_asp.language.recordings.recorded_files import RecordedFiles
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options


def failure_of(event: Event) -> str:
    return f"{place_of(event)}: error: {event['what']} failed with {typed(event['error'], str).removesuffix('.')}."


class Replay(Loader):
    def __init__(self, program: Program, options: Options, recording: Path, cwd: Path) -> None:
        """`cwd` is where the application was started."""
        super().__init__(program, options)
        self._sources, self._first_cwd = RecordedFiles(recording, self.cwd), cwd
        self._files: dict[str, str] = {}  # those of the event at hand
        self._section = BASE  # where the last text ended, and so where a builder goes on
        self._log: list[Action] = []
        self._remarks: dict[str, None] = {}

    def take(self, event: Event) -> None:
        kind = event["do"]
        if kind in ("add", "load"):
            self._take_text(event)
        elif kind == "backend":
            part = f"{RESERVED}backend{self.unit_count}"
            text = writable_rules(typed(event["text"], str), self._misread_names())
            self.add(self._virtual_file(event, text), Section(part))
            self._log.append(Ground([(part, ())], self.unit_count))
        elif kind == "ground":
            self._keep_results(event["calls"])
            parts = [(typed(name, str), self._values(values)) for name, values in event["parts"]]
            self._log.append(Ground(parts, self.unit_count))
        elif kind == "assign" and event["value"] in ("true", "false", "free", "released"):
            self._log.append(Assign(typed(event["atom"], str), event["value"]))
        elif kind == "solve":
            self._log.append(Solve(bool(event["cleanup"])))
        elif kind == "failed" and event["by_clingo"]:
            self._log.append(Fail(failure_of(event)))
        elif kind == "failed":
            raise DebuggerError(f"{failure_of(event)} What clingo made of the rest cannot be replayed.")
        elif kind == "other" and event["fatal"]:
            raise DebuggerError(
                f"{place_of(event)}: error: the application uses {event['what']}, which cannot be replayed."
            )
        elif kind == "other":
            self._leave_out(place_of(event), event["what"])
        else:
            raise ValueError(f"an event of the kind {str(kind)[:40]!r} is malformed")

    def take_last_solve(self, event: Event) -> None:
        for one in event["without"]:
            self._leave_out(place_of(one), one["what"])
        if event.get("by_default") and self.includes_incmode:
            raise DebuggerError(
                f"{place_of(event)}: error: the application leaves the loop of #include <incmode> to clingo, "
                "which cannot be replayed. Debug the program's files themselves."
            )

    def assumptions(self, solve: Event) -> tuple[str, ...]:
        names = self._misread_names()
        return tuple(writable_rules(literal, names) for literal in texts(solve["assumptions"]))

    def end(self) -> Program:
        if not any(isinstance(action, Ground) for action in self._log):
            self.add(self._sources.virtual("empty.lp", ""))
            self._log.insert(0, Ground([], self.unit_count))
        self.program.remarks += self._remarks
        self.program.remarks += [
            f"{name} has changed, but the recording still has the old text. Record the application again."
            for name in sorted(self._sources.changed)
        ]
        return self.finish(self._log)

    def _leave_out(self, place: str, what: str) -> None:
        self._remarks[f"{place}: {what} cannot be replayed. The program is debugged without it."] = None

    def _misread_names(self) -> set[str]:
        """In a text, a constant would be replaced. In a symbol from Python, it is not."""
        return {*self.program.odd_names, *self.program.consts, *self.program.const_statements}

    def _values(self, values: object) -> tuple[str, ...]:
        names = self._misread_names() if values else set()
        return tuple(writable_term(value, names) for value in texts(values))

    def _take_text(self, event: Event) -> None:
        self.cwd = Path(typed(event["cwd"], str)) if "cwd" in event else self._first_cwd
        self._files = {os.path.normpath(path): text for path, text in texts_by_name(event.get("files", {})).items()}
        before = self.unit_count
        if event["do"] == "add":
            self.named = set()
            part = event["part"]
            section = self._section if part is None else Section(typed(part, str), texts(event["parameters"]))
            self.add(self._file_of_text(event), section)
        else:
            paths = list(map(Path, texts(event["paths"])))
            self.named = set(map(identity, paths))
            for path in paths:
                self.read(path, BASE)
        # clingo skips a file that it has read only within one call, so later events must not find these by their paths.
        loaded_files: list[LoadedFile] = [self._loaded_files.popitem()[1] for _ in range(self.unit_count - before)]
        self._loaded_files.update((loaded, loaded) for loaded in reversed(loaded_files))
        self._section = loaded_files[-1].sections[-1][1]  # of several files, clingo reads the first one last

    def _file_of_text(self, event: Event) -> SourceFile:
        text, origin = typed(event["text"], str), event["origin"]
        if origin:
            place = typed(origin["path"], str), typed(origin["line"], int), typed(origin["column"], int)
            if file := self._sources.part(*place, text):
                return file
        return self._virtual_file(event, text)

    def _virtual_file(self, event: Event, text: str) -> SourceFile:
        return self._sources.virtual(f"{place_of(event).replace(':', '@')}.lp", text)

    def _keep_results(self, calls: list[Any]) -> None:
        for name, arguments, values in calls:
            results = self.program.results.setdefault(typed(name, str), {})
            if results.setdefault(texts(arguments), list(texts(values))) != values:
                remark = f"@{name} gave different values for the same arguments. The replay uses the first"
                self._remarks[f"{remark}, so it may differ."] = None

    def exists(self, path: Path) -> bool:
        return os.path.normpath(path) in self._files

    def fetch(self, path: Path) -> SourceFile:
        return self._sources.file(str(path), self._files[os.path.normpath(path)])

    def script(self, language: str, script: Script, file: SourceFile, start: int) -> None:
        """What its functions returned is in the recording, unless clingo ran them without Python."""
        if language == "lua":
            self._leave_out(str(script.place), "a script in Lua")
