"""The files for a recording's texts: those on disk if they are unchanged, and otherwise read-only ones."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from os.path import getmtime
from pathlib import Path, PureWindowsPath

from dap_asp.language.files.decoding import read_text
from dap_asp.language.files.excerpts import lines_at
from dap_asp.language.files.python_literals import literal_around, literal_at
from dap_asp.language.files.source_files import SourceFile, stamp_of
from dap_asp.language.syntax.tokens import STRING
from dap_asp.values.errors import DebuggerError
from dap_asp.values.places import VIRTUAL

_STRING_OR_RETURN = re.compile(rf"({STRING})|\r")


def base_name(path: str) -> str:
    """The recording may be from another system."""
    return PureWindowsPath(path).name


class RecordedFiles:
    def __init__(self, recording: Path, cwd: Path) -> None:
        """Names are shown relative to `cwd`."""
        self.changed: set[str] = set()  # the names of the files whose recorded text has been edited since
        self._folder, self._recorded_at, self._cwd = recording.parent, recording.stat().st_mtime, cwd
        self._read: dict[Path, SourceFile | None] = {}
        self._uses = Counter[str]()
        self._virtual: set[str] = set()

    def virtual(self, name: str, text: str) -> SourceFile:
        unique = name
        while unique in self._virtual:
            self._uses[name] += 1
            unique = f"{name.removesuffix('.lp')}-{self._uses[name] + 1}.lp"
        self._virtual.add(unique)
        if "\r" in text:  # for clingo it is a blank, and ends no line
            text = _STRING_OR_RETURN.sub(lambda found: found[1] or " ", text.replace("\r\n", "\n"))
        return SourceFile(VIRTUAL + unique, unique, text)

    def file(self, path: str, text: str) -> SourceFile:
        for whole in self._on_disk(path):
            if whole.text == text:
                return SourceFile(whole.path, whole.name, text, stamp_of(whole.path))
        self._note_change(path)
        return self.virtual(base_name(path), text)

    def part(self, path: str, line: int, column: int, text: str) -> SourceFile | None:
        """None if the file no longer has the text there. Version 1 has a literal's text there, and not its quote."""
        for whole in self._on_disk(path):
            start = whole.line_span(line)[0] + column - 1
            found: SourceFile | None = literal_at(whole, start, text)
            if not found:
                is_python = path.lower().endswith(".py")
                found = literal_around(whole, start, text) if is_python else lines_at(whole, start, text)
            if found:
                return found
        self._note_change(path)
        return None

    def _note_change(self, path: str) -> None:
        """A file that is older than the recording was rewritten by the application itself."""
        with suppress(OSError):
            self.changed.update(one.name for one in self._on_disk(path) if getmtime(one.path) > self._recorded_at)

    def _on_disk(self, path: str) -> Iterator[SourceFile]:
        """Where it was, or beside the recording."""
        for candidate in () if path.startswith(("\\\\", "//")) else (Path(path), self._folder / base_name(path)):
            if candidate not in self._read:
                self._read[candidate] = self._file_at(candidate)
            if whole := self._read[candidate]:
                yield whole

    def _file_at(self, path: Path) -> SourceFile | None:
        with suppress(DebuggerError, ValueError):
            if path.is_absolute() and path.is_file():
                name = path.relative_to(self._cwd).as_posix() if path.is_relative_to(self._cwd) else path.name
                stamp = stamp_of(path)
                return SourceFile(str(path), name, read_text(path)[0], stamp)
        return None
