"""A rule that the grounder settles can have far more instances than results.

Until someone looks at its instances, the table has a *summary* of such a rule. That is one instance for each result,
of which the first also has all negative literals of the instances that apply. It is always applied as a whole.

The rules of a recursion are summarised, applied and listed together. Each has all atoms of their predicate as its
results, in the order in which clingo has derived them.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from dap_asp.backend.markers.templates import Template
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import equation, is_pattern
from dap_asp.language.syntax.tree import (
    NOT_NOT,
    POSITIVE,
    Aggregate,
    Element,
    Function,
    Literal,
    Part,
    Role,
    Rule,
    Term,
    literals_of,
    unpool,
)


def candidates(templates: Sequence[Template]) -> Iterator[Template]:
    """Normal rules and constraints that have one template, and read some atom."""
    counts = Counter(template.number for template in templates)
    for template in templates:
        head, body, role = template.rule.head, template.rule.body, template.rule.role
        if counts[template.number] > 1 or template.family or role is not Role.RULE or isinstance(head, Aggregate):
            continue
        if any(joins(template)) and not any(map(_needs_listing, body)):
            yield template


def _needs_listing(part: Part) -> bool:
    """`not not` can assume an atom, and the grounder cannot decide a call."""
    return part.sign == NOT_NOT or (isinstance(part, Aggregate) and part.function is Function.CALL)


def summary_of(template: Template) -> Template:
    head = template.rule.head
    arguments = head.term.arguments if isinstance(head, Literal) else ()
    defined = [equation(term, term) for term in arguments if not is_pattern(term)]
    body = (*map(_as_written, template.rule.body), *template.hidden, *defined)
    return Template(template.number, Rule(head), (), body, is_summary=True)


def _as_written(part: Part) -> Part:
    if isinstance(part, Aggregate) and part.function is Function.PROJECTION and (subject := part.elements[0].subject):
        return Literal(part.sign, subject.term)
    return part


def needed(template: Template) -> set[Signature]:
    """The predicates that have a true atom whenever an instance is active."""
    return {atom.predicate for atom in positive_atoms(template.rule.body)}


def negated(template: Template) -> set[Signature]:
    """Until all their facts are derived, an instance can be active that the summary leaves out."""
    parts = map(_as_written, template.rule.body)
    return {part.term.predicate for part in parts if isinstance(part, Literal) and part.is_atom and part.sign}


def tested(template: Template) -> set[Signature]:
    """The predicates under `not` or in aggregates."""
    parts = (part for part in template.rule.body if isinstance(part, Aggregate) or part.sign != POSITIVE)
    return {atom.predicate for part in parts for literal in literals_of(part) for atom in unpool(literal.term)}


def summed(template: Template) -> list[Element]:
    aggregates = (part for part in template.rule.body if isinstance(part, Aggregate))
    sums = (one for one in aggregates if one.function in (Function.SUM, Function.SUM_PLUS))
    return [element for one in sums for element in one.elements]


def joins(template: Template) -> Iterator[list[Term]]:
    """The atoms whose matches have to be listed: for its instances, and for each of its elements."""
    yield (atoms := positive_atoms(template.rule.body))
    for part in template.rule.body:
        for element in part.elements if isinstance(part, Aggregate) else ():
            yield [*atoms, *positive_atoms(element.literals)]


def positive_atoms(parts: Collection[Part]) -> list[Term]:
    literals = (part for part in parts if isinstance(part, Literal) and part.is_atom and part.sign == POSITIVE)
    return [atom for literal in literals for atom in unpool(literal.term)]
