"""A rule that the grounder settles can have far more instances than results.

Until someone looks at its instances, the table has a *summary* of such a rule. That is one instance for each result,
of which the first also has all negative literals of the instances that apply. It is always applied as a whole.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from dap_asp.markers.templates import Template, equation, is_pattern
from dap_asp.source.syntax import NOT_NOT, POSITIVE, Aggregate, Function, Literal, Part, Role, Rule, Term, unpool


def candidates(templates: Sequence[Template]) -> Iterator[Template]:
    """Normal rules and constraints that have one template, and read some atom."""
    counts = Counter(template.number for template in templates)
    for template in templates:
        head, body, role, _ = template.rule
        if counts[template.number] > 1 or template.family or role is not Role.RULE or isinstance(head, Aggregate):
            continue
        if any(joins(template)) and not any(map(_needs_listing, body)):
            yield template


def _needs_listing(part: Part) -> bool:
    """`not not` can assume an atom, a sum can overflow, and the grounder cannot decide a call."""
    is_opaque = isinstance(part, Aggregate) and part.function in (Function.SUM, Function.SUM_PLUS, Function.CALL)
    return is_opaque or part.sign == NOT_NOT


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


def needed(template: Template) -> set[str]:
    """The predicates that have a true atom whenever an instance is active."""
    return {atom.predicate for atom in _positive_atoms(template.rule.body)}


def negated(template: Template) -> set[str]:
    """Until all their facts are derived, an instance can be active that the summary leaves out."""
    parts = map(_as_written, template.rule.body)
    return {part.term.predicate for part in parts if isinstance(part, Literal) and part.is_atom and part.sign}


def joins(template: Template) -> Iterator[list[Term]]:
    """The atoms whose matches have to be listed: for its instances, and for each of its elements."""
    yield (atoms := _positive_atoms(template.rule.body))
    for part in template.rule.body:
        for element in part.elements if isinstance(part, Aggregate) else ():
            yield [*atoms, *_positive_atoms(element.literals)]


def _positive_atoms(parts: Collection[Part]) -> list[Term]:
    literals = (part for part in parts if isinstance(part, Literal) and part.is_atom and part.sign == POSITIVE)
    return [atom for literal in literals for atom in unpool(literal.term)]
