"""The bounds of a choice leave nothing to choose.

An upper bound of 0 forbids all its atoms. A lower bound of 1 on a single atom makes that a fact.

```wrong
item(a; b).
{ take(I) : item(I) } 0.
```

```right
item(a; b).
{ take(I) : item(I) } 1.
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.aggregates.bounds import bounds_of
from dap_asp.language.lints.lint import SUSPICION, Lint, Report
from dap_asp.language.syntax.terms import has_one_value
from dap_asp.language.syntax.tree import Function


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for scope in statement.scopes:
            choice, subject = scope.aggregate, scope.element and scope.element.subject
            if not choice or choice is not scope.rule.head or choice.function is not Function.SET:
                continue
            if not subject or not subject.is_atom:
                continue
            least, most = bounds_of(analysis, statement, choice)
            is_single = has_one_value(subject.term) and scope.global_names.issuperset(subject.term.variables)
            if most == 0:
                yield Report(statement, choice.span, "The upper bound lets this choice choose nothing.")
            elif least == 1 and is_single and len(choice.elements) == 1:
                yield Report(
                    statement, choice.span, "This has to choose one atom out of one, so that atom is always true."
                )


LINT = Lint("forced-choice", SUSPICION, check, __doc__)
