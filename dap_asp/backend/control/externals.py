"""The values that external atoms end up with, where a host declares, assigns and releases them in any order."""

import clingo

_VALUES = {
    clingo.TruthValue.True_: "true",
    clingo.TruthValue.False_: "false",
    clingo.TruthValue.Free: "free",
    clingo.TruthValue.Release: "released",
}


class ExternalValues(clingo.Observer):
    """Declaring an atom again sets its value anew. A release is final, but a new atom may take the name."""

    def __init__(self) -> None:
        self._values: dict[int, str] = {}

    def external(self, atom: int, value: clingo.TruthValue) -> None:
        if self._values.get(atom) != "released":
            self._values[atom] = _VALUES[value]

    def by_name(self, control: clingo.Control) -> dict[str, str]:
        """Those of the atoms that are still external."""
        atoms = (atom for atom in control.symbolic_atoms if atom.is_external)
        values = {str(atom.symbol): self._values.get(atom.literal, "false") for atom in atoms}
        return {atom: value for atom, value in values.items() if value != "released"}
