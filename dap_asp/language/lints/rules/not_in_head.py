"""The head of a rule is an atom under `not`.

Such a rule does not make the atom false. It is a constraint: if another rule derives the atom, there is no answer set.
For an exception, put the condition into the rule that derives the atom. If the solver chooses the atom, the constraint
may be meant, and this is only a hint.

```wrong
member(ida; jon). owes(jon).
may_borrow(M) :- member(M).
not may_borrow(M) :- owes(M).
```

```right
member(ida; jon). owes(jon).
may_borrow(M) :- member(M), not owes(M).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.lint import HINT, WARNING, Change, Lint, Report
from dap_asp.language.syntax.tokens import Span
from dap_asp.language.syntax.tree import NOT, Literal, Role, alternatives


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for rule in statement.rules:
            head = rule.head
            if not isinstance(head, Literal) or not head.is_atom or head.sign != NOT or rule.role is not Role.RULE:
                continue
            atom, predicate = statement.text_of(head.term.span), alternatives(head.term)[0].predicate
            message = (
                f"A rule with `not` in its head is a constraint. It does not make {statement.quote(head.term.span)} "
                "false, but removes the answer sets in which that is true. For an exception, add a condition to the "
                "rule that derives the atom."
            )
            start = Span(head.span.start, rule.body[0].span.start if rule.body else head.span.end)
            changes = [Change("Write it as a constraint", {start: f":- {atom}, " if rule.body else f":- {atom}"})]
            is_meant = analysis.predicates.depends_on_choices(predicate) or analysis.may_lack_input
            yield Report(statement, head.span, message, changes, HINT if is_meant else WARNING)


LINT = Lint("not-in-head", WARNING, check, __doc__)
