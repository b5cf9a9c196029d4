"""How many instances and elements a settled rule has, and how large its sums get, judged without listing them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from math import prod

from dap_asp.backend.markers.summaries import joins, positive_atoms, summed
from dap_asp.backend.markers.templates import Template
from dap_asp.backend.rows.arguments import Arguments
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import is_pattern
from dap_asp.language.syntax.tree import Element, Kind, Term
from dap_asp.values import limits

LARGE = 50_000  # a rule that may have more is listed only when it is needed
_MANY_RULES = 25  # in a program that is large itself, smaller ones add up
HUGE = 1_000_000  # one that probably has more is listed only when the user asks for its instances


def large_ones(templates: Iterable[Template], sizes: Mapping[Signature, int]) -> list[Template]:
    """Those that may be large. `sizes` has the number of atoms of each predicate."""
    least = LARGE / _MANY_RULES if sum(sizes.values()) > LARGE else LARGE
    return [one for one in templates if most_instances(one, sizes) > least]


def most_instances(template: Template, sizes: Mapping[Signature, int]) -> int:
    """With their elements."""
    return sum(_most_matches(atoms, sizes) for atoms in joins(template))


def _most_matches(atoms: list[Term], sizes: Mapping[Signature, int]) -> int:
    covered, factors = set[str](), []
    for atom in sorted(atoms, key=lambda one: -len(set(one.variables))):
        if not covered.issuperset(atom.variables) or not sizes.get(atom.predicate):
            factors.append(sizes.get(atom.predicate, 0))
        covered.update(atom.variables if is_pattern(atom) else ())
    return prod(factors)


def is_huge(template: Template, arguments: Arguments) -> bool:
    return sum(_likely_matches(atoms, arguments) for atoms in joins(template)) > HUGE


def _likely_matches(atoms: list[Term], arguments: Arguments) -> float:
    """As in databases, the arguments' values are taken to be independent and evenly spread."""
    matches, values = 1.0, defaultdict[str, list[int]](list)
    for atom in atoms:
        matches *= len(arguments.atoms(atom.predicate))
        if not matches:
            return 0
        for argument, count in zip(atom.arguments, arguments.different(atom.predicate), strict=True):
            if argument.variables:
                values[argument.variables[0]].append(count)
            else:
                matches /= count
    return matches / prod(prod(sorted(counts)[1:]) for counts in values.values())


def may_overflow(template: Template, sizes: Mapping[Signature, int], text_of: Callable[[Signature], bytes]) -> bool:
    """Then it has to be listed, for the warning. `text_of` gives the printed atoms of a predicate."""
    elements = summed(template)
    for element in elements:
        atoms, weights = positive_atoms(element.condition), _text_of_weights(element, text_of)
        if weights is None or not all(_is_bound(term, atoms) for term in element.terms):
            return True
        binders = [[atom] for atom in atoms if all(_is_bound(term, [atom]) for term in element.terms)]
        tuples = len(elements) * min(_most_matches(some, sizes) for some in (atoms, *binders))
        too_many_digits = len(str(limits.INTEGERS // (tuples + 1)))
        if re.search(rb"\d{%d}" % too_many_digits, weights):
            return True
    return False


def _is_bound(term: Term, atoms: list[Term]) -> bool:
    """Whether it has one value for each match of the atoms."""
    bound = {name for atom in atoms if is_pattern(atom) for name in atom.variables}
    return is_pattern(term) and bound.issuperset(term.variables)


def _text_of_weights(element: Element, text_of: Callable[[Signature], bytes]) -> bytes | None:
    """A text in which all its weights stand. None if they are computed."""
    if not element.terms or element.terms[0].kind is Kind.VALUE:
        return "".join(map(str, element.terms[:1])).encode()
    weight = element.terms[0]
    holders = [atom for atom in positive_atoms(element.condition) if weight in atom.arguments]
    return text_of(holders[0].predicate) if holders and weight.kind is Kind.VARIABLE else None
