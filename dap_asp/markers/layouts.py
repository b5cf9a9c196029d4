"""Markers, which make clingo list a template's instances and their elements, and what their rows mean.

A marker is an `#external` statement whose atom holds one row of a table. It derives nothing real, so its
grounding ends whenever the program's does. A layout says what the columns of the rows mean.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from dap_asp.engine.literals import TRUE
from dap_asp.markers.templates import (
    Template,
)
from dap_asp.source.families import is_stand_in, stood_for
from dap_asp.source.syntax import (
    POSITIVE,
    RESERVED,
    Aggregate,
    Element,
    Term,
)

SHADOW = f"{RESERVED}x"
Column = tuple[int, int]  # the column of an atom, and the sign of its literal


class Marker:
    def __init__(self, number: int, body: Iterable[object]) -> None:
        self.number = number
        self.body = list(map(str, body))
        self.columns: dict[str, int] = {}
        self.predicates: dict[int, str | None] = {}  # None where each atom is a predicate of its own
        self.constants: dict[int, str] = {}
        self.stand_ins: set[int] = set()  # the columns whose atoms are printed as their stand-ins

    def term(self, term: Term) -> int:
        return self.columns.setdefault(str(term), len(self.columns))

    def atom(self, atom: Term) -> int:
        if atom.arguments:
            column = self.term(stood_for(atom))
        else:  # in a row it would be a term, which a #const of the same name replaces
            column = self.columns.setdefault(atom.predicate, len(self.columns))
            self.constants[column] = atom.name
        if is_stand_in(atom) and len(atom.arguments) > 1:
            self.stand_ins.add(column)
        self.predicates[column] = None if is_stand_in(atom) else atom.predicate
        return column

    def column_of(self, atom: Term) -> int | None:
        return self.columns.get(str(stood_for(atom)) if atom.arguments else atom.predicate)

    def head(self, cells: Iterable[str]) -> str:
        return f"{RESERVED}m{self.number}({','.join([str(self.number), *cells])})"

    def __str__(self) -> str:
        cells = ("0" if column in self.constants else text for text, column in self.columns.items())
        show = f"#show {RESERVED}m{self.number}/{len(self.columns) + 1}."
        return f"#external {self.head(cells)} : {'; '.join(self.body)}.\n{show}\n"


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
