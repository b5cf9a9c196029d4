"""An atom with a minus is read, but only the atom without it is defined.

`-p` is classical negation. It is a predicate of its own, which holds only if some rule derives it. To say that `p`
cannot be derived, write `not p`.

```wrong
bird(tweety; tux). swims(tux).
flies(B) :- bird(B), -swims(B).
```

```right
bird(tweety; tux). swims(tux).
flies(B) :- bird(B), not swims(B).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Use
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, warning_if
from dap_asp.language.lints.predicates.undefined import first_reader, is_probably_input
from dap_asp.language.syntax.tokens import Span
from dap_asp.language.syntax.tree import POSITIVE


def check(analysis: Analysis) -> Iterator[Report]:
    predicates = analysis.predicates
    for predicate in predicates.undefined:
        if not predicate.is_negative or predicate.opposite not in predicates.defined:
            continue
        for mention in predicates.readers(predicate):
            statement, minus = mention.statement, Span(mention.span.start, mention.name_span.start)
            if mention.use is Use.READ and mention.sign == POSITIVE:
                message = (
                    f"Nothing derives {statement.quote(mention.span)}, so it is always false. A minus is classical "
                    f"negation. To say that the atom cannot be derived, write `not` in place of the minus."
                )
                changes = [Change("Write `not` for the minus", {minus: "not "})]
                severity = warning_if(not is_probably_input(analysis, predicate))
                is_first = mention is first_reader(analysis, predicate)
                yield Report(statement, mention.span, message, changes, severity, predicate if is_first else None)


LINT = Lint("minus-for-not", WARNING, check, __doc__)
