"""Finds the variables that nothing gives a value, by clingo's rules. In doubt, a variable counts as safe.

clingo itself is not asked. While it checks a rule it also simplifies it, which can take minutes or end the process.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from dap_asp.language.analysis.inequalities import bounded_variables
from dap_asp.language.analysis.scopes import Scope, scopes_of
from dap_asp.language.syntax.parser import parse_unchecked
from dap_asp.language.syntax.terms import comparisons_in, number_of
from dap_asp.language.syntax.tree import (
    ANONYMOUS,
    NOT,
    POSITIVE,
    Aggregate,
    Function,
    Kind,
    Literal,
    Term,
    alternatives,
)

_MOST_KEPT = 5000


class _Binder(NamedTuple):
    needs: set[str]
    binds: set[str]


def unsafe_variables(scopes: Sequence[Scope]) -> list[tuple[Term, Scope]]:
    """It takes all scopes of a statement, and returns the first occurrence of each unsafe variable."""
    found: dict[tuple[Scope, str], tuple[Term, Scope]] = {}
    bound: dict[Scope, set[str]] = {}
    for scope in scopes:
        given = {*scope.global_names} if scope.outer else set()
        bound[scope] = _closure(given, list(_binders(scope)))
        for term in _needed(scope):
            owner = scope.owner_of(term.name)
            if _key(term) not in bound[owner]:
                found.setdefault((owner, _key(term)), (term, scope))
    return sorted(found.values(), key=lambda one: one[0].span)


@lru_cache(maxsize=_MOST_KEPT)
def unsafe_count(text: str) -> int:
    """Counts those of a statement in clingo's language. After a keystroke, nearly all answers are known."""
    statement = parse_unchecked(text)
    rules = statement.rules if statement else ()
    return len(unsafe_variables([scope for rule in rules for scope in scopes_of(rule)]))


def _key(variable: Term) -> str:
    """Each `_` is a variable of its own."""
    return f"_{id(variable)}" if variable.name == ANONYMOUS else variable.name


def _variables(terms: Iterable[Term]) -> list[Term]:
    return [one for term in terms for one in term.walk() if one.kind is Kind.VARIABLE]


def _keys(*terms: Term) -> set[str]:
    return set(map(_key, _variables(terms)))


def _closure(bound: set[str], binders: list[_Binder]) -> set[str]:
    while new := {name for needs, binds in binders if needs <= bound for name in binds} - bound:
        bound |= new
    return bound


def _matched(pattern: Term) -> set[str]:
    """Returns the variables that get a value when the term is matched with a ground one."""
    if pattern.kind is Kind.VARIABLE:
        return {_key(pattern)}
    if pattern.kind is Kind.POOL:
        return set.intersection(*map(_matched, pattern.arguments))
    if pattern.kind is Kind.FUNCTION or (pattern.kind, pattern.name) == (Kind.UNARY, "-"):
        return set[str]().union(*map(_matched, pattern.arguments))
    if pattern.kind is not Kind.BINARY or pattern.name not in ("+", "-", "*"):
        return set()
    unknown = [one for one in pattern.arguments if one.variables]
    is_times_zero = pattern.name == "*" and 0 in map(number_of, pattern.arguments)
    return _matched(unknown[0]) if len(unknown) == 1 and not is_times_zero else set()


def _binding_literals(scope: Scope) -> list[Literal]:
    """clingo moves a comparison in a head to the body, negated. A literal before a colon binds its own variables."""
    literals, head = list(scope.own_conditions), scope.rule.head
    if scope.element and (subject := scope.element.subject):
        if not subject.is_atom:
            literals += [subject, subject.negated()]
        elif scope.aggregate is not head:
            literals.append(subject)
    elif not scope.outer and isinstance(head, Literal) and not head.is_atom:
        literals.append(head.negated())
    elif not scope.outer and isinstance(head, Aggregate):
        literals += _moved_to_the_body(head)
    return literals


