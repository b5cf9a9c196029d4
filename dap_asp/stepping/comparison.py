"""Checks a replay against what the application's own solve call gave."""

from collections.abc import Sequence
from contextlib import suppress

from dap_asp.backend.control.search import until_interrupted
from dap_asp.backend.encoding.assumptions import Assumed
from dap_asp.backend.solving.solver import Verdict
from dap_asp.engine.arrays import NONE, mask_of, where
from dap_asp.engine.literals import TOP
from dap_asp.language.log import Outcome
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.stepping.computation import Computation
from dap_asp.values.advice import named
from dap_asp.values.errors import Interrupted
from dap_asp.values.words import listed


class _Undecided(Exception):
    """Its text says why nothing can be compared."""


class Comparison:
    def __init__(self, computation: Computation) -> None:
        self._computation = computation
        self._expectation = computation.solver.expectation  # it has the call's assumptions
        self._is_made = False

    def make_once(self) -> None:
        """It waits for the solver's verdict on the replay, and warns unless the two agree."""
        computation = self._computation
        call, outcome = computation.program.source.call, computation.program.source.outcome
        first = computation.verdicts.known(computation.tree.root)
        if self._is_made or not call or not outcome or not first or not first.final:
            return
        with suppress(Interrupted):  # it is tried again at the next stop
            try:
                if difference := self._difference(outcome, first):
                    self._warn(f"The replay differs from the application, whose solve call {call.number} {difference}.")
            except _Undecided as cause:
                self._warn(f"The replay is not checked against the application's solve call {call.number}: {cause}.")
            self._is_made = True

    def _warn(self, text: str) -> None:
        self._computation.monitor.output(text, "warning")

    def _difference(self, outcome: Outcome, first: Verdict) -> str | None:
        options = self._computation.options
        if self._computation.solver.expectation is not self._expectation:
            raise _Undecided("the expectation was changed before the solver had a verdict")
        has_answer_set = not first.has_conflict  # one that meets the assumptions, and the user's expectation
        if outcome.result == "UNSAT":
            return "was UNSAT" if has_answer_set else None
        if outcome.result != "SAT":
            raise _Undecided("that call ended without a verdict")
        if not has_answer_set and (first.failed or not (options.expect or options.expect_file)):
            return "was SAT"
        return None if outcome.atoms is None else self._difference_in_model(outcome)

    def _difference_in_model(self, outcome: Outcome) -> str | None:
        program, names = self._computation.program, list(outcome.atoms or ())
        instances, size = program.instances, program.table.atom_count
        atoms = program.symbols.find_all(names)
        is_known = (atoms != NONE) & (atoms < size)
        is_known[is_known] = instances.possible[atoms[is_known]]
        if not is_known.all():
            unknown = [names[index] for index in where(~is_known).tolist()]
            return f"found a model with {listed(sorted(unknown))}, which the replay cannot derive"
        own = instances.atoms_of(name for name in instances.predicate_names if not name.name.startswith(RESERVED))
        true = mask_of(atoms, size)
        true[TOP] = True
        false = own & instances.possible & ~true
        if len(lacking := where(false & instances.facts)):
            return f"found a model without {listed(program.sorted_names(lacking))}, which the replay always has"
        solver = self._computation.solver
        with solver.alone(until_interrupted(self._computation.monitor, "Checking the replay")) as give_up:
            is_answer_set = solver.original.has_answer_set(program, Assumed(atoms, where(false)), give_up)
        if is_answer_set is None:
            raise _Undecided(f"the solver needs more time than {named('solveTimeout')} allows")
        if not is_answer_set:
            return "found a model that is not an answer set of the replay"
        # A priority that no model pays for may be missing from either.
        cost = program.cost(true)
        if outcome.cost and list(filter(None, outcome.cost)) != list(filter(None, cost)):
            return f"found a model with the cost {_spaced(outcome.cost)}, which costs {_spaced(cost)} in the replay"
        return None


def _spaced(cost: Sequence[int]) -> str:
    return " ".join(map(str, cost)) or "nothing"
