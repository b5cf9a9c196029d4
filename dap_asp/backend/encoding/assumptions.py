"""What an answer set is asked to have."""

from collections.abc import Sequence
from typing import NamedTuple

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import EMPTY, Bools, Ints


class Requirement(NamedTuple):
    """An atom is to be true or false. With `is_term`, a shown term of the same text counts as well."""

    symbol: int
    value: bool
    is_term: bool = False
    counts_hidden: bool = True  # whether the atom counts although it is not shown

    def atom(self, program: GroundProgram) -> int | None:
        """Returns the atom that fulfils it, if the program has one."""
        is_atom = self.symbol < program.table.atom_count and program.instances.predicates[self.symbol]
        return self.symbol if is_atom and (self.counts_hidden or program.shown_atoms[self.symbol]) else None


class Assumed(NamedTuple):
    """The atoms that are to be true and false, and further requirements."""

    true: Ints = EMPTY
    false: Ints = EMPTY
    requirements: Sequence[Requirement] = ()


def unmet_among(program: GroundProgram, requirements: Sequence[Requirement], true: Bools) -> list[Requirement]:
    terms = set(program.shown_terms(true).tolist()) if any(one.is_term for one in requirements) else set()

    def holds(requirement: Requirement) -> bool:
        atom = requirement.atom(program)
        return bool(atom and true[atom]) or (requirement.is_term and requirement.symbol in terms)

    return [one for one in requirements if one.value != holds(one)]
