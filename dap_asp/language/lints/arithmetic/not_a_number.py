"""A term that is never a number is used in arithmetic, or is compared by size with a number.

clingo drops the instances with such arithmetic. In a comparison, every name and every string is greater than every
number.

```wrong
age(ann,"17").
adult(P) :- age(P,A), A >= 18.
```

```right
age(ann,17).
adult(P) :- age(P,A), A >= 18.
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located
from dap_asp.language.analysis.value_sets import ValueSet
from dap_asp.language.lints.lint import WARNING, Lint, Report
from dap_asp.language.syntax.terms import comparisons_in, is_constant
from dap_asp.language.syntax.tree import Kind, Literal, Term


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for term, scope in statement.terms:
            for operand in term.arguments if term.kind is Kind.BINARY else ():
                values = analysis.domains.of(operand, statement, scope)
                if values.has_no_number and not is_constant(operand):
                    message = (
                        f"{_described(statement, operand, values)}, so {statement.quote(term.span)} has no value. "
                        "clingo drops these instances of the rule."
                    )
                    yield Report(statement, operand.span, message, topic=(statement, operand.name))
        for scope in statement.scopes:
            for literal in scope.own_literals:
                yield from _on_comparisons(analysis, statement, scope, literal)


def _on_comparisons(analysis: Analysis, statement: Located, scope: Scope, literal: Literal) -> Iterator[Report]:
    for left, relation, right in comparisons_in(literal):
        for term, other in ((left, right), (right, left)) if relation not in ("=", "!=") else ():
            values = analysis.domains.of(term, statement, scope)
            is_mixed = values.has_no_number and analysis.domains.of(other, statement, scope).has_only_numbers
            if is_mixed and not is_constant(term):
                message = (
                    f"{_described(statement, term, values)}, and {statement.quote(other.span)} is a number. "
                    "Any other term is greater than every number, so this comparison always has the same result."
                )
                yield Report(statement, literal.span, message, topic=(statement, term.name))


def _described(statement: Located, term: Term, values: ValueSet) -> str:
    quoted = statement.quote(term.span)
    return f"{quoted} stands for {values}" if term.kind is Kind.VARIABLE else f"{quoted} is no number"


LINT = Lint("not-a-number", WARNING, check, __doc__)
