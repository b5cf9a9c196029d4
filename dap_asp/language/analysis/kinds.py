"""The kinds of arguments. Two positions that share a variable in some rule hold the same kind of thing."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from dap_asp.language.analysis.domains import Position
from dap_asp.language.analysis.parsed_files import ParsedFile
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located
from dap_asp.language.analysis.value_sets import Sort, sort_of
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.terms import is_constant, is_interval, is_string, number_of
from dap_asp.language.syntax.tree import ANONYMOUS, Kind, Term


@dataclass(eq=False)
class ArgumentKind:
    """The counters say how often each value is written at one of the positions."""

    positions: list[Position]
    constants: Counter[str] = field(default_factory=Counter)
    strings: Counter[str] = field(default_factory=Counter)  # They have their quotes.
    numbers: Counter[int] = field(default_factory=Counter)  # An interval counts as its two ends.
    functions: Counter[str] = field(default_factory=Counter)  # It has the signatures of compound terms.
    is_computed: bool = False  # Arithmetic, an interval or a named constant stands there.

    @property
    def sorts(self) -> set[Sort]:
        members = {Sort.NAME: self.constants, Sort.STRING: self.strings, Sort.COMPOUND: self.functions}
        numeric = [Sort.NUMBER] if self.numbers or self.is_computed else []
        return {*numeric, *(sort for sort, values in members.items() if values)}


class Kinds:
    def __init__(self, files: Sequence[ParsedFile], constants: Collection[str], without: Located | None) -> None:
        self._constants = constants
        self._kinds: dict[Position, ArgumentKind] = {}
        for file in files:
            self._add_facts(file, without)
            for statement in file.statements:
                if statement is not without and not file.is_plain_fact(statement):
                    self._add_statement(statement)

    def at(self, position: Position) -> ArgumentKind:
        """Positions of one kind get the same object."""
        if position not in self._kinds:
            self._kinds[position] = ArgumentKind([position])
        return self._kinds[position]

    def all(self) -> list[ArgumentKind]:
        return list(dict.fromkeys(self._kinds.values()))

    def _add_facts(self, file: ParsedFile, without: Located | None) -> None:
        is_here = without is not None and without.file is file.file and file.is_plain_fact(without)
        left_out = str(without.rules[0].head) if without and is_here else None
        for predicate, atoms in file.facts.sample.items():
            rows = [row for atom, row in zip(atoms, file.facts.rows(predicate), strict=True) if atom != left_out]
            for index, column in enumerate(zip(*rows, strict=True)):
                for text, count in Counter(column).items():
                    self._add_printed(self.at(Position(predicate, index)), text, count)

    def _add_printed(self, kind: ArgumentKind, text: str, count: int) -> None:
        sort = sort_of(text)
        if sort is Sort.NUMBER:
            kind.numbers[int(text)] += count
        elif sort is Sort.STRING:
            kind.strings[text] += count
        elif sort is Sort.COMPOUND:
            kind.functions[str(predicate_of(text))] += count
        elif text in self._constants:
            kind.is_computed = True
        else:
            kind.constants[text] += count

    def _add_statement(self, statement: Located) -> None:
        firsts: dict[tuple[Scope, str], Position] = {}
        for mention in statement.mentions:
            for index, argument in enumerate(mention.arguments):
                position = Position(mention.predicate, index)
                if argument.kind is not Kind.VARIABLE:
                    self._add_term(self.at(position), argument, statement)
                elif argument.name != ANONYMOUS and mention.scope:
                    first = firsts.setdefault((mention.scope.owner_of(argument.name), argument.name), position)
                    self._join(self.at(first), self.at(position))

    def _add_term(self, kind: ArgumentKind, term: Term, statement: Located) -> None:
        if (number := number_of(term)) is not None:
            kind.numbers[number] += 1
        elif is_string(term) or (is_constant(term) and term.name not in statement.section.parameters):
            self._add_printed(kind, term.name, 1)
        elif term.kind is Kind.FUNCTION and not is_constant(term):
            kind.functions[str(term.predicate)] += 1
        elif term.kind is Kind.POOL:
            for option in term.arguments:
                self._add_term(kind, option, statement)
        elif term.kind is Kind.BINARY:
            kind.is_computed = True
            ends = map(number_of, term.arguments) if is_interval(term) else ()
            kind.numbers.update(end for end in ends if end is not None)

    def _join(self, one: ArgumentKind, other: ArgumentKind) -> None:
        if one is other:
            return
        smaller, larger = sorted((one, other), key=lambda kind: len(kind.positions))
        larger.positions += smaller.positions
        larger.constants.update(smaller.constants)
        larger.strings.update(smaller.strings)
        larger.numbers.update(smaller.numbers)
        larger.functions.update(smaller.functions)
        larger.is_computed |= smaller.is_computed
        self._kinds.update(dict.fromkeys(smaller.positions, larger))
