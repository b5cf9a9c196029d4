"""The text of instances, as written and with their variables' values. It is made only for what is shown."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from dap_asp.backend.markers.layouts import AggregateLayout, ElementLayout, Layout, Marker
from dap_asp.backend.markers.templates import display_name
from dap_asp.backend.rows.instances import Instances
from dap_asp.engine.arrays import NONE, Bools, Ints, any_per, ints, where
from dap_asp.engine.literals import TRUE, Reading, atom_of, sign_of
from dap_asp.language.families import stood_for
from dap_asp.language.syntax.tokens import with_values
from dap_asp.language.syntax.tree import (
    ANONYMOUS,
    RESERVED,
    SIGNS,
    Aggregate,
    Function,
    Kind,
    Literal,
    Part,
    Role,
    Term,
    rule_text,
)
from dap_asp.values.words import shortened

_ELEMENTS_SHOWN = 24
_ELEMENTS_IN_BRIEF = 4
_BRIEF = 100
_LONGEST_BRIEF = 200


class GroundAggregate(NamedTuple):
    layout: AggregateLayout
    constraint: int
    bounds: list[str]


class _Row(NamedTuple):
    marker: Marker
    cells: list[str]
    values: dict[str, str]

    def literal(self, literal: Literal) -> str:
        column = self.marker.column_of(literal.term) if literal.is_atom else None
        text = str(stood_for(literal.term).substitute(self.values)) if column is None else self.cells[column]
        return SIGNS[literal.sign] + text


class InstanceText:
    """One instance of a rule."""

    def __init__(self, instances: Instances, instance: int) -> None:
        self.instances, self.id = instances, instance
        self.layout: Layout | None = instances.layout(instance)
        self.values: dict[str, str] = {}
        self.aggregates: list[GroundAggregate] = []
        if self.layout:
            cells, table = instances.row(self.layout, instance), instances.table
            self.values = dict(zip(self.layout.template.variables, cells, strict=False))
            self._row = _Row(self.layout.marker, cells, self.values)
            head = int(table.head_constraints[instance])
            in_body = [atom_of(code) for code in table.body_constraints.row(instance)]
            constraints = in_body if head == NONE else [head, *in_body]
            self.aggregates = [
                GroundAggregate(layout, constraint, [cells[column] for column in layout.guards])
                for layout, constraint in zip(self.layout.aggregates, constraints, strict=True)
            ]

    @property
    def bindings(self) -> dict[str, str]:
        return {display_name(name): self.values[name] for name in self.layout.template.named} if self.layout else {}

    def __str__(self) -> str:
        return self._text(self.aggregate)

    def whole(self) -> str:
        return self._text(lambda ground: self.aggregate(ground, most=None))

    def brief(self, true: Bools | None = None) -> str:
        """For a line. Long aggregates show a count, and the elements that count among the `true` atoms."""
        if len(text := str(self)) > _BRIEF:
            text = self._text(lambda ground: self.brief_aggregate(ground, true))
        return shortened(text, _LONGEST_BRIEF)

    def brief_aggregate(self, ground: GroundAggregate, true: Bools | None = None) -> str:
        aggregate, elements = ground.layout.aggregate, self.elements(ground, as_written=True)
        if aggregate.written:
            return shortened(self.aggregate(ground), _BRIEF)
        if (
            len(text := self.aggregate(ground)) <= _BRIEF // 2
            or len(elements) < 2
            or aggregate.function is Function.PROJECTION
        ):
            return text
        aggregates, matter = self.instances.elements.aggregates, elements[:0]
        if true is not None:
            reading = Reading.exact(true)
            holds = reading.truth(aggregates.subjects[elements]).sure != (aggregate.function is Function.CONDITIONAL)
            matter = elements[aggregates.condition_truth(elements, reading).sure & holds]
        texts = []
        for element in (matter if len(matter) else elements)[:_ELEMENTS_IN_BRIEF].tolist():
            terms, subject, condition = self.element_parts(element)
            is_settled = bool(subject) and all(code == TRUE for code in aggregates.conditions.row(element))
            texts.append(aggregate.element_text(terms, subject, "" if is_settled else condition))
        while texts[1:] and len("; ".join(texts)) > _BRIEF // 2:
            texts.pop()
        more = [f"… {len(elements) - len(texts):,} more"] if len(elements) > len(texts) else []
        return aggregate.text("; ".join([*texts, *more]), ground.bounds)

    def _text(self, aggregate: Callable[[GroundAggregate], str]) -> str:
        if not self.layout:
            return self.instances.symbols[int(self.instances.table.heads[self.id])] + "."
        template, remaining = self.layout.template, iter(self.aggregates)
        rule = template.rule
        if template.is_summary:
            return f"{self.instances.symbols[int(self.instances.table.heads[self.id])]} is settled by the grounder"
        if template.written:
            return with_values(template.written, self.bindings)
        if rule.role is Role.EXTERNAL:
            return f"#external {self._row.cells[self.layout.terms[0]]}. [{template.external_value}]"

        def text(part: Part) -> str:
            return self._row.literal(part) if isinstance(part, Literal) else aggregate(next(remaining))

        terms = [self._row.cells[column] for column in self.layout.terms]
        if rule.role is Role.WEAK:
            rest = terms[2][1:-1].split(",", 2)[2:]
            return f":~{rule_text('', list(map(text, rule.body)))[2:]} [{','.join([f'{terms[0]}@{terms[1]}', *rest])}]"
        if rule.role in (Role.EDGE, Role.SHOW):
            start = f"#edge ({','.join(terms)})" if rule.role is Role.EDGE else f"#show {terms[0]}"
            return rule_text(start, list(map(text, rule.body))).replace(f"{start} :- ", f"{start} : ", 1)
        heads = [text(rule.head)] if rule.head else []
        written = template.written_head
        if isinstance(written, Literal) and not written.is_atom:
            heads.append(self._row.literal(written))
        elif isinstance(written, Aggregate) and written.function is Function.DISJUNCTION:
            subjects = [element.subject for element in written.elements if not element.condition]
            heads += [self._row.literal(subject) for subject in subjects if subject and not subject.is_atom]
        return rule_text("; ".join(heads), list(map(text, rule.body)))

    def aggregate(self, ground: GroundAggregate, most: int | None = _ELEMENTS_SHOWN) -> str:
        aggregate = ground.layout.aggregate
        if aggregate.written:
            return with_values(aggregate.written.text, self.bindings)
        subject = aggregate.elements[0].subject if aggregate.elements else None
        if aggregate.function is Function.PROJECTION and subject:
            return aggregate.text(self._row.literal(subject), [])
        elements = self.elements(ground, as_written=True)
        texts = [self.element(ground, element) for element in elements[:most].tolist()]
        if len(elements) > len(texts):
            texts.append(f"… {len(elements) - len(texts)} more")
        if not texts and aggregate.function in (Function.CONDITIONAL, Function.DISJUNCTION):
            texts = [self._without_instances(aggregate)]
        return aggregate.text("; ".join(texts), ground.bounds)

    def _without_instances(self, aggregate: Aggregate) -> str:
        return "; ".join(
            aggregate.element_text("", self._row.literal(one.subject), ", ".join(map(self._row.literal, one.condition)))
            for one in aggregate.elements
            if one.subject
        )

    def elements(self, ground: GroundAggregate, as_written: bool = False) -> Ints:
        """The elements worth showing: a group's neutral one only if it is alone.

        `as_written`, it also stands for the group of a subject with several values, as in `p(1..2) : q`.
        """
        source = self.instances.elements
        parts = source.aggregates.expand(source.aggregates.set_of[ints([ground.constraint])])
        if not any(layout.is_neutral for layout in ground.layout.elements):
            return parts.elements
        neutral = ints(layout.is_neutral for layout in source.layouts)[source.layout_of[parts.elements]]
        offsets, groups = source.aggregates.element_offsets, parts.groups[parts.group_of_element]
        shown = (neutral == 0) | (offsets[groups + 1] - offsets[groups] == 1)
        if as_written:
            subjects = (layout.element.subject for layout in source.layouts)
            several = ints(bool(one and _has_several_values(one.term)) for one in subjects)
            summarised = any_per(
                parts.group_of_element, (neutral & several[source.layout_of[parts.elements]]) == 1, len(parts.groups)
            )
            shown = np.where(summarised[parts.group_of_element], neutral == 1, shown)
        return parts.elements[where(shown)]

    def element(self, ground: GroundAggregate, element: int) -> str:
        if (written := ground.layout.aggregate.written) is None:
            return ground.layout.aggregate.element_text(*self.element_parts(element))
        layout, row = self._element_row(element)
        text = written.elements[layout.position]
        return with_values(text, row.values) if text else row.literal(layout.element.condition[0])

    def _element_row(self, element: int) -> tuple[ElementLayout, _Row]:
        source = self.instances.elements
        layout = source.layouts[source.layout_of[element]]
        cells = self.instances.symbols.texts(self.instances.rows[layout.marker.number][source.row_of[element]])
        values = {**self.values, **{name: cells[column] for name, column in layout.variables.items()}}
        return layout, _Row(layout.marker, cells, values)

    def element_parts(self, element: int) -> tuple[str, str, str]:
        """The tuple, the subject and the condition."""
        layout, row = self._element_row(element)
        terms, subject, condition = layout.element.terms, layout.element.subject, layout.element.condition
        tuple_text = row.cells[layout.group[0]][1:-1].removesuffix(",") if terms else ""
        return tuple_text, row.literal(subject) if subject else "", ", ".join(map(row.literal, condition))

    def body_literals(self) -> Iterator[tuple[str, int]]:
        """The text and the engine's code of each plain body literal."""
        names, table = self.instances.symbols, self.instances.table
        return ((SIGNS[sign_of(code)] + names[atom_of(code)], code) for code in table.literals.row(self.id))


def _has_several_values(term: Term) -> bool:
    return any(part.kind is Kind.POOL or part.name in ("..", ANONYMOUS) for part in term.walk())


def without_generated_names(term: Term) -> Term:
    """For showing a template's term: generated variables read as `_`, and parameters by their names."""
    names = [name for name in term.variables if name.startswith(RESERVED)]
    return term.substitute({name: ANONYMOUS if display_name(name) == name else display_name(name) for name in names})
