"""A rule derives a predicate that nothing reads, and that `#show` hides.

The rule has no effect on what is printed. A constraint that uses the predicate may be missing.

```wrong
{ in(1..3) }.
crowded :- in(1), in(2).
#show in/1.
```

```right
{ in(1..3) }.
crowded :- in(1), in(2).
:- crowded.
#show in/1.
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.lint import SUSPICION, Lint, Report
from dap_asp.language.lints.predicates.undefined import WITH_NAMED_PREDICATES


def check(analysis: Analysis) -> Iterator[Report]:
    predicates = analysis.predicates
    for predicate in predicates.unread if analysis.directives("#show") else ():
        mention = predicates.definitions(predicate)[0]
        if predicate.opposite not in predicates.defined:  # Otherwise the two exclude each other.
            message = f"Nothing reads or shows {predicate}. A rule or a constraint that uses it may be missing."
            yield Report(mention.statement, mention.span, message, topic=predicate)


LINT = Lint("unused-predicate", SUSPICION, check, __doc__, WITH_NAMED_PREDICATES)
