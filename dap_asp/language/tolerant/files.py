"""Reads one file to its end, whatever errors it has."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from dap_asp.language.analysis.parsed_files import ParsedFile
from dap_asp.language.contents import Contents, FactRun, Section
from dap_asp.language.families import Families
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.loading import included_by, overflows
from dap_asp.language.syntax.parser import parse
from dap_asp.language.syntax.recovery import recovered
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.tree import Directive, Statement
from dap_asp.values.errors import SourceError
from dap_asp.values.places import Problem

_MOST_TREES_KEPT = 5000
_MOST_ERRORS = 100
_BAD_INCLUDE = 'write an #include as `#include "file.lp".`, with the name in double quotes and a final period.'


class Include(NamedTuple):
    name: str
    statement: int
    section: Section


class TolerantFile:
    """This class reads clingo's language. It does not depend on the program's other files, and so can be kept."""

    def __init__(self, file: SourceFile, section: Section, most_statements: int) -> None:
        """Beyond that many statements that are no plain facts, it only checks the syntax."""
        self.file, scanner = file, self._scanned(file)
        self.most_statements = most_statements
        self.contents = Contents(file, scanner.starts, scanner.ends, [(0, section)])
        self.contents.fact_runs += _fact_runs(scanner.facts)
        self.problems: list[Problem] = [*scanner.errors, *scanner.warnings]
        self.includes: list[Include] = []
        self._families = Families()
        for count, statement in enumerate(self.contents.outside_fact_runs()):
            if statement in scanner.unreadable:
                self._recover(statement)
                continue
            try:
                self._read(statement, is_kept=count < most_statements)
            except SourceError as error:
                self.fail(statement, error)
                self._recover(statement)

    @cached_property
    def parsed(self) -> ParsedFile:
        return ParsedFile(self.contents, self.most_statements)

    @property
    def error_count(self) -> int:
        return len(self.contents.broken)

    def _scanned(self, file: SourceFile) -> Scanner:
        return Scanner(file).scan()

    def fail(self, statement: int, error: SourceError) -> None:
        """A period inside a statement, as in `p(1.5).`, splits it. Only the first half is reported."""
        contents = self.contents
        is_rest = statement - 1 in contents.broken and contents.ends[statement - 1] == contents.starts[statement]
        if not is_rest and len(self.problems) < _MOST_ERRORS:
            self.problems += error.problems

    def _read(self, statement: int, is_kept: bool) -> None:
        contents, text = self.contents, self.contents.text(statement)
        start, end = contents.starts[statement], contents.ends[statement]
        if text.startswith("#include"):
            self._include(statement)
            contents.trees[statement] = Statement(text, (), Directive("#include"))
        elif text.startswith("#script") or len(self.problems) < _MOST_ERRORS:
            self._parse(statement, text, start, end, is_kept)
        else:
            contents.broken.add(statement)

    def _parse(self, statement: int, text: str, start: int, end: int, is_kept: bool) -> None:
        if not is_kept and "&" not in text and self._families.match(text):
            return
        tree = (_valid_tree(text) if is_kept else None) or parse(self.file, start, end)
        if tree.keyword != "#script":
            self.problems += overflows(self.file, start, text)
        if is_kept or tree.directive:
            self.contents.trees[statement] = tree
        if tree.keyword == "#program" and tree.directive and tree.directive.name:
            parameters = tuple(term.name for term in tree.directive.terms)
            self.contents.sections.append((statement, Section(tree.directive.name.name, parameters)))

    def _include(self, statement: int) -> None:
        contents = self.contents
        span = contents.starts[statement], contents.ends[statement]
        if (include := included_by(contents.text(statement))) is None:
            raise self.file.error(*span, _BAD_INCLUDE)
        name, is_library = include
        if is_library and name != "incmode":
            raise self.file.error(*span, f"there is no library <{name}>. clingo has only <incmode>.")
        if not is_library:
            self.includes.append(Include(name, statement, contents.sections[-1][1]))
            contents.sections.append((statement, Section()))  # clingo returns to the base part after it.

    def _recover(self, statement: int) -> None:
        """The end of a broken statement is taken for the next one unless it is indented further."""
        contents, text = self.contents, self.file.text
        contents.broken.add(statement)
        if len(contents.broken) <= _MOST_ERRORS and (found := recovered(contents.text(statement))):
            start, later = contents.starts[statement], contents.starts[statement] + found[0]
            if later - text.rfind("\n", 0, later) <= start - text.rfind("\n", 0, start):
                contents.trees[statement] = found[1]


@lru_cache(maxsize=_MOST_TREES_KEPT)
def _valid_tree(text: str) -> Statement | None:
    """A keystroke changes one statement, and the trees of the others are found here."""
    try:
        return parse(SourceFile("", "", text), 0, len(text))
    except SourceError:
        return None


def _fact_runs(facts: list[str | None]) -> Iterator[FactRun]:
    first, ended = 0, [*facts, None]
    while first < len(facts):
        last = ended.index(None, first)
        if last > first:
            yield FactRun(range(first, last), "\n".join([*filter(None, facts[first:last]), ""]))
        first = last + 1
