"""The markers of whole rules."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import product

from dap_asp.backend.markers.elements import ElementMarkers, key_of
from dap_asp.backend.markers.layouts import SHADOW, AggregateLayout, ElementLayout, Layout, Marker
from dap_asp.backend.markers.templates import Template, unpool_literal
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import has_anonymous, is_pattern, most_general, tuple_of, variable
from dap_asp.language.syntax.tree import (
    NOT,
    POSITIVE,
    RESERVED,
    Aggregate,
    Element,
    Function,
    Kind,
    Literal,
    Part,
    Role,
    Term,
    unpool,
)
from dap_asp.language.syntax.variables import matched_variables, variables_in


class Markers:
    def __init__(
        self,
        templates: Iterable[Template],
        shadowed: Collection[Signature] = (),
        recursion: Mapping[int, Collection[Signature]] | None = None,
    ) -> None:
        """`shadowed` predicates have atoms beyond the real grounding. `recursion` has each rule's recursive ones."""
        self.all: list[Marker] = []
        self._helpers: list[str] = []
        self._call, self._counts, self._keys = 0, Counter[int](), Counter[int]()  # for each call of the grounder
        self._shadowed, self._recursion = shadowed, recursion or {}
        self.layouts: list[Layout] = []
        self.texts: list[str] = []  # for each template, statements that need no other template's
        self.owners: list[Template] = []  # of each marker
        self.values = defaultdict[int, dict[str, int]](dict)  # for each call, with the positions of their parameters
        for template in templates:
            self.add(template)

    def add(self, template: Template) -> Layout:
        markers, helpers, self._call = len(self.all), len(self._helpers), template.call
        self.layouts.append(self._layout(template))
        self.texts.append("".join([*map(str, self.all[markers:]), *self._helpers[helpers:]]))
        self.owners += [template] * (len(self.all) - markers)
        return self.layouts[-1]

    def new(self, body: Iterable[object]) -> Marker:
        """Each call of the grounder uses the same predicates again, as clingo goes through all of them each time."""
        self.all.append(Marker(len(self.all), self._label(), f"{RESERVED}m{self._counts[self._call]}", body))
        self._counts[self._call] += 1
        return self.all[-1]

    def _label(self) -> str:
        return str(len(self.all))

    def _hidden(self, template: Template) -> Iterable[Part]:
        return template.hidden

    def _layout(self, template: Template) -> Layout:
        rule = template.rule
        marker = self.new([*self._binders(template), *self._hidden(template)])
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
                aggregates.append((names, AggregateLayout(part, in_head, marker.term(key_of(names)), guards, [])))
        for names, layout in aggregates:
            if len(names) < len(template.variables) or not _add_plain_choice(marker, layout):
                remaining.append((names, layout))
        for names, layout in remaining:  # now the marker has all its columns
            self._add_elements(template, marker, names, layout)
        self._keep_join_order(template, marker)
        negated = list(self._negated(template)) if template.is_summary else []
        return Layout(template, marker, head, literals, [layout for _, layout in aggregates], terms, negated)

    def _negated(self, summary: Template) -> Iterator[Marker]:
        for part in summary.hidden if summary.rule.head else ():
            if isinstance(part, Literal) and part.is_atom and part.sign == NOT and not has_anonymous(part.term):
                marker = self.new(summary.hidden)
                marker.atom(part.term)
                yield marker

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
                self._helpers.append(f"#external {self._shadow(atom)} : {RESERVED}never({atom}), {marker.head()}.\n")

    def _add_elements(self, template: Template, owner: Marker, names: list[str], layout: AggregateLayout) -> None:
        key = f"{RESERVED}k{self._keys[self._call]}({','.join([owner.label, *names])})"
        self._keys[self._call] += 1
        if len(names) == len(template.variables):
            key = owner.head(template.variables)
        else:
            self._helpers.append(f"#external {key} : {owner.head(template.variables)}.\n")
        # Bounds such as 1 <= N <= 9 on a global variable can be what makes a local one safe.
        bounds = [
            part
            for part in template.rule.body
            if isinstance(part, Literal) and not part.is_atom and part.term.name != "="
            if set(part.term.variables) <= set(names) and all(term.kind is not Kind.CALL for term in part.term.walk())
        ]
        builder = ElementMarkers(self.new, layout, names, [key, *bounds])
        for position, element in enumerate(layout.aggregate.elements):
            for condition in product(*map(unpool_literal, element.condition)):
                builder.add(position, replace(element, condition=condition))


def _add_plain_choice(marker: Marker, layout: AggregateLayout) -> bool:
    """Elements that each instance has exactly once fit into its own row, which saves clingo a join."""
    if not layout.in_head or layout.aggregate.function is not Function.SET:
        return False
    elements = []
    for position, written in enumerate(layout.aggregate.elements):
        if written.condition or (subject := written.subject) is None or subject.sign or not subject.is_atom:
            return False
        elements += [(position, atom) for atom in unpool(subject.term)]
    if not all(is_pattern(atom) for _, atom in elements):
        return False
    for position, atom in elements:
        element, column = Element((), Literal(POSITIVE, atom), ()), (marker.atom(atom), POSITIVE)
        layout.elements.append(ElementLayout(marker, element, position, {}, layout.key, column, subject=column))
    return True
