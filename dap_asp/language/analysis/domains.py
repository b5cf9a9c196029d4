"""The values that an argument or a term can have. They are followed from the facts through the rules."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from dap_asp.language.analysis.parsed_files import ParsedFile
from dap_asp.language.analysis.predicates import Predicates
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located
from dap_asp.language.analysis.value_sets import (
    ANYTHING,
    NOTHING,
    NUMBERS,
    Sort,
    ValueSet,
    between,
    computed,
    sort_of,
    symbol,
    union,
)
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import is_constant, is_equation, number_of
from dap_asp.language.syntax.tree import ANONYMOUS, POSITIVE, Kind, Term

_DEEPEST = 60  # It counts the terms, variables and arguments whose values wait for each other.


class Position(NamedTuple):
    predicate: Signature
    argument: int  # It counts from 0.

    def __str__(self) -> str:
        return f"argument {self.argument + 1} of {self.predicate}" if self.predicate.arity > 1 else str(self.predicate)


class Domains:
    """Where it cannot tell, as in a recursion or for an input that is not there, any value is possible."""

    def __init__(self, files: Sequence[ParsedFile], predicates: Predicates, constants: Mapping[str, Term]) -> None:
        self._files, self._predicates, self._constants = files, predicates, constants
        self._positions: dict[Position, ValueSet] = {}
        self._variables: dict[tuple[Scope, str], ValueSet] = {}
        self._constant_values: dict[str, ValueSet] = {}
        self._depth = 0

    def at(self, position: Position) -> ValueSet:
        if position not in self._positions:
            self._positions[position] = ANYTHING  # A recursion finds this.
            self._positions[position] = self._defined_at(position)
        return self._positions[position]

    def _defined_at(self, position: Position) -> ValueSet:
        predicate, index = position
        is_open = predicate not in self._predicates.defined or self._predicates.is_open(predicate)
        is_open = is_open or any(file.facts.is_sampled(predicate) for file in self._files)
        stated = {row[index] for file in self._files for row in file.facts.rows(predicate)}
        found = [ANYTHING if is_open else NOTHING, *map(self._printed, stated)]
        for head in self._predicates.definitions(predicate):
            found.append(self.of(head.arguments[index], head.statement, head.scope))
        return union(found)

    def _printed(self, text: str) -> ValueSet:
        sort = sort_of(text)
        if sort is Sort.NUMBER:
            return between(int(text), int(text))
        return symbol(str(predicate_of(text))) if sort is Sort.COMPOUND else self._named(text)

    def _named(self, name: str) -> ValueSet:
        if name not in self._constants:
            return symbol(name)
        if name not in self._constant_values:
            self._constant_values[name] = ANYTHING
            self._constant_values[name] = self.of(self._constants[name])
        return self._constant_values[name]

    def of(self, term: Term, statement: Located | None = None, scope: Scope | None = None) -> ValueSet:
        if self._depth > _DEEPEST:
            return ANYTHING
        self._depth += 1
        try:
            return self._evaluated(term, statement, scope)
        finally:
            self._depth -= 1

    def _evaluated(self, term: Term, statement: Located | None, scope: Scope | None) -> ValueSet:
        if term.kind is Kind.VARIABLE:
            return self._variable(term.name, statement, scope) if scope and term.name != ANONYMOUS else ANYTHING
        if term.kind is Kind.VALUE:
            number = number_of(term)
            return (
                between(number, number) if number is not None else symbol(term.name) if '"' in term.name else ANYTHING
            )
        if is_constant(term):
            return ANYTHING if statement and term.name in statement.section.parameters else self._named(term.name)
        if term.kind is Kind.FUNCTION:
            return symbol(str(term.predicate))
        if term.kind not in (Kind.POOL, Kind.BINARY, Kind.UNARY):
            return ANYTHING
        operands = [self.of(one, statement, scope) for one in term.arguments]
        if term.kind is Kind.POOL:
            return union(operands)
        return computed(term.name, *operands) if term.kind is Kind.BINARY else _unary(term.name, operands[0])

    def _variable(self, name: str, statement: Located | None, scope: Scope) -> ValueSet:
        if (scope, name) not in self._variables:
            self._variables[scope, name] = values = ANYTHING
            for position in positions_of(name, scope):
                values = values.intersection(self.at(position))
            for other in _equal_terms(name, scope):
                values = values.intersection(self.of(other, statement, scope))
            self._variables[scope, name] = values
        return self._variables[scope, name]


def positions_of(variable: str, scope: Scope) -> list[Position]:
    """Returns where the variable is a whole argument of an atom that has to hold."""
    return [
        Position(atom.predicate, index)
        for atom in scope.positive_atoms
        for index, argument in enumerate(atom.arguments)
        if argument.kind is Kind.VARIABLE and argument.name == variable
    ]


def _equal_terms(variable: str, scope: Scope) -> list[Term]:
    equations = [one.term.arguments for one in scope.conditions if one.sign == POSITIVE and is_equation(one)]
    pairs = [pair for left, right in equations for pair in ((left, right), (right, left))]
    return [other for side, other in pairs if side.kind is Kind.VARIABLE and side.name == variable]


def _unary(operator: str, operand: ValueSet) -> ValueSet:
    if operator == "-":  # It also stands before names.
        return between(-operand.high, -operand.low) if operand.has_only_numbers else ANYTHING
    if operator == "|" and operand.has_only_numbers:
        return between(max(operand.low, -operand.high, 0), max(-operand.low, operand.high))
    return between(0, NUMBERS.high) if operator == "|" else NUMBERS
