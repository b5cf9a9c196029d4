"""The engine on abstract constraint atoms, against the paper's examples and, by brute force, its definitions."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from dap_asp.engine.arrays import EMPTY, NONE, Ragged, ints, mask_of, offsets_of, where
from dap_asp.engine.constraints import Derivations
from dap_asp.engine.literals import Truth
from dap_asp.engine.steps import applicable, is_step, status_of
from dap_asp.engine.support import is_unfounded
from dap_asp.engine.table import Table
from dap_asp.engine.tree import Tree

ATOMS = "abcd"


def subsets(items):
    return [frozenset(some) for size in range(len(items) + 1) for some in combinations(sorted(items), size)]


def numbers(atoms):
    return ints(ATOMS.index(atom) + 1 for atom in sorted(atoms))


def letters(mask):
    return frozenset(ATOMS[atom - 1] for atom in where(mask)[1:])


def mask(atoms):
    return mask_of(np.append(numbers(atoms), 0), len(ATOMS) + 1)


class CAtom(NamedTuple):
    domain: frozenset
    satisfiers: frozenset

    def holds(self, true):
        return self.domain & true in self.satisfiers


def catom(domain, *satisfiers):
    return CAtom(frozenset(domain), frozenset(map(frozenset, satisfiers)))


class Rule(NamedTuple):
    """Its head and its body's members are atoms or constraint atoms. The methods are the paper's definitions."""

    head: str | CAtom | None
    positive: tuple = ()
    negative: tuple = ()

    @staticmethod
    def general(atom):
        return catom(atom, atom) if isinstance(atom, str) else atom

    @property
    def domain(self):
        return frozenset().union(
            *(self.general(one).domain for one in (self.head, *self.positive, *self.negative) if one)
        )

    def is_active(self, true, under_not=None):
        under_not = true if under_not is None else under_not
        positive = all(self.general(one).holds(true) for one in self.positive)
        return positive and not any(self.general(one).holds(under_not) for one in self.negative)

    def is_step(self, before, after):
        starts = self.is_active(before) or self.is_active(before, after)
        return starts and self.is_active(after) and bool(self.head) and self.general(self.head).holds(after)

    def supports(self, atoms, true):
        return self.is_active(true - atoms, true) and bool(atoms & self.general(self.head).domain)


class Satisfiers:
    """The engine's interface for constraint atoms that list their satisfiers, as the paper's do."""

    def __init__(self, catoms):
        self.catoms, self.count = catoms, len(catoms)

    def domains(self, ids):
        pairs = [(row, atom) for row, one in enumerate(ids) for atom in numbers(self.catoms[one].domain)]
        return ints(row for row, _ in pairs), ints(atom for _, atom in pairs)

    derivable = domains

    def mentioning(self, atoms):
        return ints(one for one, catom in enumerate(self.catoms) if set(numbers(catom.domain)) & set(atoms))

    def has_negation(self, ids):
        return np.zeros(len(ids), bool)

    def truth(self, ids, reading):
        low, high = letters(reading.low), letters(reading.high)
        values = [[self.catoms[one].holds(low | extra) for extra in subsets(high - low)] for one in ids]
        return Truth(np.array([all(row) for row in values], bool), np.array([any(row) for row in values], bool))

    def derivations(self, ids, true):
        owners, atoms = self.domains(ids)
        return Derivations(owners[true[atoms]], atoms[true[atoms]], true[atoms][true[atoms]], EMPTY, EMPTY)

    def kept(self, ids, subset, true):
        return np.array([not self.catoms[one].domain & (letters(true) - letters(subset)) for one in ids], bool)


class Machine:
    """The engine, with brute force in the place of clingo's searches."""

    def __init__(self, *rules):
        catoms = []

        def number(atom):
            if isinstance(atom, str):
                return ATOMS.index(atom) + 1
            catoms.append(atom)
            return len(catoms) - 1

        def bodies(kind):
            rows = [
                [number(a) << 2 | sign for sign in (0, 1) for a in rule[1 + sign] if isinstance(a, kind)]
                for rule in rules
            ]
            return Ragged(offsets_of(ints(map(len, rows))), ints(code for row in rows for code in row))

        heads = [ints(number(r.head) if isinstance(r.head, kind) else NONE for r in rules) for kind in (str, CAtom)]
        parts = *heads, bodies(str), bodies(CAtom)
        self.table = Table(
            ints(range(len(rules))),
            *parts,
            Satisfiers(catoms),
            np.full(len(ATOMS) + 1, NONE),
            len(rules),
            ints(range(len(rules))),
        )
        self.tree = Tree(self.table, np.zeros(len(ATOMS) + 1, int))
        self.node = self.tree.root

    @property
    def state(self):
        return self.tree.state_at(self.node)

    def step(self, rule, true=""):
        target = mask(letters(self.state.true) | set(true))
        if is_valid := is_step(self.state, ints([rule]), target)[0]:
            self.node = self.tree.extend(self.node, self.state.delta_for(ints([rule]), target))
        return is_valid

    def search(self, state, ids):
        options = [mask(letters(state.true) | new) for new in subsets(letters(~state.decided | mask("")))]
        return np.array([any(is_step(state, ints([one]), target)[0] for target in options) for one in ids], bool)

    @property
    def unfounded(self):
        state, candidates = self.state, subsets(letters(mask_of(np.append(self.node.doubtful, 0), len(ATOMS) + 1)))
        return {one for one in candidates[1:] if is_unfounded(self.table, state.true, state.applied, numbers(one))}

    @property
    def status(self):
        can_move = applicable(self.state, self.table.order, self.search).any()
        return status_of(self.state.is_complete, lambda: not self.unfounded, can_move).value

    @property
    def sets(self):
        return "".join(sorted(letters(self.state.true))), "".join(
            sorted(letters(self.state.decided) - letters(self.state.true))
        )


