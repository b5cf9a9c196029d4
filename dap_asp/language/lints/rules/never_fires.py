"""A body or a condition contradicts itself.

Then a rule derives nothing, and a constraint forbids nothing. The commas of a body mean "and". For "or", write one rule
for each alternative.

```wrong
{ size(1..9) }.
:- size(S), S < 3, S > 7.
```

```right
{ size(1..9) }.
:- size(S), S < 3.
:- size(S), S > 7.
```
"""

import math
from collections.abc import Iterator
from itertools import combinations

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.lint import WARNING, Lint, Report
from dap_asp.language.syntax.terms import comparisons_in, has_one_value, is_constant, is_string, number_of
from dap_asp.language.syntax.tree import MIRRORED, NOT, Literal, Term

_OUTCOMES = {"<": {"<"}, "<=": {"<", "="}, "=": {"="}, "!=": {"<", ">"}, ">=": {">", "="}, ">": {">"}}
_MOST_LITERALS = 50


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for scope in statement.scopes:
            literals = scope.own_conditions
            effect = "this element never counts" if scope.outer else "this rule never fires"
            for one, other in combinations(literals[:_MOST_LITERALS], 2):
                if _contradict(analysis, statement, one, other):
                    message = (
                        f"{statement.quote(one.span)} and {statement.quote(other.span)} cannot both hold, so {effect}."
                    )
                    yield Report(statement, other.span, message)


def _contradict(analysis: Analysis, statement: Located, one: Literal, other: Literal) -> bool:
    if one.is_atom or other.is_atom:
        return (one.sign == NOT) != (other.sign == NOT) and one.term == other.term and has_one_value(one.term)
    if not has_one_value(one.term) or not has_one_value(other.term):
        return False
    for left, relation, right in _both_ways(one):
        for same, second_relation, second_right in _both_ways(other):
            if left != same or not left.variables:
                continue
            if right == second_right:
                return _OUTCOMES[relation].isdisjoint(_OUTCOMES[second_relation])
            if _excludes(analysis, statement, (relation, right), (second_relation, second_right)):
                return True
    return False


def _both_ways(literal: Literal) -> list[tuple[Term, str, Term]]:
    comparisons = comparisons_in(literal)
    return [*comparisons, *((right, MIRRORED[relation], left) for left, relation, right in comparisons)]


def _excludes(analysis: Analysis, statement: Located, *tests: tuple[str, Term]) -> bool:
    """Says whether no term passes both comparisons with written values. Those of constants can be changed."""
    relations, terms = [one[0] for one in tests], [one[1] for one in tests]
    if all(is_string(one) or (is_constant(one) and not analysis.is_replaced(one.name, statement)) for one in terms):
        return relations == ["=", "="]
    least, most = -math.inf, math.inf
    for relation, number in zip(relations, map(number_of, terms), strict=True):
        if number is not None and relation in (">", ">=", "="):
            least = max(least, number + (relation == ">"))
        if number is not None and relation in ("<", "<=", "="):
            most = min(most, number - (relation == "<"))
    return least > most


LINT = Lint("never-fires", WARNING, check, __doc__)
