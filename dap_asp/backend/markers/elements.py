"""The markers of the elements of aggregates, choices and conditional literals."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import product

from dap_asp.backend.markers.layouts import AggregateLayout, ElementLayout, Marker
from dap_asp.backend.markers.templates import Namer, unpool_literal
from dap_asp.engine.literals import FALSE, TRUE
from dap_asp.language.syntax.terms import has_anonymous, is_pattern, tuple_of, variable
from dap_asp.language.syntax.tree import (
    ANONYMOUS,
    NOT,
    NOT_NOT,
    POSITIVE,
    RESERVED,
    Element,
    Function,
    Kind,
    Literal,
    Term,
    unpool,
)
from dap_asp.language.syntax.variables import variables_in

NewMarker = Callable[[Iterable[object]], Marker]


def key_of(names: Sequence[str]) -> Term:
    return variable(names[0]) if len(names) == 1 else tuple_of(map(variable, names))


def _numbered(number: int, names: Iterable[str]) -> Term:
    return tuple_of([Term(Kind.VALUE, str(number)), *map(variable, names)])


class ElementMarkers:
    """Makes the markers for the elements of one aggregate."""

    def __init__(self, new_marker: NewMarker, layout: AggregateLayout, names: list[str], context: list[object]) -> None:
        self._new_marker = new_marker
        self._layout = layout
        self._function = layout.aggregate.function
        self._names = names
        self._context = context

    def add(self, position: int, element: Element) -> None:
        if self._function in (Function.CONDITIONAL, Function.DISJUNCTION) and element.subject:
            self._add_conditional(position, element, element.subject)
            return
        subjects: Sequence[Literal | None] = unpool_literal(element.subject) if element.subject else [None]
        for terms, subject in product(product(*map(unpool, element.terms)), subjects):
            self._add_weighted(position, Element(terms, subject, element.condition))

    def _add_weighted(self, position: int, element: Element) -> None:
        if not element.terms and self._function in (Function.SUM, Function.SUM_PLUS, Function.MIN, Function.MAX):
            return  # clingo ignores an empty tuple where it needs a weight
        namer, written = Namer("L"), element.subject
        subject = written and _named(written, namer)
        condition = tuple(_named(literal, namer) for literal in element.condition)
        element = Element(tuple(map(namer.term, element.terms)), subject, condition)
        derived = subject if self._layout.in_head and subject and subject.is_atom and not subject.sign else None
        layout = self._element(position, element, condition if derived else element.literals, namer.generators)
        marker = layout.marker
        if derived:
            layout.subject = marker.atom(derived.term), POSITIVE
        if subject is None or self._function.startswith("#"):
            layout.group = marker.term(tuple_of(element.terms)), POSITIVE
            if self._function is not Function.COUNT:
                layout.weight = marker.term(element.terms[0])
        elif not subject.is_atom:
            layout.group = marker.term(_numbered(position, variables_in([subject.term]))), POSITIVE
        elif subject.sign and written and has_anonymous(written.term):  # one literal, however many atoms match
            blanks = dict.fromkeys([ANONYMOUS, *namer.anonymous], f"{RESERVED}any")
            layout.group = marker.term(tuple_of([subject.term.substitute(blanks)])), subject.sign
        else:
            layout.group = marker.atom(subject.term), subject.sign

    def _add_conditional(self, position: int, element: Element, subject: Literal) -> None:
        """One group for each instance of the condition, with all the values of the subject.

        As in clingo, the conditions of one disjunct share a group.
        """
        in_head, namer = self._layout.in_head, Namer("L")
        condition = tuple(_named(literal, namer) for literal in element.condition)
        element = replace(element, condition=condition)
        number, names = len(self._layout.elements), variables_in(literal.term for literal in condition)
        key = [name for name in names if name in subject.term.variables or not in_head]

        def add(shown: Element, extra: Sequence[Literal], group: Iterable[str]) -> ElementLayout:
            layout = self._element(position, shown, condition, [*namer.generators, *extra])
            layout.group = layout.marker.term(_numbered(number, group)), POSITIVE
            return layout

        # A body needs one value of the subject and a head all of them, but `not p(_)` is a conjunction itself.
        splits = has_anonymous(subject.term) and subject.sign == (NOT_NOT if in_head else NOT)
        own_variables = not {*names, *self._names}.issuperset(subject.term.variables)
        if not splits and (own_variables or not is_pattern(subject.term)):
            neutral = add(element, [], key)
            neutral.subject, neutral.is_neutral = TRUE if in_head else FALSE, True
        if not subject.is_atom:
            add(element, [subject.negated() if in_head else subject], key).subject = FALSE if in_head else TRUE
            return
        for option in unpool_literal(subject):
            own = Namer("S")
            named = own.literal(option, anonymous=True)
            binder = [Literal(POSITIVE, named.term)] if own_variables else []
            layout = add(replace(element, subject=named), [*own.generators, *binder], key + own.names * splits)
            layout.subject = layout.marker.atom(named.term), named.sign
            layout.settles_subject = not in_head

    def _element(
        self, position: int, element: Element, condition: Sequence[Literal], extra: Sequence[Literal]
    ) -> ElementLayout:
        atoms = [literal for literal in condition if literal.is_atom]
        binders = [Literal(POSITIVE, literal.term) for literal in atoms if literal.sign == NOT_NOT]
        body = [*self._context, *condition, *binders, *extra]
        marker = self._new_marker(body)
        marker.term(key_of(self._names))
        names = [name for name in variables_in(one.term for one in (*condition, *extra)) if name not in self._names]
        ordered = [name for name in dict.fromkeys([*variables_in(element.all_terms()), *names]) if name in names]
        layout = ElementLayout(marker, element, position, {name: marker.term(variable(name)) for name in ordered})
        for literal in atoms:
            if has_anonymous(literal.term):
                identity = _numbered(0, [*self._names, *names])
                layout.identity = marker.term(identity)
                matching = Namer("A").term(literal.term, anonymous=True)
                layout.projections.append(projection := self._new_marker([*body, matching]))
                projection.term(identity)
                projection.atom(matching)
            else:
                layout.condition.append((marker.atom(literal.term), literal.sign))
        self._layout.elements.append(layout)
        return layout


def _named(literal: Literal, namer: Namer) -> Literal:
    return namer.literal(literal, anonymous=literal.sign != NOT)
