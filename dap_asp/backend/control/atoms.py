"""Defines further atoms in a program that has been grounded."""

from collections.abc import Iterable, Sequence

import clingo


def any_of(backend: clingo.Backend, bodies: Iterable[Sequence[int]]) -> int:
    """Returns a new atom that holds if one of the bodies does."""
    atom: int = backend.add_atom()
    bodies = list(bodies)
    for body in bodies:
        backend.add_rule([atom], body)
    if not bodies:
        # The solver would give the number of an atom that is in no rule to an auxiliary atom of its own.
        backend.add_rule([], [atom])
    return atom
