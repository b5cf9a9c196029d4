"""The ground statements that go through clingo's backend, as text."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import count
from typing import Any

import clingo

from dap_asp.recorder.recording import Log
from dap_asp.recorder.wrappers.patches import Function, Patches

_VALUES = {clingo.TruthValue.True_: "true", clingo.TruthValue.Free: "free", clingo.TruthValue.Release: "release"}
_MODIFIERS = ("level", "sign", "factor", "init", "true", "false")


def patch_backend(patches: Patches) -> None:
    patches.watch(clingo.Control, "backend", _backend)
    patches.watch(clingo.Backend, "__exit__", _exit)
    patches.wrap(clingo.Backend, "add_atom", _add_atom)
    for name, method in vars(Session).items():
        if name.startswith("add_"):
            patches.watch(clingo.Backend, name, partial(_statement, method))


def _backend(backend: Any, control: Any) -> None:
    log = backend._recorded_in = control._recorded_in
    backend._session = Session(log, control.symbolic_atoms)


def _statement(method: Function, _: None, backend: Any, *arguments: Any, **keywords: Any) -> None:
    method(backend._session, *arguments, **keywords)


def _add_atom(old: Function, backend: Any, symbol: Any = None) -> Any:
    session = backend._session
    is_known = symbol in session.atoms
    atom = old(backend, symbol)
    if symbol is not None:
        try:
            session.name(atom, symbol, is_known)
        except Exception as error:
            backend._recorded_in.report_error(error)
    return atom


def _exit(_: object, backend: Any, *exception: object) -> None:
    backend._session.end()


class Session:
    """The calls on one backend. Its `add_` methods have the names and arguments of clingo's."""

    _tuples = count()

    def __init__(self, log: Log, atoms: clingo.SymbolicAtoms) -> None:
        self.atoms = atoms
        self._log, self._text = log, log.literals.text
        self._lines: list[str] = []
        self._externals: dict[str, str] = {}  # in a text, their order would not count
        self._new: list[str] = []
        log.literals.check_again()

    def name(self, atom: int, symbol: clingo.Symbol, is_known: bool) -> None:
        text = self._log.literals.learn(atom, symbol)
        if not is_known:
            self._new.append(text)
            self._log.undefined[text] = symbol

    def end(self) -> None:
        # An atom that has only been named is known to later rules, and false. Until the step ends, it can be assigned.
        lines = self._lines + [f"#external {atom}. [{value}]" for atom, value in self._externals.items()]
        lines += [f"#external {atom}." for atom in self._new if atom in self._log.undefined]
        self._lines, self._externals, self._new = [], {}, []
        self._log.may_clean_up = False
        if lines:
            self._log.note("backend", text="\n".join(lines))

    def _body(self, literals: Iterable[int], neck: str = " :- ") -> str:
        text = ", ".join(map(self._text, literals))
        return neck + text if text else ""

    def _defined(self, atom: int) -> str:
        text = self._text(atom)
        self._log.undefined.pop(text, None)
        return text

    def _head(self, head: Sequence[int], choice: bool) -> str:
        atoms = "; ".join(map(self._defined, head))
        return f"{{ {atoms} }}" if choice else atoms

    def add_rule(self, head: Sequence[int], body: Sequence[int] = (), choice: bool = False) -> None:
        rule = f"{self._head(head, choice)}{self._body(body)}".lstrip()
        self._lines.append(f"{rule or ':- #true'}.")

    def add_weight_rule(
        self, head: Sequence[int], lower: int, body: Sequence[tuple[int, int]], choice: bool = False
    ) -> None:
        elements = (f"{weight},{index} : {self._text(literal)}" for index, (literal, weight) in enumerate(body))
        self._lines.append(f"{self._head(head, choice)} :- {lower} #sum {{ {'; '.join(elements)} }}.".lstrip())

    def add_external(self, atom: int, value: clingo.TruthValue = clingo.TruthValue.False_) -> None:
        text = self._defined(atom)
        if self._externals.get(text) != "release":
            self._externals[text] = _VALUES.get(value, "false")

    def add_minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
        for literal, weight in literals:
            self._lines.append(f":~ {self._text(literal)}. [{weight}@{priority},backend({next(self._tuples)})]")

    def add_acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        self._lines.append(f"#edge ({node_u},{node_v}){self._body(condition, ' : ')}.")

    def add_heuristic(self, atom: int, type_: Any, bias: int, priority: int, condition: Sequence[int]) -> None:
        modifier = _MODIFIERS[type_.value]
        self._lines.append(
            f"#heuristic {self._text(atom)}{self._body(condition, ' : ')}. [{bias}@{priority},{modifier}]"
        )

    def add_project(self, atoms: Sequence[int]) -> None:
        self._lines += [f"#project {self._text(atom)}." for atom in atoms]

    def add_assume(self, literals: Sequence[int]) -> None:
        self._log.assumptions += map(self._text, literals)
