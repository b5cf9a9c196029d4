"""A fact lists several values with commas, and the rules read one value at a time.

With commas, it is one fact with several arguments. With semicolons, it is one fact for each value.

```wrong
colour(red, green, blue).
{ use(C) } :- colour(C).
```

```right
colour(red; green; blue).
{ use(C) } :- colour(C).
```
"""

from collections.abc import Iterator
from itertools import pairwise

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Use
from dap_asp.language.lints.editing import separator_between
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, warning_if
from dap_asp.language.syntax.signatures import Signature


def check(analysis: Analysis) -> Iterator[Report]:
    predicates = analysis.predicates
    for predicate in predicates.unread:
        unary, definitions = Signature(predicate.name, 1), predicates.definitions(predicate)
        if predicate.arity < 2 or unary not in predicates.read or len(definitions) > 1:
            continue
        fact = definitions[0]
        sorts = {frozenset(analysis.domains.of(one).sorts) for one in fact.arguments}
        if fact.use is not Use.FACT or len(sorts) > 1:
            continue
        commas = [separator_between(fact.statement, one.span, other.span) for one, other in pairwise(fact.arguments)]
        if all(fact.statement.text_of(comma) == "," for comma in commas):
            message = (
                f"This is one fact with {predicate.arity} arguments, but the rules read {unary}. "
                "For one fact for each value, separate the values with semicolons."
            )
            changes = [Change("Write semicolons for the commas", dict.fromkeys(commas, ";"))]
            is_lacking = unary in predicates.undefined
            is_sure = is_lacking and (predicate.arity > 2 or len(predicates.undefined) == 1)
            topic = unary if is_sure else predicate
            yield Report(fact.statement, fact.span, message, changes, warning_if(is_sure), topic)


LINT = Lint("commas-for-pool", WARNING, check, __doc__)
