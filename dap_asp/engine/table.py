"""The instances of a program. An id is a row of the table, and rows are only ever appended."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dap_asp.engine.arrays import (
    EMPTY,
    NONE,
    Bools,
    Ints,
    Ragged,
    all_per,
    any_per,
    chunks,
    distinct,
    join,
    mask_of,
    where,
)
from dap_asp.engine.constraints import ConstraintAtoms
from dap_asp.engine.graphs import Edges
from dap_asp.engine.literals import NOT, NOT_NOT, POSITIVE, Reading, Truth, atom_of, sign_of, signed


@dataclass
class Table:
    """An instance with neither kind of head is a constraint.

    Only those in `order` take part in computations. The others are directives, and summaries that were replaced.
    """

    rules: Ints  # the source rule of each instance
    heads: Ints  # an atom, or NONE
    head_constraints: Ints  # a constraint atom, or NONE
    literals: Ragged  # the plain literals of each body
    body_constraints: Ragged  # literals over constraint atoms
    constraints: ConstraintAtoms
    opposites: Ints  # for each atom: its classical negation, or NONE
    rule_count: int
    order: Ints  # in which the debugger proposes the instances
    edges: Edges | None = None  # constraints whose bodies hold only while they lie on a cycle
    is_flp: bool = False  # then what stands under `not` is read like the rest, and no instance assumes an atom

    def __len__(self) -> int:
        return len(self.rules)

    @property
    def atom_count(self) -> int:
        return len(self.opposites)

    @cached_property
    def positions(self) -> Ints:
        """For each instance, this is its index in `order`, or NONE."""
        positions = np.full(len(self), NONE, np.int32)
        positions[self.order] = np.arange(len(self.order), dtype=np.int32)
        return positions

    def in_order(self, chosen: Bools) -> Ints:
        """Returns the chosen instances in the order of proposals."""
        ids: Ints = self.order[chosen[self.order]]
        return ids

    def ordered(self, ids: Ints) -> Ints:
        """Sorts instances into the order of proposals, and drops repetitions."""
        ordered: Ints = self.order[distinct(self.positions[ids])]
        return ordered

    def between(self, span: range) -> Ints:
        """Returns the instances at these positions."""
        return self.order[span.start : span.stop]

    @cached_property
    def is_constraint(self) -> Bools:
        return (self.heads < 0) & (self.head_constraints < 0) & (self.positions >= 0)

    @cached_property
    def has_body_constraint(self) -> Bools:
        return self.body_constraints.lengths > 0

    @cached_property
    def _has_double_negation(self) -> Bools:
        return any_per(self.literals.owners, sign_of(self.literals.values) == NOT_NOT, len(self))

    @cached_property
    def is_plain(self) -> Bools:
        """Normal rules and constraints. They leave no choice of truth values."""
        return ~(self.has_body_constraint | self._has_double_negation | self.is_edge) & (self.head_constraints < 0)

    @cached_property
    def is_edge(self) -> Bools:
        return mask_of(EMPTY if self.edges is None else self.edges.ids, len(self))

    @cached_property
    def may_assume(self) -> Ints:
        """The instances for which atoms under `not` can make the body hold by becoming true."""
        if self.is_flp:
            return EMPTY
        found = self._has_double_negation.copy()
        if len(literals := self.body_constraints.values):
            negated = (sign_of(literals) != POSITIVE) | self.constraints.has_negation(atom_of(literals))
            found[self.body_constraints.owners[negated]] = True
        return self.in_order(found & ~self.is_constraint)

    @cached_property
    def is_derivable(self) -> Bools:
        """For each atom: whether some instance has it in its head."""
        return self._by_head_atom.lengths > 0

    @cached_property
    def has_opposites(self) -> bool:
        return bool((self.opposites != NONE).any())

    def needs_derivation(self, literals: Ints) -> Bools:
        """Whether these plain literals hold only once their atoms are derived."""
        needs: Bools = sign_of(literals) != NOT if self.is_flp else sign_of(literals) == POSITIVE
        return needs

    def plain_truth(self, ids: Ints, reading: Reading) -> Truth:
        owners, literals = self.literals.gather(ids)
        return _conjunction(owners, reading.truth(literals), len(ids))

    def body_truth(self, ids: Ints, reading: Reading) -> Truth:
        sure, maybe = self.written_truth(ids, reading)
        if (edges := self.edges) is not None and len(rows := where(maybe & self.is_edge[ids])):
            present, positions = self.written_truth(edges.ids, reading), edges.ids.searchsorted(ids[rows])
            sure[rows] &= edges.on_cycle(present.sure)[positions]
            maybe[rows] &= sure[rows] if reading.is_two_valued else edges.on_cycle(present.maybe)[positions]
        return Truth(sure, maybe)

    def written_truth(self, ids: Ints, reading: Reading) -> Truth:
        """Without regard to cycles."""
        if self.is_flp:
            reading = Reading.between(reading.low, reading.high)
        sure, maybe = self.plain_truth(ids, reading)
        rest = where(maybe & self.has_body_constraint[ids])
        if len(rest):
            owners, literals = self.body_constraints.gather(ids[rest])
            others = _conjunction(owners, self.constraint_truth(literals, reading), len(rest))
            sure[rest] &= others.sure
            maybe[rest] &= others.maybe
        return Truth(sure, maybe)

    def constraint_truth(self, literals: Ints, reading: Reading) -> Truth:
        signs = sign_of(literals)
        sure, maybe = np.zeros(len(literals), bool), np.zeros(len(literals), bool)
        for chosen, how in ((signs == POSITIVE, reading), (signs != POSITIVE, reading.under_not)):
            if chosen.any():
                sure[chosen], maybe[chosen] = self.constraints.truth(atom_of(literals[chosen]), how)
        return signed(Truth(sure, maybe), signs)

    def holds(self, ids: Ints, reading: Reading) -> Bools:
        """Whether the bodies hold in every interpretation of the reading."""
        return np.concatenate([np.zeros(0, bool), *(self.body_truth(part, reading).sure for part in chunks(ids))])

    def head_may_hold(self, ids: Ints, reading: Reading, earlier: Bools | None = None) -> Bools:
        """Exact for a two-valued reading. A head fails if it has a true atom whose classical negation is true.

        With `earlier`, only a negation among these atoms counts.
        """
        heads, constraints = self.heads[ids], self.head_constraints[ids]
        result: Bools = (heads != NONE) & reading.high[heads]
        for rest in chunks(where(constraints != NONE)):
            result[rest] = self.constraints.truth(constraints[rest], reading).maybe
        if self.has_opposites:
            owners, atoms = self.derivable(ids)
            opposites = self.opposites[atoms]
            needed = reading.low[atoms] | (heads[owners] != NONE)
            blocking = reading.low if earlier is None else reading.low & earlier
            result &= ~any_per(owners, needed & (opposites != NONE) & blocking[opposites], len(ids))
        return result

    def derivable(self, ids: Ints) -> tuple[Ints, Ints]:
        """Each index into `ids` with an atom that its head can derive."""
        heads, constraints = self.heads[ids], self.head_constraints[ids]
        normal, rest = where(heads != NONE), where(constraints != NONE)
        owners, atoms = self.constraints.derivable(constraints[rest]) if len(rest) else (EMPTY, EMPTY)
        return join([normal, rest[owners]]), join([heads[normal], atoms])

    def domains(self, ids: Ints) -> tuple[Ints, Ints]:
        """Each index into `ids` with the atoms of its domain, some of them repeatedly."""
        heads, head_constraints = self.heads[ids], self.head_constraints[ids]
        normal, others = where(heads != NONE), where(head_constraints != NONE)
        owners, literals = self.literals.gather(ids)
        users, constraints = self.body_constraints.gather(ids)
        users, constraints = join([others, users]), join([head_constraints[others], atom_of(constraints)])
        rows, atoms = self.constraints.domains(constraints) if len(users) else (EMPTY, EMPTY)
        return join([normal, owners, users[rows]]), join([heads[normal], atom_of(literals), atoms])

    def domain(self, ids: Ints) -> Ints:
        """The atoms of all these instances, sorted."""
        return distinct(join([self.domains(part)[1] for part in chunks(ids)]))

    def touched_by(self, atoms: Ints) -> Ints:
        """The instances whose body mentions one of the atoms, some of them repeatedly."""
        found = [self._by_body_atom.gather(part)[1] for part in chunks(atoms)]
        if len(self.body_constraints.values):
            found.append(self._by_body_constraint.gather(self.constraints.mentioning(atoms))[1])
        if self.edges is not None and self.is_edge[join(found)].any():
            found.append(self.edges.ids)
        return join(found)

    def deriving(self, atoms: Ints) -> Ints:
        """Returns the instances whose head can derive one of the atoms, in the order of proposals."""
        return self.ordered(self._by_head_atom.gather(atoms)[1])

    @cached_property
    def _by_body_atom(self) -> Ragged:
        return Ragged.grouped(atom_of(self.literals.values), self.literals.owners, self.atom_count)

    @cached_property
    def _by_body_constraint(self) -> Ragged:
        constraints = self.body_constraints
        return Ragged.grouped(atom_of(constraints.values), constraints.owners, self.constraints.count)

    @cached_property
    def _by_head_atom(self) -> Ragged:
        found = [(ids, *self.derivable(ids)) for ids in chunks(self.order)]
        owners, atoms = join([ids[rows] for ids, rows, _ in found]), join([atoms for _, _, atoms in found])
        return Ragged.grouped(atoms, owners, self.atom_count)


def _conjunction(owners: Ints, truth: Truth, size: int) -> Truth:
    sure = all_per(owners, truth.sure, size)
    return Truth(sure, sure if truth.sure is truth.maybe else all_per(owners, truth.maybe, size))
