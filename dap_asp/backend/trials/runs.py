"""A program as text that can be edited, and one grounding of it. None of this needs numpy."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple, TypeVar

import clingo

from dap_asp.backend.control.atoms import any_of
from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.scripts import Scripts
from dap_asp.backend.control.search import OnModel, configure, solve
from dap_asp.language.contents import Section
from dap_asp.language.log import Solve
from dap_asp.language.program import Program
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import Span, spliced
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.values.options import Options

T = TypeVar("T")

# A regression of trials' times on these counts gave roughly so many microseconds for each.
_WORK = {"runs": 1500, "searches": 600, "characters": 0.5, "statements": 50, "rules": 0.5, "atoms": 4, "conflicts": 40}
_WORK_OF_A_FURTHER_SEARCH = 0.1  # for each atom
_PREFERENCE = 1000  # It is above the priorities that programs give their own #heuristic statements.


class Splice(NamedTuple):
    file: str  # its key
    start: int
    end: int
    text: str


class EditableProgram(NamedTuple):
    settings: Program
    files: list[tuple[str, Section, str]]
    replacements: list[Splice]  # of includes and scripts
    options: list[str]
    externals: dict[str, str]
    shown: set[Signature] | None
    line_counts: list[int]

    @staticmethod
    def of(source: Program, options: Options, externals: dict[str, str]) -> "EditableProgram":
        pairs = list(zip(source.files, source.units, strict=True))
        files = [(file.key, unit.section, file.text) for file, unit in pairs]
        replacements = [Splice(file.key, *one) for file, unit in pairs for one in unit.replacements]
        return EditableProgram(
            source.settings(),
            files,
            replacements,
            options.clingo.for_trials,
            externals,
            source.shown,
            source.line_counts,
        )

    def units(self, splices: Iterable[Splice]) -> Iterator[tuple[Section, str]]:
        """Each file starts on a line of its own, so that the messages on the unedited program can be traced back."""
        by_file: defaultdict[str, dict[Span, str]] = defaultdict(dict)
        for file, start, end, text in (*self.replacements, *splices):
            by_file[file][Span(start, end)] = text
        for (key, section, text), lines in zip(self.files, accumulate(self.line_counts, initial=0), strict=False):
            kept = {
                span: new + "\n" * (text.count("\n", *span) - new.count("\n")) for span, new in by_file[key].items()
            }
            yield section, "\n" * lines + spliced(text, kept)


class Undecided(Exception):
    """The solver, or an enumeration, has reached its limit."""


class Run:
    """One grounding of an edited program. Its effort is counted in the solver's conflicts."""

    def __init__(self, program: EditableProgram, scripts: Scripts, limit: int | None = None) -> None:
        """`limit` holds for each search."""
        self.program, self.scripts, self.limit = program, scripts, limit
        self.grounding = Grounding(program.settings, scripts, program.options)
        self.control = self.grounding.control
        self.false = 0  # It becomes an atom that is in no answer set.
        self.core: list[int] = []  # of the last search that had no answer set
        self.splices: Sequence[Splice] = ()
        self.messages: list[str] = []  # of the grounder, on the program's own statements
        self.conflicts = 0  # of the last search
        self.counts = Counter(runs=1)
        self._opt_mode = "ignore"
        self._holding: dict[clingo.Symbol, int] = {}
        self.grounding.use_theory()
        self.grounding.observe_terms()

    def ground(self, splices: Sequence[Splice] = (), before: str = "", after: str = "", fixed: bool = False) -> "Run":
        """`before` and `after` are further statements. An edited planner stops early, unless the horizon is `fixed`."""
        grounding, self.splices = self.grounding, splices
        for text in (before, after, *(text for _, _, text in self.program.files), *(one.text for one in splices)):
            self.counts.update(characters=len(text), statements=text.count(":-"))

        def earlier_call(call: Solve) -> bool:
            verdict = grounding.verdict(call, 1 if fixed else self.limit)
            return not fixed and verdict == call.ends_on

        if before:
            grounding.ground(before)
        for _ in grounding.replay(self.program.units(splices), self.program.settings.log, earlier_call):
            pass
        for atom, value in self.program.externals.items():
            grounding.assign(atom, value)
        self.messages = grounding.lasting_messages()
        if after:
            grounding.ground(after)
        grounding.prepare()
        self.control.enable_cleanup = False
        self.false = self.any_of([])
        return self

    def literal(self, atom: clingo.Symbol) -> int:
        """Returns the solver's literal, which is `false` for an atom that the grounder has ruled out."""
        entry = self.control.symbolic_atoms[atom] if atom.type == clingo.SymbolType.Function else None
        if entry is None:
            return self.false
        literal: int = -self.false if entry.is_fact else entry.literal
        return literal or self.false

    def holds(self, symbol: clingo.Symbol) -> int:
        """Returns a literal that holds if the symbol is a true atom or a shown term."""
        if symbol not in self.grounding.terms.conditions:
            return self.literal(symbol)
        if symbol not in self._holding:
            self._holding[symbol] = self.any_of([[self.literal(symbol)], *self.grounding.terms.conditions[symbol]])
        return self._holding[symbol]

    def any_of(self, bodies: Iterable[Sequence[int]]) -> int:
        with self.control.backend() as backend:
            return any_of(backend, bodies)

    def signatures(self) -> list[Signature]:
        found = (
            Signature(name if positive else f"-{name}", arity)
            for name, arity, positive in self.control.symbolic_atoms.signatures
        )
        return [one for one in found if RESERVED not in one.name]

    def atoms(self, predicates: Iterable[Signature]) -> dict[clingo.Symbol, int]:
        """Returns the possible atoms of the predicates with their literals."""
        table, found = self.control.symbolic_atoms, {}
        for one in sorted(predicates):
            for entry in table.by_signature(one.name.lstrip("-"), one.arity, not one.is_negative):
                if literal := -self.false if entry.is_fact else entry.literal:
                    found[entry.symbol] = literal
        return found

    def outputs(self, predicates: Iterable[Signature], with_terms: bool) -> dict[clingo.Symbol, int]:
        """Returns what is printed if these predicates are shown, with a literal for each symbol."""
        found = self.atoms(predicates)
        with self.control.backend() as backend:
            for term in self.grounding.terms.conditions if with_terms else ():
                found[term] = self.grounding.terms.literal(backend, term, found.get(term))
        return found

    @cached_property
    def shown(self) -> dict[clingo.Symbol, int]:
        return self.outputs(self.signatures() if self.program.shown is None else self.program.shown, with_terms=True)

    def solve(
        self, assumptions: Sequence[int] = (), on_model: OnModel | None = None, **settings: str
    ) -> clingo.SolveResult:
        """Looks for one answer set without optimising, unless `settings` say otherwise."""
        usual = {"models": "1", "opt_mode": self._opt_mode, "solve_limit": str(self.limit or "umax")}
        self.core = []
        result = solve(self.control, assumptions, on_model, self.core.extend, **{**usual, **settings})
        statistics = self.control.statistics
        self.conflicts = int(statistics["solving"]["solvers"]["conflicts"])
        self.counts.update(searches=1, conflicts=self.conflicts)
        for name in ("rules", "atoms"):
            self.counts[name] = int(statistics["problem"]["lp"][name])
        return result

    @property
    def work(self) -> int:
        """This estimates the microseconds that the run has taken, from counts that are the same on any machine."""
        searching = _WORK_OF_A_FURTHER_SEARCH * self.counts["searches"] * self.counts["atoms"]
        return int(searching + sum(_WORK[name] * count for name, count in self.counts.items()))

    def is_satisfiable(self, assumptions: Sequence[int] = (), on_model: OnModel | None = None) -> bool:
        if (verdict := self.solve(assumptions, on_model).satisfiable) is None:
            raise Undecided
        return verdict

    def true_among(self, literals: Mapping[T, int], assumptions: Sequence[int] = ()) -> set[T] | None:
        """Returns those whose literals hold in some answer set, or None if there is none."""
        found: set[T] = set()

        def read(model: clingo.Model) -> None:
            found.update(key for key, literal in literals.items() if model.is_true(literal))

        return found if self.is_satisfiable(assumptions, read) else None

    def count(self, most: int, assumptions: Sequence[int] = (), project: str = "no") -> int:
        """Counts the answer sets, up to `most`."""
        result = self.solve(assumptions, models=str(most), project=project)
        found = int(self.control.statistics["summary"]["models"]["enumerated"])
        if found < most and not result.exhausted:
            raise Undecided
        return found

    def optimum(self) -> list[int] | None:
        """Returns the least cost, or None if there is no answer set."""
        has_cost: list[bool] = []

        def improve(model: clingo.Model) -> bool:
            has_cost[:] = [bool(model.cost)]
            return has_cost[0]

        result = self.solve(on_model=improve, models="0", opt_mode="opt")
        if has_cost == [False]:
            return []
        if not result.exhausted:
            raise Undecided
        return self.cost if has_cost else None

    def keep_optimal(self) -> None:
        """From now on, searches find only optimal answer sets."""
        self._opt_mode = at_most(self.optimum() or [])

    def prefer(self, literals: Iterable[int], priority: int = 0) -> None:
        """Has the solver make as many of these true as it can, in the sense of set inclusion."""
        configure(self.control, solver_heuristic="Domain")
        with self.control.backend() as backend:
            for literal in literals:
                kind = clingo.HeuristicType.True_ if literal > 0 else clingo.HeuristicType.False_
                backend.add_heuristic(abs(literal), kind, 1, _PREFERENCE + priority, [])

    @property
    def cost(self) -> list[int]:
        """This is the cost of the last answer set. A model's own `cost` has only 32 bits."""
        return [int(one) for one in self.control.statistics["summary"]["costs"]]


def at_most(cost: Sequence[int]) -> str:
    """Returns clingo's `opt_mode` for the answer sets that cost no more."""
    return ",".join(["enum", *map(str, cost)]) if cost else "ignore"
