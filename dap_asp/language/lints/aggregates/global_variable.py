"""The variable that an element should range over also occurs outside the braces.

That makes it global. Each instance of the rule has one value for it, so the set has at most one element.

```wrong
node(1..3). colour(red; blue).
1 { has(N,C) : colour(C) } 1 :- node(N), colour(C).
```

```right
node(1..3). colour(red; blue).
1 { has(N,C) : colour(C) } 1 :- node(N).
```
"""

import math
from collections.abc import Iterator
from itertools import pairwise

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.aggregates.bounds import bounds_of
from dap_asp.language.lints.editing import fresh_variable
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, warning_if
from dap_asp.language.syntax.terms import has_one_value
from dap_asp.language.syntax.tokens import Span
from dap_asp.language.syntax.tree import POSITIVE, Aggregate, Element, Function, Part
from dap_asp.language.syntax.variables import global_terms, variables_in

_OF_TUPLES = (Function.COUNT, Function.SUM, Function.SUM_PLUS, Function.MIN, Function.MAX)


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for scope in statement.scopes:
            if scope.aggregate and scope.element and scope.aggregate.function is not Function.THEORY:
                yield from _on_element(analysis, statement, scope, scope.aggregate, scope.element)


def _on_element(
    analysis: Analysis, statement: Located, scope: Scope, aggregate: Aggregate, element: Element
) -> Iterator[Report]:
    counted_terms = element.terms or ([element.subject.term] if element.subject else [])
    atoms = [one.term for one in element.condition if one.is_atom and one.sign == POSITIVE]
    ranging = variables_in(atoms if element.terms else [atom for atom in atoms if len(variables_in([atom])) == 1])
    names = [name for name in variables_in(counted_terms) if name in scope.global_names and name in ranging]
    if not names:
        return
    is_fixed = scope.global_names.issuperset(variables_in(counted_terms)) and all(map(has_one_value, counted_terms))
    is_bounded = aggregate.function in _OF_TUPLES or bounds_of(analysis, statement, aggregate) != (-math.inf, math.inf)
    is_sure = is_fixed and is_bounded and len(aggregate.elements) == 1
    name = names[-1]
    places = [part for part in scope.rule.parts if name in variables_in(global_terms(part))]
    outside = next(iter(places), aggregate)
    message = (
        f"`{name}` is global, because it also occurs in {statement.quote(outside.span)}. Each instance of the rule has "
        "one value for it, so this element does not range over its values. Use another variable here, or remove it "
        "there."
    )
    follows_a_use = any(first in places and second is aggregate for first, second in pairwise(scope.rule.body))
    if aggregate.function is Function.CONDITIONAL and follows_a_use:
        message += " Only one literal stands before a colon, so write the condition after each literal."
    changes = [
        *_removal(statement, scope, outside, element),
        *(_renaming(statement, element, one) for one in reversed(names)),
    ]
    yield Report(statement, element.span, message, changes, warning_if(is_sure))


def _renaming(statement: Located, element: Element, name: str) -> Change:
    fresh = fresh_variable(statement, name)
    uses = {term.span: fresh for outer in element.all_terms() for term in outer.walk() if term.name == name}
    return Change(f"Rename `{name}` to `{fresh}` in this element", uses)


def _removal(statement: Located, scope: Scope, outside: Part, element: Element) -> list[Change]:
    """A body literal that only repeats the condition can go."""
    body = scope.rule.body
    if outside not in element.condition or outside not in body or scope.rule.head is None:
        return []
    index = body.index(outside)
    if len(body) == 1:
        span = Span(scope.rule.head.span.end, outside.span.end)
    elif index:
        span = Span(body[index - 1].span.end, outside.span.end)
    else:
        span = Span(outside.span.start, body[1].span.start)
    return [Change(f"Remove {statement.quote(outside.span)} from the body", {span: ""})]


LINT = Lint("global-variable", WARNING, check, __doc__)
