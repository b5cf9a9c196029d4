"""The remainder of a difference is taken, and that difference can be negative.

In clingo, the remainder has the sign of the dividend: `(0-1)\\4` is -1, and not 3. To go round in a circle, add the
divisor first.

```wrong
seat(0..3).
left(S, (S-1)\\4) :- seat(S).
```

```right
seat(0..3).
left(S, (S-1+4)\\4) :- seat(S).
```
"""

import math
from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, insertion, warning_if
from dap_asp.language.syntax.terms import comparisons_in, number_of
from dap_asp.language.syntax.tree import Kind, Term
from dap_asp.language.syntax.variables import variables_in


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for term, scope in statement.terms if "\\" in statement.text else ():
            if (term.kind, term.name) != (Kind.BINARY, "\\"):
                continue
            dividend, divisor = term.arguments
            values = analysis.domains.of(dividend, statement, scope)
            is_difference = dividend.kind is Kind.BINARY and dividend.name in ("+", "-")
            if not is_difference or not -math.inf < values.bounds[0] < 0 or _is_allowed_for(term, statement, scope):
                continue
            message = (
                f"{statement.quote(dividend.span)} can be negative, and then its remainder is negative too. "
                f"To stay between 0 and the divisor, add {statement.quote(divisor.span)} first."
            )
            addend = f"({divisor})" if divisor.arguments else str(divisor)
            changes = [Change(f"Add `{addend}` before dividing", {insertion(dividend.span.end): f"+{addend}"})]
            is_sure = len(variables_in([dividend])) == 1 or _is_in_an_atom(term, statement)
            yield Report(statement, term.span, message, changes, warning_if(is_sure))


def _is_in_an_atom(remainder: Term, statement: Located) -> bool:
    return any(remainder is argument for mention in statement.mentions for argument in mention.arguments)


def _is_allowed_for(remainder: Term, statement: Located, scope: Scope) -> bool:
    """The sign does not matter if it is compared with 0 or mended, and comparisons may exclude the negative values."""
    around = (term for term, _ in statement.terms if term is not remainder and term.span.contains(remainder.span))
    if any(term.name in ("\\", "|") for term in around):
        return True
    names = set(remainder.arguments[0].variables)
    for left, relation, right in (one for literal in scope.conditions for one in comparisons_in(literal)):
        if remainder in (left, right):
            if 0 in (number_of(left), number_of(right)):
                return True
        elif relation != "=" and names.intersection([*left.variables, *right.variables]):
            return True
    return False


LINT = Lint("negative-remainder", WARNING, check, __doc__)
