"""What lies ahead of a state: whether it has failed, and which guide to follow. It is worked out in the background."""

import atexit
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple
from weakref import WeakSet

from dap_asp.backend.control.search import GiveUp
from dap_asp.backend.encoding.assumptions import Assumed, Requirement
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.bottoms import conflicting_bottom
from dap_asp.backend.solving.original import Original
from dap_asp.backend.solving.relaxed import Relaxed, guide_of_near_miss
from dap_asp.engine.arrays import EMPTY, Bools, Ints, padded
from dap_asp.engine.guides import Guide
from dap_asp.runtime.monitor import POLL_SECONDS
from dap_asp.runtime.tasks import Task
from dap_asp.values.errors import Interrupted, PluginError

_CONFLICTS_PER_SECOND = (
    20_000  # about what the solver does; a budget in conflicts does not depend on the machine's load
)
_NEAR_MISS_SHARE = 10


class Expectation(NamedTuple):
    required: Sequence[Requirement] = ()
    preferred: Sequence[Requirement] = ()  # dropped if they cannot all be met as well


@dataclass
class Verdict:
    """Its fields fill as the solver finds out."""

    failed: bool | None = None
    has_conflict: bool = False  # no answer set extends the state and meets the expectation
    guide: Guide | None = None  # a near miss if the state is off course
    witness: Bools | None = None  # off course but not failed: an answer set that extends the state
    final: bool = False
    problem: str = ""  # why it will never be final
    values: dict[str, str] = field(default_factory=dict)  # of a theory's variables, in the guide
    is_cut_short: bool = False  # the guide is the best answer set that was found before the search was ended


