"""The true atoms that nearly match the body of a constraint, and the one condition that lets them through."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.grounding.queries import matches
from dap_asp.backend.markers.summaries import positive_atoms
from dap_asp.backend.rows.dependencies import predicates_in
from dap_asp.engine.arrays import Bools
from dap_asp.language.syntax.terms import compare, is_pattern, variable
from dap_asp.language.syntax.tokens import Span
from dap_asp.language.syntax.tree import ANONYMOUS, POSITIVE, SIGNS, Kind, Literal, Part, Rule, Term, rewrite_rule
from dap_asp.values.errors import DebuggerError, Interrupted, Runaway
from dap_asp.values.words import shortened

_MOST_LITERALS = 12
_MOST_ATOMS = 20_000
_OTHER = "Other'"


class NearMatch(NamedTuple):
    atoms: list[str]
    cause: str  # such as "`B1 != B2` is false"
    span: Span  # of the literal or the variable that lets them through
    variable: str = ""  # if it is a shared one


class _Relaxation(NamedTuple):
    body: tuple[Part, ...]
    part: Part  # the one that is left out or changed
    occurrence: Term | None = None  # of a variable that is no longer shared


def near_matches(program: GroundProgram, rule: Rule, true: Bools, among: Collection[str] = ()) -> list[NearMatch]:
    """Returns one for each condition without which the body holds. Those with most of the atoms `among` come first."""
    if (
        len(rule.body) > _MOST_LITERALS
        or (program.instances.atoms_of(predicates_in(rule.body)) & true).sum() > _MOST_ATOMS
    ):
        return []
    named = rewrite_rule(rule, _numbered_anonymous(rule))
    found: dict[object, NearMatch] = {}
    for relaxation in _relaxations(named):
        key = relaxation.occurrence.name if relaxation.occurrence else relaxation.part
        if key not in found and (match := _best_match(program, relaxation, true, among)):
            found[key] = match
    return sorted(found.values(), key=lambda one: -sum(atom in among for atom in one.atoms))


def _numbered_anonymous(rule: Rule) -> Callable[[Term], Term | None]:
    """The `_` of a positive atom gets a name, so that its value can be shown."""
    spans = {one.span for atom in positive_atoms(rule.body) for one in atom.walk() if one.name == ANONYMOUS}
    return lambda term: (
        replace(term, name=f"Any'{term.span.start}") if term.name == ANONYMOUS and term.span in spans else None
    )


def _relaxations(rule: Rule) -> Iterator[_Relaxation]:
    atoms = [part for part in rule.body if isinstance(part, Literal) and part.is_atom and not part.sign]
    occurrences = Counter(name for part in atoms for name in part.term.variables)
    for part in atoms[1:]:
        for one in part.term.walk():
            if one.kind is Kind.VARIABLE and occurrences[one.name] > 1:
                changed = Literal(POSITIVE, _renamed(part.term, one))
                yield _Relaxation(tuple(changed if other is part else other for other in rule.body), part, one)
    for left_out in sorted(rule.body, key=lambda part: part in atoms):
        if any(one is not left_out for one in atoms):
            yield _Relaxation(tuple(other for other in rule.body if other is not left_out), left_out)


def _renamed(term: Term, occurrence: Term) -> Term:
    return term.rewrite(lambda one: variable(_OTHER) if one is occurrence else None)


def _best_match(
    program: GroundProgram, relaxation: _Relaxation, true: Bools, among: Collection[str]
) -> NearMatch | None:
    body, part, occurrence = relaxation
    patterns = positive_atoms(body)
    # Two literals that match one atom say nothing about the answer set.
    tests = [compare(one, "!=", other) for one, other in combinations(patterns, 2) if one.predicate == other.predicate]
    tests += [compare(occurrence, "!=", variable(_OTHER))] if occurrence else []
    try:
        rows = matches(program, [*body, *tests], true, {})
    except (Runaway, Interrupted):
        raise
    except DebuggerError:  # The rest of the body is unsafe or undefined.
        return None

    def atoms_of(values: dict[str, str]) -> list[str]:
        return [_evaluated(program, one.substitute(values)) for one in patterns]

    def closeness(values: dict[str, str]) -> int:
        return sum(str(one.substitute(values)) in among for one in patterns)

    if not rows:
        return None
    values = max(rows, key=closeness)
    if occurrence:
        cause = f"{occurrence.name} would have to be both {values[occurrence.name]} and {values[_OTHER]}"
        return NearMatch(atoms_of(values), cause, occurrence.span, occurrence.name)
    return NearMatch(atoms_of(values), _failure(part, values), part.span)


def _failure(part: Part, values: dict[str, str]) -> str:
    if not isinstance(part, Literal):
        return f"`{shortened(str(part), 60)}` is false"
    unnamed = {name: ANONYMOUS for name in part.term.variables if name.startswith("Any'")}
    written, ground = (SIGNS[part.sign] + str(part.term.substitute(some)) for some in (unnamed, {**unnamed, **values}))
    return f"`{written}` is false" + (f" ({ground})" if ground != written else "")


def _evaluated(program: GroundProgram, atom: Term) -> str:
    return str(atom) if is_pattern(atom) else next(iter(program.evaluator.evaluate(atom)), str(atom))
