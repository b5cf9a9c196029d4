"""The ground statements that go through clingo's backend, as text."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Any

import clingo

_VALUES = {clingo.TruthValue.True_: "true", clingo.TruthValue.Free: "free", clingo.TruthValue.Release: "release"}
_MODIFIERS = ("level", "sign", "factor", "init", "true", "false")


class Nameless(Exception):
    """An atom has only a number."""


class Names:
    """The symbols of one Control's literals."""

    def __init__(self, control: clingo.Control) -> None:
        self._atoms: Callable[[], clingo.SymbolicAtoms] = lambda: control.symbolic_atoms
        self.known: dict[int, str] = {}

    def __call__(self, literal: int) -> str:
        if abs(literal) not in self.known:
            self.known.update({atom.literal: str(atom.symbol) for atom in self._atoms()})
        if abs(literal) not in self.known:
            raise Nameless
        return self.known[literal] if literal > 0 else f"not {self.known[-literal]}"


class Session:
    """The calls on one backend. Its methods have the names and arguments of clingo's."""

    _tuples = count()

    def __init__(self, names: Names) -> None:
        self._name = names
        self.lines: list[str] = []
        self.assumptions: list[str] = []
        self.defined: set[str] = set()

    def _body(self, literals: Iterable[int], neck: str = " :- ") -> str:
        text = ", ".join(map(self._name, literals))
        return neck + text if text else ""

    def _head(self, head: Sequence[int], choice: bool) -> str:
        self.defined.update(atoms := list(map(self._name, head)))
        return f"{{ {'; '.join(atoms)} }}" if choice else "; ".join(atoms)

    def add_rule(self, head: Sequence[int], body: Sequence[int] = (), choice: bool = False) -> None:
        self.lines.append(
            f"{self._head(head, choice)}{self._body(body)}.".lstrip() if head or body or choice else ":- #true."
        )

    def add_weight_rule(
        self, head: Sequence[int], lower: int, body: Sequence[tuple[int, int]], choice: bool = False
    ) -> None:
        elements = (f"{weight},{index} : {self._name(literal)}" for index, (literal, weight) in enumerate(body))
        self.lines.append(f"{self._head(head, choice)} :- {lower} #sum {{ {'; '.join(elements)} }}.".lstrip())

    def add_external(self, atom: int, value: clingo.TruthValue = clingo.TruthValue.False_) -> None:
        self.defined.add(self._name(atom))
        self.lines.append(f"#external {self._name(atom)}. [{_VALUES.get(value, 'false')}]")

    def add_minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        self.lines += [
            f":~ {self._name(one)}. [{weight}@{priority},backend({next(self._tuples)})]" for one, weight in literals
        ]

    def add_acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        self.lines.append(f"#edge ({node_u},{node_v}){self._body(condition, ' : ')}.")

    def add_heuristic(self, atom: int, type_: Any, bias: int, priority: int, condition: Sequence[int]) -> None:
        modifier = _MODIFIERS[type_.value]
        self.lines.append(
            f"#heuristic {self._name(atom)}{self._body(condition, ' : ')}. [{bias}@{priority},{modifier}]"
        )

    def add_project(self, atoms: Sequence[int]) -> None:
        self.lines += [f"#project {self._name(atom)}." for atom in atoms]

    def add_assume(self, literals: Sequence[int]) -> None:
        self.assumptions += map(self._name, literals)
