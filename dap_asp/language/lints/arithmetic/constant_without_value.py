"""A name is used as a number, but neither `#const` nor `-c` gives it a value.

clingo drops every instance that computes with a name. In a comparison or a bound, a name is greater than any number.

```wrong
hue(1..n).
```

```right
#const n = 3.
hue(1..n).
```
"""

from collections.abc import Iterator

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.domains import positions_of
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.editing import replacing
from dap_asp.language.lints.lint import HINT, WARNING, Lint, Report
from dap_asp.language.syntax.similar_names import closest
from dap_asp.language.syntax.terms import comparisons_in, is_constant
from dap_asp.language.syntax.tree import Function, Kind, Role, Term

_ORDERINGS = ("<", "<=", ">", ">=")
_WITH_NUMBERS = (Function.SET, Function.COUNT, Function.SUM, Function.SUM_PLUS)


def check(analysis: Analysis) -> Iterator[Report]:
    may_be_given = not analysis.circumstances.is_whole and analysis.may_lack_input
    for statement in analysis.statements:
        for term in _used_as_numbers(analysis, statement):
            name = term.name
            if (
                not is_constant(term)
                or analysis.is_replaced(name, statement)
                or analysis.predicates.may_occur_elsewhere(name)
            ):
                continue
            variables = {one.name for one, _ in statement.terms if one.kind is Kind.VARIABLE}
            similar = sorted(one for one in variables if one.lower() == name.lower())
            meant = [*closest(name, [*analysis.constants, *statement.section.parameters]), *similar]
            message = (
                f"`{name}` is used as a number, but has no value. "
                f"Give it one with a line such as `#const {name} = 3.` or with the option `-c {name}=3`."
            )
            message += f" Or did you mean `{meant[0]}`?" if meant else ""
            changes = [replacing(statement, term.span, one) for one in meant]
            severity = HINT if may_be_given else WARNING
            yield Report(statement, term.span, message, changes, severity, ("constant", name))


def _used_as_numbers(analysis: Analysis, statement: Located) -> Iterator[Term]:
    directive = statement.tree.directive
    values = directive.terms[0].walk() if directive and directive.keyword == "#const" else ()
    for term in (*values, *(term for term, _ in statement.terms)):
        if term.kind is Kind.BINARY or (term.kind is Kind.UNARY and term.name != "-"):
            yield from term.arguments
    for rule in statement.rules:
        yield from rule.terms[:2] if rule.role in (Role.WEAK, Role.HEURISTIC) else ()
        for aggregate in rule.aggregates:
            yield from (guard.term for guard in aggregate.guards if aggregate.function in _WITH_NUMBERS)
    for scope in statement.scopes:
        for left, relation, right in (one for literal in scope.own_literals for one in comparisons_in(literal)):
            for term, other in ((left, right), (right, left)):
                if is_constant(term) and _is_numeric(analysis, statement, scope, other, relation):
                    yield term


def _is_numeric(analysis: Analysis, statement: Located, scope: Scope, term: Term, relation: str) -> bool:
    """An equation with a name would narrow the values of a variable, so only its atoms are asked."""
    if term.kind is Kind.VARIABLE:
        positions = positions_of(term.name, scope) if relation in _ORDERINGS else []
        return any(analysis.domains.at(one).has_only_numbers for one in positions)
    is_numeric_use = relation in _ORDERINGS or term.kind is Kind.BINARY
    return is_numeric_use and analysis.domains.of(term, statement, scope).has_only_numbers


LINT = Lint("constant-without-value", WARNING, check, __doc__)
