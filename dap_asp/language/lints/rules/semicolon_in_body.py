"""A semicolon stands between two literals of a body, in a file that otherwise uses commas.

In a body it means "and", just as a comma does. For "or", write one rule for each alternative.

```wrong
cat(tom). dog(rex). owns(ann,tom).
pet(X) :- cat(X); dog(X).
keeper(P) :- owns(P,X), pet(X).
```

```right
cat(tom). dog(rex). owns(ann,tom).
pet(X) :- cat(X).
pet(X) :- dog(X).
keeper(P) :- owns(P,X), pet(X).
```
"""

from collections.abc import Iterator
from itertools import pairwise

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.editing import separator_between
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, warning_if
from dap_asp.language.syntax.tokens import Span, spliced
from dap_asp.language.syntax.tree import Kind, Literal, Role
from dap_asp.language.syntax.variables import variables_in

_MOST_WITHOUT_A_HABIT = 2  # statements of a file


def check(analysis: Analysis) -> Iterator[Report]:
    for file in analysis.files:
        found = [(one, run) for one in file.statements if ";" in one.text for run in _runs(one)]
        is_habit = len({statement for statement, _ in found}) > _MOST_WITHOUT_A_HABIT
        for statement, run in found:
            span = Span(run[0].span.start, run[-1].span.end)
            rules = "\n".join(spliced(statement.text, {span: statement.text_of(one.span)}) for one in run)
            message = (
                'A semicolon in a body means "and", just as a comma does. '
                'For "or", write one rule for each alternative.'
            )
            changes = [Change("Write a rule for each alternative", {statement.span: rules})]
            is_sure = not is_habit and _are_alternatives(analysis, statement, run)
            yield Report(statement, span, message, changes, warning_if(is_sure))


def _runs(statement: Located) -> list[list[Literal]]:
    """Returns the literals that semicolons join. After a condition, a semicolon is the only way to go on."""
    runs: list[list[Literal]] = []
    for rule in (one for one in statement.rules if one.role is Role.RULE):
        for one, other in pairwise(rule.body):
            if not isinstance(one, Literal) or not isinstance(other, Literal):
                continue
            if statement.text_of(separator_between(statement, one.span, other.span)) == ";":
                if not runs or runs[-1][-1] is not one:
                    runs.append([one])
                runs[-1].append(other)
    return runs


def _are_alternatives(analysis: Analysis, statement: Located, run: list[Literal]) -> bool:
    """Alternatives have the same variables. It is a further sign if no value fits them all."""
    names = {frozenset(variables_in([one.term])) for one in run}
    if len(names) > 1:
        return False
    scope = statement.scopes[0]
    variables = (term for term, owner in statement.terms if term.kind is Kind.VARIABLE and owner is scope)
    has_comma = len(run) < len(scope.own_conditions)
    return has_comma or any(analysis.domains.of(term, statement, scope).is_empty for term in variables)


LINT = Lint("semicolon-in-body", WARNING, check, __doc__)
