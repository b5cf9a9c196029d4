"""The larger edits of one statement: a literal more or less, bounds, and choices."""

from collections.abc import Collection, Iterator
from itertools import combinations, permutations

from dap_asp.diagnosis.repairs.edits import Variant
from dap_asp.diagnosis.repairs.habits import Others, lone_variables, positions_of
from dap_asp.language.syntax.outline import Outline, is_variable
from dap_asp.language.syntax.tokens import one_line
from dap_asp.values.words import shortened

_LOOSENED = 3.0  # it cures nearly any program that has too few steps or too little room
_MOST_BORROWED = 60
_LONGEST_TUPLE = 44
_MOST_VARIABLES = 8  # beyond that, only the variables that occur once get a further literal


def rewrites(outline: Outline, others: Others) -> Iterator[Variant]:
    if outline.words[0] == "#const":
        return
    for edits in (_fewer_literals, _fewer_tuples, _more_literals, _bounds, _choices, _scopes):
        yield from edits(outline, others)


def _with_separator(outline: Outline, literals: list[range], literal: range) -> range:
    """What has to go with a literal: a comma, or else the `:-` or the colon before it."""
    if literal is literals[0] and literals[1:]:
        return range(literal.start, literal.stop + 1)
    return range(literal.start - 1, literal.stop)


def _fewer_literals(outline: Outline, _: Others) -> Iterator[Variant]:
    for literals in (outline.body, *outline.conditions):
        if literals is not outline.body or outline.head or literals[1:]:
            yield from (Variant(3.6, outline.removed(_with_separator(outline, literals, one))) for one in literals)


def _fewer_tuples(outline: Outline, _: Others) -> Iterator[Variant]:
    """In a pool of facts."""
    atoms = outline.atoms
    if not outline.body and len(atoms) > 1 and all(atom.span == outline.head and atom.arguments for atom in atoms):
        tuples = [range(atom.arguments[0].start, atom.arguments[-1].stop) for atom in atoms]
        for one in tuples:
            words = f"leaving out `{shortened(one_line(outline.of(one)), _LONGEST_TUPLE)}`"
            yield Variant(3.6, outline.removed(_with_separator(outline, tuples, one)), words=words)


def _to_body(outline: Outline, literal: str) -> tuple[range, str]:
    if not outline.body:
        return range(outline.period, outline.period), f" :- {literal}"
    return range(outline.period, outline.period), f"{';' if outline.has(outline.body[-1], ':') else ','} {literal}"


def _loosening(outline: Outline, names: Collection[str]) -> float:
    """For the variables of a literal that joins the body. A local one turns `at most one` into one for each value."""
    is_at_most = any(braces.is_choice and braces.upper and not braces.lower for braces in outline.braces)
    return _LOOSENED if is_at_most and not outline.global_variables.issuperset(names) else 0


def _more_literals(outline: Outline, others: Others) -> Iterator[Variant]:
    for cost, literal, names in _further_literals(outline, others):
        for condition in outline.conditions:
            inside = set(outline.words[condition[0].start : condition[-1].stop])
            if inside & names:
                end = condition[-1].stop
                yield Variant(cost + 0.3, outline.replaced((range(end, end), f", {literal}")))
        if outline.body:
            yield Variant(cost + _loosening(outline, names), outline.replaced(_to_body(outline, literal)))


def _further_literals(outline: Outline, others: Others) -> Iterator[tuple[float, str, set[str]]]:
    """Comparisons of like variables, and atoms over the statement's variables, as other statements have them."""
    positions, lone = positions_of(outline), set(lone_variables(outline))
    kinds = {name: set(map(others.kind, positions.get(name, ()))) for name in dict.fromkeys(outline.variables)}
    names = [name for name in kinds if len(kinds) <= _MOST_VARIABLES or name in lone]
    for first, second in combinations(names, 2):
        if kinds[first] & kinds[second]:
            for cost, relation in ((1.6, "!="), (2.4, "<")):
                yield cost, f"{first} {relation} {second}", {first, second}
    for atom in (atom for atom in outline.atoms if atom.is_derived):  # a default that lacks its exception
        text = outline.of(atom.span)
        if atom.predicate.opposite in others.defined:
            yield 1.6, f"not {_complement(text)}", set()
    present = {outline.key(atom.span) for atom in outline.atoms}
    borrowed: dict[str, set[str]] = {}
    for other in others.outlines:
        for atom in other.atoms:
            used = set(filter(is_variable, other.words[atom.span.start : atom.span.stop]))
            if used and used <= set(kinds) and other.key(atom.span) not in present and len(borrowed) < _MOST_BORROWED:
                borrowed.setdefault(other.of(atom.span), used)
    for text, used in borrowed.items():
        yield from ((2.6, text, used), (2.8, f"not {text}", used))
    for predicate in sorted(others.defined):
        name, arity = predicate
        for chosen in permutations(names, arity) if arity in (1, 2) else ():
            fits = all(others.kind((predicate, index)) in kinds[one] for index, one in enumerate(chosen))
            if (fits or (arity == 1 and chosen[0] in lone)) and (arity == 1 or lone & set(chosen)):
                text = f"{name}({','.join(chosen)})"
                yield from ((3.2, text, set(chosen)), (3.3, f"not {text}", set(chosen)))


