"""Gives a scratch grounding the atoms that a question touches, and no others."""

from collections.abc import Collection, Mapping

import numpy as np

from dap_asp.engine.arrays import Ints, chunks, join, where
from dap_asp.grounding.controls import Grounding
from dap_asp.grounding.program import GroundProgram
from dap_asp.rows import printed
from dap_asp.source.syntax import Kind, Term

_FEW_ATOMS = 500


class Atoms:
    def __init__(self, program: GroundProgram, grounding: Grounding, call: int | None = None) -> None:
        """With a call of the grounder, it has only the atoms that were known then."""
        self._program, self._grounding = program, grounding
        self._missing = program.instances.possible.copy()
        if call is not None:
            self._missing[where(program.grounder.births.calls[: len(self._missing)] > call)] = False
        self._hashes: dict[str, tuple[Ints, Ints]] = {}

    def add_all(self, predicates: Collection[str]) -> None:
        self._add(where(self._program.instances.atoms_of(predicates)))

    def add_matching(self, pattern: Term, values: Mapping[str, Collection[str]]) -> None:
        """At least those that match while the variables have some of these values."""
        atoms = where(self._program.instances.atoms_of([pattern.predicate]) & self._missing)
        wanted = {
            position: values[one.name] if one.kind is Kind.VARIABLE else [one.name]
            for position, one in enumerate(pattern.arguments)
            if (one.kind is Kind.VARIABLE and one.name in values) or (one.kind is Kind.VALUE and one.name[0] == '"')
        }
        if wanted and len(atoms) > _FEW_ATOMS:
            atoms, hashes = self._hashed(pattern.predicate, atoms)
            fits = [np.isin(hashes[:, at], printed.Pieces.of(texts).hashes()) for at, texts in wanted.items()]
            atoms = atoms[np.logical_and.reduce(fits)]
        self._add(atoms)

    def _hashed(self, predicate: str, atoms: Ints) -> tuple[Ints, Ints]:
        """The atoms, and a row with a hash of each one's arguments."""
        if predicate not in self._hashes:
            parts = (printed.arguments(self._program.symbols.lines(part))[0].hashes() for part in chunks(atoms))
            self._hashes[predicate] = atoms, join(list(parts)).reshape(len(atoms), -1)
        return self._hashes[predicate]

    def _add(self, atoms: Ints) -> None:
        if len(atoms := atoms[self._missing[atoms]]):
            self._missing[atoms] = False
            is_fact, texts = self._program.instances.facts[atoms], self._program.as_source
            facts, others = texts(atoms[is_fact]), texts(atoms[~is_fact])
            self._grounding.ground("".join([*(f"{one}." for one in facts), *(f"#external {one}." for one in others)]))
