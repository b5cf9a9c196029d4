"""A rule asks for a name where the facts have a string with the same letters, or the other way round.

`high` and `"high"` are different terms, and never equal.

```wrong
level(1,"high").
urgent(N) :- level(N,high).
```

```right
level(1,"high").
urgent(N) :- level(N,"high").
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.value_sets import sort_of
from dap_asp.language.lints.editing import replacing
from dap_asp.language.lints.lint import WARNING, Lint, Report, warning_if
from dap_asp.language.lints.terms.unmatched import unmatched_symbols


def check(analysis: Analysis) -> Iterator[Report]:
    for statement, term, values, where in unmatched_symbols(analysis):
        letters = term.name.strip('"').lower()
        others = [one for one in values.symbols if sort_of(one) is not sort_of(term.name)]
        similar = sorted(one for one in others if one.strip('"').lower() == letters)
        if letters.isdigit() and len(letters) < 10 and values.has_only_numbers:
            similar.append(str(int(letters)))
        if similar:
            message = (
                f"This asks for `{term.name}`, but {where} has `{similar[0]}`. "
                "A term in quotes is never equal to one without them."
            )
            severity = warning_if(not values.is_open or analysis.occurs_once(term.name))
            yield Report(statement, term.span, message, [replacing(statement, term.span, similar[0])], severity)


LINT = Lint("string-for-constant", WARNING, check, __doc__)
