"""Reads the files of a program with all that they include, and collects their errors."""

import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from dap_asp.language.analysis.analysis import Analysis, Circumstances
from dap_asp.language.analysis.parsed_files import ParsedFile
from dap_asp.language.contents import BASE, Section
from dap_asp.language.dialect import BY_SUFFIX, DIALECTS
from dap_asp.language.files.decoding import decode, read_text
from dap_asp.language.files.source_files import SourceFile, identity
from dap_asp.language.loading import consts_of, encoding_warning, ignores_heuristics, include_folders, missing_include
from dap_asp.language.other_systems import is_temporal
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.tolerant.files import Include, TolerantFile
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options
from dap_asp.values.places import Problem


class Reading(NamedTuple):
    analysis: Analysis
    problems: list[Problem]

    def with_inputs(self, inputs: Collection[Signature]) -> "Reading":
        """Returns the reading for the case that other files define these predicates."""
        circumstances = replace(self.analysis.circumstances, inputs=inputs)
        return self._replace(analysis=Analysis(self.analysis.files, circumstances))


class Source(NamedTuple):
    file: SourceFile
    remarks: list[str]  # They say what is unusual about the way it is saved.


class Files:
    """This class reads from the disk. An editor's subclass also has unsaved texts, and keeps what it has read."""

    most_statements = 20_000  # The lints look at this many of a file, besides its plain facts.

    def exists(self, path: Path) -> bool:
        return os.path.isfile(path)

    def source(self, path: Path, options: Options) -> Source:
        piped = {Path(os.path.abspath(options.path(name))): data for name, data in options.contents.items()}
        text, remarks = decode(piped[path], path.name) if path in piped else read_text(path)
        cwd = Path(os.path.abspath(options.cwd))
        name = path.relative_to(cwd).as_posix() if path.is_relative_to(cwd) else str(path)
        return Source(SourceFile(str(path), name, text), remarks)

    def read(self, file: SourceFile, section: Section, dialect: str) -> TolerantFile | None:
        """A subclass may return None for a file that is not ready yet."""
        if dialect == "clingo":
            return TolerantFile(file, section, self.most_statements)
        from dap_asp.language.tolerant.dialects import DialectFile  # late, for start-up time

        return DialectFile(file, section, self.most_statements, dialect)


def check_dialect(options: Options) -> None:
    if options.dialect not in (None, *DIALECTS):
        raise DebuggerError(
            f"There is no dialect `{options.dialect}`. {named('dialect')} can be {', '.join(DIALECTS)}."
        )


def read_program(options: Options, files: Files | None = None, is_whole: bool = True) -> Reading:
    """Raises `DebuggerError` only if an option is wrong, or a file that it names cannot be read at all."""
    check_dialect(options)
    files = files or Files()
    reader = _Reader(options, files, options.dialect or "clingo")
    named = {BY_SUFFIX.get(Path(name).suffix.lower()) for name in options.files} - {None}
    if not options.dialect and named and reader.error_count:
        other = _Reader(options, files, "hex" if "hex" in named else "dlv")
        reader = other if other.error_count <= reader.error_count else reader
    return reader.reading(is_whole)


class _Reader:
    def __init__(self, options: Options, files: Files, dialect: str) -> None:
        self._options, self._files, self._dialect = options, files, dialect
        self._cwd = Path(os.path.abspath(options.cwd))
        self._read: list[TolerantFile] = []
        self._problems: list[Problem] = []
        self._has_unread_files = False
        paths = [Path(os.path.abspath(options.path(name))) for name in options.files]
        unique = {identity(path): path for path in reversed(paths)}
        self._seen = set(unique)
        for path in dict.fromkeys(path for path in paths if path in unique.values()):
            self._add(path, BASE)

    @property
    def error_count(self) -> int:
        return sum(file.error_count for file in self._read)

    def _add(self, path: Path, section: Section) -> None:
        source, remarks = self._files.source(path, self._options)
        if (file := self._files.read(source, section, self._dialect)) is None:
            self._has_unread_files = True
            return
        self._read.append(file)
        self._problems += [encoding_warning(source, remarks)] if remarks else []
        self._problems += file.problems
        for include in file.includes:
            try:
                self._include(include, path.parent)
            except DebuggerError as error:
                span = file.contents.starts[include.statement], file.contents.ends[include.statement]
                self._problems.append(source.problem(*span, str(error), "error", "missing-include"))
                self._has_unread_files = True

    def _include(self, include: Include, own_folder: Path) -> None:
        folders = include_folders(self._cwd, own_folder)
        candidates = (Path(os.path.abspath(folder / include.name)) for folder in folders)
        if (path := next(filter(self._files.exists, candidates), None)) is None:
            raise DebuggerError(missing_include(include.name, folders))
        if identity(path) not in self._seen:
            self._seen.add(identity(path))
            self._add(path, include.section)

    def reading(self, is_whole: bool) -> Reading:
        options, consts = self._options, consts_of(self._options)
        parsed, problems = self._parsed(consts, is_whole)
        parts = (section.name for file in self._read for _, section in file.contents.sections)
        circumstances = Circumstances(
            consts=consts,
            dialect=self._dialect,
            ignores_heuristics=is_whole and ignores_heuristics(options),
            is_whole=is_whole,
            has_unread_files=self._has_unread_files or is_temporal(parts),  # telingo adds rules of its own.
        )
        return Reading(Analysis(parsed, circumstances), [*self._problems, *problems])

    def _parsed(self, consts: dict[str, str], is_whole: bool) -> tuple[list[ParsedFile], list[Problem]]:
        if self._dialect == "clingo":
            return [file.parsed for file in self._read], []
        from dap_asp.language.tolerant.dialects import DialectFile, translated  # late, for start-up time

        files = [file for file in self._read if isinstance(file, DialectFile)]
        return translated(files, self._dialect, consts, self._options.maxint, is_whole and not self._has_unread_files)