def _moved_to_the_body(head: Aggregate) -> list[Literal]:
    """A choice without bounds becomes one rule for each element, with the condition in its body."""
    if head.function is Function.DISJUNCTION:
        subjects = [one.subject for one in head.elements if one.subject and not one.condition]
        return [one.negated() for one in subjects if not one.is_atom]
    return [] if head.guards else [literal for element in head.elements for literal in element.condition]


def _binders(scope: Scope) -> Iterator[_Binder]:
    literals = _binding_literals(scope)
    comparisons = _comparisons_of(literals)
    for literal in literals:
        if literal.is_atom and literal.sign == POSITIVE:
            yield _Binder(set(), _matched(literal.term))
        if comparisons and (
            literal.sign == POSITIVE or not literal.is_atom
        ):  # They may bind, in each alternative, what that one lacks.
            yield _Binder(set(), _keys(*(one for one in literal.term.walk() if one.kind is Kind.POOL)))
    for left, relation, right in comparisons:
        if relation == "=":
            yield _Binder(_keys(right), _matched(left))
            yield _Binder(_keys(left), _matched(right))
        if not _keys(left).isdisjoint(_keys(right)):  # clingo cancels what stands on both sides.
            yield _Binder(set(), _keys(left) ^ _keys(right))
    if comparisons:
        outer = _comparisons_of(_binding_literals(scope.outer)) if scope.outer else []
        yield _Binder(set(), bounded_variables([*comparisons, *outer]))
    for aggregate in () if scope.outer else scope.rule.aggregates:
        if aggregate is not scope.rule.head and aggregate.sign != NOT:
            inner = _keys(*(term for element in aggregate.elements for term in element.all_terms()))
            for guard in (guard for guard in aggregate.guards if guard.relation == "="):
                yield _Binder(inner & scope.global_names, set[str]().union(*map(_matched, alternatives(guard.term))))


def _comparisons_of(literals: Iterable[Literal]) -> list[tuple[Term, str, Term]]:
    return [one for literal in literals for one in _comparisons(literal)]


def _comparisons(literal: Literal) -> list[tuple[Term, str, Term]]:
    """A negated chain becomes one rule for each link. It is taken as if all links held, which binds too much."""
    term = literal.term
    if term.kind is Kind.COMPARISON and literal.sign == NOT:
        links = zip(term.arguments, term.name.split(), term.arguments[1:], strict=False)
        singles = (Literal(NOT, Term(Kind.COMPARISON, relation, (left, right))) for left, relation, right in links)
        return [one for single in singles for one in comparisons_in(single)]
    return comparisons_in(literal)


def _needed(scope: Scope) -> Iterator[Term]:
    """An alternative of a pool is a rule of its own, so it needs no value for what it binds itself."""
    settled = set[int]()
    is_disjunction = scope.aggregate is not None and scope.aggregate.function is Function.DISJUNCTION
    for literal in scope.own_literals:
        variables = _variables([literal.term])
        if literal.is_atom and (literal.sign != POSITIVE or is_disjunction):
            settled.update(id(one) for one in variables if one.name == ANONYMOUS)
        if not any(one.kind is Kind.POOL for one in literal.term.walk()):
            continue
        if not literal.is_atom:
            settled.update(map(id, variables))
        elif literal.sign == POSITIVE and literal in _binding_literals(scope):
            settled.update(_self_bound(literal.term))
    return (one for one in _variables(scope.terms) if id(one) not in settled)


def _self_bound(pattern: Term) -> set[int]:
    """Returns the identities of the variables that are bound in their own alternative of a pool."""
    if pattern.kind is Kind.POOL:
        found = set[int]()
        for option in pattern.arguments:
            matched = _matched(option)
            found.update(id(one) for one in _variables([option]) if _key(one) in matched)
            found.update(_self_bound(option))
        return found
    return set[int]().union(*map(_self_bound, pattern.arguments))
