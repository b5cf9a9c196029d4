"""A pool or an interval stands under `not` or beside `!=`.

clingo makes one copy of the rule for each value, and one copy is enough. So `X != (a;b)` holds for every `X`, and
`not p(a;b)` holds as soon as one of the two atoms is false. In a constraint, `not p(a;b)` is the usual way to demand
both atoms, and is not reported.

```wrong
day(mon; sat; sun).
workday(D) :- day(D), D != (sat; sun).
```

```right
day(mon; sat; sun).
workday(D) :- day(D), D != sat, D != sun.
```
"""

import math
from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.editing import replacing
from dap_asp.language.lints.lint import WARNING, Lint, Report, warning_if
from dap_asp.language.syntax.terms import comparisons_in, is_interval
from dap_asp.language.syntax.tree import NOT, Kind, Literal, Term, unpool

_MOST_OPTIONS = 50


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        if ";" not in statement.text and ".." not in statement.text:
            continue
        for scope in statement.scopes:
            for literal in scope.own_conditions:
                if literal.is_atom and literal.sign == NOT:
                    yield from _on_atom(statement, scope, literal)
                for left, relation, right in comparisons_in(literal):
                    if relation == "!=" and len(literal.term.arguments) == 2:
                        yield from _on_inequality(statement, literal, left, right)


def _on_atom(statement: Located, scope: Scope, literal: Literal) -> Iterator[Report]:
    options = unpool(literal.term) if _size(literal.term) <= _MOST_OPTIONS else []
    has_interval = any(map(is_interval, literal.term.walk()))
    if len(options) > 1 or has_interval:
        message = (
            f"{statement.quote(literal.span)} holds as soon as one of these atoms is false. "
            "To say that none of them is true, write a `not` for each."
        )
        each = ", ".join(f"not {one}" for one in options)
        changes = [replacing(statement, literal.span, each)] if options and not has_interval else []
        lists_values = has_interval or len({tuple(one.variables) for one in options}) == 1
        is_sure = lists_values and scope.rule.head is not None
        yield Report(statement, literal.span, message, changes, warning_if(is_sure))


def _size(term: Term) -> int:
    sizes = list(map(_size, term.arguments))
    return sum(sizes) if term.kind is Kind.POOL else math.prod(sizes)


def _on_inequality(statement: Located, literal: Literal, left: Term, right: Term) -> Iterator[Report]:
    for one, several in ((left, right), (right, left)):
        if several.kind is Kind.POOL:
            meant = ", ".join(f"{one} != {option}" for option in several.arguments)
        elif is_interval(several):
            meant = f"not {several.arguments[0]} <= {one} <= {several.arguments[1]}"
        else:
            continue
        message = (
            f"{statement.quote(literal.span)} holds as soon as one of the values is different, so it excludes nothing. "
            f"To exclude them all, write `{meant}`."
        )
        yield Report(statement, literal.span, message, [replacing(statement, literal.span, meant)])
        return


LINT = Lint("negated-pool", WARNING, check, __doc__)
