"""The engine's literals and constraint atoms as literals of a ground program for clingo's solver."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import clingo
import numpy as np

from dap_asp.backend.control.search import OVERFLOW
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.aggregates import UNBOUNDED, Operation
from dap_asp.engine.literals import NOT, POSITIVE, TRUE, atom_of, sign_of
from dap_asp.values import limits
from dap_asp.values.errors import DebuggerError

TOP = 1  # the solver's literal that always holds
World = Callable[[int], int]  # the solver's literal for an atom of the engine


class Element(NamedTuple):
    subject: int
    condition: list[int]


class Group(NamedTuple):
    weight: int
    elements: list[Element]


class Call(NamedTuple):
    """A constraint atom that only the oracle can decide. The solver guesses, and `Checker` corrects it."""

    constraint: int
    guess: int
    counted: list[int]


class Formulas:
    """Defines literals by rules. They keep their meaning under recursion, where `not not a` is not `a`."""

    def __init__(self, program: GroundProgram, backend: clingo.Backend, last_atom: int = TOP) -> None:
        self.backend = backend
        self.read_from(program)
        self._last_atom = last_atom
        self.calls: list[Call] = []
        self._negations: dict[int, int] = {}
        backend.add_rule([TOP])

    def read_from(self, program: GroundProgram) -> None:
        self._table, self.aggregates = program.table, program.instances.elements.aggregates
        self._defined: defaultdict[object, dict[tuple[int, ...], int]] = defaultdict(dict)

    def new_atom(self) -> int:
        self._last_atom += 1
        return self._last_atom

    def align_with_grounder(self) -> None:
        """The grounder counts its atoms by itself. Afterwards, neither it nor this object has one of the other's."""
        while (atom := self.backend.add_atom()) <= self._last_atom:
            pass
        self._last_atom = atom

    def free_atom(self) -> int:
        return self.free_atoms(1)[0]

    def free_atoms(self, count: int) -> list[int]:
        atoms = list(range(self._last_atom + 1, self._last_atom + 1 + count))
        self._last_atom += count
        self.backend.add_rule(atoms, [], True)
        return atoms

    def negation(self, literal: int) -> int:
        if literal > 0 or literal == -TOP:
            return -literal
        if literal not in self._negations:
            self.backend.add_rule([atom := self.new_atom()], [literal])
            self._negations[literal] = -atom
        return self._negations[literal]

    def all_of(self, literals: Iterable[int]) -> int:
        needed = [literal for literal in literals if literal != TOP]
        if len(needed) < 2 or -TOP in needed:
            return -TOP if len(needed) > 1 else needed[0] if needed else TOP
        self.backend.add_rule([atom := self.new_atom()], needed)
        return atom

    def any_of(self, literals: Iterable[int]) -> int:
        options = [literal for literal in literals if literal != -TOP]
        if len(options) < 2 or TOP in options:
            return TOP if len(options) > 1 else options[0] if options else -TOP
        atom = self.new_atom()
        for option in options:
            self.backend.add_rule([atom], [option])
        return atom

    def signed(self, literal: int, sign: int) -> int:
        return literal if sign == POSITIVE else self.negation(literal if sign == NOT else self.negation(literal))

    def literal(self, code: int, world: World, under_not: World | None = None) -> int:
        sign = sign_of(code)
        atom = TOP if atom_of(code) == TRUE else (under_not if sign and under_not else world)(atom_of(code))
        return self.signed(atom, sign)

    def body(self, instance: int, world: World, under_not: World | None = None, recursive: bool = False) -> list[int]:
        table = self._table
        under_not = None if table.is_flp else under_not
        plain = [self.literal(code, world, under_not) for code in table.literals.row(instance)]
        return plain + self.constraints(table.body_constraints.row(instance), world, under_not, recursive)

    def constraints(self, codes: list[int], world: World, under_not: World | None, recursive: bool) -> list[int]:
        return [
            self.signed(self.constraint(atom_of(code), under_not or world), sign_of(code))
            if sign_of(code)
            else self.constraint(atom_of(code), world, under_not, recursive)
            for code in codes
        ]

    def operation(self, constraint: int) -> int:
        return int(self.aggregates.operations[self.aggregates.set_of[constraint]])

    def groups(self, constraint: int) -> Iterator[Group]:
        aggregates = self.aggregates
        chosen = aggregates.set_of.data[constraint]
        weights, starts, subjects = aggregates.weights.data, aggregates.element_offsets.data, aggregates.subjects.data
        offsets, conditions = aggregates.conditions.offsets.data, aggregates.conditions.values.data
        for group in range(*aggregates.group_offsets.data[chosen : chosen + 2]):
            members = range(starts[group], starts[group + 1])
            elements = [Element(subjects[one], conditions[offsets[one] : offsets[one + 1]].tolist()) for one in members]
            yield Group(weights[group], elements)

    def is_unbounded(self, constraint: int) -> bool:
        aggregates = self.aggregates
        values = [-aggregates.lowest[constraint], aggregates.highest[constraint], *aggregates.excluded[constraint]]
        return all(value == UNBOUNDED for value in values)

    def constraint(self, constraint: int, world: World, under_not: World | None = None, recursive: bool = False) -> int:
        """Many instances can have the same one."""
        aggregates = self.aggregates
        bounds = aggregates.lowest.data[constraint], aggregates.highest.data[constraint]
        key = aggregates.set_of.data[constraint], *bounds, *aggregates.excluded[constraint].tolist()
        defined = self._defined[world, under_not, recursive]
        if key not in defined:
            defined[key] = self._define(constraint, world, under_not, recursive)
        return defined[key]

    def _define(self, constraint: int, world: World, under_not: World | None, recursive: bool) -> int:
        aggregates, operation, groups = self.aggregates, self.operation(constraint), list(self.groups(constraint))
        excluded = [value for value in aggregates.excluded[constraint].tolist() if value != UNBOUNDED]
        weights = [group.weight for group in groups]
        convex = operation != Operation.FAILURES and not excluded and min(weights, default=0) * max([0, *weights]) >= 0
        saturation = _Saturation(self) if recursive and not convex else None

        def holds(codes: Iterable[int]) -> int:
            return self.all_of(self.literal(code, world, under_not) for code in codes)

        def fails(codes: Iterable[int]) -> int:
            literals = (self.literal(code, world, under_not) for code in codes)
            return self.any_of(saturation.complement(one) if saturation else self.negation(one) for one in literals)

        if operation == Operation.CALL:
            return self._call(constraint, [self.any_of(holds(one.condition) for one in each) for _, each in groups])
        if operation == Operation.DISJUNCTS:
            return self.any_of(
                self.all_of(
                    [self.any_of(holds(one.condition) for one in members), holds(one.subject for one in members)]
                )
                for _, members in groups
            )
        if operation == Operation.FAILURES:
            result = self.all_of(
                self.any_of([fails(group.elements[0].condition), *(holds([one.subject]) for one in group.elements)])
                for group in groups
            )
        else:
            codes = [[(one.subject, *one.condition) for one in group.elements] for group in groups]
            counted = [self.any_of(map(holds, options)) for options in codes]
            if saturation:
                uncounted = [self.all_of(map(fails, options)) for options in codes]
            else:
                uncounted = list(map(self.negation, counted))
            value = _Value(self, operation, weights, counted, uncounted)
            tests = [
                value.at_least(int(aggregates.lowest[constraint])),
                value.at_most(int(aggregates.highest[constraint])),
            ]
            tests += [self.any_of([value.at_most(one - 1), value.at_least(one + 1)]) for one in excluded]
            result = self.all_of(tests)
        return saturation.close(result) if saturation else result

    def _call(self, constraint: int, counted: list[int]) -> int:
        if all(abs(literal) == TOP for literal in counted):
            return TOP if self.aggregates.decide(constraint, np.array(counted, int) == TOP) else -TOP
        self.calls.append(Call(constraint, guess := self.free_atom(), counted))
        return guess

    def at_least(self, bound: int, weighted: Sequence[tuple[int, int]]) -> int:
        bound -= sum(weight for literal, weight in weighted if literal == TOP)
        weighted = [(literal, weight) for literal, weight in weighted if weight and abs(literal) != TOP]
        if bound <= 0 or bound > sum(weight for _, weight in weighted):
            return TOP if bound <= 0 else -TOP
        if sum(weight for _, weight in weighted) >= limits.INTEGERS:
            raise DebuggerError(OVERFLOW)
        self.backend.add_weight_rule([atom := self.new_atom()], bound, weighted)
        return atom


