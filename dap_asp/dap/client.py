"""A client's conventions for paths, lines and columns, and what it can show."""

from __future__ import annotations

import os
import re
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from dap_asp.dap.messages import Body
from dap_asp.values.places import VIRTUAL, Place


class Client(NamedTuple):
    first_line: int = 1
    first_column: int = 1
    uses_uris: bool = False
    shows_progress: bool = False
    shows_types: bool = False
    takes_invalidated: bool = False

    @staticmethod
    def of(arguments: Mapping[str, Any]) -> Client:
        return Client(
            int(arguments.get("linesStartAt1", True)),
            int(arguments.get("columnsStartAt1", True)),
            arguments.get("pathFormat") == "uri",
            arguments.get("supportsProgressReporting", False),
            arguments.get("supportsVariableType", False),
            arguments.get("supportsInvalidatedEvent", False),
        )

    def path(self, name: str) -> str:
        return path_of_uri(name, os.name == "nt") if name.startswith("file:") else name

    def line(self, line: int) -> int:
        return line + 1 - self.first_line

    def column(self, column: int | None) -> int | None:
        return None if column is None else column + 1 - self.first_column

    def name_of(self, path: str) -> str:
        return Path(path).as_uri() if self.uses_uris and not path.startswith(VIRTUAL) else path

    def range_of(self, place: Place) -> Body:
        lines, columns = self.first_line - 1, self.first_column - 1
        return {
            "line": place.line + lines,
            "column": place.column + columns,
            "endLine": place.end_line + lines,
            "endColumn": place.end_column + columns,
        }

    def location(self, place: Place) -> Body:
        """As DAP's own messages have it. Given an end, editors would select the rule."""
        source: Body = {"name": Path(place.path).name, "path": self.name_of(place.path)}
        span = self.range_of(place)
        if place.path.startswith(VIRTUAL):
            source["sourceReference"] = reference_of(place.path)
        return {"source": source, "line": span["line"], "column": span["column"]}

    def flat_location(self, place: Place | None) -> Body:
        """As the asp/* requests have it."""
        if place is None:
            return {}
        reference = {"sourceReference": reference_of(place.path)} if place.path.startswith(VIRTUAL) else {}
        return {"path": self.name_of(place.path), **reference, **self.range_of(place)}

    def flattened(self, fields: Body) -> Body:
        """With its `place` spread out."""
        place = fields.pop("place")
        return {**fields, **self.flat_location(place)}


def reference_of(path: str) -> int:
    """For a text that is in no file. It is the same in every run, so that breakpoints in it stay."""
    return zlib.crc32(path.encode("utf-8", "replace")) % (1 << 30) + 1


def path_of_uri(uri: str, is_windows: bool) -> str:
    """The standard library misreads a drive whose colon is escaped, as VS Code writes it."""
    parts = urlsplit(uri)
    host, path = unquote(parts.netloc), unquote(parts.path, errors="surrogateescape")
    if host not in ("", "localhost"):
        path = host + path if is_windows and re.fullmatch(r"[A-Za-z]:", host) else f"//{host}{path}"
    return re.sub(r"^/(?=[A-Za-z]:)", "", path).replace("/", "\\") if is_windows else path
