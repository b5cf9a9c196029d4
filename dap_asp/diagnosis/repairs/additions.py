"""The statements that may have been forgotten, made from one that is there."""

from collections.abc import Iterator
from itertools import combinations

from dap_asp.diagnosis.repairs.edits import Variant, renamed
from dap_asp.diagnosis.repairs.habits import Others, positions_of
from dap_asp.language.syntax.outline import Atom, Outline
from dap_asp.language.syntax.signatures import Signature

_FORGOTTEN = 4.2
_BASE_CASE = 2.0
_MOST_TWINS = 3
_MOST_STARTS = 2


def additions(outline: Outline, others: Others) -> Iterator[Variant]:
    for atom in outline.atoms if outline.body else ():
        for kind in (_mirrored, _links, _twins, _base_cases):
            yield from (Variant(cost, text, is_addition=True) for cost, text in kind(outline, atom, others))


def _mirrored(outline: Outline, atom: Atom, others: Others) -> Iterator[tuple[float, str]]:
    """The same rule for the other direction."""
    positions = positions_of(outline)
    for first, second in combinations(atom.arguments[:3], 2):
        sorts = {others.sort(positions.get(outline.key(argument), ())) for argument in (first, second)}
        if outline.key(first) != outline.key(second) and sorts != {"numbers", "names"}:
            yield _FORGOTTEN, outline.replaced((first, outline.of(second)), (second, outline.of(first)))


def _links(_: Outline, atom: Atom, others: Others) -> Iterator[tuple[float, str]]:
    """Between two names for one thing."""
    if atom.predicate not in others.defined and not atom.is_derived and atom.arguments:
        for other in sorted(one for one in others.defined if one.arity == len(atom.arguments)):
            yield _FORGOTTEN, _link(atom, other)


def _link(atom: Atom, other: Signature) -> str:
    variables = ",".join(f"X{number}" for number in range(1, len(atom.arguments) + 1))
    return f"{atom.predicate.name}({variables}) :- {other.name}({variables})."


def _twins(outline: Outline, atom: Atom, others: Others) -> Iterator[tuple[float, str]]:
    """What carries one predicate on, such as inertia, for another."""
    own = [one for one in outline.atoms if one.predicate == atom.predicate]
    if atom.is_derived and not all(one.is_derived for one in own):
        mentioned = {one.predicate for one in outline.atoms}
        for other in [one for one in others.alike(outline, atom) if one not in mentioned][:_MOST_TWINS]:
            yield _FORGOTTEN - 1, renamed(outline, own, other)


def _base_cases(outline: Outline, atom: Atom, others: Others) -> Iterator[tuple[float, str]]:
    """A recursion starts with one step of its own, at a value, or at what nothing else reads."""
    if not atom.is_derived or atom.predicate not in others.oddities.without_base_case or not atom.arguments:
        return
    steps = {one.predicate for one in outline.atoms}
    read = {one.predicate for other in others.outlines for one in other.atoms if not one.is_derived}
    for other in sorted(others.defined):
        if other.arity == len(atom.arguments) and other not in others.oddities.without_base_case:
            yield _BASE_CASE if other in steps or other not in read else _FORGOTTEN, _link(atom, other)
    if len(atom.arguments) == 1:
        position = atom.predicate, 0
        values = ["1", "0"] if others.is_numeric([position]) else others.constants(position)
        for value in values[:_MOST_STARTS]:
            yield _BASE_CASE + 0.5, f"{atom.predicate.name}({value})."
