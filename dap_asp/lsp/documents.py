"""The texts that are open in the editor."""

import os
import re
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import quote

from lsprotocol import types
from pygls.uris import to_fs_path

from dap_asp.language.files.source_files import SourceFile

_LINE_END = re.compile(r"\r\n?|\n")
_UNENCODABLE = re.compile("[\0\ud800-\udfff]")  # clingo cannot be given these. Each counts as one UTF-16 unit.


@dataclass(frozen=True)
class Document:
    """A change makes a new one, so a thread can go on with the old one. Its lines end in a line feed."""

    uri: str
    version: int
    file: SourceFile
    line_end: str  # It is the one that the editor uses.

    @staticmethod
    def opened(item: types.TextDocumentItem) -> "Document":
        path, found = path_of(item.uri), _LINE_END.search(item.text)
        file = SourceFile(str(path), path.name, _plain(item.text))
        return Document(item.uri, item.version, file, found[0] if found else "\n")

    @property
    def path(self) -> Path:
        return Path(self.file.path)

    def changed(self, params: types.DidChangeTextDocumentParams) -> "Document":
        text = self.file.text_as_read
        for change in params.content_changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                start, end = sorted(_offset(text, one) for one in (change.range.start, change.range.end))
                text = text[:start] + _plain(change.text) + text[end:]
            else:
                text = _plain(change.text)
        return replace(
            self, version=params.text_document.version, file=SourceFile(self.file.path, self.file.name, text)
        )

    def offset(self, position: types.Position) -> int:
        return self.file.offset(position.line + 1, position.character + 1)


def path_of(uri: str) -> Path:
    """A text that is in no file gets a path in a folder that does not exist."""
    path = to_fs_path(uri)
    return Path(os.path.abspath(path or os.path.join(os.sep, "(unsaved)", "(unsaved)", quote(uri, safe=""))))


def _plain(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() and "\0" not in text else _UNENCODABLE.sub("\ufffd", text)


def _offset(text: str, position: types.Position) -> int:
    """Only the lines before the position are counted, so a change near the top of a large file is quick."""
    *before, rest = text.split("\n", position.line)
    if len(before) < position.line:
        return len(text)
    line = rest[: position.character].partition("\n")[0]
    return len(text) - len(rest) + len(line.encode("utf-16-le")[: 2 * position.character].decode("utf-16-le", "ignore"))
