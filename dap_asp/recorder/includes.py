"""Copies the files that clingo reads, at the moment it does: an application may overwrite them afterwards."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*"|%\*|%[^\n]*|#![^\n]*|#script\b|#include\b|<')
_IN_BLOCK_COMMENT = re.compile(r"%\*|\*%|%[^\n]*")
_SCRIPT_END = re.compile(r"#end\s*\.")


def read(path: str) -> str:
    # Opened by its descriptor, so that the file does not count as one that the application has opened.
    with open(os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0)), "rb") as stream:
        return stream.read().decode("utf-8-sig", "replace").replace("\r\n", "\n")


def with_includes(text: str, folder: str, found: dict[str, str]) -> dict[str, str]:
    """Adds the files that the text includes, by their paths."""
    library = [one for one in os.environ.get("CLINGOPATH", "").split(os.pathsep) if one]
    for name in _included_names(text) if "#include" in text else ():
        paths = (os.path.abspath(os.path.join(one, name)) for one in (".", folder, *library))
        path = next(filter(os.path.isfile, paths), None)
        if path and path not in found:
            found[path] = read(path)
            with_includes(found[path], os.path.dirname(path), found)
    return found


def _included_names(text: str) -> Iterator[str]:
    position, previous = 0, ""
    while found := _TOKEN.search(text, position):
        token, position = found[0], found.end()
        if token == "%*":
            position = _comment_end(text, found.start())
        elif token == "#script":
            end = _SCRIPT_END.search(text, position)
            position = end.end() if end else len(text)
        elif not token.startswith(("%", "#!")):
            if previous == "#include" and token.startswith('"'):
                yield re.sub(r"\\(.)", r"\1", token[1:-1])
            previous = token


def _comment_end(text: str, start: int) -> int:
    depth = 0
    for found in _IN_BLOCK_COMMENT.finditer(text, start):
        depth += {"%*": 1, "*%": -1}.get(found[0], 0)
        if depth == 0:
            return found.end()
    return len(text)
