"""The first term of an element in a sum or an optimisation is never a number.

That term is the weight. clingo ignores an element whose weight is no number.

```wrong
price(pen,2). price(ink,3). { buy(I) } :- price(I,_).
#minimize { I,P : buy(I), price(I,P) }.
```

```right
price(pen,2). price(ink,3). { buy(I) } :- price(I,_).
#minimize { P,I : buy(I), price(I,P) }.
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.lints.editing import swapping
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, insertion
from dap_asp.language.syntax.terms import is_constant
from dap_asp.language.syntax.tree import Function, Kind, Role, Term


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for scope in statement.scopes:
            terms = _weighted_tuple(scope)
            if not terms or not analysis.domains.of(terms[0], statement, scope).has_no_number:
                continue
            weight, *others = terms
            numeric = [one for one in others if analysis.domains.of(one, statement, scope).has_only_numbers]
            message = (
                f"The weight {statement.quote(weight.span)} is no number, so clingo ignores this element. "
                "An element begins with its weight, and its atoms follow the colon, as in `1,X : p(X)`."
            )
            changes = [swapping(statement, weight, one) for one in numeric]
            changes.append(Change("Give each element the weight 1", {insertion(weight.span.start): "1,"}))
            if not is_constant(weight):  # That is a constant without a value.
                is_plain = "@" not in statement.text
                yield Report(statement, weight.span, message, changes if is_plain else changes[:-1])


def _weighted_tuple(scope: Scope) -> list[Term]:
    """Returns the terms as they are written, without a priority. The parser negates the weights of a #maximize."""
    if scope.aggregate and scope.element:
        return list(scope.element.terms) if scope.aggregate.function in (Function.SUM, Function.SUM_PLUS) else []
    if scope.rule.role is not Role.WEAK:
        return []
    weight, _, *others = scope.rule.terms
    is_negated = weight.kind is Kind.UNARY and weight.arguments[0].span == weight.span
    return [weight.arguments[0] if is_negated else weight, *others]


LINT = Lint("weight-not-a-number", WARNING, check, __doc__)
