"""A variable occurs only once in its rule.

It then matches anything. If that is meant, `_` says so. This is a matter of style, so it is a hint only in a file that
uses `_` elsewhere, and otherwise a suspicion.

```wrong
edge(1,2).
source(X) :- edge(X,_).
target(Y) :- edge(X,Y).
```

```right
edge(1,2).
source(X) :- edge(X,_).
target(Y) :- edge(_,Y).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.lints.editing import replacing
from dap_asp.language.lints.lint import HINT, SUSPICION, Lint, Report
from dap_asp.language.syntax.similar_names import closest
from dap_asp.language.syntax.tree import ANONYMOUS, Kind, Term


def check(analysis: Analysis) -> Iterator[Report]:
    for file in analysis.files:
        writes_anonymous = any(term.name == ANONYMOUS for one in file.statements for term, _ in one.terms)
        for statement in file.statements:
            uses: dict[tuple[Scope, str], list[tuple[Term, Scope]]] = {}
            for term, scope in statement.terms:
                if term.kind is Kind.VARIABLE and not term.name.startswith("_"):
                    same_place = uses.setdefault((scope.owner_of(term.name), term.name), [])
                    same_place += [] if any(term.span == one.span for one, _ in same_place) else [(term, scope)]
            names = {name for _, name in uses}
            for (term, scope), *others in uses.values():
                if not others and not _is_counted(term, scope):
                    meant = closest(term.name, names)
                    advice = f"Did you mean `{meant[0]}`?" if meant else "If its value does not matter, write `_`."
                    changes = [replacing(statement, term.span, one) for one in (*meant, ANONYMOUS)]
                    message = f"The variable `{term.name}` occurs only once. {advice}"
                    severity = HINT if writes_anonymous else SUSPICION
                    yield Report(statement, term.span, message, changes, severity, (statement, term.name))


def _is_counted(variable: Term, scope: Scope) -> bool:
    """In a body, `{ p(X) }` counts the values of X, which has no need to occur again."""
    subject = scope.element and scope.element.subject
    return subject is not None and subject in scope.own_conditions and subject.span.contains(variable.span)


LINT = Lint("single-use-variable", HINT, check, __doc__)
