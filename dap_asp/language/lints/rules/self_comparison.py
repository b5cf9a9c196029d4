"""A term is compared with itself.

The result is the same in every instance. One side should probably be another variable.

```wrong
{ queen(1..4,1..4) }.
:- queen(R,C), queen(S,C), R != R.
```

```right
{ queen(1..4,1..4) }.
:- queen(R,C), queen(S,C), R != S.
```
"""

from collections import Counter
from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.editing import replacing
from dap_asp.language.lints.lint import WARNING, Lint, Report, warning_if
from dap_asp.language.syntax.terms import comparisons_in, has_one_value
from dap_asp.language.syntax.tree import ANONYMOUS, Kind


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for literal in (one for scope in statement.scopes for one in scope.own_literals):
            for left, relation, right in comparisons_in(literal):
                if left == right and left.variables and has_one_value(left):
                    holds = relation in ("=", "<=", ">=")
                    result = "always true" if holds else "never true"
                    message = f"{statement.quote(literal.span)} compares a term with itself, so it is {result}."
                    counts = Counter(term.name for term, _ in statement.terms if term.kind is Kind.VARIABLE)
                    single = [name for name, count in counts.items() if count == 1 and name != ANONYMOUS]
                    changes = [replacing(statement, right.span, name) for name in single if not right.arguments]
                    is_test_for_numbers = holds and left.kind is Kind.BINARY
                    yield Report(statement, literal.span, message, changes, warning_if(not is_test_for_numbers))


LINT = Lint("self-comparison", WARNING, check, __doc__)
