"""The beginning of every launch: clingo grounds the user's program, and starts to solve it."""

from dap_asp.backend.control.search import ANY_COST
from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.opening.inputs import Inputs
from dap_asp.backend.solving.tabled import authority
from dap_asp.runtime.monitor import Monitor


class Started:
    """The table of instances may follow, or not be needed at all."""

    def __init__(self, inputs: Inputs, monitor: Monitor, wants_cost: bool = False) -> None:
        """With `wants_cost`, clingo works out the cost of an answer set even if it does not optimise."""
        self.inputs, options = inputs, inputs.options
        self.grounder = Grounder(inputs.source, options, monitor)
        self.has_expectation = bool(inputs.expected.literals or inputs.expected.file or inputs.tested)
        self.original = authority(self.grounder, options, solve_early=not self.has_expectation)
        passed_on = list(options.clingo.passed_on)
        if not options.optimizes:
            passed_on.append(f"--opt-mode=enum,{ANY_COST}" if wants_cost else "--opt-mode=ignore")
        self.grounder.begin(passed_on, self.original.start)