class SolverJob:
    """The background work on one verdict."""

    def __init__(self, solver: "Solver", verdict: Verdict, true: Ints, false: Ints, guided: bool) -> None:
        self.verdict = verdict
        self.started = time.monotonic()
        self.seconds: float | None = None
        self.failure: PluginError | None = None
        self._solver, self._true, self._false, self._guided = solver, true, false, guided
        self._program = solver.program
        self._cancelled = threading.Event()
        self._enough = threading.Event()
        self.task = Task(self._run)

    def settle(self) -> bool:
        """End an optimisation with the best answer set so far, if there is one."""
        if self.verdict.guide is None or self.verdict.has_conflict:
            return False
        self._enough.set()
        return True

    def cancel(self) -> None:
        self._cancelled.set()

    def _run(self) -> None:
        try:
            with self._solver.exclusively(self._cancelled.is_set):
                if not self.verdict.final:
                    self._find_out()
        except Interrupted:
            return
        except PluginError as error:  # Steps that do not need this call remain possible.
            self.failure = error
            return
        self.seconds = time.monotonic() - self.started
        self.verdict.final = True

    def _find_out(self) -> None:
        verdict, (required, preferred) = self.verdict, self._solver.expectation
        attempts = [[*required, *preferred], required] if preferred else [required]
        if not verdict.has_conflict and any(map(self._solve, attempts)):
            return
        verdict.has_conflict = True
        if verdict.failed is None:
            verdict.failed = not required or not self._solve([], guide=False)
        if self._guided and self._solver.seeks_near_misses and verdict.guide is None:
            while not self._solver.has_all_rules.wait(POLL_SECONDS):
                self._stop_if_cancelled()
            self._program = self._solver.program
            found = self._near_miss(self._solver.relaxed(self._program, self._cancelled.is_set))
            if found is None and len(loops := self._program.recursive_instances):
                found = self._near_miss(Relaxed(self._program, required, self._cancelled.is_set, loops))
            self._stop_if_cancelled()
            with self._solver.table_lock:
                verdict.guide = None if found is None else guide_of_near_miss(self._solver.program, self._grown(found))

    def _near_miss(self, relaxed: Relaxed) -> Bools | None:
        assumptions = relaxed.assumptions_for(self._true, self._false)
        found = relaxed.near_miss(assumptions, self._solver.effort // _NEAR_MISS_SHARE, self._cancelled.is_set)
        if found is not None:
            found[self._true] = True  # a step can choose an atom that the grounder ruled out, and those are not read
        return found

    def _solve(self, requirements: Sequence[Requirement], guide: bool = True) -> bool:
        outcome = self._solver.original.solve(
            self._program,
            Assumed(self._true, self._false, requirements),
            lambda: self._cancelled.is_set() or self._enough.is_set(),
            self._follow if guide else self._witness,
        )
        self._stop_if_cancelled()
        self.verdict.is_cut_short = self._enough.is_set() and not outcome.exhausted
        return bool(outcome.satisfiable) or self.verdict.is_cut_short

    def _follow(self, answer_set: Bools) -> None:
        self.verdict.values = self._solver.original.values
        with self._solver.table_lock:
            self.verdict.guide, self.verdict.failed = Guide(self._solver.program.table, self._grown(answer_set)), False

    def _witness(self, answer_set: Bools) -> None:
        with self._solver.table_lock:
            self.verdict.witness = self._grown(answer_set)

    def _grown(self, true: Bools) -> Bools:
        return padded(true, self._solver.program.table.atom_count)

    def _stop_if_cancelled(self) -> None:
        if self._cancelled.is_set():
            raise Interrupted


class Solver:
    """Owns the long-lived solvers. A new job ends the one before it."""

    def __init__(self, program: GroundProgram, original: Original, expectation: Expectation, seconds: float) -> None:
        self.program, self.original, self.expectation, self.seconds = program, original, expectation, seconds
        self.effort = int(min(seconds, 10_000) * _CONFLICTS_PER_SECOND)
        self.seeks_near_misses = True
        self.has_all_rules = threading.Event()  # A near miss has to wait for them.
        self.table_lock = threading.Lock()  # It keeps the table from growing while a guide is handed over.
        self._lock = threading.Lock()
        self._latest: SolverJob | None = None
        self._relaxed: tuple[tuple[str, ...], Relaxed] | None = None
        self._bottom: tuple[tuple[str, ...], Relaxed | None] | None = None
        _SOLVERS.add(self)

    def start_job(self, verdict: Verdict, true: Ints, false: Ints, guided: bool = True) -> SolverJob:
        """Without `guided`, no near miss is looked for."""
        self.cancel()
        self._latest = SolverJob(self, verdict, true, false, guided)
        return self._latest

    @contextmanager
    def alone(self, check: GiveUp, seconds: float | None = None) -> Iterator[GiveUp]:
        """Ends the work in the background. Gives a test that also says when a question has had its time."""
        self.cancel()
        deadline = time.monotonic() + (seconds or max(self.seconds, 1))
        with self.exclusively(check):
            yield lambda: check() or time.monotonic() > deadline

    def expected(self, true: Ints = EMPTY, false: Ints = EMPTY) -> Assumed:
        """Returns these values together with the expectation."""
        return Assumed(true, false, self.expectation.required)

    def expect(self, expectation: Expectation) -> None:
        self.cancel()
        with self._lock:
            self.expectation, self._relaxed, self._bottom = expectation, None, None

    def advance(self, program: GroundProgram, outlooks: Iterable[Verdict]) -> None:
        """The table has grown. What the solver has found out still holds, and its search goes on."""
        with self.table_lock:
            self.program, guides = program, dict[Guide, Guide]()
            for verdict in (*outlooks, *([self._latest.verdict] if self._latest else [])):
                if verdict.guide and verdict.guide.table is not program.table:
                    verdict.guide = guides.setdefault(verdict.guide, verdict.guide.over(program.table))
                if verdict.witness is not None:
                    verdict.witness = padded(verdict.witness, program.table.atom_count)
        self.has_all_rules.set()

    def is_working_on(self, job: SolverJob) -> bool:
        return job is self._latest

    def cancel(self) -> None:
        if self._latest:
            self._latest.cancel()
        self._latest = None

    def close(self) -> None:
        self.cancel()
        with self._lock:
            self.original.close()

    @contextmanager
    def exclusively(self, give_up: GiveUp) -> Iterator[None]:
        while not self._lock.acquire(timeout=POLL_SECONDS):
            if give_up():
                raise Interrupted
        try:
            if give_up():
                raise Interrupted
            yield
        finally:
            self._lock.release()

    def relaxed(self, program: GroundProgram, give_up: GiveUp) -> Relaxed:
        """This second solver is costly to make, so it is kept unless there are atoms beyond the real grounding."""
        if self._relaxed is None or self._relaxed[0] != program.extras:
            self._relaxed = program.extras, Relaxed(program, self.expectation.required, give_up)
        self._relaxed[1].follow(program)
        return self._relaxed[1]

    def relaxed_for_a_conflict(self, program: GroundProgram, give_up: GiveUp) -> Relaxed:
        """For a program without an answer set. It may have only a part of it, in which the demands conflict."""
        if self._relaxed is None and (self._bottom is None or self._bottom[0] != program.extras):
            self._bottom = program.extras, conflicting_bottom(program, self.expectation.required, give_up)
        if self._relaxed or not self._bottom or (bottom := self._bottom[1]) is None:
            return self.relaxed(program, give_up)
        bottom.follow(program)
        return bottom


_SOLVERS: WeakSet[Solver] = WeakSet()


@atexit.register
def _close_all() -> None:
    """A search that reports a model while Python shuts down aborts the process."""
    for solver in list(_SOLVERS):
        solver.close()
