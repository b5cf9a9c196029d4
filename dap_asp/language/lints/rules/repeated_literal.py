"""The same literal, element or alternative is written twice.

The second one changes nothing. It was probably copied, and should have been edited.

```wrong
{ in(1..3) }. edge(1,2).
:- edge(X,Y), in(X), in(X).
```

```right
{ in(1..3) }. edge(1,2).
:- edge(X,Y), in(X), in(Y).
```
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TypeVar

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.editing import replacing
from dap_asp.language.lints.lint import HINT, WARNING, Change, Lint, Report
from dap_asp.language.syntax.terms import has_one_value
from dap_asp.language.syntax.tokens import Span
from dap_asp.language.syntax.tree import ANONYMOUS, Element, Function, Kind, Literal, Term

Node = TypeVar("Node", Literal, Element, Term)


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for scope in statement.scopes:
            literals = scope.element.condition if scope.element else scope.own_conditions
            for literal in _repeated(literals):
                if has_one_value(literal.term):
                    yield _report(statement, literal.span, _changes(statement, literal))
        for aggregate in (one for rule in statement.rules for one in rule.aggregates):
            for element in _repeated(aggregate.elements if aggregate.function is not Function.THEORY else ()):
                yield _report(statement, element.span, [])
        outermost = (one.term for scope in statement.scopes for one in scope.own_literals)
        for pool in (*outermost, *(term for term, _ in statement.terms)) if ";" in statement.text else ():
            for option in _repeated(pool.arguments if pool.kind is Kind.POOL else ()):
                message = f"The pool has `{option}` twice."
                yield Report(statement, option.span, message, severity=HINT)


def _repeated(nodes: Sequence[Node]) -> Iterator[Node]:
    seen = set[Node]()
    for node in nodes if len(nodes) > 1 else ():
        if node in seen:
            yield node
        seen.add(node)


def _changes(statement: Located, literal: Literal) -> list[Change]:
    """A variable that occurs only once may be the one that belongs here."""
    counts = Counter(term.name for term, _ in statement.terms if term.kind is Kind.VARIABLE)
    single = [name for name, count in counts.items() if count == 1 and name != ANONYMOUS]
    own = [term for term in literal.term.walk() if term.kind is Kind.VARIABLE]
    return [replacing(statement, term.span, name) for term in own for name in single]


def _report(statement: Located, span: Span, changes: list[Change]) -> Report:
    message = f"{statement.quote(span)} is written twice. Should one of the two be different?"
    return Report(statement, span, message, changes, WARNING if changes else HINT)


LINT = Lint("repeated-literal", WARNING, check, __doc__)
