"""A rule sees only the atoms that were known when it was grounded.

For one that came later, its instances get a *placeholder*: an atom that prints like it, and is in no answer set.
"""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from dap_asp.backend.markers.rules import Markers
from dap_asp.backend.rows.aspif import Domain
from dap_asp.backend.rows.symbols import Symbols
from dap_asp.engine.arrays import Ints, distinct, join, mask_of
from dap_asp.language.syntax.tree import RESERVED

_NEVER = np.iinfo(np.int32).max


class LateAtoms(NamedTuple):
    calls: Ints  # for each symbol, the call of the grounder since which it is known
    placeholders: dict[int, int]  # each with its atom

    def is_later(self, atom: int, call: int) -> bool:
        return atom < len(self.calls) and call < self.calls[atom] < _NEVER


def _heads(markers: Markers) -> list[tuple[int, int]]:
    """The markers and columns of the atoms that instances derive."""
    found = []
    for layout in markers.layouts:
        found += [(layout.marker.number, layout.head)] if layout.head is not None else []
        for element in (one for aggregate in layout.aggregates if aggregate.in_head for one in aggregate.elements):
            if isinstance(element.subject, tuple):
                found.append((element.marker.number, element.subject[0]))
    return found


def separate(
    markers: Markers,
    rows: list[Ints],
    symbols: Symbols,
    domains: Sequence[Domain],
    facts: Ints,
    redefinitions: Callable[[Collection[int]], dict[int, int]],
) -> tuple[LateAtoms, Ints]:
    """Puts placeholders into the rows, and also returns those that can be true for the grounder.

    After a solve call, clingo forgets the atoms that are false for good, and their names can be used anew.
    `redefinitions` says for some atoms in which call that happened last.
    """
    calls = np.full(len(symbols), _NEVER, np.int32)
    for call, domain in reversed(list(enumerate(domains))):
        calls[domain.possible] = call
    first, is_fact = calls.copy(), mask_of(join([domain.facts for domain in domains]), len(symbols))
    again = [
        rows[marker][:, column][calls[rows[marker][:, column]] < markers.owners[marker].call]
        for marker, column in _heads(markers)
    ]
    stated = facts[~is_fact[facts]]
    if len(candidates := distinct(join([stated, *(atoms[~is_fact[atoms]] for atoms in again)]))):
        for atom, call in redefinitions(candidates.tolist()).items():
            calls[atom] = call
    placeholders: dict[int, int] = {}
    for marker, matrix, owner in zip(markers.all, rows, markers.owners, strict=True):
        for column in marker.predicates if len(matrix) else ():
            born = calls[matrix[:, column]]
            if (is_early := (born > owner.call) & (born < _NEVER)).any():
                atoms = matrix[is_early, column]
                matrix[is_early, column] = ids = symbols.add_all(
                    [f"{RESERVED}placeholder({one})" for one in symbols.raw_texts(atoms)]
                )
                placeholders.update(zip(ids.tolist(), atoms.tolist(), strict=True))
    for placeholder, atom in placeholders.items():
        symbols.alias(
            placeholder, f"{symbols[atom]} ({'not known yet' if first[atom] == calls[atom] else 'as first defined'})"
        )
    return LateAtoms(calls, placeholders), np.array(
        [placeholder for placeholder, atom in placeholders.items() if first[atom] < calls[atom]], np.int32
    )
