"""Guess and check, for what clingo's solver cannot decide: the values of calls."""

import clingo
import numpy as np

from dap_asp.backend.control.search import failures
from dap_asp.backend.encoding.formulas import Formulas


class Checker(clingo.Propagator):
    """It rejects an assignment in which a guess is wrong, and teaches the solver the right value for that input."""

    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._errors: list[Exception] = []

    def watch(self, control: clingo.Control) -> None:
        failures[control] = self._errors
        control.register_propagator(self)

    def init(self, init: clingo.PropagateInit) -> None:
        init.check_mode, literal = clingo.PropagatorCheckMode.Total, init.solver_literal
        self._calls = [
            (one.constraint, literal(one.guess), [*map(literal, one.counted)]) for one in self._formulas.calls
        ]
        for _, guess, counted in self._calls:
            for one in (guess, *counted):
                init.freeze_literal(one)

    def check(self, control: clingo.PropagateControl) -> None:
        try:
            if not self._errors:
                self.accepts(control)
        except Exception as error:
            self._errors.append(error)
        if self._errors:
            control.add_nogood([], tag=True)  # it ends this search, and leaves no trace in the next

    def accepts(self, control: clingo.PropagateControl) -> bool:
        is_true = control.assignment.is_true
        for constraint, guess, counted in self._calls:
            values = np.fromiter(map(is_true, counted), bool, len(counted))
            if self._formulas.aggregates.decide(constraint, values) != is_true(guess):
                control.add_nogood([one if is_true(one) else -one for one in (guess, *counted)], lock=True)
                return False
        return True


def check_calls(control: clingo.Control, formulas: Formulas) -> None:
    """Once the formulas are written."""
    if formulas.calls:
        Checker(formulas).watch(control)
