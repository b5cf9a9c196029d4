"""Zero is added or subtracted.

That changes no number, so another number was probably meant.

```wrong
time(0..3).
next(T, T+0) :- time(T).
```

```right
time(0..3).
next(T, T+1) :- time(T).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.editing import replacing
from dap_asp.language.lints.lint import SUSPICION, Lint, Report
from dap_asp.language.syntax.terms import number_of
from dap_asp.language.syntax.tree import Kind


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for term, _ in statement.terms:
            if term.kind is Kind.BINARY and term.name in ("+", "-") and number_of(term.arguments[1]) == 0:
                changes = [replacing(statement, term.arguments[1].span, "1")]
                yield Report(statement, term.span, f"`{term.name}0` changes nothing.", changes)


LINT = Lint("adding-zero", SUSPICION, check, __doc__)
