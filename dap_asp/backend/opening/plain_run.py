"""Run without debugging: solve and print, as clingo would."""

import time
from collections import deque
from collections.abc import Sequence

import clingo

from dap_asp.backend.control.search import Search, until_interrupted
from dap_asp.backend.encoding.instances import read_model
from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.solving.tabled import TableSolver
from dap_asp.language.syntax.encoded_names import readable
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.options import Options


class PlainRun:
    """Making it grounds the program, so that errors can fail the launch."""

    def __init__(self, options: Options, monitor: Monitor) -> None:
        self._monitor, self._seconds = monitor, options.clingo.seconds
        grounder = Grounder(open_program(options, monitor), options, monitor)
        self._table: TableSolver | None = None
        if grounder.is_beyond_clingo:
            grounder.begin([], lambda _: None)
            grounder.first_instances()
            program = GroundProgram.of(grounder)
            self._table = TableSolver(program, options.clingo.as_given)
            self._control = self._table.control
        else:
            self._grounding = grounder.ground_only_original(options.clingo.as_given)  # it holds the theory
            self._control = self._grounding.control
        self.warnings = grounder.warnings
        for warning in (*grounder.source.remarks, *self.warnings):
            monitor.output(str(warning), "warning")
        if (call := grounder.source.call) and call.assumptions:
            monitor.output(
                f"A run without debugging leaves out the assumptions of solve call {call.number}.", "warning"
            )

    def _shown(self, model: clingo.Model) -> Sequence[object]:
        if self._table is None:
            return model.symbols(shown=True)
        program = self._table.program
        return program.sorted_names(program.shown(read_model(model, self._table.atoms, program.table.atom_count)))

    def solve(self) -> bool:
        found: deque[tuple[int, Sequence[object], list[int]]] = deque()
        costs, check, deadline = [], until_interrupted(self._monitor, "Solving"), time.monotonic() + self._seconds

        def keep(model: clingo.Model) -> None:
            """The stack of clingo's thread can be too small for printing a deep term."""
            costs.append(model.cost)
            found.append((model.number, self._shown(model), model.cost))

        def show() -> bool:
            for _ in range(len(found)):
                number, symbols, cost = found.popleft()
                shown = [text for text in map(readable, map(str, symbols)) if not text.startswith(RESERVED)]
                optimization = f"\nOptimization: {' '.join(map(str, cost))}" if cost else ""
                self._monitor.output(f"Answer: {number}\n{' '.join(shown)}{optimization}", "stdout")
            return time.monotonic() > deadline

        outcome = Search(self._control, [], keep).finish(lambda: show() or check())
        show()
        if costs:
            verdict = "OPTIMUM FOUND" if costs[-1] and outcome.exhausted else "SATISFIABLE"
        else:
            verdict = "UNSATISFIABLE" if outcome.exhausted else "UNKNOWN"
        self._monitor.output(verdict, "stdout")
        return bool(costs)
