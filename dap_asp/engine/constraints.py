"""The interface of the paper's abstract constraint atoms."""

from typing import NamedTuple, Protocol

from dap_asp.engine.arrays import Bools, Ints
from dap_asp.engine.literals import Reading, Truth


class Derivations(NamedTuple):
    """Row i: head `owners[i]` derives `atoms[i]`, given the atoms `needs[j]` for which `needers[j] == i`."""

    owners: Ints
    atoms: Ints
    sole: Bools  # false if another disjunct is true as well, so that this one need not give support
    needers: Ints
    needs: Ints


class ConstraintAtoms(Protocol):
    """All the constraint atoms of a program, numbered. Results are aligned with, or index into, `ids`."""

    @property
    def count(self) -> int: ...

    def domains(self, ids: Ints) -> tuple[Ints, Ints]:
        """Each index into `ids` with the atoms of its domain."""

    def mentioning(self, atoms: Ints) -> Ints:
        """Those whose domain has one of the atoms."""

    def has_negation(self, ids: Ints) -> Bools: ...

    def truth(self, ids: Ints, reading: Reading) -> Truth: ...

    def derivable(self, ids: Ints) -> tuple[Ints, Ints]:
        """As heads: each index into `ids` with an atom that it can derive."""

    def derivations(self, ids: Ints, true: Bools) -> Derivations:
        """As heads that are true: how they derive true atoms."""

    def kept(self, ids: Ints, subset: Bools, true: Bools) -> Bools:
        """As heads that are true: whether they demand nothing outside the subset of the true atoms."""
