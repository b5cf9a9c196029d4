"""Writes edits to the user's files, which keep their encoding and their line ends."""

import errno
import os
import re
import stat
from collections.abc import Sequence
from pathlib import Path

from dap_asp.language.files.decoding import codec_and_mark
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.program import Program
from dap_asp.values.errors import DebuggerError
from dap_asp.values.results import Edit

_LINE_END = re.compile(r"\r\n|\r|\n")


def apply_edits(source: Program, edits: Sequence[Edit]) -> None:
    """Nothing is written unless all files are as they were read, and may be written."""
    files = [file for file in source.files if any(edit.place.path == file.path for edit in edits)]
    contents = {file.path: _edited(file, [one for one in edits if one.place.path == file.path]) for file in files}
    for path, data in contents.items():
        _overwrite(path, data)


def _overwrite(path: str, data: bytes) -> None:
    """The file is written in place, since a new one would lose its links, its owner and its permissions."""
    try:
        with open(path, "r+b", buffering=0) as stream:
            old = stream.read()
            try:
                # Growing it first finds a full disk while the old text is still whole.
                if len(data) > len(old) and stream.write(data[len(old) :]) < len(data) - len(old):
                    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            except OSError:
                stream.truncate(len(old))
                raise
            stream.seek(0)
            stream.write(data)
            stream.truncate()
    except OSError as error:
        raise DebuggerError(f"{path} cannot be written: {error.strerror}.") from None


def _edited(file: SourceFile, edits: list[Edit]) -> bytes:
    if not Path(file.path).is_file():
        raise DebuggerError(f"{file.name} is not a file, so it cannot be changed.")
    if not os.access(file.path, os.W_OK) or not os.stat(file.path).st_mode & (
        stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
    ):
        raise DebuggerError(f"{file.name} is read-only, so the repair was not written.")
    if file.has_changed():
        raise DebuggerError(f"{file.name} has changed since it was read. Restart, and ask for repairs again.")
    data = Path(file.path).read_bytes()
    codec, mark = codec_and_mark(data)
    text = data[len(mark) :].decode(codec)
    whole = SourceFile("", "", _LINE_END.sub("\n", text))  # of a Python file, `file` has only one string
    line_ends = list(_LINE_END.finditer(text))
    starts, newline = [0, *(found.end() for found in line_ends)], line_ends[0][0] if line_ends else "\n"

    def offset(line: int, column: int) -> int:
        return starts[line - 1] + whole.offset(line, column) - whole.line_span(line)[0]

    for place, new in sorted(edits, reverse=True):
        start, end = offset(place.line, place.column), offset(place.end_line, place.end_column)
        text = text[:start] + new.replace("\n", newline) + text[end:]
    return mark + text.encode(codec)
