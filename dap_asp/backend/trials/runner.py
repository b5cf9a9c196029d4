"""clingo's word on edited programs. It is asked in a child process, as an edit can make a grounding endless."""

import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import clingo

from dap_asp.backend.control.scripts import Scripts
from dap_asp.backend.trials.checks import Answer, Case, Expect, Failure, View
from dap_asp.backend.trials.editable import Run, Splice, Undecided
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.runtime.child import Child
from dap_asp.runtime.monitor import Monitor, SilentMonitor
from dap_asp.values.errors import DebuggerError, Died

MOST_COUNTED = 20
_STARTING_SECONDS = 30
LIVE, FIRES, OFF, LENIENT = (f"{RESERVED}{name}" for name in ("live", "fires", "off", "lenient"))


class Outcome(NamedTuple):
    distance: float  # 0 if all cases pass; each case that does not adds up to 1
    is_decided: bool = True
    is_valid: bool = True


class Inspection(NamedTuple):
    """What else an edit does, besides curing."""

    live: frozenset[int]  # the statements with instances
    empty: int  # how many predicates have no atom
    atoms: int
    rules: int
    firing: frozenset[int]  # the edited statements whose body can hold, constraints aside
    needed: frozenset[int]  # those whose body can hold with all other constraints met
    answer_sets: int | None  # up to MOST_COUNTED


class Trials:
    """The child's side."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def load(self, cases: list[Case], cwd: str) -> None:
        self._cases = cases
        self._scripts = [Scripts(case.draft.settings, self._monitor) for case in cases]
        for scripts in self._scripts:
            scripts.load(cwd)

    def _run(self, index: int, splices: Sequence[Splice], limit: int | None, before: str = "", after: str = "") -> Run:
        draft, checks, externals = self._cases[index]
        run = Run(draft, self._scripts[index], limit, any(check.watches_output for check in checks))
        run.ground(
            splices, before, after + "".join(one.statements(number) for number, one in enumerate(checks)), externals
        )
        return run

    def failure(self, index: int, splices: Sequence[Splice] = (), limit: int | None = None) -> Failure | None:
        run = self._run(index, splices, limit)
        failures = (check.failure(run, number) for number, check in enumerate(self._cases[index].checks))
        return next(filter(None, failures), None)

    def verdict(self, index: int) -> Failure | bool:
        """True for a pass, and False if the limit of enumeration was reached first."""
        try:
            return self.failure(index) or True
        except Undecided:
            return False

    def answers(
        self, index: int, shown: set[Signature] | None, has_terms: bool
    ) -> tuple[View, frozenset[Answer]] | None:
        """Those of a reference that shows these predicates, or all. None if there are too many."""
        run = self._run(index, (), None)
        predicates = [(one.name.lstrip("-"), one.arity, not one.is_negative) for one in shown or ()]
        view = View(frozenset(run.control.symbolic_atoms.signatures if shown is None else predicates), has_terms)
        with suppress(Undecided):
            return view, frozenset(view.answers(run))
        return None

    def judge(self, splices: Sequence[Splice], limit: int) -> Outcome:
        for index in range(len(self._cases)):
            try:
                if failure := self.failure(index, splices, limit):
                    return Outcome(failure.distance + len(self._cases) - index - 1)
            except Undecided:
                return Outcome(len(self._cases) - index, is_decided=False)
            except (DebuggerError, RuntimeError):
                return Outcome(len(self._cases), is_valid=False)
        return Outcome(0)

    def inspect(self, index: int, probes: Sequence[Splice], edited: Sequence[int], limit: int) -> Inspection:
        """`probes` add atoms for the statements that have instances, and put a switch on each constraint."""
        switches = [LENIENT, *(f"{OFF}({number})" for number in edited)]
        declarations = "".join(f"#external {one}." for one in switches)
        run = self._run(index, probes, limit, declarations, f"{FIRES}(N) :- {FIRES}(N,_).")
        for switch in switches:
            run.control.assign_external(clingo.parse_term(switch), None)
        atoms, (lenient, *offs) = run.control.symbolic_atoms, (run.literal(one) or 0 for one in switches)
        live = frozenset(atom.symbol.arguments[0].number for atom in atoms.by_signature(LIVE, 1))
        empty = sum(next(atoms.by_signature(*one), None) is None for one in atoms.signatures if RESERVED not in one[0])

        def can_fire(number: int, *assumptions: int) -> bool:
            literal = run.literal(f"{FIRES}({number})")
            return literal is not None and run.solve([literal, *assumptions]).satisfiable is not False

        firing = frozenset(number for number in edited if can_fire(number, lenient))
        needed = frozenset(number for number in firing if can_fire(number, -lenient))
        answer_sets = None
        with suppress(Undecided):
            answer_sets = run.count(MOST_COUNTED, [-lenient, *(-off for off in offs)])
        rules = int(run.control.statistics["problem"]["lp"]["rules"])
        return Inspection(live, empty, len(atoms), rules, firing, needed, answer_sets)

    def consequences(self, splices: Sequence[Splice], limit: int) -> tuple[set[str], set[str]] | None:
        """The shown symbols of some, and those of all, answer sets that meet the expectation."""
        run, check = self._run(0, splices, limit), self._cases[0].checks[0]
        assumptions = check.assumptions(run, 0) if isinstance(check, Expect) else []

        def last_model(mode: str) -> set[str] | None:
            models: deque[Sequence[clingo.Symbol]] = deque(maxlen=1)
            run.solve(assumptions, lambda model: models.append(model.symbols(shown=True)), enum_mode=mode, models="0")
            return set(map(str, models[0])) if models else None

        some, every = last_model("brave"), last_model("cautious")
        return None if some is None or every is None else (some, every)


class Bench:
    """The parent's side. A child that takes too long is killed, and the next call starts another."""

    def __init__(self, cases: list[Case], cwd: str, caller_path: list[str]) -> None:
        self._cases, self._cwd, self._caller_path = cases, cwd, caller_path
        self._child: Child | None = None
        self._is_closed = False

    def start(self, seconds: float) -> None:
        if self._child is None and not self._is_closed:
            self._child = Child(
                f"{__name__}:Trials", "The process that tries programs", SilentMonitor(), path=self._caller_path
            )
            self._call(seconds, "load", self._cases, self._cwd)

    def call(self, seconds: float, method: str, *arguments: object) -> Any:
        """Raises `Died` if it takes longer."""
        self.start(max(seconds, _STARTING_SECONDS))
        return self._call(seconds, method, *arguments)

    def _call(self, seconds: float, method: str, *arguments: object) -> Any:
        if (child := self._child) is None or self._is_closed:
            raise Died("The search has ended.")
        timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), child.kill)
        timer.daemon = True
        timer.start()
        try:
            return child.call(method, *arguments)
        except Died:
            self._child = None
            raise
        finally:
            timer.cancel()

    def close(self) -> None:
        """From any thread."""
        self._is_closed = True
        if child := self._child:
            child.end()
