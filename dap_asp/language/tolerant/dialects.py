"""Reads the files of gringo 3, DLV and HEX to their ends. No plugin is run."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from dap_asp.language.analysis.parsed_files import ParsedFile
from dap_asp.language.contents import Section
from dap_asp.language.dialects import parsing
from dap_asp.language.dialects.dlv import Dlv
from dap_asp.language.dialects.gringo3_directives import Gringo3
from dap_asp.language.dialects.hex import Hex
from dap_asp.language.dialects.parsing import Node, child, nodes, tokens
from dap_asp.language.dialects.translator import Parsed
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.encoded_names import EXTERNAL
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.terms import function, tuple_of, value
from dap_asp.language.syntax.tree import Element, Term
from dap_asp.language.tolerant.files import TolerantFile
from dap_asp.values.errors import SourceError
from dap_asp.values.places import Problem

_ANY_MAXINT = 1 << 30
_MOST_FACTS_SURVEYED = 2000  # of a run


class DialectFile(TolerantFile):
    """What its statements mean depends on the other files, so it only parses them."""

    def __init__(self, file: SourceFile, section: Section, most_statements: int, dialect: str) -> None:
        self._dialect = dialect
        self.grammar_trees: dict[int, Parsed] = {}
        super().__init__(file, section, most_statements)

    def _scanned(self, file: SourceFile) -> Scanner:
        return parsing.scan_with_errors(self._dialect, file)

    def _parse(self, statement: int, text: str, start: int, end: int, is_kept: bool) -> None:
        tree = parsing.parse(self._dialect, self.file, start, end)
        if is_kept:
            self.grammar_trees[statement] = Parsed(tree, self.file, start, end)

    def _recover(self, statement: int) -> None:
        self.contents.broken.add(statement)


class _HexWithoutPlugins(Hex):
    def _call(self, tree: Node) -> tuple[Term, list[Element]]:
        """Any external atom is taken to exist, and to give its outputs their values."""
        lists = {one.data: self.terms(child(one, 0)) for one in nodes(tree)}
        name = value(f'"{tokens(tree)[0].value.lstrip("&").strip()}"')
        outputs = map(self.named, lists.get("outputs", []))
        return function(EXTERNAL, name, tuple_of(lists.get("inputs", [])), tuple_of(outputs)), []


def translated(
    files: Sequence[DialectFile], dialect: str, consts: Mapping[str, str], maxint: int | None, is_whole: bool
) -> tuple[list[ParsedFile], list[Problem]]:
    """Returns the files with their rules in clingo's language, and the problems that only translating shows."""
    translator = _translator(dialect, consts, maxint)
    problems: list[Problem] = []
    samples = [atom for file in files for run in file.contents.fact_runs for atom in _some_atoms(run.atoms)]
    with suppress(SourceError):  # It is raised again when its statement is translated.
        translator.survey([parsed for file in files for parsed in file.grammar_trees.values()], samples)
    if isinstance(translator, Dlv) and translator.maxint is None and not is_whole:
        translator.maxint = _ANY_MAXINT
    parsed_files = []
    for file in files:
        contents = replace(file.contents, trees=dict(file.contents.trees), broken=set(file.contents.broken))
        for number, parsed in file.grammar_trees.items():
            try:
                translation = translator.translate(parsed)
            except SourceError as error:
                problems += error.problems
                contents.broken.add(number)
                continue
            problems += translation.warnings
            contents.trees[number] = translation.statement(contents.text(number))
        parsed_files.append(ParsedFile(contents, file.most_statements))
    return parsed_files, problems


def _translator(dialect: str, consts: Mapping[str, str], maxint: int | None) -> Gringo3 | Dlv:
    if dialect == "gringo3":
        return Gringo3(consts)
    return _HexWithoutPlugins(consts, maxint, {}, ()) if dialect == "hex" else Dlv(consts, maxint)


def _some_atoms(lines: str) -> Iterator[str]:
    return filter(None, lines.split("\n", _MOST_FACTS_SURVEYED)[:-1])
