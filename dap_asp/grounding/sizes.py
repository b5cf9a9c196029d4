"""How many instances and elements a settled rule has, judged without listing them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from math import prod

import numpy as np

from dap_asp.engine.arrays import chunks, join, where
from dap_asp.markers.summaries import joins
from dap_asp.markers.templates import Template, is_pattern
from dap_asp.rows import printed
from dap_asp.rows.instances import Instances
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


class Estimates:
    """As in databases, it takes the arguments' values to be independent and evenly spread."""

    def __init__(self, instances: Instances) -> None:
        self._instances = instances
        self._counts = cache(self._count)

    def is_huge(self, template: Template) -> bool:
        return sum(map(self._matches, joins(template))) > HUGE

    def _matches(self, atoms: list[Term]) -> float:
        matches, values = 1.0, defaultdict[str, list[int]](list)
        for atom in atoms:
            size, different = self._counts(atom.predicate)
            if not size:
                return 0
            matches *= size
            for argument, count in zip(atom.arguments, different, strict=True):
                if argument.variables:
                    values[argument.variables[0]].append(count)
                else:
                    matches /= count
        return matches / prod(prod(sorted(counts)[1:]) for counts in values.values())

    def _count(self, predicate: str) -> tuple[int, list[int]]:
        """Its facts, and the different values of each argument."""
        instances = self._instances
        if not len(atoms := where(instances.atoms_of([predicate]) & instances.facts)):
            return 0, []
        parts = [printed.arguments(instances.symbols.lines(part))[0].hashes() for part in chunks(atoms)]
        return len(atoms), [len(np.unique(column)) for column in join(parts).reshape(len(atoms), -1).T]
