"""Markers, which make clingo list a template's instances and their elements, and what their rows mean.

A marker is an `#external` statement whose atom holds one row of a table. It derives nothing real, so its
grounding ends whenever the program's does. A layout says what the columns of the rows mean.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from dap_asp.backend.markers.templates import Template
from dap_asp.engine.literals import TRUE
from dap_asp.language.families import is_stand_in, stood_for
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import (
    POSITIVE,
    RESERVED,
    Aggregate,
    Element,
    Kind,
    Term,
)

SHADOW = f"{RESERVED}x"
Column = tuple[int, int]  # the column of an atom, and the sign of its literal
Recipe = list[str | int]  # pieces of text, and the numbers of cells

_PLAIN_VALUE = re.compile(r'0|[1-9][0-9]{0,8}|"[ !#-\[\]-~]*"')


class Marker:
    """Printing costs clingo more than joining, so it prints only *cells*. A column's `Recipe` spells it from those."""

    def __init__(self, number: int, label: str, name: str, body: Iterable[object]) -> None:
        """`label` is a term whose value is the number."""
        self.number, self.label, self._name = number, label, name
        self.body = list(map(str, body))
        self.cells: dict[str, int] = {}
        self.columns: dict[str, int] = {}
        self.recipes: list[Recipe] = []
        self.predicates: dict[int, Signature | None] = {}  # None where each atom is a predicate of its own
        self.stand_ins: set[int] = set()  # the columns whose atoms are printed as their stand-ins

    def term(self, term: Term) -> int:
        if (text := str(term)) not in self.columns:
            self._add_column(text, [self._cell(text)] if _may_have_several_values(term) else self._recipe(term))
        return self.columns[text]

    def _add_column(self, key: str, recipe: Recipe) -> None:
        self.columns[key] = len(self.recipes)
        self.recipes.append(recipe)

    def _cell(self, text: str) -> int:
        return self.cells.setdefault(text, len(self.cells))

    def _recipe(self, term: Term) -> Recipe:
        if term.kind is not Kind.FUNCTION or not term.arguments:
            return [self._cell(str(term))]
        recipe: Recipe = []
        for index, argument in enumerate(term.arguments):
            recipe.append("," if index else f"{term.name}(")
            recipe += [argument.name] if _is_printed_as_written(argument) else self._recipe(argument)
        return [*recipe, ",)" if not term.name and len(term.arguments) == 1 else ")"]

    def atom(self, atom: Term) -> int:
        if atom.arguments:
            column = self.term(stood_for(atom))
        else:  # as a cell it would be a term, which a #const of the same name replaces
            if (key := str(atom.predicate)) not in self.columns:
                self._add_column(key, [atom.name])
            column = self.columns[key]
        if is_stand_in(atom) and len(atom.arguments) > 1:
            self.stand_ins.add(column)
        self.predicates[column] = None if is_stand_in(atom) else atom.predicate
        return column

    def column_of(self, atom: Term) -> int | None:
        return self.columns.get(str(stood_for(atom)) if atom.arguments else str(atom.predicate))

    def head(self, first_cells: Collection[str] = ()) -> str:
        """With fresh variables for the other cells."""
        others = (f"{RESERVED}C{index}" for index in range(len(first_cells), len(self.cells)))
        return f"{self._name}({','.join([self.label, *first_cells, *others])})"

    def __str__(self) -> str:
        show = f"#show {self._name}/{len(self.cells) + 1}."
        return f"#external {self.head(self.cells)} : {'; '.join(self.body)}.\n{show}\n"


def _may_have_several_values(term: Term) -> bool:
    return any(part.kind in (Kind.CALL, Kind.POOL) or part.name == ".." for part in term.walk())


def _is_printed_as_written(term: Term) -> bool:
    return term.kind is Kind.VALUE and bool(_PLAIN_VALUE.fullmatch(term.name))


@dataclass
class ElementLayout:
    marker: Marker
    element: Element
    position: int  # of the source element in its aggregate
    variables: dict[str, int]
    key: int = 0  # the column that tells the set which the element belongs to
    group: Column = (0, POSITIVE)
    weight: int | None = None
    subject: Column | int = TRUE  # a column, or a literal of the engine
    settles_subject: bool = False
    condition: list[Column] = field(default_factory=list)
    identity: int = 0
    projections: list[Marker] = field(default_factory=list)  # rows of an identity and an atom that must be false
    is_neutral: bool = False  # keeps its group in existence, even if the subject has no value


@dataclass
class AggregateLayout:
    aggregate: Aggregate
    in_head: bool
    key: int
    guards: list[int]
    elements: list[ElementLayout]


@dataclass
class Layout:
    """The first columns hold the template's variables."""

    template: Template
    marker: Marker
    head: int | None
    literals: list[Column]
    aggregates: list[AggregateLayout]
    terms: list[int]
    negated: list[Marker]  # for a summary: the atoms that the instances which apply make false
