"""The statements that make clingo list a template's instances and their elements.

A marker is an `#external` statement whose atom holds one row of a table. It derives nothing real, so its
grounding ends whenever the program's does. A layout says what the columns of the rows mean.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from dap_asp.engine.literals import FALSE, TRUE
from dap_asp.grounding.templates import (
    Namer,
    Template,
    has_anonymous,
    is_pattern,
    tuple_of,
    unpool,
    unpool_literal,
    variable,
)
from dap_asp.source.families import is_stand_in, stood_for
from dap_asp.source.syntax import (
    ANONYMOUS,
    NOT,
    NOT_NOT,
    POSITIVE,
    RESERVED,
    Aggregate,
    Element,
    Function,
    Kind,
    Literal,
    Role,
    Term,
)
from dap_asp.source.variables import matched_variables, variables_in

SHADOW = f"{RESERVED}x"
Column = tuple[int, int]  # the column of an atom, and the sign of its literal


class Marker:
    def __init__(self, number: int, body: Iterable[object]) -> None:
        self.number = number
        self.body = list(map(str, body))
        self.columns: dict[str, int] = {}
        self.predicates: dict[int, str | None] = {}  # None where each atom is a predicate of its own
        self.constants: dict[int, str] = {}

    def term(self, term: Term) -> int:
        return self.columns.setdefault(str(term), len(self.columns))

    def atom(self, atom: Term) -> int:
        if atom.arguments:
            column = self.term(stood_for(atom))
        else:  # in a row it would be a term, which a #const of the same name replaces
            column = self.columns.setdefault(atom.predicate, len(self.columns))
            self.constants[column] = atom.name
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


class Markers:
    def __init__(
        self,
        templates: Iterable[Template],
        shadowed: Collection[str] = (),
        recursion: Mapping[int, Collection[str]] | None = None,
    ) -> None:
        """`shadowed` predicates have atoms beyond the real grounding. `recursion` has each rule's recursive ones."""
        self.all: list[Marker] = []
        self._helpers: list[str] = []
        self._shadowed, self._recursion = shadowed, recursion or {}
        self.layouts: list[Layout] = []
        self.texts: list[str] = []  # for each template, statements that need no other template's
        for template in templates:
            markers, helpers = len(self.all), len(self._helpers)
            self.layouts.append(self._layout(template))
            self.texts.append("".join([*map(str, self.all[markers:]), *self._helpers[helpers:]]))

    def new(self, body: Iterable[object]) -> Marker:
        self.all.append(Marker(len(self.all), body))
        return self.all[-1]

    def _layout(self, template: Template) -> Layout:
        rule = template.rule
        marker = self.new([*self._binders(template), *template.hidden])
        for name in template.variables:
            marker.term(variable(name))
        terms = [marker.term(term) for term in rule.terms[:2]]
        if rule.role is Role.WEAK:
            terms.append(marker.term(tuple_of(rule.terms)))
        if rule.role is Role.EXTERNAL and isinstance(template.written_head, Literal):
            terms.append(marker.atom(template.written_head.term))
        head = marker.atom(rule.head.term) if isinstance(rule.head, Literal) else None
        literals = [(marker.atom(one.term), one.sign) for one in rule.body if isinstance(one, Literal) and one.is_atom]
        aggregates, remaining = [], []
        for position, part in enumerate(rule.parts):
            if isinstance(part, Aggregate):
                inner = variables_in(term for element in part.elements for term in element.all_terms())
                names = [name for name in template.variables if name in inner or name not in template.own]
                guards = [marker.term(guard.term) for guard in part.guards]
                in_head = position == 0 and rule.head is not None
                aggregates.append((names, AggregateLayout(part, in_head, marker.term(_key(names)), guards, [])))
        for names, layout in aggregates:
            if len(names) < len(template.variables) or not _add_plain_choice(marker, layout):
                remaining.append((names, layout))
        for names, layout in remaining:  # now the marker has all its columns
            self._add_elements(template, marker, names, layout)
        self._keep_join_order(template, marker)
        return Layout(template, marker, head, literals, [layout for _, layout in aggregates], terms)

    def _binders(self, template: Template) -> Iterator[object]:
        """Negative literals are left out, so that the instances exist which clingo drops because of `not fact`."""
        body = template.rule.body
        atoms = [part.term for part in body if isinstance(part, Literal) and part.is_atom and part.sign == POSITIVE]
        bound = {name for atom in atoms for name in matched_variables(atom)}
        bound.update(template.variables[len(template.own) :])
        for part in body:
            if isinstance(part, Aggregate):
                assigned = variables_in(guard.term for guard in part.guards if guard.relation == "=")
                if part.sign == POSITIVE and not bound.issuperset(assigned):
                    yield part
            elif not part.is_atom:
                yield part
            elif part.sign == POSITIVE:
                yield self._shadow(part.term)

    def _shadow(self, atom: Term) -> str:
        return f"{SHADOW}({atom})" if atom.predicate in self._shadowed else str(atom)

    def _keep_join_order(self, template: Template, marker: Marker) -> None:
        """clingo starts a join at a recursive literal, and from another start the same join can be quadratic.

        So the marker is made recursive where its rule is, by statements that never fire.
        """
        recursive = self._recursion.get(template.number, ())
        for part in template.rule.body:
            if isinstance(part, Literal) and part.is_atom and not part.sign and part.term.predicate in recursive:
                atom = most_general(part.term.predicate)
                row = marker.head(f"C{column}" for column in range(len(marker.columns)))
                self._helpers.append(f"#external {self._shadow(atom)} : {RESERVED}never({atom}), {row}.\n")

    def _add_elements(self, template: Template, owner: Marker, names: list[str], layout: AggregateLayout) -> None:
        key = f"{RESERVED}k{len(self._helpers)}" + (f"({','.join(names)})" if names else "")
        cells = [*template.variables, *(f"{RESERVED}C{n}" for n in range(len(template.variables), len(owner.columns)))]
        if len(names) == len(template.variables):
            key = owner.head(cells)
        else:
            self._helpers.append(f"#external {key} : {owner.head(cells)}.\n")
        # Bounds such as 1 <= N <= 9 on a global variable can be what makes a local one safe.
        bounds = [
            part
            for part in template.rule.body
            if isinstance(part, Literal) and not part.is_atom and part.term.name != "="
            if set(part.term.variables) <= set(names) and all(term.kind is not Kind.CALL for term in part.term.walk())
        ]
        builder = _Elements(self, layout, names, [key, *bounds])
        for position, element in enumerate(layout.aggregate.elements):
            for condition in product(*map(unpool_literal, element.condition)):
                builder.add(position, element._replace(condition=condition))


