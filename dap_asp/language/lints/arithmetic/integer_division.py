"""One number is divided by a larger one.

clingo has only whole numbers, so `1/3` is 0, and `1\\3` is 1. Division goes before `+` and `-`, so mostly a pair of
brackets is missing.

```wrong
n(1..9).
box(X, X-1/3) :- n(X).
```

```right
n(1..9).
box(X, (X-1)/3) :- n(X).
```
"""

from collections.abc import Iterator
from dataclasses import replace

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, insertion
from dap_asp.language.syntax.terms import number_of
from dap_asp.language.syntax.tree import Kind, Term


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        if "/" not in statement.text and "\\" not in statement.text:
            continue
        terms = [term for term, _ in statement.terms if term.kind is Kind.BINARY]
        sums = {id(term.arguments[1]): term for term in terms if term.name in ("+", "-")}
        for term in (one for one in terms if one.name in ("/", "\\")):
            dividend, divisor = number_of(term.arguments[0]), analysis.domains.of(term.arguments[1], statement)
            if not dividend or not divisor.has_only_numbers or abs(dividend) >= divisor.low:
                continue
            message = f"{statement.quote(term.span)} is always {0 if term.name == '/' else dividend}"
            around = sums.get(id(term))
            if around and around.span.end == term.span.end:
                brackets = {insertion(around.span.start): "(", insertion(term.arguments[0].span.end): ")"}
                meant = Term(
                    Kind.BINARY,
                    term.name,
                    (replace(around, arguments=(around.arguments[0], term.arguments[0])), term.arguments[1]),
                )
                message += f", because `{term.name}` goes before `{around.name}`. Did you mean `{meant}`?"
                yield Report(statement, around.span, message, [Change(f"Write `{meant}`", brackets)])
            elif term.name == "/":
                yield Report(
                    statement,
                    term.span,
                    f"{message}, because clingo has only whole numbers. Multiply first, and divide last.",
                )


LINT = Lint("integer-division", WARNING, check, __doc__)
