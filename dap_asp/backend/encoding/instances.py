"""Instances of the table as a ground program, whose answer sets are those of the instances."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import clingo
import numpy as np

from dap_asp.backend.encoding.assumptions import Requirement
from dap_asp.backend.encoding.formulas import Formulas, Group, World
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.aggregates import Operation
from dap_asp.engine.arrays import NONE, Bools, Ints, mask_of, where
from dap_asp.engine.literals import NOT_NOT, POSITIVE, TOP, TRUE, Codes, atom_of, sign_of


def solver_atom(atom: Codes) -> Codes:
    return atom + 1


def read_model(model: clingo.Model, atoms: Ints, size: int) -> Bools:
    """The interpretation in which these atoms are as in the model, and all others false."""
    true = mask_of(np.array([TOP]), size)
    true[atoms] = np.fromiter(map(model.is_true, (atoms + 1).tolist()), bool, len(atoms))
    return true


class Encoding(Formulas):
    def __init__(self, program: GroundProgram, backend: clingo.Backend) -> None:
        super().__init__(program, backend, program.table.atom_count)
        self.instances: list[int] = []  # those that have been added
        self._program = program
        self.atom: World = solver_atom
        self._given = np.zeros(program.table.atom_count, bool)
        self._nodes: dict[int, int] = {}
        self._choices: dict[int, list[tuple[list[int], list[int]]]] = {}  # by their sets of elements
        self._recursive = mask_of(program.recursive_instances, len(program.table))

    def take_as_given(self, facts: Bools) -> None:
        """From now on these atoms are written as the one that always holds, which spares a rule for each."""
        self._given, is_given = facts, facts.data
        self.atom = lambda atom: solver_atom(TOP if is_given[atom] else atom)

    def add(self, instance: int, unless: int | None = None) -> None:
        """If the atom `unless` is true, the instance may still derive its head but does not have to."""
        table, backend = self._table, self.backend
        self.instances.append(instance)
        body = self._body(instance)
        enforced = body if unless is None else [*body, -unless]
        head, constraint = int(table.heads[instance]), int(table.head_constraints[instance])
        if (edges := table.edges) is not None and table.is_edge[instance]:
            edge = edges.ids.searchsorted(instance)
            backend.add_acyc_edge(self._node(edges.sources[edge]), self._node(edges.targets[edge]), enforced)
        elif constraint == NONE:
            backend.add_rule([] if head == NONE else [self.atom(head)], enforced)
            if head != NONE and unless is not None:
                backend.add_rule([self.atom(head)], [*body, unless], True)
        elif self.operation(constraint) == Operation.DISJUNCTS:
            disjuncts = list(map(self._disjunct, self.groups(constraint)))
            backend.add_rule(disjuncts, enforced)
            if unless is not None:
                backend.add_rule(disjuncts, [*body, unless], True)
        else:
            self._choice(constraint, body)
            if not self.is_unbounded(constraint):
                backend.add_rule([], [*enforced, self.negation(self.constraint(constraint, self.atom))])

    def add_plain(self, ids: Ints, switches: Sequence[int] = ()) -> None:
        """Like `add`, in bulk, for normal rules or else for constraints with their switches."""
        self.instances += ids.tolist()
        body = self._table.literals.select(ids)
        atoms = np.where(self._given[atom_of(body.values)], TOP, atom_of(body.values))
        literals = (solver_atom(atoms) * np.where(sign_of(body.values) == POSITIVE, 1, -1)).tolist()
        bodies = (literals[start:end] for start, end in pairwise(body.offsets.tolist()))
        if switches:
            for switch, each in zip(switches, bodies, strict=True):
                self.backend.add_rule((), [*each, switch])
        else:
            for head, each in zip(solver_atom(self._table.heads[ids]).tolist(), bodies, strict=True):
                self.backend.add_rule((head,), each)

    def _body(self, instance: int) -> list[int]:
        table, is_recursive = self._table, bool(self._recursive[instance])
        if not (table.is_flp and is_recursive):
            return self.body(instance, self.atom, recursive=is_recursive)
        # The solver would minimise these in clingo's way, so it only tests them, and `minimality.py` does the rest.
        tested = self.constraints(table.body_constraints.row(instance), self.atom, None, False)
        plain = [self.literal(code, self.atom) for code in table.literals.row(instance)]
        return plain + [self.signed(literal, NOT_NOT) for literal in tested]

    def directive(self, instance: int) -> int:
        """Returns a literal for the body of a directive's instance."""
        return self.all_of(self.body(instance, self.atom))

    def shown_terms(self) -> dict[int, list[int]]:
        """Returns for each term the literals under which it is shown."""
        bodies: dict[int, list[int]] = {}
        ids, terms = self._program.show_instances
        for instance, term in zip(ids.tolist(), terms.tolist(), strict=True):
            bodies.setdefault(term, []).append(self.directive(instance))
        return bodies

    def required_literal(self, requirement: Requirement, shown_terms: Mapping[int, list[int]]) -> int:
        """Returns a literal that holds if the requirement's atom is true, or its term is shown."""
        atom = requirement.atom(self._program)
        shown = shown_terms.get(requirement.symbol, []) if requirement.is_term else []
        return self.any_of([self.atom(atom), *shown] if atom else shown)

    def _node(self, symbol: int) -> int:
        """The solver wants small numbers."""
        return self._nodes.setdefault(symbol, len(self._nodes))

    def _choice(self, constraint: int, body: list[int]) -> None:
        if (chosen := self.aggregates.set_of.data[constraint]) not in self._choices:
            self._choices[chosen] = self._options(constraint)
        for atoms, condition in self._choices[chosen]:
            self.backend.add_rule(atoms, body + condition, True)

    def _options(self, constraint: int) -> list[tuple[list[int], list[int]]]:
        """The atoms that it can choose, with their conditions."""
        options, unconditional = [], []
        for subject, codes in (element for group in self.groups(constraint) for element in group.elements):
            if subject != TRUE:
                if condition := [self.literal(code, self.atom) for code in codes if code != TRUE]:
                    options.append(([self.atom(atom_of(subject))], condition))
                else:
                    unconditional.append(self.atom(atom_of(subject)))
        return [*options, (unconditional, [])] if unconditional else options

    def _disjunct(self, group: Group) -> int:
        subjects = list(dict.fromkeys(element.subject for element in group.elements if element.subject != TRUE))
        options = (self.all_of(self.literal(code, self.atom) for code in one.condition) for one in group.elements)
        condition = [literal for literal in [self.any_of(options)] if literal != solver_atom(TOP)]
        if len(subjects) == 1 and sign_of(subjects[0]) == POSITIVE and not condition:
            return self.atom(atom_of(subjects[0]))
        atom, literals = self.new_atom(), [self.literal(code, self.atom) for code in subjects]
        self.backend.add_rule([atom], literals + condition)
        self.backend.add_rule([], [atom, self.negation(self.all_of(condition))])
        for code, literal in zip(subjects, literals, strict=True):
            if sign_of(code) == POSITIVE:
                self.backend.add_rule([literal], [atom, *condition])
            else:
                self.backend.add_rule([], [atom, self.negation(literal)])
        return atom

    def forbid_opposites(self, atom: int, unless: int | None = None) -> None:
        pair = [self.atom(atom), self.atom(int(self._table.opposites[atom]))]
        self.backend.add_rule([], pair if unless is None else [*pair, -unless])

    def with_opposites(self) -> list[int]:
        """One atom of each pair `p`, `-p`."""
        return list(where(self._table.opposites > np.arange(self._table.atom_count)).tolist())