def _add_plain_choice(marker: Marker, layout: AggregateLayout) -> bool:
    """Elements that each instance has exactly once fit into its own row, which saves clingo a join."""
    if not layout.in_head or layout.aggregate.function is not Function.SET:
        return False
    elements = []
    for position, (_, subject, condition) in enumerate(layout.aggregate.elements):
        if condition or subject is None or subject.sign or not subject.is_atom:
            return False
        elements += [(position, atom) for atom in unpool(subject.term)]
    if not all(is_pattern(atom) for _, atom in elements):
        return False
    for position, atom in elements:
        element, column = Element((), Literal(POSITIVE, atom), ()), (marker.atom(atom), POSITIVE)
        layout.elements.append(ElementLayout(marker, element, position, {}, layout.key, column, subject=column))
    return True


def most_general(predicate: str) -> Term:
    name, arity = predicate.split("/")
    return Term(Kind.FUNCTION, name, tuple(variable(f"X{index}") for index in range(int(arity))))


def _key(names: Sequence[str]) -> Term:
    return variable(names[0]) if len(names) == 1 else tuple_of(map(variable, names))


def _numbered(number: int, names: Iterable[str]) -> Term:
    return tuple_of([Term(Kind.VALUE, str(number)), *map(variable, names)])


class _Elements:
    """Makes the markers for the elements of one aggregate."""

    def __init__(self, markers: Markers, layout: AggregateLayout, names: list[str], context: list[object]) -> None:
        self._markers = markers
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
        element = element._replace(condition=condition)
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
            layout = add(element._replace(subject=named), [*own.generators, *binder], key + own.names * splits)
            layout.subject = layout.marker.atom(named.term), named.sign
            layout.settles_subject = not in_head

    def _element(
        self, position: int, element: Element, condition: Sequence[Literal], extra: Sequence[Literal]
    ) -> ElementLayout:
        atoms = [literal for literal in condition if literal.is_atom]
        binders = [Literal(POSITIVE, literal.term) for literal in atoms if literal.sign == NOT_NOT]
        body = [*self._context, *condition, *binders, *extra]
        marker = self._markers.new(body)
        marker.term(_key(self._names))
        names = [name for name in variables_in(one.term for one in (*condition, *extra)) if name not in self._names]
        ordered = [name for name in dict.fromkeys([*variables_in(element.all_terms()), *names]) if name in names]
        layout = ElementLayout(marker, element, position, {name: marker.term(variable(name)) for name in ordered})
        for literal in atoms:
            if has_anonymous(literal.term):
                identity = _numbered(0, [*self._names, *names])
                layout.identity = marker.term(identity)
                matching = Namer("A").term(literal.term, anonymous=True)
                layout.projections.append(projection := self._markers.new([*body, matching]))
                projection.term(identity)
                projection.atom(matching)
            else:
                layout.condition.append((marker.atom(literal.term), literal.sign))
        self._layout.elements.append(layout)
        return layout


def _named(literal: Literal, namer: Namer) -> Literal:
    return namer.literal(literal, anonymous=literal.sign != NOT)
