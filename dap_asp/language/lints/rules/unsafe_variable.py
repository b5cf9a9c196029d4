"""Nothing gives a variable its values.

Each variable has to occur in a positive atom of the body, or be assigned with `=`. A variable that occurs only in one
element of an aggregate needs that in the element's own condition. The message says what is the case here.

```wrong
busy(ann).
free(P) :- not busy(P).
```

```right
busy(ann). person(ann; bob).
free(P) :- person(P), not busy(P).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import Position
from dap_asp.language.analysis.safety import unsafe_count, unsafe_variables
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located
from dap_asp.language.dialect import DIALECTS
from dap_asp.language.lints.editing import body_addition, replacing
from dap_asp.language.lints.lint import ERROR, Change, Lint, Report
from dap_asp.language.syntax.grounder_messages import as_constant, looks_like_a_constant, why_unsafe
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.similar_names import closest
from dap_asp.language.syntax.tree import ANONYMOUS, RESERVED, Kind, Term

_MOST_DOMAINS = 3


def check(analysis: Analysis) -> Iterator[Report]:
    is_clingo = analysis.circumstances.dialect == "clingo"
    for statement in analysis.statements:
        if is_clingo and not unsafe_count(statement.text):
            continue
        for term, scope in _causes(unsafe_variables(statement.scopes)):
            topic = statement, term.name
            if is_clingo:
                yield Report(
                    statement,
                    term.span,
                    why_unsafe(term.name, scope.rule),
                    _changes(analysis, statement, term, scope),
                    topic=topic,
                )
            elif RESERVED not in term.name:
                yield Report(statement, term.span, why_unsafe(term.name, None), topic=topic)


def _causes(unsafe: list[tuple[Term, Scope]]) -> list[tuple[Term, Scope]]:
    """The variable that an aggregate assigns is unsafe only because one inside it is."""
    aggregates = [one for _, scope in unsafe for one in scope.rule.aggregates if one is not scope.rule.head]
    assigned = {guard.term.name for one in aggregates for guard in one.guards if guard.relation == "="}
    return [(term, scope) for term, scope in unsafe if term.name not in assigned] or unsafe


def _changes(analysis: Analysis, statement: Located, term: Term, scope: Scope) -> list[Change]:
    if term.name == ANONYMOUS:
        return []
    changes = []
    if looks_like_a_constant(term.name, scope.rule):
        changes += [replacing(statement, term.span, one) for one in (as_constant(term.name), f'"{term.name}"')]
    others = {one.name for one, _ in statement.terms if one.kind is Kind.VARIABLE}
    changes[:0] = [replacing(statement, term.span, one) for one in closest(term.name, others)]
    if scope.rule.body and scope.owner_of(term.name).outer is None:
        literals = [f"{domain.name}({term.name})" for domain in _domains(analysis, statement, term.name)]
        changes += [Change(f"Add `{one}` to the body", body_addition(scope.rule, one)) for one in literals]
    return changes


def _domains(analysis: Analysis, statement: Located, name: str) -> list[Signature]:
    """Returns the unary predicates that list things of the variable's kind, and do not depend on choices."""
    kinds, own = analysis.all_kinds, {mention.predicate for mention in statement.mentions}
    positions = [
        Position(mention.predicate, index)
        for mention in statement.mentions
        for index, argument in enumerate(mention.arguments)
        if argument.name == name
    ]
    alike = {one.predicate for position in positions for one in kinds.at(position).positions}
    unary = sorted(one for one in alike - own if one.arity == 1)
    return [one for one in unary if not analysis.predicates.depends_on_choices(one)][:_MOST_DOMAINS]


LINT = Lint("unsafe-variable", ERROR, check, __doc__, DIALECTS)
