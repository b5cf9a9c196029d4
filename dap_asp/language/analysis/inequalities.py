"""clingo gives a variable its values if comparisons bound it from both sides, as in `0 < X < 5`."""

from collections.abc import Iterator, Sequence

from dap_asp.language.syntax.terms import is_interval, number_of
from dap_asp.language.syntax.tree import Kind, Term

_BELOW, _ABOVE = -1, 1
Signs = set[tuple[str, int]]  # Each variable of a sum comes with the sign of its factor, or with both.


def bounded_variables(comparisons: Sequence[tuple[Term, str, Term]]) -> set[str]:
    sums = [signs for comparison in comparisons for signs in _at_most_zero(*comparison)]
    bounds: Signs = set()
    while new := {one for signs in sums for one in signs if _follows(one[0], signs, bounds)} - bounds:
        bounds |= new
    return {name for name, _ in bounds if (name, _BELOW) in bounds and (name, _ABOVE) in bounds}


def _follows(name: str, signs: Signs, bounds: Signs) -> bool:
    """A summand is bounded from above if all others are bounded from below."""
    others = {other for other, _ in signs if other != name}
    return all(any((other, -sign) in bounds for one, sign in signs if one == other) for other in others)


def _at_most_zero(left: Term, relation: str, right: Term) -> Iterator[Signs]:
    """Yields the sums that cannot be positive if the comparison holds."""
    if relation in ("<", "<=", "="):
        yield from _difference(left, right)
    if relation in (">", ">=", "="):
        yield from _difference(right, left)


def _difference(smaller: Term, larger: Term) -> Iterator[Signs]:
    smaller = smaller.arguments[0] if is_interval(smaller) else smaller
    larger = larger.arguments[1] if is_interval(larger) else larger
    added, subtracted = _signs(smaller, _ABOVE), _signs(larger, _BELOW)
    if added is not None and subtracted is not None:
        yield added | subtracted


def _signs(term: Term, sign: int) -> Signs | None:
    """Returns None for a term that is not linear. A name may be a constant with any value."""
    if not term.variables:
        return set()
    if term.kind is Kind.VARIABLE:
        return {(term.name, sign)}
    if (term.kind, term.name) == (Kind.UNARY, "-"):
        return _signs(term.arguments[0], -sign)
    if term.kind is Kind.POOL or is_interval(term):
        parts = [_signs(one, sign) for one in term.arguments]
    elif term.kind is Kind.BINARY and term.name in ("+", "-"):
        parts = [_signs(term.arguments[0], sign), _signs(term.arguments[1], sign if term.name == "+" else -sign)]
    elif term.kind is Kind.BINARY and term.name == "*" and not all(one.variables for one in term.arguments):
        unknown, factor = term.arguments if term.arguments[0].variables else term.arguments[::-1]
        number, signs = number_of(factor), _signs(unknown, sign)
        if signs is None or (number is not None and number > 0):
            return signs
        return {(name, -one) for name, one in signs} | (signs if number is None else set())
    else:
        return None
    return None if None in parts else set[tuple[str, int]]().union(*filter(None, parts))
