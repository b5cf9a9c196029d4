"""Short ways to build terms and literals, and to tell their forms."""

from collections.abc import Iterable

from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import ANONYMOUS, NOT, POSITIVE, Kind, Literal, Part, Term
from dap_asp.values import limits

NEGATED = {"<": ">=", ">": "<=", "<=": ">", ">=": "<", "=": "!=", "!=": "="}


def value(text: object) -> Term:
    return Term(Kind.VALUE, str(text))


def variable(name: str) -> Term:
    return Term(Kind.VARIABLE, name)


def function(name: str, *arguments: Term) -> Term:
    return Term(Kind.FUNCTION, name, arguments)


def tuple_of(terms: Iterable[Term]) -> Term:
    return function("", *terms)


def binary(left: Term, operator: str, right: Term) -> Term:
    return Term(Kind.BINARY, operator, (left, right))


def negative(term: Term) -> Term:
    return Term(Kind.UNARY, "-", (term,))


def equation(left: Term, right: Term) -> Literal:
    return compare(left, "=", right)


def most_general(predicate: Signature, letter: str = "X") -> Term:
    """Returns the atom that has a variable for each argument."""
    return function(predicate.name, *(variable(f"{letter}{index}") for index in range(predicate.arity)))


def compare(left: Term, relation: str, right: Term, sign: int = POSITIVE) -> Literal:
    return Literal(sign, Term(Kind.COMPARISON, relation, (left, right)))


def is_constant(term: Term) -> bool:
    return term.kind is Kind.FUNCTION and bool(term.name) and not term.arguments


def has_anonymous(term: Term) -> bool:
    return ANONYMOUS in term.variables


def is_pattern(term: Term) -> bool:
    """Says whether the term has exactly one value, whatever its variables stand for."""
    return all(part.kind in (Kind.VALUE, Kind.VARIABLE, Kind.FUNCTION) for part in term.walk())


def is_equation(part: Part) -> bool:
    return isinstance(part, Literal) and part.term.kind is Kind.COMPARISON and part.term.name == "="


def without_spans(term: Term) -> Term:
    """A term that is copied into other statements has no place in them."""
    return Term(term.kind, term.name, tuple(map(without_spans, term.arguments)))


def number_of(term: Term) -> int | None:
    """Returns the value of a number that is written out, with or without a minus, unless it overflows."""
    is_negative = term.kind is Kind.UNARY and term.name == "-"
    inner = term.arguments[0] if is_negative else term
    digits = inner.name.removeprefix("-")
    if inner.kind is not Kind.VALUE or not digits.isdigit() or len(digits) > 10 or int(digits) >= limits.INTEGERS:
        return None
    return -int(inner.name) if is_negative else int(inner.name)


def is_string(term: Term) -> bool:
    return term.kind is Kind.VALUE and term.name.startswith('"')


def is_interval(term: Term) -> bool:
    return term.kind is Kind.BINARY and term.name == ".."


def has_one_value(term: Term) -> bool:
    """Says whether two copies of the term are equal in each instance."""
    return not any(
        part.kind in (Kind.POOL, Kind.CALL) or is_interval(part) or part.name == ANONYMOUS for part in term.walk()
    )


def comparisons_in(literal: Literal) -> list[tuple[Term, str, Term]]:
    """Returns the single comparisons that all hold if the literal does."""
    term = literal.term
    if term.kind is not Kind.COMPARISON or (literal.sign == NOT and len(term.arguments) > 2):
        return []
    relations = [NEGATED[one] if literal.sign == NOT else one for one in term.name.split()]
    return list(zip(term.arguments, relations, term.arguments[1:], strict=False))
