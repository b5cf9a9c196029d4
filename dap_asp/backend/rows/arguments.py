"""The possible atoms of a predicate, looked up by their arguments."""

from collections.abc import Collection, Mapping

import numpy as np

from dap_asp.backend.rows import printed
from dap_asp.backend.rows.instances import Instances
from dap_asp.engine.arrays import Ints, chunks, join, where
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import Kind, Term

_FEW_ATOMS = 500


class Arguments:
    def __init__(self, instances: Instances) -> None:
        self._instances = instances
        self._hashes: dict[Signature, Ints] = {}
        self._different: dict[Signature, list[int]] = {}

    def atoms(self, predicate: Signature) -> Ints:
        return where(self._instances.atoms_of([predicate]) & self._instances.possible)

    def _hashed(self, predicate: Signature) -> Ints:
        """For each of its atoms, of which there has to be one, a row with a hash of each argument."""
        if predicate not in self._hashes:
            atoms, symbols = self.atoms(predicate), self._instances.symbols
            parts = [printed.arguments(symbols.lines(part))[0].hashes() for part in chunks(atoms)]
            self._hashes[predicate] = join(parts).reshape(len(atoms), -1)
        return self._hashes[predicate]

    def different(self, predicate: Signature) -> list[int]:
        """How many values each argument has."""
        if predicate not in self._different:
            self._different[predicate] = [len(np.unique(column)) for column in self._hashed(predicate).T]
        return self._different[predicate]

    def matching(self, pattern: Term, values: Mapping[str, Collection[str]]) -> Ints:
        """At least those that match while the variables have some of these values."""
        atoms = self.atoms(pattern.predicate)
        wanted = {
            position: values[one.name] if one.kind is Kind.VARIABLE else [one.name]
            for position, one in enumerate(pattern.arguments)
            if (one.kind is Kind.VARIABLE and one.name in values) or (one.kind is Kind.VALUE and one.name[0] == '"')
        }
        if wanted and len(atoms) > _FEW_ATOMS:
            hashes = self._hashed(pattern.predicate)
            fits = [np.isin(hashes[:, at], printed.Pieces.of(texts).hashes()) for at, texts in wanted.items()]
            atoms = atoms[np.logical_and.reduce(fits)]
        return atoms
