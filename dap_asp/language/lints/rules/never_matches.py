"""With this input, an atom of a body has no instance that fits the rest of the rule.

A general encoding has many such rules. In a program that fails, they are worth a look.

```wrong
colour(red; blue). { paint(C) } :- colour(C).
:- paint(yellow).
```

```right
colour(red; blue). { paint(C) } :- colour(C).
:- paint(blue).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import Position
from dap_asp.language.lints.lint import SUSPICION, Lint, Report


def check(analysis: Analysis) -> Iterator[Report]:
    for mention in analysis.reads:
        statement = mention.statement
        for index, argument in enumerate(mention.arguments):
            position = Position(mention.predicate, index)
            there = analysis.domains.at(position)
            if there.is_open or there.is_empty:
                continue
            if analysis.domains.of(argument, statement, mention.scope).intersection(there).is_empty:
                message = f"With this input, {statement.quote(argument.span)} never matches {position}."
                topic = statement, argument.name if not argument.arguments else argument.span
                yield Report(statement, argument.span, message, topic=topic)


LINT = Lint("never-matches", SUSPICION, check, __doc__)
