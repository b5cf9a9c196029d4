"""Which request is served when, and what interrupts it.

One job is at work at a time, and the others wait in order. The job at work is in one of these phases:

    SERVING ──the debugger starts a walk──▶ RUNNING

    from                 on                            to
    SERVING, RUNNING     `cancel` that names it        CANCELLED  it is refused as `cancelled`, if still unanswered
    any but CANCELLED    `pause`, `terminate`          PAUSED     it ends in a stop, or is refused
    RUNNING              a request that cannot wait    YIELDING   it ends without a stop, and goes on afterwards

Entering one of the three interrupts the debugger. A waiting job can be PAUSED too, and then starts interrupted.
A worker that dies fails the job at work, and the next call rebuilds it; that needs no phase.
"""

import threading
from collections import deque
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

CANNOT_WAIT = frozenset(
    ["restart", "breakpointLocations", *(f"set{kind}Breakpoints" for kind in ("", "Function", "Data", "Exception"))]
)


class Phase(Enum):
    SERVING = auto()
    RUNNING = auto()
    CANCELLED = auto()
    PAUSED = auto()
    YIELDING = auto()


@dataclass(eq=False)
class Job:
    seq: int
    command: str
    arguments: dict[str, Any] = field(default_factory=dict)
    is_answered: bool = False  # also for the jobs that no client asked for
    phase: Phase = Phase.SERVING


class Schedule:
    """The connection adds and interrupts jobs, and the server's thread takes them."""

    def __init__(self, interrupt: threading.Event) -> None:
        self._interrupt = interrupt
        self._changed = threading.Condition()
        self._waiting: deque[Job] = deque()
        self._current: Job | None = None

    def add(self, job: Job) -> None:
        with self._changed:
            self._waiting.append(job)
            self._yield_if_needed()
            self._changed.notify()

    def pause(self) -> None:
        with self._changed:
            for job in self._waiting:
                job.phase = Phase.PAUSED
            if self._current and self._current.phase is not Phase.CANCELLED:
                self._enter(Phase.PAUSED)

    def cancel(self, seq: int, with_progress: bool) -> Job | None:
        """Returns the job if it was still waiting. An answered one can be named only by its progress."""
        with self._changed:
            if (job := self._current) and job.seq == seq and (with_progress or not job.is_answered):
                self._enter(Phase.CANCELLED)
            for job in self._waiting:
                if job.seq == seq and not job.is_answered:
                    self._waiting.remove(job)
                    return job
        return None

    def take(self) -> Job:
        """Ends the job at work, and waits for the next."""
        with self._changed:
            self._current = None
            self._interrupt.clear()
            self._changed.wait_for(lambda: self._waiting)
            self._current = job = self._waiting.popleft()
            if job.phase is Phase.PAUSED:
                self._interrupt.set()
            return job

    def start_running(self) -> None:
        with self._changed:
            if self._current and self._current.phase is Phase.SERVING:
                self._current.phase = Phase.RUNNING
            self._yield_if_needed()

    def go_on_later(self, rest: Job) -> bool:
        """Whether the job at work was only YIELDING. Then `rest` goes on for it, unless a restart ends it."""
        with self._changed:
            if self._current is None or self._current.phase is not Phase.YIELDING:
                return False
            urgent = [job for job in self._waiting if job.command in CANNOT_WAIT]
            if any(job.command == "restart" for job in urgent):
                return False
            self._waiting = deque([*urgent, rest, *(job for job in self._waiting if job not in urgent)])
            return True

    def take_stranded(self) -> list[Job]:
        """The requests that wait for a stop, although none is in sight."""
        with self._changed:
            if self._current is None or self._current.phase is not Phase.RUNNING:
                return []
            stranded, self._waiting = list(self._waiting), deque()
            return stranded

    def _yield_if_needed(self) -> None:
        is_running = self._current is not None and self._current.phase is Phase.RUNNING
        if is_running and any(job.command in CANNOT_WAIT for job in self._waiting):
            self._enter(Phase.YIELDING)

    def _enter(self, phase: Phase) -> None:
        assert self._current
        self._current.phase = phase
        self._interrupt.set()
