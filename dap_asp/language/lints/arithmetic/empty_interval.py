"""An interval begins above its end.

It has no values, so the statement does nothing. An interval never counts down.

```wrong
floor(5..1).
```

```right
floor(1..5).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.editing import swapping
from dap_asp.language.lints.lint import WARNING, Lint, Report
from dap_asp.language.syntax.terms import is_interval, number_of


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for term, _ in statement.terms if ".." in statement.text else ():
            first, last = map(number_of, term.arguments) if is_interval(term) else (None, None)
            if first is not None and last is not None and first > last:
                message = f"{statement.quote(term.span)} has no values. Write the smaller number first."
                yield Report(statement, term.span, message, [swapping(statement, *term.arguments)])


LINT = Lint("empty-interval", WARNING, check, __doc__)
