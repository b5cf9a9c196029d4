"""A variable is assigned the `#sum` of weights that the solver chooses.

The grounder makes one instance of the rule for each possible sum. With twenty prices that can be a million. Compare the
sum with its limit directly, or minimise its elements. With small or unknown weights, this is only a hint.

```wrong
price(1..20, 1000..1001). { buy(P) } :- price(P,_).
total(S) :- S = #sum { C,P : buy(P), price(P,C) }.
#minimize { S : total(S) }.
```

```right
price(1..20, 1000..1001). { buy(P) } :- price(P,_).
#minimize { C,P : buy(P), price(P,C) }.
```
"""

import math
from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import positions_of
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.lint import HINT, WARNING, Lint, Report
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import is_equation
from dap_asp.language.syntax.tree import Aggregate, Function, Kind, Term
from dap_asp.language.syntax.variables import variables_in

_LARGE_WEIGHT = 1000
_FEW_FACTS = 10  # Their subsets have at most 1,024 sums.


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for scope in statement.scopes:
            aggregate, element = scope.aggregate, scope.element
            if not aggregate or not element or not scope.outer or not element.terms:
                continue
            name = _assigned(aggregate, scope.outer)
            if not name or element.terms[0].kind is Kind.VALUE:
                continue
            if not any(
                analysis.predicates.depends_on_choices(one.term.predicate) for one in element.condition if one.is_atom
            ):
                continue
            message = (
                "The solver chooses what is added here, so the grounder makes one instance for each possible sum "
                f"`{name}`. That can be very slow. Compare the #sum with its limit directly, or put its elements into "
                "the #minimize."
            )
            severity = WARNING if _has_many_sums(analysis, statement, scope, element.terms[0]) else HINT
            yield Report(statement, aggregate.span, message, (), severity)


def _assigned(aggregate: Aggregate, outer: Scope) -> str | None:
    """Returns the variable that gets its values from the sum alone."""
    if aggregate.function not in (Function.SUM, Function.SUM_PLUS) or aggregate is outer.rule.head or aggregate.sign:
        return None
    names = (one.term.name for one in aggregate.guards if one.relation == "=" and one.term.kind is Kind.VARIABLE)
    equated = {side.name for one in outer.conditions if is_equation(one) for side in one.term.arguments}
    in_atoms = variables_in(outer.positive_atoms)
    return next((name for name in names if name not in in_atoms and name not in equated), None)


def _has_many_sums(analysis: Analysis, statement: Located, scope: Scope, weight: Term) -> bool:
    values = analysis.domains.of(weight, statement, scope)
    if not values.has_numbers or not _LARGE_WEIGHT <= max(values.high, -values.low) < math.inf:
        return False
    return not any(_has_few_facts(analysis, one.predicate) for one in positions_of(weight.name, scope))


def _has_few_facts(analysis: Analysis, predicate: Signature) -> bool:
    heads = analysis.predicates.definitions(predicate)
    if not all(analysis.is_plain_fact(head.statement) for head in heads):
        return False
    if any(file.facts.is_sampled(predicate) for file in analysis.files):
        return False
    return sum(len(file.facts.rows(predicate)) for file in analysis.files) <= _FEW_FACTS


LINT = Lint("assigned-sum", WARNING, check, __doc__)
