"""External support and founded atoms.

An atom is *founded* if applied instances derive it from founded atoms. Such an atom is in no unfounded set, so
only the *doubtful* rest needs a search, and mostly there is none.
"""

from array import array
from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import EMPTY, NONE, Bools, Ints, Ragged, chunks, distinct, join, where
from dap_asp.engine.literals import Reading, atom_of
from dap_asp.engine.table import Table


class Founding(NamedTuple):
    """Atoms in an order in which they can be derived, each with the instance that does it."""

    atoms: Ints
    instances: Ints


def supporters(table: Table, applied: Bools, atoms: Ints) -> Ints:
    ids = table.deriving(atoms)
    return ids[applied[ids]]


def is_unfounded(table: Table, true: Bools, applied: Bools, atoms: Ints) -> bool:
    """Whether no applied instance is an external support for this set of true atoms."""
    rest = true.copy()
    rest[atoms] = False
    ids = supporters(table, applied, atoms)
    constraints = table.head_constraints[ids[table.holds(ids, Reading.reduct(rest, true))]]
    return not (constraints == NONE).any() and bool(table.constraints.kept(constraints, rest, true).all())


def still_doubtful(table: Table, true: Bools, applied: Bools, candidates: Ints) -> Ints:
    """The candidates that are not founded, given that all other true atoms are."""
    if not len(candidates):
        return EMPTY
    founded = true.copy()
    founded[candidates] = False
    ids = supporters(table, applied, candidates)
    is_fact = table.is_plain[ids] & table.literals.is_empty(ids)
    founded[table.heads[ids[is_fact]]] = True
    # Instances are ordered by dependency, so most atoms can be founded piece by piece, in little memory.
    pieces = list(chunks(ids[~is_fact]))
    for piece in pieces:
        _derive(table, true, founded, piece, False)
    if len(pieces) > 1 and len(candidates := candidates[~founded[candidates]]):
        _derive(table, true, founded, supporters(table, applied, candidates), False)
    return candidates[~founded[candidates]]


def found(table: Table, true: Bools, applied: Bools, candidates: Ints, any_disjunct: bool = False) -> Founding:
    """Derive as many candidates as possible, breadth first. `any_disjunct` reads disjunctions as choices."""
    founded = true.copy()
    founded[candidates] = False
    return _derive(table, true, founded, supporters(table, applied, candidates), any_disjunct)


def _derive(table: Table, true: Bools, founded: Bools, ids: Ints, any_disjunct: bool) -> Founding:
    """Adds to `founded`."""
    graph = _Graph(table, true, founded, ids, any_disjunct)
    reading = Reading(founded, true, true, true)
    atoms, reasons = [], []
    fired = where(graph.missing == 0)
    gated = EMPTY
    while len(fired):
        rows, reached = graph.fire(fired)
        new = rows[graph.results[rows] < len(graph.atoms)]
        atoms.append(graph.atoms[graph.results[new]])
        reasons.append(graph.instances[new])
        founded[atoms[-1]] = True
        # A body's constraint atoms are tested when its plain atoms are founded, and again after each round.
        gated = join([gated, reached])
        passed = table.holds(graph.instances[gated], reading)
        fired, gated = gated[passed], gated[~passed]
        graph.gates[fired] = False
    return Founding(join(atoms), join(reasons))


class _Graph:
    """Rows that yield a node once they have all the nodes they need.

    The nodes are the atoms to be founded, followed by the bodies of the instances with a constraint atom as head.
    """

    def __init__(self, table: Table, true: Bools, founded: Bools, ids: Ints, any_disjunct: bool) -> None:
        complex_heads = where(table.head_constraints[ids] != NONE)
        owners = heads = needers = needs = EMPTY
        if len(complex_heads):
            owners, heads, sole, needers, needs = table.constraints.derivations(
                table.head_constraints[ids[complex_heads]], true
            )
            useful = ~founded[heads] & (sole | any_disjunct)
            kept = useful[needers] & ~founded[needs]
            needers, needs = (useful.cumsum() - 1)[needers[kept]], needs[kept]
            owners, heads = owners[useful], heads[useful]
        body_rows, literals = table.literals.gather(ids)
        waits = table.needs_derivation(literals) & ~founded[atom_of(literals)]
        needed = join([atom_of(literals[waits]), needs])
        normal_heads = table.heads[ids]
        self.atoms = distinct(join([normal_heads[normal_heads != NONE], heads, needed]))
        bodies = len(self.atoms) + np.arange(len(complex_heads))
        self.results = np.searchsorted(self.atoms, join([normal_heads, heads]))
        self.results[complex_heads] = bodies
        self.instances = join([ids, ids[complex_heads[owners]]])
        self.gates = np.concatenate([table.has_body_constraint[ids], np.zeros(len(heads), bool)])
        rows = join([body_rows[waits], len(ids) + needers, len(ids) + np.arange(len(heads))])
        nodes = join([np.searchsorted(self.atoms, needed), bodies[owners]])
        self.missing = np.bincount(rows, minlength=len(self.results))
        self._waiting = Ragged.grouped(nodes, rows, len(self.atoms) + len(bodies))
        self._done = bytearray(len(self.atoms) + len(bodies))

    def fire(self, rows: Ints) -> tuple[Ints, Ints]:
        """Fire these rows and all that follow. Returns those that yielded a new node, and those held at a gate."""
        # Chains can be a million long, so this loop is scalar. Memory views index faster than arrays.
        offsets, waiting = self._waiting.offsets.data, self._waiting.values.data
        missing, results, gates, done = self.missing.data, self.results.data, self.gates.data, self._done
        queue, effective, held = array("i", rows.astype(np.int32).tobytes()), array("i"), array("i")
        for row in queue:
            if gates[row]:
                held.append(row)
            elif not done[node := results[row]]:
                done[node] = 1
                effective.append(row)
                for other in waiting[offsets[node] : offsets[node + 1]]:
                    missing[other] = left = missing[other] - 1
                    if not left:
                        queue.append(other)
        return np.array(effective, np.int32), np.array(held, np.int32)
