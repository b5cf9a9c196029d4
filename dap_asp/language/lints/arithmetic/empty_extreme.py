"""The result of a `#min` or `#max` reaches arithmetic, although the set may be empty.

The `#min` of nothing is `#sup`, and the `#max` of nothing is `#inf`. These are no numbers, so clingo drops the
instances that compute with them. Exclude that value, and add a rule for the empty case if it can happen.

```wrong
{ arrives(8..9) }.
earliest(H) :- H = #min { T : arrives(T) }.
slack(12-H) :- earliest(H).
```

```right
{ arrives(8..9) }.
earliest(H) :- H = #min { T : arrives(T) }, H != #sup.
slack(12-H) :- earliest(H).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import Position, positions_of
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.editing import body_addition
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, warning_if
from dap_asp.language.syntax.terms import comparisons_in
from dap_asp.language.syntax.tree import ANONYMOUS, POSITIVE, Aggregate, Element, Function, Kind, Term

_OF_NOTHING = {Function.MIN: "#sup", Function.MAX: "#inf"}


def check(analysis: Analysis) -> Iterator[Report]:
    for statement in analysis.statements:
        for scope in (one for one in statement.scopes if not one.outer):
            for aggregate in scope.rule.aggregates:
                if aggregate.function in _OF_NOTHING and aggregate is not scope.rule.head:
                    yield from _on_aggregate(analysis, statement, scope, aggregate)


def _on_aggregate(analysis: Analysis, statement: Located, scope: Scope, aggregate: Aggregate) -> Iterator[Report]:
    guards = aggregate.guards
    if len(guards) != 1 or guards[0].relation != "=" or guards[0].term.kind is not Kind.VARIABLE:
        return
    name, extreme = guards[0].term.name, _OF_NOTHING[aggregate.function]
    if not all(element.condition for element in aggregate.elements) or positions_of(name, scope):
        return
    if found := _arithmetic(analysis, statement, scope, name):
        user, term = found
        where = "" if user is statement else f" at {user.place_of(term.span)}"
        message = (
            f"The {aggregate.function.value} of nothing is {extreme}, and then {user.quote(term.span)}{where} has no "
            f"value. Add `{name} != {extreme}`, and a rule for that case if it can happen."
        )
        changes = [Change(f"Add `{name} != {extreme}`", body_addition(scope.rule, f"{name} != {extreme}"))]
        may_be_empty = all(_is_chosen(analysis, element) for element in aggregate.elements)
        yield Report(statement, aggregate.span, message, changes, warning_if(may_be_empty))


def _is_chosen(analysis: Analysis, element: Element) -> bool:
    atoms = (one.term for one in element.condition if one.is_atom)
    return any(analysis.predicates.depends_on_choices(atom.predicate) for atom in atoms)


def _arithmetic(analysis: Analysis, statement: Located, scope: Scope, name: str) -> tuple[Located, Term] | None:
    """Follows the variable through heads to the rules that read them, until one computes with it."""
    remaining, seen = [(statement, scope, name)], set[Position]()
    while remaining:
        statement, scope, name = remaining.pop()
        if _is_restricted(name, scope):
            continue
        for term, inner in statement.terms:
            is_operand = term.kind is Kind.BINARY and any(one.name == name for one in term.arguments)
            if is_operand and inner.owner_of(name) is scope.owner_of(name):
                return statement, term
        for head in (one for one in statement.mentions if one.use.defines):
            positions = {Position(head.predicate, i) for i, one in enumerate(head.arguments) if one.name == name}
            remaining += [one for position in sorted(positions - seen) for one in _readers(analysis, position)]
            seen |= positions
    return None


def _readers(analysis: Analysis, position: Position) -> Iterator[tuple[Located, Scope, str]]:
    for reader in analysis.predicates.readers(position.predicate):
        if reader.scope and reader.sign == POSITIVE:
            argument = reader.arguments[position.argument]
            if argument.kind is Kind.VARIABLE and argument.name != ANONYMOUS:
                yield reader.statement, reader.scope, argument.name


def _is_restricted(name: str, scope: Scope) -> bool:
    """A second atom or a comparison may let only numbers pass."""
    sides = (
        side for literal in scope.conditions for left, _, right in comparisons_in(literal) for side in (left, right)
    )
    return len(positions_of(name, scope)) > 1 or any(side.name == name for side in sides)


LINT = Lint("empty-extreme", WARNING, check, __doc__)
