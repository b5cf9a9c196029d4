"""The head of a rule is also a literal of its body.

If it is positive there, the rule can derive the atom only when it is true already. Under `not`, the rule acts as a
constraint, which is only a suspicion.

```wrong
reached(a). link(a,b).
reached(X) :- reached(X), link(X,Y).
```

```right
reached(a). link(a,b).
reached(Y) :- reached(X), link(X,Y).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.lints.lint import SUSPICION, WARNING, Lint, Report
from dap_asp.language.syntax.terms import has_one_value
from dap_asp.language.syntax.tree import NOT, POSITIVE, Literal, Role


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for rule in statement.rules:
            head = rule.head
            if not isinstance(head, Literal) or not head.is_atom or head.sign != POSITIVE or rule.role is not Role.RULE:
                continue
            for literal in rule.body:
                if not isinstance(literal, Literal) or literal.term != head.term or not has_one_value(head.term):
                    continue
                quoted = statement.quote(head.span)
                if literal.sign == POSITIVE:
                    message = f"This rule needs {quoted} to derive {quoted}, so it never derives anything new."
                    yield Report(statement, literal.span, message)
                elif literal.sign == NOT and head.term.variables:
                    message = f"{quoted} depends on its own absence, so this rule acts as a constraint."
                    yield Report(statement, literal.span, message, severity=SUSPICION)


LINT = Lint("head-in-body", WARNING, check, __doc__)
