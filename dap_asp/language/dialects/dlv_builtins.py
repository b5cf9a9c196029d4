"""DLV's built-in predicates, as comparisons."""

from dap_asp.language.dialects.translator import call
from dap_asp.language.syntax.terms import binary, compare, value
from dap_asp.language.syntax.tree import Kind, Literal, Term

_ZERO, _ONE = value(0), value(1)
_ARITHMETIC = {"+": "+", "sum": "+", "-": "-", "*": "*", "/": "/", "mod": "\\"}
# Each with the number of arguments before its result. `functions.py` computes them.
ON_LISTS = {
    "append": 2, "delnth": 2, "flatten": 1, "getnth": 2, "head": 1, "insLast": 2, "insnth": 3, "last": 1, "length": 1,
    "reverse": 1, "tail": 1,
}  # fmt: skip


class NeedsMaxint(Exception):
    pass


def integer(term: Term, maxint: int | None) -> Literal:
    if maxint is None:
        raise NeedsMaxint
    return compare(term, "=", binary(_ZERO, "..", value(maxint)))


def bounded_equation(left: Term, right: Term, maxint: int | None) -> list[Literal]:
    """Arithmetic fails outside of the integers 0..maxint, which is what ends a recursion over it."""
    computed = [side for side in (left, right) if side.kind is Kind.BINARY and side.name != ".."]
    bounds = [Term(Kind.COMPARISON, "<= <=", (_ZERO, side, value(maxint))) for side in computed if maxint is not None]
    return [compare(left, "=", right), *(Literal(0, bound) for bound in bounds)]


def builtin(name: str, terms: list[Term], maxint: int | None) -> list[Literal] | None:
    """None if there is none of this name with so many arguments."""
    match name, terms:
        case "int", [number]:
            return [integer(number, maxint)]
        case "int", [low, high, number]:
            return [compare(number, "=", binary(low, "..", high))]
        case ("succ", [first, second]) | ("prec", [second, first]):
            within = [] if maxint is None else [integer(first, maxint)]
            return [*bounded_equation(second, binary(first, "+", _ONE), maxint), *within]
        case "abs", [number, result]:
            return [compare(result, "=", Term(Kind.UNARY, "|", (number,)))]
        case "absdiff", [first, second, result]:
            return [compare(result, "=", Term(Kind.UNARY, "|", (binary(first, "-", second),)))]
        case "member", [member, whole]:
            return [compare(member, "=", call("member", whole))]
        case _, [first, second, result] if name in _ARITHMETIC:
            return bounded_equation(result, binary(first, _ARITHMETIC[name], second), maxint)
        case _, [*inputs, result] if ON_LISTS.get(name) == len(inputs):
            return [compare(result, "=", call(name, *inputs))]
    return None
