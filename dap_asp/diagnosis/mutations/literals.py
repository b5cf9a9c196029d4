"""Mutations that negate, remove, add or move a literal, and those of choices and their bounds."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations, product

from dap_asp.diagnosis.mutations.sites import Mutation, Site, at, is_constraint
from dap_asp.language.analysis.domains import Position
from dap_asp.language.syntax.tokens import Span
from dap_asp.language.syntax.tree import NOT, RESERVED, Aggregate, Element, Function, Kind, Literal, Role
from dap_asp.language.theory import is_theory_atom

REVERSED_CONSTRAINT = "constraint reversed"
REMOVAL = "statement removed"
_MOST_VARIABLES = 8
_MOST_BORROWED = 30
_FEW_CONSTANTS = 4


def literal_mutations(site: Site) -> Iterator[Mutation]:
    if site.statement.rules:
        yield Mutation(REMOVAL, {site.statement.span: ""}, "removing it")
        for mutations in (_negations, _fewer, _more, _boundaries, _bounds, _choices, _moves, _conditions_in_heads):
            yield from mutations(site)


def _negations(site: Site) -> Iterator[Mutation]:
    """Turning a demand into a ban cures most programs that cannot meet it, and so says little."""
    negated = [part for part in site.rule.body if part.sign]
    for part in (part for parts in site.lists for part in parts):
        start = part.span.start
        if part.sign:
            word = re.compile(r"not\s*").match(site.code, start)
            is_demand = is_constraint(site.rule) and negated == [part] and part.sign == NOT
            yield Mutation(
                REVERSED_CONSTRAINT if is_demand else "`not` removed", {Span(start, word.end() if word else start): ""}
            )
        if part.sign == NOT and not is_constraint(site.rule):
            yield Mutation("`not` doubled", {at(start): "not "})
        elif not part.sign and not (isinstance(part, Literal) and _is_undefined(site, part)):
            is_comparison = isinstance(part, Literal) and not part.is_atom
            yield Mutation("relation negated" if is_comparison else "`not` added", {at(start): "not "})


def _is_undefined(site: Site, literal: Literal) -> bool:
    """Under `not`, such a literal would always hold."""
    return literal.is_atom and literal.term.predicate in site.analysis.predicates.undefined


def _fewer(site: Site) -> Iterator[Mutation]:
    for parts in site.lists:
        if parts is not site.rule.body or site.rule.head or parts[1:]:
            for part in parts:
                yield Mutation(
                    "literal removed", {site.without(parts, part): ""}, f"leaving out {site.statement.quote(part.span)}"
                )
    head = site.rule.head
    options = (
        head.term.arguments if isinstance(head, Literal) and head.term.kind is Kind.POOL and not site.rule.body else ()
    )
    members = [
        Element((), None, (), Span(one.arguments[0].span.start, one.arguments[-1].span.end))
        for one in options
        if one.arguments
    ]
    for member in members if len(members) == len(options) else ():
        words = f"leaving out {site.statement.quote(member.span)}"
        yield Mutation("member of a pool removed", {site.without(members, member): ""}, words)


def _added(site: Site, kind: str, literal: str, names: Collection[str]) -> Iterator[Mutation]:
    """Adds it to the body, and to each condition that has one of its variables."""
    for parts, inside in zip(site.lists, site.variables_of_lists, strict=True):
        if parts is site.rule.body or not inside.isdisjoint(names):
            yield Mutation(kind, site.appended(parts, literal), f"adding `{literal}`")


def _more(site: Site) -> Iterator[Mutation]:
    kinds, predicates = site.kinds_of, site.analysis.predicates
    names = site.variables[:_MOST_VARIABLES]
    for one, other in combinations(names, 2):
        if kinds[one] & kinds[other]:
            yield from _added(site, "inequality added", f"{one} != {other}", (one, other))
            for literal in (f"{one} < {other}", f"{other} < {one}"):
                yield from _added(site, "comparison added", literal, (one, other))
    for atom in site.rule.derived_atoms():  # A default may lack its exception.
        if atom.predicate.opposite in predicates.defined:
            yield from _added(site, "exception added", f"not {replace(atom, name=atom.predicate.opposite.name)}", ())
    present, atoms = {str(atom) for atom in site.rule.atoms()}, dict[str, list[str]]()
    own = set(site.variables)
    for text, used in predicates.atoms_with_variables.items():
        if own.issuperset(used) and len(atoms) < _MOST_BORROWED:
            atoms[text] = used
    for predicate in sorted(one for one in predicates.defined if 0 < one.arity <= 2 and RESERVED not in one.name):
        wanted = [site.kinds.at(Position(predicate, index)) for index in range(predicate.arity)]
        for chosen in product(*([name for name in names if kind in kinds[name]] for kind in wanted)):
            atoms[f"{predicate.name}({','.join(chosen)})"] = list(chosen)
    for text, used in atoms.items():
        if text not in present:
            yield from _added(site, "atom added", text, used)
            yield from _added(site, "negated atom added", f"not {text}", used)


def _boundaries(site: Site) -> Iterator[Mutation]:
    """A rule about the next day, or about any place, often needs a guard for the last one."""
    predicates = site.analysis.predicates
    domains = sorted(one for one in predicates.defined if one.arity == 1 and not predicates.depends_on_choices(one))
    for mention in (one for one in site.statement.mentions if one.scope):
        for index, argument in enumerate(mention.arguments):
            if argument.kind is Kind.BINARY and argument.name in ("+", "-") and argument.variables:
                kinds = {
                    site.kinds.at(Position(mention.predicate, index)),
                    *site.kinds_of.get(argument.variables[0], ()),
                }
                for domain in (one for one in domains if site.kinds.at(Position(one, 0)) in kinds):
                    literal = f"{domain.name}({site.of(argument.span)})"
                    yield from _added(site, "guard at a boundary", literal, argument.variables)
    for name, kinds in site.kinds_of.items():
        constants = sorted({one for kind in kinds for one in (*kind.constants, *kind.strings)})
        numbers = [number for kind in kinds for number in kind.numbers]
        for literal in (f"{name} != {one}" for one in constants if len(constants) <= _FEW_CONSTANTS):
            yield from _added(site, "one value excluded", literal, [name])
        for literal in (f"{name} > {min(numbers)}", f"{name} < {max(numbers)}") if numbers else ():
            yield from _added(site, "one value excluded", literal, [name])


def _bounds(site: Site) -> Iterator[Mutation]:
    for aggregate in (one for one in site.rule.aggregates if one.braces.end and not is_theory_atom(one)):
        left, right, is_choice = aggregate.left, aggregate.right, aggregate is site.rule.head
        start = len(site.code) - len(site.code[left.span.end :].lstrip()) if left else aggregate.span.start
        lower, upper = (
            Span(left.span.start, start) if left else at(start),
            Span(aggregate.braces.end, aggregate.span.end),
        )
        if left and (right or is_choice):
            yield Mutation("bound removed", {lower: ""}, "removing its lower bound")
        if right and (left or is_choice):
            yield Mutation("bound removed", {upper: ""}, "removing its upper bound")
        if not is_choice or any(guard.relation != "<=" for guard in aggregate.guards):
            continue
        bound = site.of(aggregate.guards[0].term.span) if aggregate.guards else "1"
        if left and right and left.term == right.term:
            yield Mutation("bound removed", {lower: "", upper: ""}, "removing its bounds")
            for other in (str(int(bound) + step) if bound.isdigit() else f"{bound}{step:+}" for step in (1, -1)):
                yield Mutation(
                    "both bounds changed",
                    {left.term.span: other, right.term.span: other},
                    f"making both bounds {other}",
                )
        if not left:
            yield Mutation("bound added", {lower: f"{bound} "}, f"adding the lower bound {bound}")
        if not right:
            yield Mutation("bound added", {upper: f" {bound}"}, f"adding the upper bound {bound}")
        if not left and not right:
            yield Mutation("bound added", {lower: "1 ", upper: " 1"}, "choosing exactly one")


def _choices(site: Site) -> Iterator[Mutation]:
    """A rule may derive everything where it should choose."""
    head, body, predicates = site.rule.head, site.rule.body, site.analysis.predicates
    if not head or site.rule.role is not Role.RULE or not site.rule.derived_atoms() or "{" in site.of(head.span):
        return
    if isinstance(head, Literal) and not body:  # A fact that is made optional cures almost anything.
        return
    # The author of a program that has a choice knows how to write one.
    kind = "further choice" if any(map(predicates.is_chosen, predicates.defined)) else "first choice"
    text, words = (
        "; ".join(site.of(one.span) for one in ([head] if isinstance(head, Literal) else head.elements)),
        "making it a choice",
    )
    yield Mutation(kind, {head.span: f"{{ {text} }}"}, words)
    yield Mutation(kind, {head.span: f"1 {{ {text} }} 1"}, words)
    for part in (part for part in body if isinstance(part, Literal) and isinstance(head, Literal)):
        for lower, upper in (("1 ", " 1"), ("", " 1"), ("1 ", "")):
            choice = f"{lower}{{ {text} : {site.of(part.span)} }}{upper}"
            yield Mutation(kind, {head.span: choice, site.without(body, part): ""}, words)


def _moves(site: Site) -> Iterator[Mutation]:
    """A literal in the body makes its variables global, and one in a condition leaves them local."""
    rule = site.rule
    for aggregate in (one for one in rule.aggregates if one.braces.end and rule.role is Role.RULE):
        for element in aggregate.elements:
            # A choice with a bound would be left with one atom to choose from, and a count with one tuple.
            is_bounded_choice = aggregate is rule.head and aggregate.guards
            is_needed = len(element.condition) == 1 and (is_bounded_choice or element.terms)
            for literal in (one for one in element.condition if one.term.variables and not is_needed):
                edits = {
                    site.without(element.condition, literal): "",
                    **site.appended(rule.body, site.of(literal.span)),
                }
                yield Mutation("literal moved", edits, f"moving {site.statement.quote(literal.span)} to the body")
        for part in (part for part in rule.body if isinstance(part, Literal)):
            edits = {
                at(one.span.end): f"{',' if one.condition else ' :'} {site.of(part.span)}" for one in aggregate.elements
            }
            words = f"moving {site.statement.quote(part.span)} to the condition"
            yield Mutation("literal moved", {**edits, site.without(rule.body, part): ""}, words)


def _conditions_in_heads(site: Site) -> Iterator[Mutation]:
    """Comparisons that stand side by side in a head are often meant as the conditions of one of them."""
    head, body = site.rule.head, site.rule.body
    if not body or not isinstance(head, Aggregate) or head.function is not Function.DISJUNCTION:
        return
    for kept in head.elements:
        others = [one for one in head.elements if one is not kept]
        if others and all(one.subject and not one.subject.is_atom and not one.condition for one in others):
            moved = ", ".join(site.of(one.span) for one in others)
            edits = {head.span: site.of(kept.span), **site.appended(body, moved)}
            yield Mutation("literal moved", edits, f"moving `{moved}` to the body")
