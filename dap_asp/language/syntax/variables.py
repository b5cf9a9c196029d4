"""Which variables are global, and which literals bind them, by clingo's rules."""

from collections.abc import Iterable, Set

from dap_asp.language.syntax.tree import ANONYMOUS, NOT, POSITIVE, Aggregate, Function, Kind, Literal, Part, Rule, Term


def variables_in(terms: Iterable[Term]) -> list[str]:
    """The named variables, in the order of their first occurrence."""
    return list(dict.fromkeys(name for term in terms for name in term.variables if name != ANONYMOUS))


def global_terms(part: Part) -> list[Term]:
    if isinstance(part, Literal):
        return [part.term]
    if part.function is Function.DISJUNCTION:
        return [element.subject.term for element in part.elements if element.subject and not element.condition]
    return [guard.term for guard in part.guards]


def global_variables(rule: Rule) -> list[str]:
    names = set(variables_in([*rule.terms, *(term for part in rule.parts for term in global_terms(part))]))
    everywhere = variables_in([*(term for part in rule.parts for term in part.all_terms()), *rule.terms])
    return [name for name in everywhere if name in names]


def matched_variables(pattern: Term) -> set[str]:
    """The variables that get a value when the term is matched with a ground one."""
    if pattern.kind is Kind.VARIABLE:
        return {pattern.name}
    if pattern.kind is Kind.FUNCTION or (pattern.kind, pattern.name) == (Kind.UNARY, "-"):
        return set().union(*map(matched_variables, pattern.arguments))
    linear = all(
        not term.variables or term.kind is Kind.VARIABLE or term.name in ("+", "-", "*") for term in pattern.walk()
    )
    return set(pattern.variables) if linear and len(pattern.variables) == 1 else set()


def newly_bound(part: Part, bound: Set[str], global_names: Set[str]) -> set[str] | None:
    """What evaluating a body part binds, or None if that needs more than the `bound` variables."""
    known = {*bound, ANONYMOUS}
    needed = {name for term in part.all_terms() for name in term.variables if name in global_names} - known
    if isinstance(part, Aggregate):
        inner = {name for element in part.elements for name in variables_in(element.all_terms())}
        patterns = [g.term for g in part.guards if g.relation == "=" and part.sign == POSITIVE and not needed & inner]
    elif part.is_atom:
        patterns = [part.term] if part.sign == POSITIVE else []
    elif part.term.name == ("!=" if part.sign == NOT else "="):
        left, right = part.term.arguments
        patterns = [side for side, other in ((left, right), (right, left)) if known.issuperset(other.variables)]
    else:
        terms = part.term.arguments
        bounded = len(terms) > 2 and part.sign != NOT and not terms[0].variables and not terms[-1].variables
        patterns = list(terms[1:-1]) if bounded else []
    return needed if needed <= set().union(*map(matched_variables, patterns)) else None
