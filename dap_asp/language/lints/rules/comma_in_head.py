"""A comma stands between the atoms of a head.

There it means "or", and not "and". Between facts, it is mostly a mistyped period.

```wrong
edge(1,2), edge(2,3).
```

```right
edge(1,2). edge(2,3).
```
"""

from collections.abc import Iterator
from itertools import pairwise

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.editing import separator_between
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report
from dap_asp.language.syntax.tokens import Span
from dap_asp.language.syntax.tree import Aggregate, Function


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for rule in statement.rules:
            head = rule.head
            if not isinstance(head, Aggregate) or head.function is not Function.DISJUNCTION:
                continue
            separators = [separator_between(statement, one.span, other.span) for one, other in pairwise(head.elements)]
            commas = [one for one in separators if statement.text_of(one) == ","]
            if not commas or not all(one.subject and one.subject.is_atom for one in head.elements):
                continue
            message = (
                'A comma in a head means "or", so only one of these atoms becomes true. '
                'For "and", write a statement for each atom. For "or", `;` is clearer.'
            )
            rest = statement.text[head.span.end :]
            each = dict.fromkeys(commas, f"{rest}\n" if rule.body else rest)
            if rule.body:
                each = {
                    Span(one.end, other.start): f"{rest}\n"
                    for one, other in pairwise(element.span for element in head.elements)
                }
            changes = [
                Change("Write a statement for each atom", each),
                Change("Write `;` for the comma", dict.fromkeys(commas, ";")),
            ]
            yield Report(statement, commas[0], message, changes if commas == separators else changes[1:])


LINT = Lint("comma-in-head", WARNING, check, __doc__)