def test_example_of_states():
    r1, r2 = Rule(catom("ab", "", "a", "b", "ab"), (), ("a",)), Rule("b", ("a",))
    for true, sets in (("", ("", "ab")), ("b", ("b", "a"))):  # S1 and S2 are stable
        machine = Machine(r1, r2)
        assert machine.step(0, true)
        assert (machine.sets, machine.unfounded) == (sets, set())
    assert not Machine(r1, r2).step(0, "ab")  # S3 is no state
    # S5. The paper prints {b} for {a}, but `b :- a` supports {b}.
    table, applied = Machine(r1, r2).table, np.array([False, True])
    unfounded = {one for one in subsets("ab")[1:] if is_unfounded(table, mask("ab"), applied, numbers(one))}
    assert unfounded == {frozenset("a"), frozenset("ab")}


R1, R2, R3 = Rule("a", (catom("ab", "", "ab"),)), Rule("b", ("a",)), Rule("a", ("b",))
R4, R5 = Rule(catom("c", "", "c")), Rule(None, ("c",))


def test_example_of_computations():
    machine = Machine(R1, R2, R3, R4, R5)
    assert not machine.step(4)  # C6
    assert machine.step(3) and machine.step(0, "ab")
    assert (machine.sets, machine.unfounded) == (("ab", "c"), {frozenset("a"), frozenset("b")})  # C1
    assert machine.step(1)
    assert (machine.status, machine.unfounded) == ("open", {frozenset("a")})
    assert machine.step(2)
    assert (machine.status, machine.unfounded) == ("succeeded", set())  # C2

    machine.node = machine.tree.root
    assert machine.step(3, "c") and machine.step(0, "ab") and machine.step(1) and machine.step(2)
    assert (machine.sets, machine.status) == (("abc", ""), "stuck")  # C4, continued to C5


def test_without_its_loop_that_example_ends_complete_but_unstable():
    machine = Machine(R1, R4, R5)
    assert machine.step(1) and machine.step(0, "ab")
    assert machine.status == "unstable"


atoms = st.sampled_from(ATOMS)
catoms = st.frozensets(atoms, min_size=1, max_size=3).flatmap(
    lambda domain: st.builds(CAtom, st.just(domain), st.frozensets(st.sampled_from(subsets(domain)), min_size=1))
)
members = st.lists(atoms | catoms, max_size=2).map(tuple)
rules = st.builds(Rule, atoms | catoms | st.none(), members, members.map(lambda some: some[:1]))


@settings(max_examples=200)
@given(st.lists(rules, min_size=2, max_size=6), st.randoms(use_true_random=False))
def test_states_are_as_defined(program, rng):
    machine, true, decided, applied = Machine(*program), frozenset(), frozenset(), set()
    while True:
        state = machine.state
        assert (letters(state.true), letters(state.decided), set(where(state.applied))) == (true, decided, applied)
        active = {one for one, rule in enumerate(program) if rule.is_active(true)} - applied
        assert set(where(state.active)) == active
        unfounded = {x for x in subsets(true)[1:] if not any(program[one].supports(x, true) for one in applied)}
        assert machine.unfounded == unfounded
        options = [(one, new) for one, rule in enumerate(program) for new in subsets(rule.domain - decided)]
        steps = [(one, new) for one, new in options if one not in applied and program[one].is_step(true, true | new)]
        assert [(one, new) for one, new in options if is_step(state, ints([one]), mask(true | new))[0]] == steps
        expected = "succeeded" if not (active or unfounded) else "open" if steps else "stuck" if active else "unstable"
        assert machine.status == expected
        if not steps:
            return
        one, new = rng.choice(steps)
        machine.step(one, new)
        true, decided, applied = true | new, decided | program[one].domain, applied | {one}
