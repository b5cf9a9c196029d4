"""Finds the programs that a file belongs to: those that the editor names, and those that include it."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from pydantic import BaseModel, Field, ValidationError

from dap_asp.language.analysis.nearby import programs_in
from dap_asp.language.files.decoding import read_text
from dap_asp.language.files.source_files import Stamp, identity, stamp_of
from dap_asp.language.loading import consts_of, include_folders, included_by
from dap_asp.language.syntax.tokens import STRING, without_comments
from dap_asp.language.tolerant.programs import check_dialect
from dap_asp.lsp.files import LARGE, EditorFiles
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options

_INCLUDE = re.compile(rf"#include\s*{STRING}\s*\.")
_MOST_PROGRAMS = 10


class _Launch(BaseModel):
    """These are the launch arguments that matter to the text. All others are ignored."""

    program: str | list[str]
    cwd: str | None = None
    consts: dict[str, str | int] = {}
    dialect: str | None = None
    maxint: int | None = None
    clingo_args: list[str] = Field([], alias="clingoArgs")
    preferred_for: list[str] = Field([], alias="preferredFor")


class _Settings(BaseModel):
    programs: list[_Launch] = []


class Membership(NamedTuple):
    options: Options
    is_whole: bool


class Programs:
    def __init__(self, files: EditorFiles) -> None:
        self._files = files
        self.folders: Sequence[Path] = ()  # These are the roots of the workspace.
        self._named: list[tuple[Options, list[Path]]] = []

    def configure(self, settings: object) -> None:
        """Raises `DebuggerError` for what is wrong, after it has taken the programs that are right."""
        try:
            launches = _Settings.model_validate(settings or {}).programs
        except ValidationError as error:
            first = error.errors()[0]
            raise DebuggerError(f"The setting {'.'.join(map(str, first['loc']))} is wrong. {first['msg']}.") from None
        self._named, mistakes = [], []
        for launch in launches:
            try:
                options = self._options(launch)
                self._named.append((options, list(map(options.path, launch.preferred_for))))
            except DebuggerError as error:
                mistakes.append(f"The program {launch.program} is left out. {error}")
        if mistakes:
            raise DebuggerError(" ".join(mistakes))

    def _options(self, launch: _Launch) -> Options:
        cwd = Path(self.folders[0] if self.folders else os.getcwd(), launch.cwd or "")
        options = Options(
            [launch.program] if isinstance(launch.program, str) else launch.program,
            cwd,
            launch.consts,
            dialect=launch.dialect,
            maxint=launch.maxint,
            clingo_args=launch.clingo_args,
        )
        check_dialect(options)
        consts_of(options)
        return options

    def of(self, path: Path) -> list[Membership]:
        """The first one is the likeliest. A file that is in no program is one by itself."""
        roots = self._roots(path)
        wanted = {identity(one) for one in (path, *roots)}
        named = []
        for options, preferred in self._named:
            paths = [Path(os.path.abspath(options.path(name))) for name in options.files]
            if all(map(self._files.exists, paths)) and not wanted.isdisjoint(map(identity, paths)):
                named.append((wanted.isdisjoint(map(identity, preferred)), Membership(options, True)))
        found = [one for _, one in sorted(named, key=lambda pair: pair[0])]
        return [*found, *(Membership(Options([root], self.cwd_of(root)), False) for root in roots)][:_MOST_PROGRAMS]

    def cwd_of(self, path: Path) -> Path:
        return next((folder for folder in self.folders if path.is_relative_to(folder)), path.parent)

    def _roots(self, path: Path) -> list[Path]:
        """Returns the files that include it, directly or not, and that nothing includes in turn."""
        roots, seen, remaining = list[Path](), {identity(path)}, [path]
        while remaining and len(roots) < _MOST_PROGRAMS:
            current = remaining.pop(0)
            includers = list(self._includers(current))
            roots += [] if includers else [current]
            remaining += [one for one in includers if identity(one) not in seen]
            seen.update(map(identity, includers))
        return roots or [path]

    def _includers(self, path: Path) -> Iterator[Path]:
        """It looks at the open files, and at those in the same folder and in the one above."""
        opened = {one.path: _names_in(one.file.text) for one in self._files.documents if len(one.file.text) <= LARGE}
        nearby = [*programs_in(path.parent), *programs_in(path.parent.parent)]
        for candidate in dict.fromkeys([*opened, *nearby]):
            names = opened[candidate] if candidate in opened else _saved_names(candidate, stamp_of(candidate))
            for name in (one for one in names if Path(one).name.lower() == path.name.lower()):
                places = (folder / name for folder in include_folders(self.cwd_of(candidate), candidate.parent))
                included = next(filter(self._files.exists, places), None)
                if included and identity(included) == identity(path) != identity(candidate):
                    yield candidate
                    break


def _names_in(text: str) -> list[str]:
    statements = _INCLUDE.findall(without_comments(text)) if "#include" in text else []
    return [include[0] for include in map(included_by, statements) if include]


@lru_cache(maxsize=2000)
def _saved_names(path: Path, stamp: Stamp) -> list[str]:
    with suppress(DebuggerError):
        if stamp and stamp[1] <= LARGE:
            return _names_in(read_text(path)[0])
    return []
