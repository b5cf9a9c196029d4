"""Keeps each node's verdict, asks the solver only when a guide no longer fits, and decides how long to wait."""

import time
from collections.abc import Callable
from contextlib import suppress

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.solving.solver import Solver, SolverJob, Verdict
from dap_asp.engine.arrays import EMPTY, Ints, join
from dap_asp.engine.guides import Guide
from dap_asp.engine.state import Delta, State
from dap_asp.engine.tree import Node, Tree, route
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.errors import Interrupted, TimeLimit
from dap_asp.values.reasons import Hardness, SolverPhase

_BRIEF_SECONDS = 0.02
_LONG_SECONDS = 15


class Verdicts:
    def __init__(
        self,
        solver: Solver,
        tree: Tree,
        monitor: Monitor,
        time_limit: float,
        await_rules: Callable[[], None],
        hardness: Callable[[], Hardness],
    ) -> None:
        self._time_limit, self._await_rules, self._hardness = time_limit, await_rules, hardness
        self._has_said_why = False
        self._solver, self._tree, self._monitor = solver, tree, monitor
        self._jobs: dict[Node, SolverJob] = {}
        self._awaited: SolverJob | None = None
        self._is_slow = False

    def forget(self) -> None:
        self._solver.cancel()
        self._jobs.clear()

    def _progress(self) -> str:
        return f"Solving: {self._solver.original.progress}"

    def advance(self, program: GroundProgram) -> None:
        self._solver.advance(program, [job.verdict for job in self._jobs.values()])

    def _wait(self, job: SolverJob, seconds: float | None) -> bool:
        """A near miss needs all rules, and the time for listing them is not the solver's."""
        done, start = job.task.done, time.monotonic()
        if not self._solver.has_all_rules.is_set():
            self._monitor.wait(lambda timeout: done.wait(timeout) or job.verdict.has_conflict, self._progress, seconds)
            seconds = seconds and max(seconds - (time.monotonic() - start), 0)
            if job.verdict.has_conflict:
                self._await_rules()
        return self._monitor.wait(done.wait, self._progress, seconds)

    def assign(self, node: Node, job: SolverJob) -> None:
        known = self._jobs.get(node)
        if known is None or not known.verdict.final:
            self._jobs[node] = job

    def adopt(self, node: Node, guide: Guide) -> None:
        """An answer set of the user's choice guides from here on."""
        earlier = set(route(self._tree.root, node)[1]) | {self._tree.root}
        self._jobs = {one: job for one, job in self._jobs.items() if one in earlier}
        self._jobs[node] = self._solver.start_job(Verdict(False, guide=guide, final=True), EMPTY, EMPTY)

    def known(self, node: Node) -> Verdict | None:
        """Without asking the solver."""
        return self._jobs[node].verdict if node in self._jobs else None

    def job(self, node: Node) -> SolverJob:
        ancestor, deltas = node, [Delta()]
        while ancestor not in self._jobs and ancestor.parent:
            deltas.append(ancestor.delta)
            ancestor = ancestor.parent
        job = self._jobs.get(ancestor)
        if job is None or ancestor is not node or not self._is_alive(job):
            job = self._jobs[node] = self.after(job, Delta.merged(deltas), self._tree.state_at(node))
        return job

    def after(self, before: SolverJob | None, delta: Delta, state: State) -> SolverJob:
        """The job for a state that the delta has led to."""
        known = before.verdict if before else Verdict()
        is_final, guide = known.final, known.guide
        fits = guide is None or delta.agrees_with(guide.true)
        is_implied = not len(delta.false) and state.table.is_plain[delta.instances].all()
        is_witnessed = known.witness is None or delta.agrees_with(known.witness)
        if before and (fits and is_witnessed if is_final else is_implied and self._is_alive(before)):
            return before
        # A guide that still fits is kept: a near miss, or an answer set that was found on the way to an optimum.
        verdict = Verdict(known.failed or None, known.has_conflict, guide if fits else None)
        if verdict.guide and not known.has_conflict:
            verdict.failed = False
        return self._solver.start_job(verdict, state.true_atoms(), state.false_atoms())

    def _is_alive(self, job: SolverJob) -> bool:
        return job.verdict.final or self._solver.is_working_on(job)

    def verdict(self, node: Node) -> Verdict:
        """What is known after waiting for at most `solveTimeout`, and not again once that was in vain."""
        return self.patiently(self.job(node))

    def patiently(self, job: SolverJob) -> Verdict:
        seconds, previous = self._solver.seconds, self._awaited
        if previous and previous.seconds is not None and previous.seconds < seconds:
            self._is_slow = False
        if not job.verdict.final and job is not previous:
            self._awaited = job
            with suppress(Interrupted):
                self._wait(job, _BRIEF_SECONDS if self._is_slow else seconds)
            self._is_slow = not job.task.done.is_set()
        if job.task.done.is_set():
            job.task.result()
            if job.failure and not job.verdict.problem:
                self._monitor.output(str(job.failure), "warning")
                job.verdict.problem = "The solver stopped because a plugin failed"
        return job.verdict

    def finished(self, job: SolverJob) -> Verdict:
        """Waits until the solver is done, the user pauses, or clingo's time limit ends."""
        deadline = time.monotonic() + self._time_limit
        is_done = self._wait(job, min(self._time_limit, _LONG_SECONDS))
        if not is_done and self._time_limit > _LONG_SECONDS:
            self._say_why_it_is_slow(job)
            is_done = self._wait(job, max(deadline - time.monotonic(), 0))
        if not is_done and not job.verdict.has_conflict:
            has_answer_set = job.settle()
            self._say_why_it_is_slow(job)
            if not has_answer_set and not job.task.done.is_set():
                raise TimeLimit(f"The solver has no verdict after {self._time_limit:g} seconds (--time-limit).")
        self._wait(job, None)
        job.task.result()
        if job.failure:
            raise job.failure
        return job.verdict

    def _say_why_it_is_slow(self, job: SolverJob) -> None:
        """It is said once, and the solver goes on meanwhile."""
        if self._has_said_why or job.verdict.has_conflict:
            return
        self._has_said_why, found = True, self._hardness()
        if job.verdict.guide and found.phase is not SolverPhase.OPTIMUM:
            found = Hardness(SolverPhase.OPTIMUM)
        if found.phase is not SolverPhase.NONE:
            self._monitor.output(str(found.tree()), "warning")

    def what_if(self, state: State, true: Ints, false: Ints, hurry: bool = True) -> SolverJob | None:
        """Looks for an answer set with these further values. In a hurry, a slow solver is left to its work."""
        if hurry and self._is_slow:
            return None
        job = self._solver.start_job(
            Verdict(), join([state.true_atoms(), true]), join([state.false_atoms(), false]), False
        )
        self._monitor.wait(job.task.done.wait, self._progress, self._solver.seconds)
        return job
