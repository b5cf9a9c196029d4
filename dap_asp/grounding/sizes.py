"""How many instances and elements a settled rule has, judged without listing them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from math import prod

from dap_asp.markers.summaries import joins
from dap_asp.markers.templates import Template, is_pattern
from dap_asp.rows.arguments import Arguments
from dap_asp.source.syntax import Term

LARGE = 50_000  # a rule that may have more is listed only when it is needed
_MANY_RULES = 25  # in a program that is large itself, smaller ones add up
HUGE = 1_000_000  # one that probably has more is listed only when the user asks for its instances


def large_ones(templates: Iterable[Template], sizes: Mapping[str, int]) -> list[Template]:
    """Those that may be large. `sizes` has the number of atoms of each predicate."""
    least = LARGE / _MANY_RULES if sum(sizes.values()) > LARGE else LARGE
    return [one for one in templates if sum(_most_matches(atoms, sizes) for atoms in joins(one)) > least]


def _most_matches(atoms: list[Term], sizes: Mapping[str, int]) -> int:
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
