"""Gives the theory its atoms in a program that was made from the table."""

from collections import defaultdict

from dap_asp.backend.encoding.instances import Encoding, solver_atom
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import NONE, where
from dap_asp.language.contents import BASE
from dap_asp.language.syntax.tokens import tokenize


class Bridges:
    """The bridges are grounded over copies of the proxies and of the atoms in their conditions."""

    def __init__(self, program: GroundProgram) -> None:
        self._program, self._grounding = program, program.evaluator.scratch()
        self._grounding.use_theory()
        self.control = self._grounding.control
        self._atoms = {program.instances.predicate_ids.get(name): atom for name, atom in program.theory_atoms.items()}
        self._imposing: defaultdict[int, list[int]] = defaultdict(list)

    def _name(self, instance: int) -> str | None:
        head = int(self._program.table.heads[instance])
        atom = None if head == NONE else self._atoms.get(int(self._program.instances.predicates[head]))
        return atom.name if atom else None

    def is_head(self, instance: int) -> bool:
        return self._name(instance) is not None

    def is_domain(self, instance: int) -> bool:
        """Without its domains, a solver for integers may never end."""
        return self._name(instance) == "&dom"

    def impose(self, instance: int, condition: int) -> None:
        self._imposing[int(self._program.table.heads[instance])].append(condition)

    def connect(self, encoding: Encoding) -> None:
        program, grounding, instances = self._program, self._grounding, self._program.instances
        words = {token.text for atom in program.source.theory_atoms for token in tokenize(atom.text)}
        conditions = [one for one in instances.predicate_ids if one.name.lstrip("-") in words]
        used = instances.atoms_of([*conditions, *program.theory_atoms]) & instances.possible
        is_proxy = instances.atoms_of(program.theory_atoms)
        fixed, copied = where(used & instances.facts & ~is_proxy), where(used & (is_proxy | ~instances.facts))
        texts = [f"{atom}." for atom in program.as_source(fixed)] + [
            f"{{ {atom} }}." for atom in program.as_source(copied)
        ]
        texts += [atom.with_variables().bridge() for atom in program.source.theory_atoms]
        with self.control.backend() as encoding.backend:
            encoding.align_with_grounder()
        grounding.add(BASE, "".join([*program.source.theories, *texts]))
        grounding.ground_base()
        symbols = map(program.evaluator.scripts.symbol, program.symbols.raw_texts(copied))
        entries = [self.control.symbolic_atoms[symbol] for symbol in symbols]
        copies = [entry.literal if entry else 0 for entry in entries]
        with self.control.backend() as encoding.backend:
            encoding.align_with_grounder()
            for atom, copy in zip(copied.tolist(), copies, strict=True):
                theory_atom = self._atoms.get(int(instances.predicates[atom]))
                is_head = theory_atom is not None and theory_atom.in_head
                original = encoding.any_of(self._imposing[atom]) if is_head else solver_atom(atom)
                encoding.backend.add_rule([], [copy, encoding.negation(original)])
                encoding.backend.add_rule([], [-copy, original])
        grounding.prepare()
