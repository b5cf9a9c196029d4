"""Gives a scratch grounding the atoms that a question touches, and no others."""

from collections.abc import Collection, Mapping

from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import Ints, where
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import Term


class Atoms:
    def __init__(self, program: GroundProgram, grounding: Grounding, call: int | None = None) -> None:
        """With a call of the grounder, it has only the atoms that were known then."""
        self._program, self._grounding = program, grounding
        self._missing = program.instances.possible.copy()
        if call is not None:
            self._missing[where(program.grounder.late_atoms.calls[: len(self._missing)] > call)] = False

    def add_all(self, predicates: Collection[Signature]) -> None:
        self._add(where(self._program.instances.atoms_of(predicates)))

    def add_matching(self, pattern: Term, values: Mapping[str, Collection[str]]) -> None:
        self._add(self._program.arguments.matching(pattern, values))

    def _add(self, atoms: Ints) -> None:
        if len(atoms := atoms[self._missing[atoms]]):
            self._missing[atoms] = False
            is_fact, texts = self._program.instances.facts[atoms], self._program.as_source
            facts, others = texts(atoms[is_fact]), texts(atoms[~is_fact])
            self._grounding.ground("".join([*(f"{one}." for one in facts), *(f"#external {one}." for one in others)]))
