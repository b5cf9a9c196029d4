"""What is known about the open files and their programs. Only one thread uses it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path

from lsprotocol import types

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.parsed_files import ParsedFile
from dap_asp.language.lints.reviewing import findings_of_reading, with_nearby_inputs
from dap_asp.language.tolerant.programs import read_program
from dap_asp.lsp.documents import Document
from dap_asp.lsp.files import EditorFiles
from dap_asp.lsp.programs import Membership, Programs
from dap_asp.values.errors import DebuggerError
from dap_asp.values.findings import Finding
from dap_asp.values.options import Options
from dap_asp.values.places import Place


class Snapshot:
    """One program as its files were at some time."""

    def __init__(self, membership: Membership, files: EditorFiles) -> None:
        self.membership = membership
        self._reading = read_program(membership.options, files, membership.is_whole)
        self.analysis: Analysis = self._reading.analysis

    @cached_property
    def findings(self) -> list[Finding]:
        options, is_whole = self.membership
        return findings_of_reading(self._reading if is_whole else with_nearby_inputs(self._reading, options.cwd))

    def parsed(self, document: Document) -> ParsedFile | None:
        """Returns None while a large file is being read."""
        return next((one for one in self.analysis.files if one.file is document.file), None)

    def findings_in(self, document: Document) -> list[Finding]:
        return [one for one in self.findings if one.place.path == document.file.path]


class Workspace:
    def __init__(self, on_ready: Callable[[], None], tell: Callable[[str], None]) -> None:
        """`tell` shows the user a message."""
        self.files = EditorFiles(on_ready)
        self.programs = Programs(self.files)
        self.tell = tell
        self._snapshots: dict[str, Snapshot] = {}  # It has the latest one for each open document.

    def update(self, documents: Sequence[Document]) -> None:
        self.files.documents = documents
        closed = self._snapshots.keys() - {one.uri for one in documents}
        if closed:
            self._snapshots = {uri: one for uri, one in self._snapshots.items() if uri not in closed}
            self.files.forget_all_but(
                {one.file.path for each in self._snapshots.values() for one in each.analysis.files}
            )

    def snapshot(self, document: Document) -> Snapshot:
        """Returns the likeliest program of the document."""
        self._snapshots[document.uri] = found = next(self.snapshots(document))
        return found

    def snapshots(self, document: Document) -> Iterator[Snapshot]:
        """Yields each program that has the document, and at least one."""
        has_any = False
        for membership in self.programs.of(document.path):
            try:
                snapshot = self._read(membership)
            except DebuggerError:  # One of its other files cannot be read, which a launch explains.
                continue
            if snapshot.parsed(document) or snapshot.analysis.circumstances.has_unread_files:
                has_any = True
                yield snapshot
        if not has_any:
            yield self._read(Membership(Options([document.path], self.programs.cwd_of(document.path)), False))

    def _read(self, membership: Membership) -> Snapshot:
        for snapshot in self._snapshots.values():
            analysis = snapshot.analysis
            is_complete = snapshot.membership == membership and not analysis.circumstances.has_unread_files
            if is_complete and all(self.files.is_current(one.file) for one in analysis.files):
                return snapshot
        return Snapshot(membership, self.files)

    def forget_findings(self) -> None:
        """Files outside of a program may have changed, and those can be its input."""
        for snapshot in self._snapshots.values():
            vars(snapshot).pop("findings", None)

    def uri_of(self, path: str) -> str:
        document = self.files.document_at(Path(path))
        return document.uri if document else Path(path).as_uri()

    def location(self, place: Place) -> types.Location:
        return types.Location(self.uri_of(place.path), range_of(place))


def range_of(place: Place) -> types.Range:
    start = types.Position(place.line - 1, place.column - 1)
    return types.Range(start, types.Position(place.end_line - 1, place.end_column - 1))
