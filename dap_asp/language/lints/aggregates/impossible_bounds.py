"""No number of elements lies within the bounds of an aggregate or a choice.

In a body, the aggregate is never true. In a head, the rule leaves no answer set as soon as its body holds.

```wrong
3 { pick(1..5) } 2.
```

```right
2 { pick(1..5) } 3.
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.aggregates.bounds import bounds_of
from dap_asp.language.lints.editing import swapping
from dap_asp.language.lints.lint import WARNING, Lint, Report
from dap_asp.language.syntax.terms import has_one_value
from dap_asp.language.syntax.tree import Aggregate, Function
from dap_asp.language.syntax.variables import variables_in
from dap_asp.values.words import counted

_COUNTING = (Function.SET, Function.COUNT)


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for aggregate in (one for rule in statement.rules for one in rule.aggregates):
            if aggregate.function in (*_COUNTING, Function.SUM, Function.SUM_PLUS):
                yield from _on_aggregate(analysis, statement, aggregate)


def _on_aggregate(analysis: Analysis, statement: Located, aggregate: Aggregate) -> Iterator[Report]:
    least, most = bounds_of(analysis, statement, aggregate)
    left, right = aggregate.left, aggregate.right
    if least > most and left and right:
        message = f"This needs at least {least:.0f} and at most {most:.0f}, which is impossible."
        yield Report(statement, aggregate.span, message, [swapping(statement, left.term, right.term)])
    elif aggregate.function in _COUNTING and most < 0:
        yield Report(statement, aggregate.span, "This needs a count below 0, which is impossible.")
    elif (
        aggregate.function is Function.SET and least > len(aggregate.elements) and _is_written_out(statement, aggregate)
    ):
        message = f"This needs at least {least:.0f}, but has only {counted(len(aggregate.elements), 'element')}."
        if variables_in(term for element in aggregate.elements for term in element.all_terms()):
            message += " The body fixes its variables. To range over them, use a condition: `{ p(X) : d(X) }`."
        yield Report(statement, aggregate.span, message)


def _is_written_out(statement: Located, aggregate: Aggregate) -> bool:
    """Says whether each element stands for at most one atom."""
    scope = next((one for one in statement.scopes if one.aggregate is aggregate), None)
    terms = [element.subject.term for element in aggregate.elements if element.subject]
    return scope is not None and all(
        has_one_value(one) and scope.global_names.issuperset(one.variables) for one in terms
    )


LINT = Lint("impossible-bounds", WARNING, check, __doc__)
