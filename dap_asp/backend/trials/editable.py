"""A program as text that can be edited, and one grounding of it. None of this needs numpy."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import clingo

from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.scripts import Scripts
from dap_asp.language.contents import Section
from dap_asp.language.log import Solve
from dap_asp.language.program import Program


class Splice(NamedTuple):
    file: str  # its key
    start: int
    end: int
    text: str


class Draft(NamedTuple):
    settings: Program
    files: list[tuple[str, Section, str]]
    replacements: list[Splice]  # of includes and scripts
    options: list[str]

    @staticmethod
    def of(source: Program, options: Sequence[str]) -> "Draft":
        settings = source.settings()
        pairs = list(zip(source.files, source.units, strict=True))
        replacements = [Splice(file.key, *one) for file, unit in pairs for one in unit.replacements]
        return Draft(settings, [(file.key, unit.section, file.text) for file, unit in pairs], replacements, [*options])

    def units(self, splices: Iterable[Splice]) -> Iterable[tuple[Section, str]]:
        ordered = sorted([*self.replacements, *splices])
        for key, section, text in self.files:
            pieces, position = [], 0
            for splice in (one for one in ordered if one.file == key):
                pieces += [text[position : splice.start], splice.text]
                position = splice.end
            yield section, "".join([*pieces, text[position:]])


class Undecided(Exception):
    """The solver, or an enumeration, has reached its limit."""


class _Outputs(clingo.Observer):
    def __init__(self) -> None:
        self.conditions: dict[clingo.Symbol, list[Sequence[int]]] = {}

    def output_atom(self, symbol: clingo.Symbol, atom: int) -> None:
        self.conditions.setdefault(symbol, []).append([atom] if atom else [])

    def output_term(self, symbol: clingo.Symbol, condition: Sequence[int]) -> None:
        self.conditions.setdefault(symbol, []).append(condition)


class Run:
    """An edited program, grounded. `limit` is on the conflicts of each search."""

    def __init__(self, draft: Draft, scripts: Scripts, limit: int | None, watches_output: bool) -> None:
        self._draft = draft
        self._grounding = Grounding(draft.settings, scripts, [*draft.options, "--warn=none"])
        self.control, self._outputs = self._grounding.control, _Outputs()
        self._configure(solve_limit=str(limit or "umax"))
        self._limit = limit
        self._grounding.use_theory()
        if watches_output:
            self.control.register_observer(self._outputs)

    def ground(self, splices: Iterable[Splice], before: str, after: str, externals: Mapping[str, str]) -> None:
        """`before` and `after` are further statements, around the program's own groundings."""
        grounding = self._grounding
        if before:
            grounding.ground(before)
        for _ in grounding.replay(self._draft.units(splices), self._draft.settings.log, self._earlier_call):
            pass
        for atom, value in externals.items():
            grounding.assign(atom, value)
        if after:
            grounding.ground(after)
        grounding.prepare()
        self.control.enable_cleanup = False

    def _earlier_call(self, call: Solve) -> bool:
        """An edited planner may stop at an earlier horizon."""
        return self._grounding.verdict(call, self._limit) == call.ends_on

    @property
    def outputs(self) -> dict[clingo.Symbol, list[Sequence[int]]]:
        """Each symbol that can be shown, with the conditions under which it is."""
        return self._outputs.conditions

    def literal(self, atom: str) -> int | None:
        """None for an atom that cannot be true."""
        found = self.control.symbolic_atoms[clingo.parse_term(atom)]
        return found.literal or None if found else None

    def _configure(self, **settings: str) -> None:
        for name, value in settings.items():
            setattr(self.control.configuration.solve, name, value)

    def solve(
        self,
        assumptions: Sequence[int] = (),
        on_model: Callable[[clingo.Model], bool | None] | None = None,
        **settings: str,
    ) -> clingo.SolveResult:
        """For one answer set without optimising, unless `settings` say otherwise."""
        self._configure(**{"models": "1", "opt_mode": "ignore", "project": "no", "enum_mode": "auto", **settings})
        return self.control.solve(assumptions, on_model=on_model)

    def is_satisfiable(
        self, assumptions: Sequence[int] = (), on_model: Callable[[clingo.Model], None] | None = None
    ) -> bool:
        if (verdict := self.solve(assumptions, on_model).satisfiable) is None:
            raise Undecided
        return verdict

    def count(self, most: int, assumptions: Sequence[int] = ()) -> int:
        """The answer sets, up to `most`."""
        result = self.solve(assumptions, models=str(most))
        found = int(self.control.statistics["summary"]["models"]["enumerated"])
        if found < most and not result.exhausted:
            raise Undecided
        return found
