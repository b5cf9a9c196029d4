"""Runs trials side by side. Effort is counted in work, so that a busy machine gives the same results.

Work estimates the microseconds that pass on a machine with two processors.
"""

import math
import os
import time
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from dap_asp.backend.trials.process import TrialProcess
from dap_asp.backend.trials.runs import EditableProgram
from dap_asp.runtime.monitor import SilentMonitor
from dap_asp.runtime.tasks import Task
from dap_asp.runtime.watchdog import LimitPassed
from dap_asp.values.errors import DebuggerError, Died, InternalError
from dap_asp.values.options import Options

T = TypeVar("T")

_MOST_PROCESSES = 4
_LEAST_SECONDS, _SLOWDOWN = 0.5, 8  # A trial may take this long, or so many times as long as the first grounding.
_WORK_OF_A_KILLED_TRIAL = 400_000
_ASSUMED_PROCESSORS = 2


class TrialPool:
    def __init__(
        self, programs: list[EditableProgram], options: Options, caller_path: list[str], seconds: float
    ) -> None:
        """`seconds` is what grounding the program takes."""
        monitor = SilentMonitor()
        monitor.caller_path = caller_path
        self._new_process = partial(TrialProcess, programs, options, monitor)
        self._processes = [self._new_process() for _ in range(min(os.cpu_count() or 1, _MOST_PROCESSES))]
        self._is_stopped = False
        self._trial_seconds = max(_LEAST_SECONDS, _SLOWDOWN * seconds)
        self._work_of_trials = self._trials = 0
        self.work = 0
        self.deadline = math.inf

    def start(self) -> None:
        for process in self._processes:
            process.start()

    def charge(self, work: int) -> None:
        """Counts work that is not done in a trial."""
        self.work += work

    @property
    def work_of_a_trial(self) -> int:
        """This is what one trial adds to the work if the processors are all busy."""
        return max(self._work_of_trials // max(self._trials, 1) // _ASSUMED_PROCESSORS, 1)

    def has_room(self, most_work: float, trials: int = 1) -> bool:
        """A trial that runs alone takes as long as one for each processor."""
        return not self.is_late and self.work + max(trials, _ASSUMED_PROCESSORS) * self.work_of_a_trial <= most_work

    @property
    def is_late(self) -> bool:
        return self._is_stopped or time.monotonic() >= self.deadline

    def map(
        self, function: Callable[..., T], calls: Sequence[tuple[object, ...]], patience: float = 1
    ) -> list[T | None]:
        """A trial gives None if clingo refuses it, or if it takes too long."""
        results: list[T | None] = [None] * len(calls)
        waiting, finished, killed = deque(enumerate(calls)), list[int](), list[int]()

        def work(process: TrialProcess) -> None:
            while not self.is_late:
                try:
                    index, arguments = waiting.popleft()
                except IndexError:
                    return
                seconds = min(patience * self._trial_seconds, self.deadline - time.monotonic())
                try:
                    results[index] = process.run("Trying an edit", seconds, function, *arguments)
                    finished.append(process.last_work)
                except (LimitPassed, Died):
                    killed.append(int(patience * _WORK_OF_A_KILLED_TRIAL))
                except InternalError:
                    raise
                except DebuggerError:
                    continue

        for task in [Task(partial(work, process)) for process in self._processes[: len(calls)]]:
            task.result()
        self._trials += len(finished)
        self._work_of_trials += sum(finished)
        works = [*finished, *killed]
        self.charge(max([sum(works) // _ASSUMED_PROCESSORS, *works]))
        return results

    def stop(self) -> None:
        """Ends the processes. It may be called from any thread."""
        self._is_stopped = True
        for process in self._processes:
            process.close()

    def resume(self) -> None:
        """Allows further trials, without a deadline."""
        if self._is_stopped:
            self._processes = [self._new_process() for _ in self._processes]
        self._is_stopped, self.deadline = False, math.inf