class _Value(NamedTuple):
    """Tests on an aggregate's value, as monotone weight rules over counted and uncounted groups."""

    formulas: Formulas
    operation: int
    weights: list[int]
    counted: list[int]
    uncounted: list[int]

    def at_least(self, bound: int) -> int:
        if self.operation == Operation.MAX:
            return self._sum(int(bound > 0), [int(weight >= bound) for weight in self.weights])
        return self._sum(bound, self.weights)

    def at_most(self, bound: int) -> int:
        if self.operation == Operation.MAX:
            return self._sum(int(bound < 0), [-int(weight > bound) for weight in self.weights])
        return self._sum(-bound, [-weight for weight in self.weights])

    def _sum(self, bound: int, weights: list[int]) -> int:
        triples = zip(weights, self.counted, self.uncounted, strict=True)
        weighted = [(counted, weight) if weight > 0 else (uncounted, -weight) for weight, counted, uncounted in triples]
        return self.formulas.at_least(bound - sum(weight for weight in weights if weight < 0), weighted)


class _Saturation:
    """In a loop, `not a` does not notice that a smaller model lacks `a`. These complements do.

    The method is that of Alviano, Faber and Gebser, "Rewriting recursive aggregates in answer set programming".
    """

    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._complements: dict[int, int] = {}

    def complement(self, literal: int) -> int:
        if literal <= TOP:
            return self._formulas.negation(literal)
        if literal not in self._complements:
            self._complements[literal] = self._formulas.new_atom()
        return self._complements[literal]

    def close(self, result: int) -> int:
        formulas, backend = self._formulas, self._formulas.backend
        backend.add_rule([holds := formulas.new_atom()], [result])
        for atom, complement in self._complements.items():
            backend.add_rule([complement], [-atom])
            backend.add_rule([complement], [holds])
            backend.add_rule([atom, complement], [formulas.negation(-holds)])
        return holds
