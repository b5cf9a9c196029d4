"""Different elements of a sum, a count or an optimisation can have the same tuple.

An aggregate works on a set of tuples, so equal tuples count once. Two items with the same price then cost as much as
one. Add the terms that tell the elements apart.

```wrong
price(pen,2). price(ink,2). { buy(I) } :- price(I,_).
:- #sum { P : buy(I), price(I,P) } > 3.
```

```right
price(pen,2). price(ink,2). { buy(I) } :- price(I,_).
:- #sum { P,I : buy(I), price(I,P) } > 3.
```
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.scopes import Scope
from dap_asp.language.analysis.statements import Located
from dap_asp.language.lints.editing import fresh_variable
from dap_asp.language.lints.lint import WARNING, Change, Lint, Report, insertion, warning_if
from dap_asp.language.syntax.terms import number_of
from dap_asp.language.syntax.tokens import Span
from dap_asp.language.syntax.tree import ANONYMOUS, MIRRORED, POSITIVE, Aggregate, Function, Kind, Role, Term
from dap_asp.language.syntax.variables import variables_in
from dap_asp.values.words import listed

_MOST_ADDED = 4


class _Tuple(NamedTuple):
    statement: Located
    scope: Scope
    terms: Sequence[Term]  # A priority is among them, also where it is not written.
    is_bare: bool  # Nothing in it is there to tell elements apart.

    @property
    def span(self) -> Span:
        return Span(self.terms[0].span.start, max(term.span.end for term in self.terms))


def check(analysis: Analysis) -> Iterator[Report]:
    firsts: dict[tuple[object, ...], _Tuple] = {}
    for one in (one for statement in analysis.statements for one in _tuples(statement)):
        yield from _on_instances(analysis, one)
        if one.is_bare and not variables_in(one.terms) and not one.statement.section.parameters:
            owner = one.scope.outer and (one.statement, id(one.scope.aggregate))  # All weak constraints share one set.
            first = firsts.setdefault((owner, *one.terms), one)
            if first is not one:
                message = (
                    f"Another element at {first.statement.place_of(first.span)} has the same tuple "
                    f"{one.statement.quote(one.span)}, and equal tuples count once. "
                    "Add a name to each that tells them apart."
                )
                yield Report(one.statement, one.span, message)


def _tuples(statement: Located) -> Iterator[_Tuple]:
    for scope in statement.scopes:
        aggregate, terms = scope.aggregate, scope.element.terms if scope.element else ()
        if aggregate is None and scope.rule.role is Role.WEAK:
            yield _Tuple(statement, scope, scope.rule.terms, len(scope.rule.terms) == 2)
        elif aggregate and terms and aggregate.function in (Function.SUM, Function.SUM_PLUS):
            yield _Tuple(statement, scope, terms, len(terms) == 1)
        elif aggregate and terms and aggregate.function is Function.COUNT and not _asks_for_any(aggregate):
            yield _Tuple(statement, scope, terms, len(aggregate.elements) == 1 and not variables_in(terms))


def _asks_for_any(aggregate: Aggregate) -> bool:
    """Says whether the bounds only tell an empty set from the others."""
    bounds = [
        (MIRRORED[one.relation] if one is aggregate.left else one.relation, number_of(one.term))
        for one in aggregate.guards
    ]
    return all(bound in ((">", 0), (">=", 1), ("=", 0), ("!=", 0), ("<", 1), ("<=", 0)) for bound in bounds)


def _on_instances(analysis: Analysis, one: _Tuple) -> Iterator[Report]:
    statement, scope = one.statement, one.scope
    fixed = {*variables_in(one.terms), *(scope.global_names if scope.outer else ())}
    atoms = [literal.term for literal in scope.own_conditions if literal.is_atom and literal.sign == POSITIVE]
    free = [term for atom in atoms for term in atom.walk() if term.kind is Kind.VARIABLE and term.name not in fixed]
    free = [term for term in free if not _has_one_value(analysis, term, statement, scope)]
    if not free:
        return
    names, edits = _named(statement, free)
    quoted = dict.fromkeys(f"`{term.name}`" for term in free)
    message = (
        f"Equal tuples count once, and {statement.quote(one.span)} can be the same for different values of "
        f"{listed(quoted)}. To count each, add what tells them apart to the tuple."
    )
    end = insertion(one.span.end)
    changes = [Change(f"Add `{','.join(names)}` to the tuple", {**edits, end: "," + ",".join(names)})]
    written = [name for name in names if name not in edits.values()]
    if 1 < len(names) <= _MOST_ADDED:
        singles = [Change(f"Add `{name}` to the tuple", {end: f",{name}"}) for name in written]
        # What the author has left without a name is less likely to tell the elements apart.
        changes = [*singles, *changes] if edits and len(written) == 1 else [*changes, *singles]
    yield Report(statement, one.span, message, changes, warning_if(one.is_bare))


def _has_one_value(analysis: Analysis, variable: Term, statement: Located, scope: Scope) -> bool:
    values = analysis.domains.of(variable, statement, scope)
    return values.has_only_numbers and values.low == values.high


def _named(statement: Located, variables: list[Term]) -> tuple[list[str], dict[Span, str]]:
    """Returns their names, and the edits that give each `_` one."""
    edits: dict[Span, str] = {}
    for term in variables:
        if term.name == ANONYMOUS:
            edits[term.span] = fresh_variable(statement, "K", tuple(edits.values()))
    return list(dict.fromkeys(edits.get(term.span, term.name) for term in variables)), edits


LINT = Lint("equal-tuples", WARNING, check, __doc__)
