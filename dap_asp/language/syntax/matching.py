"""Matches atoms with patterns such as `drop(b,_)`, without a grounder."""

from dap_asp.language.syntax.parser import parse_unchecked
from dap_asp.language.syntax.tree import ANONYMOUS, Kind, Term


def term_of(printed: str) -> Term | None:
    """Reads an atom as clingo prints it."""
    statement = parse_unchecked(f"{printed}.")
    return next(statement.rules[0].atoms(), None) if statement and statement.rules else None


def fits(pattern: Term, ground: Term, ignores_quotes: bool = False) -> bool:
    """The ground parts of the pattern have to be evaluated. Arithmetic on its variables fits anything."""
    values: dict[str, Term] = {}
    pairs = [(pattern, ground)]
    while pairs:
        mine, other = pairs.pop()
        if mine.kind is Kind.VARIABLE:
            if mine.name != ANONYMOUS and values.setdefault(mine.name, other) != other:
                return False
        elif mine.kind is Kind.FUNCTION and mine.arguments:
            if other.kind is not Kind.FUNCTION or mine.predicate != other.predicate:
                return False
            pairs += zip(mine.arguments, other.arguments, strict=True)
        elif not mine.variables:
            texts = {str(one).strip('"') if ignores_quotes else str(one) for one in (mine, other)}
            if len(texts) > 1:
                return False
    return True
