"""Runs the loop of `#include <incmode>` in a child process, to find the horizon to open."""

import os
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import clingo

from dap_asp.backend.control.evaluator import Evaluator, grounding_limits
from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.scripts import Scripts
from dap_asp.language.contents import Section
from dap_asp.language.log import Increments, Solve
from dap_asp.language.program import Program
from dap_asp.runtime.child import Child
from dap_asp.runtime.monitor import Monitor, SilentMonitor
from dap_asp.runtime.watchdog import LimitPassed, Watchdog
from dap_asp.values.errors import DebuggerError, Died, Interrupted
from dap_asp.values.options import Options

_INCONSISTENT = "At horizon {} the steps are inconsistent even without the goal"
_SMALL_HORIZON = 8
_CONFLICTS_WITHOUT_GOAL = 2000


class _End(NamedTuple):
    increments: Increments
    horizon: int  # the one to open
    remark: str  # what the run has shown
    is_cut_short: bool = False


class Planner:
    """The child's side."""

    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def begin(
        self,
        settings: Program,
        units: list[tuple[Section, str]],
        options: list[str],
        cwd: str,
        externals: dict[str, str],
    ) -> Increments:
        self._externals = externals
        scripts = Scripts(settings, self._monitor)
        scripts.load(cwd)
        self._grounding = Grounding(settings, scripts, [*options, "--warn=none", "--opt-mode=ignore"])
        self._grounding.use_theory()
        for unit in units:
            self._grounding.add(*unit)
        self._rounds: Iterator[None] = self._grounding.replay([], Increments().log(0), self._solve)
        self._horizon = -1
        least, most, stop = map(self._grounding.control.get_const, ("imin", "imax", "istop"))
        return Increments(_number(least) or 0, _number(most), "SAT" if stop is None else _text(stop))

    def _solve(self, call: Solve) -> bool:
        self._horizon += 1
        grounding, query = self._grounding, f"query({self._horizon})"
        for atom, value in self._externals.items():
            grounding.assign(atom, value)
        self._verdict, self._is_consistent = grounding.verdict(call), True
        if self._verdict == "UNSAT":
            grounding.assign(query, "false")
            self._is_consistent = grounding.verdict(call, _CONFLICTS_WITHOUT_GOAL) != "UNSAT"
        return False

    def has_open_externals(self) -> bool:
        """A later step may define one, and so make inconsistent steps consistent."""
        atoms = self._grounding.control.symbolic_atoms
        return any(atom.is_external and not atom.match("query", 1) for atom in atoms)

    def round(self) -> tuple[str, bool]:
        """Its verdict, and whether the steps are consistent without the goal."""
        next(self._rounds)
        return self._verdict, self._is_consistent


def _number(symbol: clingo.Symbol | None) -> int | None:
    return symbol.number if symbol is not None and symbol.type == clingo.SymbolType.Number else None


def _text(symbol: clingo.Symbol) -> str:
    return symbol.string if symbol.type == clingo.SymbolType.String else f"the term {symbol}"


def planned(source: Program, options: Options, monitor: Monitor) -> Program:
    """With its log up to the horizon."""
    end = _End(Increments(stop=""), options.horizon or 0, "")
    if options.horizon is None:
        child = Child(
            f"{__name__}:Planner", "The process that runs the planner", SilentMonitor(), path=monitor.caller_path
        )
        try:
            end = _run(child, source, options, monitor)
        finally:
            child.end()
    log = list(end.increments.log(len(source.units), end.horizon))
    return replace(source, increments=end.increments, log=log, planner_remark=end.remark, is_cut_short=end.is_cut_short)


def _run(child: Child, source: Program, options: Options, monitor: Monitor) -> _End:
    watchdog = Watchdog(grounding_limits(options), monitor)
    horizon, increments = 0, Increments()
    first_inconsistent: int | None = None  # since the last horizon whose steps were consistent

    def call(*arguments: Any) -> Any:
        return watchdog.call(child, f"Planning: horizon {horizon}", *arguments)

    externals = {}
    if options.externals:
        evaluator = Evaluator(source, options, monitor)
        externals = {evaluator.atom(text): value for text, value in options.external_values.items()}

    try:
        units = [(unit.section, unit.text) for unit in source.units]
        increments = call(
            "begin", source.settings(), units, options.clingo.passed_on, os.path.abspath(options.cwd), externals
        )
        if increments.most is not None and increments.most < 1:
            return _End(increments, 0, "imax is 0, so clingo solves nothing. This is horizon 0.")
        while True:
            verdict, is_consistent = call("round")
            if horizon + 1 == increments.most or (verdict == increments.stop and horizon + 1 >= increments.least):
                return _End(increments, horizon, "" if verdict == "SAT" else f"clingo stops at horizon {horizon}.")
            if is_consistent:
                first_inconsistent = None
            elif first_inconsistent is None:
                first_inconsistent = horizon
            is_endless = not is_consistent and increments.most is None and increments.stop != "UNSAT"
            if is_endless and not call("has_open_externals"):
                return _End(increments, horizon, f"{_INCONSISTENT.format(horizon)}, so no longer plan exists.")
            horizon += 1
    except LimitPassed as limit:
        opened, remark = _after_stopping(increments, max(horizon - 1, 0), first_inconsistent, limit.when)
        return _End(increments, opened, remark, is_cut_short=True)
    except Interrupted:
        if horizon == 0:
            raise
        monitor.interrupt.clear()
        remark = f"The search was cancelled. Up to horizon {horizon - 1}, it had found no plan."
        return _End(increments, horizon - 1, remark, is_cut_short=True)
    except Died:
        raise
    except DebuggerError:  # grounding it again says what is wrong, and where
        return _End(increments, horizon, "")


def _after_stopping(increments: Increments, last: int, first_inconsistent: int | None, when: str) -> tuple[int, str]:
    stopped, opened = f"The planner was stopped {when}, at horizon {last}.", min(last, _SMALL_HORIZON)
    if increments.stop != "SAT":
        return opened, f"{stopped} It waits for the verdict {increments.stop} (istop). This is horizon {opened}."
    if first_inconsistent is not None:
        return first_inconsistent, f"{stopped} {_INCONSISTENT.format(first_inconsistent)}."
    return opened, f"{stopped} The steps are consistent, and the goal is out of reach. This is horizon {opened}."
