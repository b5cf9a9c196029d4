"""Says whether a choice was free, was the optimiser's, or was forced, and by what."""

from functools import partial

from dap_asp.backend.control.search import until_interrupted
from dap_asp.backend.encoding.assumptions import Assumed
from dap_asp.backend.solving.conflicts import Lead, find_conflict
from dap_asp.backend.solving.demands import Demand, DemandKind
from dap_asp.backend.solving.solver import Solver
from dap_asp.engine.arrays import EMPTY, Bools, ints, padded
from dap_asp.engine.guides import Guide
from dap_asp.explanation.conflicts.report import ConflictReport
from dap_asp.explanation.costs import comparison
from dap_asp.explanation.entries import Entry
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.stepping.computation import Computation
from dap_asp.values.states import EntryKind

_MOST_CHOICES_JUDGED = 3
_LINES_FOR_A_CHOICE = 12
_LARGE = 30_000  # instances, beyond which the reasons for a choice are searched only on request


def against_the_best(computation: Computation, true: Bools, atom: int) -> Entry | None:
    """Under `optimize`, compares an answer set with the best one in which the atom has the other value."""
    program, solver = computation.program, computation.solver
    if not computation.options.optimizes or not program.costs.priorities:
        return None
    found: list[Bools] = []
    with solver.alone(until_interrupted(computation.monitor, "Solving")) as give_up:
        result = solver.original.solve(program, _opposite(solver, atom, bool(true[atom])), give_up, found.append)
    if not found:
        return None
    subject = f"The best answer set {'without' if true[atom] else 'with'} {program.symbols[atom]}"
    subject += "" if result.exhausted else " that was found in time"
    return comparison(program, subject, padded(true, program.table.atom_count), found[-1])


def _opposite(solver: Solver, atom: int, value: bool) -> Assumed:
    return solver.expected(EMPTY, ints([atom])) if value else solver.expected(ints([atom]))


class ChoiceJudge:
    """It judges the choices of one explanation. Each takes a search, so later ones are folded."""

    def __init__(self, computation: Computation, answer_set: Guide | None, subject: int | None = None) -> None:
        """The explanation begins with the cost of its `subject`, if that is given."""
        self._computation, self._answer_set, self._subject = computation, answer_set, subject
        self._judged = 0

    def of(self, atom: int, value: bool) -> list[Entry]:
        if self._answer_set is None:
            return []
        self._judged += 1
        if self._judged > _MOST_CHOICES_JUDGED:
            return [Entry("Was that a free choice?", None, lambda: [self._judge(atom, value)], folded=True)]
        return [self._judge(atom, value)]

    def _judge(self, atom: int, value: bool) -> Entry:
        computation, solver, guide = self._computation, self._computation.solver, self._answer_set
        program, name = computation.program, computation.program.symbols[atom]
        if guide and guide.true[atom] == value and (compared := against_the_best(computation, guide.true, atom)):
            if compared.kind is EntryKind.BETTER_ANSWER_SET:
                start = "That makes this answer set worse than the optimum"
            else:
                start = "The optimiser decided that" if compared.expand else "Both values are optimal"
            return Entry(start) if atom == self._subject else Entry(f"{start}. {compared.text}", None, compared.expand)
        with solver.alone(until_interrupted(computation.monitor, "Solving")) as give_up:
            exists = solver.original.has_answer_set(program, _opposite(solver, atom, value), give_up)
        answer_set = "answer set that meets the expectation" if solver.expectation.required else "answer set"
        if exists is None:
            return Entry("The solver cannot tell in time whether that was a free choice")
        if exists:
            return Entry(f"That was a free choice: another {answer_set} {'lacks' if value else 'has'} {name}")
        text = (
            f"That was forced: every {answer_set} has {name}"
            if value
            else f"It is forbidden: no {answer_set} has {name}"
        )
        is_costly = self._judged > 1 or len(program.table) > _LARGE
        return Entry(text, None, partial(self._reasons, Demand(DemandKind.CHOICE, atom, not value)), folded=is_costly)

    def _reasons(self, opposite: Demand) -> list[Entry]:
        program, solver = self._computation.program, self._computation.solver
        check = until_interrupted(program.monitor, "Searching for a conflict")
        with solver.alone(check):
            relaxed = solver.relaxed(program, check)
            found = find_conflict(program, relaxed, [opposite], solver.effort, check, Lead(opposite))
        if found is None or self._answer_set is None:
            return []
        snapshot = Snapshot.of_guide(program, self._answer_set.over(program.table))
        others = [demand for demand in found.demands if not demand.is_instance and demand != opposite]
        reasons = ConflictReport(found, snapshot, snapshot).entries(others, _LINES_FOR_A_CHOICE)
        return reasons or [Entry("No constraint is involved: the rules leave no other way")]
