"""Gives the reader the editor's texts in place of the saved ones, and keeps what has not changed."""

import os
from collections.abc import Callable, Collection
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from dap_asp.language.contents import Section
from dap_asp.language.files.decoding import read_text
from dap_asp.language.files.source_files import SourceFile, Stamp, identity, stamp_of
from dap_asp.language.tolerant.files import TolerantFile
from dap_asp.language.tolerant.programs import Files, Source
from dap_asp.lsp.documents import Document
from dap_asp.values.options import Options

LARGE = 200_000  # A file with more characters is read in the background.
_Key = tuple[str, Section, str]


class EditorFiles(Files):
    most_statements = 2000

    def __init__(self, on_ready: Callable[[], None]) -> None:
        """`on_ready` is called in another thread when a large file has been read."""
        self.documents: Collection[Document] = ()
        self._on_ready = on_ready
        self._background = ThreadPoolExecutor(1, "large files")
        self._saved: dict[Path, tuple[Stamp, Source]] = {}
        self._read: dict[_Key, tuple[SourceFile, Future[TolerantFile | None]]] = {}

    def document_at(self, path: Path) -> Document | None:
        """The editor may spell the path in another way, or reach the file through a link."""
        if exact := next((one for one in self.documents if one.path == path), None):
            return exact
        wanted = identity(path)
        return next((one for one in self.documents if identity(one.path) == wanted), None)

    def exists(self, path: Path) -> bool:
        """Merely opening a file must not make Windows log in to a server that the file names."""
        if path.drive.startswith("\\\\") and all(
            one.path.drive.lower() != path.drive.lower() for one in self.documents
        ):
            return False
        return os.path.isfile(path) or self.document_at(path) is not None

    def source(self, path: Path, options: Options) -> Source:
        if document := self.document_at(path):
            return Source(document.file, [])
        stamp = stamp_of(path)
        if path not in self._saved or self._saved[path][0] != stamp:
            text, remarks = read_text(path)
            self._saved[path] = stamp, Source(SourceFile(str(path), path.name, text), remarks)
        return self._saved[path][1]

    def is_current(self, file: SourceFile) -> bool:
        path = Path(file.path)
        if document := self.document_at(path):
            return document.file is file
        return path in self._saved and self._saved[path][1].file is file and self._saved[path][0] == stamp_of(path)

    def read(self, file: SourceFile, section: Section, dialect: str) -> TolerantFile | None:
        key = file.path, section, dialect
        old_file, future = self._read.get(key, (None, Future()))
        if old_file is not file:
            future.cancel()
            if len(file.text) > LARGE:
                future = self._background.submit(self._prepared, file, section, dialect)
                future.add_done_callback(lambda done: None if done.cancelled() else self._on_ready())
            else:
                future = Future()
                future.set_result(super().read(file, section, dialect))
            self._read[key] = file, future
        return future.result() if future.done() else None

    def _prepared(self, file: SourceFile, section: Section, dialect: str) -> TolerantFile | None:
        """Does all the work that grows with the size of the file."""
        read = super().read(file, section, dialect)
        if read and dialect == "clingo":
            _ = read.parsed.unexamined_words, file.line_count
        return read

    def forget_all_but(self, paths: Collection[str]) -> None:
        self._saved = {path: one for path, one in self._saved.items() if str(path) in paths}
        self._read = {key: one for key, one in self._read.items() if key[0] in paths or not one[1].done()}
