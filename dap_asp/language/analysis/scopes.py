"""The parts of a rule in which variables get their values: the rule itself, and each element of an aggregate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from dap_asp.language.syntax.tree import (
    POSITIVE,
    Aggregate,
    Element,
    Function,
    Kind,
    Literal,
    Rule,
    Term,
    alternatives,
)
from dap_asp.language.syntax.variables import global_terms


@dataclass(eq=False)
class Scope:
    """That of an element has its aggregate, and the rule's own scope as the outer one."""

    rule: Rule
    aggregate: Aggregate | None = None
    element: Element | None = None
    outer: Scope | None = None

    @cached_property
    def own_literals(self) -> tuple[Literal, ...]:
        if self.element:
            return self.element.literals
        return tuple(part for part in self.rule.parts if isinstance(part, Literal))

    @cached_property
    def own_conditions(self) -> tuple[Literal, ...]:
        """These have to hold for an instance. In a body, `{ p(X) }` is short for `{ p(X) : p(X) }`."""
        if not self.element or not self.aggregate:
            return tuple(part for part in self.rule.body if isinstance(part, Literal))
        is_counted = self.aggregate.function is Function.SET and self.aggregate is not self.rule.head
        return self.element.literals if is_counted else self.element.condition

    @cached_property
    def conditions(self) -> tuple[Literal, ...]:
        return self.own_conditions + (self.outer.conditions if self.outer else ())

    @cached_property
    def positive_atoms(self) -> list[Term]:
        """It leaves out pools, of which only one alternative has to hold."""
        return [one.term for one in self.conditions if one.sign == POSITIVE and one.term.kind is Kind.FUNCTION]

    @cached_property
    def terms(self) -> list[Term]:
        """It has the arguments of its atoms, the sides of its comparisons, its tuple and its bounds."""
        found = [term for literal in self.own_literals for one in alternatives(literal.term) for term in one.arguments]
        if self.element:
            return [*self.element.terms, *found]
        return [*found, *(guard.term for one in self.rule.aggregates for guard in one.guards), *self.rule.terms]

    @cached_property
    def global_names(self) -> set[str]:
        if self.outer:
            return self.outer.global_names
        terms = [*self.rule.terms, *(term for part in self.rule.parts for term in global_terms(part))]
        return {name for term in terms for name in term.variables} - {"_"}

    def owner_of(self, variable: str) -> Scope:
        """Two variables of one name are the same if they have the same owner."""
        return self.outer if self.outer and variable in self.global_names else self


def scopes_of(rule: Rule) -> Iterator[Scope]:
    yield (outer := Scope(rule))
    for aggregate in rule.aggregates:
        for element in aggregate.elements:
            yield Scope(rule, aggregate, element, outer)
