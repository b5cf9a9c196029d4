"""Run without debugging: solve and print, as clingo would."""

import clingo

from dap_asp.grounding.grounder import Grounder
from dap_asp.monitor import Monitor
from dap_asp.options import Options
from dap_asp.solving.search import Search, until_interrupted
from dap_asp.source.loading import load


class PlainRun:
    """Making it grounds the program, so that errors can fail the launch."""

    def __init__(self, options: Options, monitor: Monitor) -> None:
        self._monitor = monitor
        grounder = Grounder(load(options), options, monitor)
        self._control = grounder.ground_only_original([]).control
        self.warnings = grounder.warnings
        for warning in self.warnings:
            monitor.output(str(warning), "warning")

    def solve(self) -> bool:
        costs = []

        def show(model: clingo.Model) -> None:
            costs.append(model.cost)
            cost = f"\nOptimization: {' '.join(map(str, model.cost))}" if model.cost else ""
            self._monitor.output(f"Answer: {model.number}\n{model}{cost}", "stdout")

        outcome = Search(self._control, [], show).finish(until_interrupted(self._monitor, "Solving"))
        verdict = (
            "UNSATISFIABLE" if not costs else "OPTIMUM FOUND" if costs[-1] and outcome.exhausted else "SATISFIABLE"
        )
        self._monitor.output(verdict, "stdout")
        return bool(costs)
