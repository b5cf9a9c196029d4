"""A statement that is about to be mutated, with what the rest of the program says about its parts."""

import itertools
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import Position
from dap_asp.language.analysis.kinds import ArgumentKind, Kinds
from dap_asp.language.analysis.statements import Located
from dap_asp.language.analysis.value_sets import Sort
from dap_asp.language.syntax.tokens import Span, without_comments
from dap_asp.language.syntax.tree import ANONYMOUS, Aggregate, Element, Function, Kind, Part, Role, Rule, Term
from dap_asp.language.syntax.variables import variables_in
from dap_asp.language.theory import is_theory_atom

_OPERATOR = re.compile(r"[!<>=]=|<>|\*\*|\.\.|[-+*/\\<>=]")
_MOST_STATEMENTS_FOR_OWN_KINDS = 150


class Mutation(NamedTuple):
    kind: str
    replacements: Mapping[Span, str]
    words: str = ""  # It says what the edit does, where quoting the old and the new text would not.


def at(offset: int) -> Span:
    return Span(offset, offset)


def is_constraint(rule: Rule) -> bool:
    """A rule whose head has only comparisons or negative literals is one too."""
    return rule.role is Role.RULE and not rule.derived_atoms() and not any(map(is_theory_atom, rule.parts[:1]))


class Site:
    def __init__(self, statement: Located, analysis: Analysis) -> None:
        self.statement, self.analysis = statement, analysis
        self.text, self.code = statement.text, without_comments(statement.text)
        self.terms = [term for term, _ in statement.terms if term.span.start < term.span.end]
        self.variables = list(
            dict.fromkeys(one.name for one in self.terms if one.kind is Kind.VARIABLE and one.name != ANONYMOUS)
        )

    def of(self, span: Span) -> str:
        return self.text[span.start : span.end]

    @cached_property
    def rule(self) -> Rule:
        """This is the first one, or an empty one for a directive."""
        return next(iter(self.statement.rules), Rule(None, role=Role.QUERY))

    @cached_property
    def kinds(self) -> Kinds:
        """These are the kinds of arguments by the other statements, as this one may link them wrongly."""
        is_small = len(self.analysis.statements) <= _MOST_STATEMENTS_FOR_OWN_KINDS
        return self.analysis.kinds(self.statement) if is_small else self.analysis.all_kinds

    @cached_property
    def kinds_of(self) -> dict[str, set[ArgumentKind]]:
        """For each variable, it has the kinds of the arguments at which that stands, alone or with an offset."""
        found: dict[str, set[ArgumentKind]] = {name: set() for name in self.variables}
        for mention in self.statement.mentions:
            for index, argument in enumerate(mention.arguments):
                if (
                    argument.kind is not Kind.FUNCTION
                    and len(argument.variables) == 1
                    and argument.variables[0] in found
                ):
                    found[argument.variables[0]].add(self.kinds.at(Position(mention.predicate, index)))
        return found

    def may_be_number(self, variable: str) -> bool:
        sorts = set[Sort]().union(*(kind.sorts for kind in self.kinds_of.get(variable, ())))
        return not sorts or Sort.NUMBER in sorts

    def fresh(self, variable: str) -> str:
        stem = variable.rstrip("0123456789'")
        return next(name for number in itertools.count(2) if (name := f"{stem}{number}") not in self.variables)

    def operator_in(self, start: int, end: int) -> Span | None:
        found = _OPERATOR.search(self.code, start, end)
        return Span(*found.span()) if found else None

    @cached_property
    def lists(self) -> list[Sequence[Part]]:
        """These are the bodies and the conditions."""
        rules = self.statement.rules
        conditions = [element.condition for rule in rules for one in rule.aggregates for element in one.elements]
        return [parts for parts in (*(rule.body for rule in rules), *conditions) if parts]

    @cached_property
    def variables_of_lists(self) -> list[set[str]]:
        return [set(variables_in(term for part in parts for term in part.all_terms())) for parts in self.lists]

    @cached_property
    def comparisons(self) -> list[Term]:
        return [term for rule in self.statement.rules for term in rule.all_terms() if term.kind is Kind.COMPARISON]

    def without(self, parts: Sequence[Part | Element], part: Part | Element) -> Span:
        """Returns the span of a member of a list, with the comma or the colon that has to go with it."""
        index = next(number for number, one in enumerate(parts) if one is part)
        if index:
            return Span(parts[index - 1].span.end, part.span.end)
        if parts[1:]:
            return Span(part.span.start, parts[1].span.start)
        return Span(len(self.code[: self.code.rindex(":", 0, part.span.start)].rstrip()), part.span.end)

    def appended(self, parts: Sequence[Part], literal: str) -> dict[Span, str]:
        """Returns the replacement that adds a literal to a body or a condition."""
        if not parts:
            return {at(self.rule.head.span.end): f" :- {literal}"} if self.rule.head else {}
        is_conditional = isinstance(last := parts[-1], Aggregate) and last.function is Function.CONDITIONAL
        return {at(last.span.end): f"{';' if is_conditional else ','} {literal}"}
