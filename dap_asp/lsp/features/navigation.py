"""Go to definition, and find references."""

import os
from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from lsprotocol import types

from dap_asp.language.loading import include_folders, included_by
from dap_asp.lsp.documents import Document
from dap_asp.lsp.features.symbols import Occurrence, Symbol, Variable, occurrences, symbol_at
from dap_asp.lsp.workspace import Workspace

_MOST_DEFINITIONS = 100
_MOST_REFERENCES = 5000


def under_cursor(workspace: Workspace, document: Document, position: types.Position) -> Occurrence | None:
    snapshot = workspace.snapshot(document)
    parsed = snapshot.parsed(document)
    return symbol_at(snapshot.analysis, parsed, document.offset(position)) if parsed else None


def in_all_programs(workspace: Workspace, document: Document, symbol: Symbol) -> Iterator[Occurrence]:
    """Yields each place once, although several programs, or the alternatives of a pool, may share it."""
    snapshots = [workspace.snapshot(document)] if isinstance(symbol, Variable) else workspace.snapshots(document)
    seen = set[tuple[str, int]]()
    for snapshot in snapshots:
        for one in occurrences(snapshot.analysis, symbol):
            if (one.file.path, one.start) not in seen:
                seen.add((one.file.path, one.start))
                yield one


def definitions(workspace: Workspace, document: Document, position: types.Position) -> list[types.Location]:
    """Of very many facts, it lists the first."""
    if (here := under_cursor(workspace, document, position)) is None:
        return _included_file(workspace, document, position)
    analysis = workspace.snapshot(document).analysis
    found = (one for one in occurrences(analysis, here.symbol) if one.is_definition and one.symbol == here.symbol)
    places = dict.fromkeys(one.place for one in islice(found, _MOST_DEFINITIONS))
    return list(map(workspace.location, places))


def _included_file(workspace: Workspace, document: Document, position: types.Position) -> list[types.Location]:
    snapshot, offset = workspace.snapshot(document), document.offset(position)
    if (parsed := snapshot.parsed(document)) is None:
        return []
    number = bisect_right(parsed.contents.starts, offset) - 1
    if (
        number < 0
        or offset > parsed.contents.ends[number]
        or not (include := included_by(parsed.contents.text(number)))
    ):
        return []
    folders = include_folders(Path(snapshot.membership.options.cwd), document.path.parent)
    paths = filter(workspace.files.exists, (Path(os.path.abspath(folder / include[0])) for folder in folders))
    top = types.Range(types.Position(0, 0), types.Position(0, 0))
    return [types.Location(workspace.uri_of(str(path)), top) for path in islice(paths, 1)]


def references(
    workspace: Workspace, document: Document, position: types.Position, with_definitions: bool
) -> list[types.Location]:
    if (here := under_cursor(workspace, document, position)) is None:
        return []
    found = list(islice(in_all_programs(workspace, document, here.symbol), _MOST_REFERENCES + 1))
    if len(found) > _MOST_REFERENCES and (with_definitions or not found[-1].is_definition):
        workspace.tell(f"Only the first {_MOST_REFERENCES:,} references are listed.")
    wanted = (one for one in found[:_MOST_REFERENCES] if with_definitions or not one.is_definition)
    return [workspace.location(one.place) for one in wanted]
