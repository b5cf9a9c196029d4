"""`#show` names a predicate without its number of arguments.

That shows the name as a term, and none of the predicate's atoms.

```wrong
{ pick(1..3) }.
#show pick.
```

```right
{ pick(1..3) }.
#show pick/1.
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.editing import replacing
from dap_asp.language.lints.lint import WARNING, Lint, Report
from dap_asp.language.syntax.terms import is_constant
from dap_asp.language.syntax.tree import Role


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for rule in statement.rules:
            if rule.role is not Role.SHOW or rule.body or not is_constant(term := rule.terms[0]):
                continue
            meant = sorted(one for one in analysis.predicates.defined if one.name == term.name)
            if meant and not analysis.is_replaced(term.name, statement):
                message = f"This always shows the word `{term.name}`. To show the atoms, write `#show {meant[0]}.`"
                changes = [replacing(statement, term.span, str(one)) for one in meant]
                yield Report(statement, statement.span, message, changes)


LINT = Lint("show-without-arity", WARNING, check, __doc__)