def _complement(atom: str) -> str:
    return atom[1:] if atom.startswith("-") else f"-{atom}"


def _bounds(outline: Outline, _: Others) -> Iterator[Variant]:
    for braces in outline.braces:
        opening, closing = (
            range(braces.inside.start - 1, braces.inside.start),
            range(braces.inside.stop, braces.upper.start),
        )
        if braces.lower and (braces.upper or braces.is_choice):
            yield Variant(2.4, outline.removed(braces.lower))
        if braces.upper and (braces.lower or braces.is_choice):
            yield Variant(2.6, outline.removed(braces.upper))
        if not braces.is_choice:
            continue
        if braces.lower and outline.key(braces.lower) == outline.key(braces.upper):
            bound = outline.of(braces.lower)
            steps = (str(int(bound) + step) if bound.isdigit() else f"{bound}{step:+}" for step in (1, -1))
            yield from (Variant(2.8, outline.replaced((braces.lower, one), (braces.upper, one))) for one in steps)
            yield Variant(3.2, outline.removed(braces.lower, braces.upper))
        bound = outline.of(braces.lower or braces.upper) or "1"
        if not braces.lower and bound[0] not in "<>=!":
            yield Variant(2.6, outline.replaced((opening, f"{bound} {{")))
        if not braces.upper and bound[-1] not in "<>=":
            yield Variant(2.6, outline.replaced((closing, f"}} {bound}")))
        if not braces.lower and not braces.upper:
            yield Variant(2.8, outline.replaced((opening, "1 {"), (closing, "} 1")))


def _movable(outline: Outline) -> list[range]:
    """The body literals that could stand in a condition."""
    return [one for one in outline.body if not {"{", ":"} & set(outline.words[one.start : one.stop])]


def _choices(outline: Outline, others: Others) -> Iterator[Variant]:
    """A rule that derives everything, where it should choose."""
    if not outline.head or outline.words[0].startswith("#") or "{" in outline.key(outline.head):
        return
    head = "; ".join(map(outline.of, outline.disjuncts))
    # A program that chooses somewhere has an author who knows how, and a choice cures nearly anything.
    cost = 2.5 + 2.5 * others.habits.has_choices + 2 * (not outline.body)
    yield Variant(cost + 0.3, outline.replaced((outline.head, f"{{ {head} }}")))
    yield Variant(cost + 0.8, outline.replaced((outline.head, f"1 {{ {head} }} 1")))
    for literal in _movable(outline) if ";" not in head and ":" not in head else ():
        rest = Outline(outline.removed(_with_separator(outline, outline.body, literal)))
        for more, lower, upper in ((0, "1 ", " 1"), (0.6, "", " 1"), (0.8, "1 ", "")):
            yield Variant(
                cost + more, rest.replaced((outline.head, f"{lower}{{ {head} : {outline.of(literal)} }}{upper}"))
            )


def _scopes(outline: Outline, _: Others) -> Iterator[Variant]:
    """A literal in the body makes its variables global, and one in a condition leaves them local."""
    for condition in outline.conditions:
        for literal in condition if outline.words[0][:4] not in ("#min", "#max") else ():
            if names := list(filter(is_variable, outline.words[literal.start : literal.stop])):
                rest = Outline(outline.removed(_with_separator(outline, condition, literal)))
                yield Variant(2.8 + _loosening(outline, names), rest.replaced(_to_body(rest, outline.of(literal))))
    for literal in _movable(outline) if outline.braces else ():
        rest, text = Outline(outline.removed(_with_separator(outline, outline.body, literal))), outline.of(literal)
        for braces in rest.braces:
            colons = 1 + (braces.inside.start < rest.head.stop and not braces.is_choice and rest.words[0][:2] != "#m")
            ends = [(one.stop, _before_a_condition(rest, one, colons)) for one in braces.elements if one]
            cost = 0.8 if rest.forces_one_atom(braces) else 2.8
            yield Variant(cost, rest.replaced(*((range(end, end), f"{sign} {text}") for end, sign in ends)))


def _before_a_condition(outline: Outline, element: range, colons: int) -> str:
    """What joins a further literal to an element, whose condition begins after so many colons."""
    parts = outline.split(element, [":"])
    if len(parts) <= colons:
        return " :"
    return "," if parts[-1] else ""
