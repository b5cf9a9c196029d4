"""The one object that the lints, the language server and the diagnosis ask about a program's text."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from dap_asp.language.analysis.domains import Domains
from dap_asp.language.analysis.kinds import Kinds
from dap_asp.language.analysis.parsed_files import ParsedFile
from dap_asp.language.analysis.predicates import Predicates
from dap_asp.language.analysis.statements import Located, Mention, Use
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.program import Program
from dap_asp.language.syntax.parser import parse_unchecked
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import is_constant, is_string
from dap_asp.language.syntax.tree import Kind, Term

_PLANNERS_QUERY = Signature("query", 1)
_UNKNOWN = Term(Kind.CALL, "unknown")


@dataclass(frozen=True)
class Circumstances:
    """What is known about a program besides its text."""

    consts: Mapping[str, str] = field(default_factory=dict)  # These are from the command line.
    dialect: str = "clingo"
    inputs: Collection[Signature] = ()  # Files that are not among the program's define these.
    ignores_heuristics: bool = False
    is_whole: bool = True  # An editor often has just one file, and does not know what it is run with.
    has_unread_files: bool = False  # Then nothing follows from the absence of a name.


class Analysis:
    def __init__(self, files: Sequence[ParsedFile], circumstances: Circumstances) -> None:
        self.files, self.circumstances = files, circumstances
        self._by_file = {parsed.file: parsed for parsed in files}
        self.statements = [statement for file in files for statement in file.statements]
        is_planner = any("incmode" in one.text for one in self.directives("#include"))
        inputs = [*circumstances.inputs, *([_PLANNERS_QUERY] if is_planner else [])]
        self.predicates = Predicates(files, inputs, circumstances.has_unread_files)
        self.constants = self._constants()
        self.domains = Domains(files, self.predicates, {**self._awaited_constants(), **self.constants})

    @staticmethod
    def of(program: Program) -> "Analysis":
        circumstances = Circumstances(
            program.consts, program.dialect.name, program.declared, program.ignores_heuristics
        )
        return Analysis(list(map(ParsedFile, program.contents)), circumstances)

    def _constants(self) -> dict[str, Term]:
        values: dict[str, Term] = {}
        for statement in sorted(self.directives("#const"), key=lambda one: "override" in one.text.rpartition(".")[2]):
            if (directive := statement.tree.directive) and directive.name:
                values[directive.name.name] = directive.terms[0]
        for name, value in self.circumstances.consts.items():
            tree = parse_unchecked(f"#const {name} = {value}.")
            values[name] = tree.directive.terms[0] if tree and tree.directive else _UNKNOWN
        return values

    def _awaited_constants(self) -> dict[str, Term]:
        """A name in arithmetic lacks its value, which is one mistake. Elsewhere it can stand for anything."""
        binary = (term for one in self.statements for term, _ in one.terms if term.kind is Kind.BINARY)
        return {one.name: _UNKNOWN for term in binary for one in term.arguments if is_constant(one)}

    def directives(self, keyword: str) -> list[Located]:
        return [statement for statement in self.statements if statement.tree.keyword == keyword]

    def kinds(self, without: Located | None = None) -> Kinds:
        """Each call computes them anew."""
        return Kinds(self.files, self.constants, without)

    @cached_property
    def all_kinds(self) -> Kinds:
        return self.kinds()

    def file_of(self, statement: Located) -> ParsedFile:
        return self._by_file[statement.file]

    def is_plain_fact(self, statement: Located) -> bool:
        return self.file_of(statement).is_plain_fact(statement)

    def statement_at(self, file: SourceFile, offset: int) -> Located | None:
        """It finds any statement, also a plain fact outside the sample."""
        return self._by_file[file].statement_at(offset)

    def is_replaced(self, name: str, statement: Located) -> bool:
        """Says whether the name stands for a value there, as a constant or as a parameter of a program part."""
        return name in self.constants or name in statement.section.parameters

    @cached_property
    def reads(self) -> list[Mention]:
        """It has all atoms that are read, in the order of the text."""
        return [one for statement in self.statements for one in statement.mentions if one.use is Use.READ]

    @cached_property
    def symbols_in_rules(self) -> Counter[str]:
        """For each name and string that is a term, it counts the statements that have it, but for plain facts."""
        counts = Counter[str]()
        for file in self.files:
            for statement in file.statements:
                if not file.is_plain_fact(statement):
                    terms = [term for term, _ in statement.terms]
                    counts.update({term.name for term in terms if is_constant(term) or is_string(term)})
        counts.update(term.name for value in self.constants.values() for term in value.walk())
        return counts

    def occurs_once(self, symbol: str) -> bool:
        """Says whether surely no second statement has this name or string as a term."""
        count = self.symbols_in_rules[symbol]
        if count > 1 or self.predicates.may_occur_elsewhere(symbol):
            return False
        return count + sum(file.facts.uses_of(symbol, 2) for file in self.files) <= 1

    @cached_property
    def has_facts(self) -> bool:
        return any(one.use is Use.FACT for statement in self.statements for one in statement.mentions)

    @cached_property
    def may_lack_input(self) -> bool:
        """Says whether it reads predicates that none of its files defines, which another file may do."""
        predicates = self.predicates
        if predicates.undefined or self.circumstances.has_unread_files:
            return True
        return not self.circumstances.is_whole and (not self.has_facts or not predicates.declared <= predicates.defined)
