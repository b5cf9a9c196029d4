"""Run without debugging: solve and print, as clingo would."""

import time
from collections import deque
from collections.abc import Sequence

import clingo

from dap_asp.grounding.grounder import Grounder
from dap_asp.launching.programs import open_program
from dap_asp.monitor import Monitor
from dap_asp.options import Options
from dap_asp.solving.search import Search, until_interrupted
from dap_asp.source.syntax import RESERVED


class PlainRun:
    """Making it grounds the program, so that errors can fail the launch."""

    def __init__(self, options: Options, monitor: Monitor) -> None:
        self._monitor, self._seconds = monitor, options.clingo.seconds
        grounder = Grounder(open_program(options, monitor), options, monitor)
        self._grounding = grounder.ground_only_original(options.clingo.as_given)
        self.warnings = grounder.warnings
        for warning in self.warnings:
            monitor.output(str(warning), "warning")

    def solve(self) -> bool:
        found: deque[tuple[int, Sequence[clingo.Symbol], list[int]]] = deque()
        costs, check, deadline = [], until_interrupted(self._monitor, "Solving"), time.monotonic() + self._seconds

        def keep(model: clingo.Model) -> None:
            """The stack of clingo's thread can be too small for printing a deep term."""
            costs.append(model.cost)
            found.append((model.number, model.symbols(shown=True), model.cost))

        def show() -> bool:
            for _ in range(len(found)):
                number, symbols, cost = found.popleft()
                shown = [text for text in map(str, symbols) if not text.startswith(RESERVED)]
                optimization = f"\nOptimization: {' '.join(map(str, cost))}" if cost else ""
                self._monitor.output(f"Answer: {number}\n{' '.join(shown)}{optimization}", "stdout")
            return time.monotonic() > deadline

        outcome = Search(self._grounding.control, [], keep).finish(lambda: show() or check())
        show()
        if costs:
            verdict = "OPTIMUM FOUND" if costs[-1] and outcome.exhausted else "SATISFIABLE"
        else:
            verdict = "UNSATISFIABLE" if outcome.exhausted else "UNKNOWN"
        self._monitor.output(verdict, "stdout")
        return bool(costs)
