"""Tries edits, the likeliest first, in the background. A cure is one that clingo confirms."""

import math
import os
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from dap_asp.backend.trials.checks import Case
from dap_asp.backend.trials.runner import MOST_COUNTED, Bench, Inspection, Outcome
from dap_asp.diagnosis.repairs.candidates import Change, Target, probed
from dap_asp.language.syntax.outline import Outline
from dap_asp.runtime.tasks import Task
from dap_asp.values.errors import DebuggerError, Died

_MOST_PROCESSES = 4
_CONFLICTS, _MORE_CONFLICTS = 2000, 50_000  # for a first try, and for a second one if that gave no verdict
_LEAST_SECONDS, _SLOWDOWN = 0.5, 8  # a trial may take this long, or so many times as long as the program's grounding

# Costs, on the scale of the edits' own.
_LIKELY = 1.0
_MARGIN = 3.0  # edits that are so much less likely than the best cure are not tried
_MARGIN_IN_A_STATEMENT = 1.0
_SECOND_TRY = 2.0
_SECOND_EDIT = 3.0
_NO_CLOSER = 3.0
_SWITCHED_OFF = 3.0
_FACT_LEFT_OUT = 3.5
_NEEDLESS = 1.2
_RULE_KILLED = 1.2
_MANY_ANSWER_SETS = 1.2
_ATOMS_LOST = 2.0
_RULES_LOST = 1.0


class Cure(NamedTuple):
    cost: float
    changes: tuple[Change, ...]
    is_repair: bool  # and not a way to switch a rule off
    answer_sets: int | None


class _Attempt(NamedTuple):
    changes: tuple[Change, ...]
    cost: float
    limit: int = _CONFLICTS


class SearchSetting(NamedTuple):
    cases: list[Case]  # those that fail come first
    cwd: str
    caller_path: list[str]
    grounding_seconds: float
    combines: bool  # whether a repair may have two edits


class RepairSearch:
    """It starts at once. `targets` has all rules, also those without a bearing: a cure should not kill them."""

    def __init__(self, targets: Sequence[Target], setting: SearchSetting, seconds: float) -> None:
        self.cures: list[Cure] = []
        self.progress: dict[Target, float] = {}  # the share of the distance that its best edit covers
        self.is_cut_short = not seconds
        self._targets, self._setting = targets, setting
        self._deadline = time.monotonic() + seconds
        self._trial_seconds = max(_LEAST_SECONDS, _SLOWDOWN * setting.grounding_seconds) * len(setting.cases)
        self._lock, self._order, self._busy = threading.Condition(), count(), 0
        self._queue: list[tuple[float, int, Iterator[_Attempt] | _Attempt]] = []
        self._singles: list[_Attempt] = []
        self._seen: set[frozenset[tuple[int, str, bool]]] = set()
        self._before: tuple[Outcome, Inspection | None] | None = None
        for target in (target for target in targets if target.remoteness is not None):
            self._push(target.least_cost, self._first_edits(target))
        processes = min(os.cpu_count() or 1, _MOST_PROCESSES) if seconds else 0
        self._benches = [Bench(setting.cases, setting.cwd, setting.caller_path) for _ in range(processes)]
        self._tasks = [Task(partial(self._work, bench)) for bench in self._benches]

    def wait(self, seconds: float) -> bool:
        """Whether it has ended."""
        if not all(task.done.wait(seconds) for task in self._tasks):
            return False
        for task in self._tasks:
            task.result()
        return True

    def cancel(self) -> None:
        self._deadline = 0
        for bench in self._benches:
            bench.close()

    def _push(self, cost: float, item: Iterator[_Attempt] | _Attempt) -> None:
        with self._lock:
            heappush(self._queue, (cost, next(self._order), item))
            self._lock.notify_all()

    def _take(self) -> Iterator[_Attempt] | _Attempt | None:
        with self._lock:
            while time.monotonic() < self._deadline:
                best = min((cure.cost for cure in self.cures if cure.is_repair), default=math.inf)
                if self._queue and self._queue[0][0] <= best + _MARGIN:
                    self._busy += 1
                    return heappop(self._queue)[2]
                if not self._busy:
                    return None
                self._lock.wait(0.1)
        self.is_cut_short = True
        return None

    def _work(self, bench: Bench) -> None:
        try:
            with suppress(Died):
                bench.start(self._deadline - time.monotonic())
            while (item := self._take()) is not None:
                try:
                    if isinstance(item, _Attempt):
                        self._try(bench, item)
                    else:
                        self._unfold(item)
                finally:
                    with self._lock:
                        self._busy -= 1
                        self._lock.notify_all()
        finally:
            bench.close()

    def _unfold(self, attempts: Iterator[_Attempt]) -> None:
        for attempt in attempts:
            key = frozenset((one.target.number, one.variant.text, one.variant.is_addition) for one in attempt.changes)
            if key not in self._seen:
                self._seen.add(key)
                self._push(attempt.cost, attempt)

    def _first_edits(self, target: Target) -> Iterator[_Attempt]:
        for change in target.changes():
            self._singles.append(attempt := _Attempt((change,), change.variant.cost))
            yield attempt

    def _second_edits(self, first: Change, cost: float) -> Iterator[_Attempt]:
        """Another edit of the same statement, or one of another."""
        for change in first.target.changes(Outline(first.variant.text)):
            if not change.variant.is_addition:
                yield _Attempt((change,), cost + max(change.variant.cost, 0))
        for (second,), second_cost, _ in list(self._singles):
            if second.target is not first.target and second.variant.is_edit:
                yield _Attempt((first, second), cost + max(second_cost, 0))

    def _ask(self, bench: Bench, seconds: float, method: str, *arguments: object) -> Any:
        """None if the child was too slow, or clingo failed."""
        with suppress(DebuggerError):
            return bench.call(min(seconds, self._deadline - time.monotonic() + _LEAST_SECONDS), method, *arguments)
        return None

    def _try(self, bench: Bench, attempt: _Attempt) -> None:
        changes, cost, limit = attempt
        own = [cure.cost for cure in self.cures if cure.is_repair and cure.changes[0].target is changes[0].target]
        if cost > min(own, default=math.inf) + _MARGIN_IN_A_STATEMENT:
            return
        seconds = self._trial_seconds * (_patience(changes) if limit == _CONFLICTS else _SLOWDOWN)
        outcome: Outcome | None = self._ask(bench, seconds, "judge", [change.splice for change in changes], limit)
        if outcome is None or not outcome.is_valid:
            return
        if not outcome.is_decided:
            if limit == _CONFLICTS:
                self._push(cost + _SECOND_TRY, attempt._replace(limit=_MORE_CONFLICTS))
        elif not outcome.distance:
            self._weigh(bench, attempt)
        elif (
            self._setting.combines
            and len(changes) == 1
            and changes[0].variant.cost == cost
            and changes[0].variant.is_edit
        ):
            progress, target = (
                max(1 - outcome.distance / (self._baseline(bench)[0].distance or 1), 0),
                changes[0].target,
            )
            self.progress[target] = max(progress, self.progress.get(target, 0))
            later = cost + _SECOND_EDIT + _NO_CLOSER * (not progress)
            self._push(later, self._second_edits(changes[0], later))

    def _baseline(self, bench: Bench) -> tuple[Outcome, Inspection | None]:
        if self._before is None:
            outcome = self._ask(bench, self._trial_seconds, "judge", [], _CONFLICTS) if self._setting.combines else None
            self._before = outcome or Outcome(len(self._setting.cases)), self._inspect(bench, 0, ())
        return self._before

    def _inspect(self, bench: Bench, case: int, changes: Sequence[Change]) -> Inspection | None:
        edited = {change.target: change.variant for change in changes}
        probes = []
        for target in self._targets:
            variant, text = edited.get(target), probed(target.outline, target, False)
            if variant:
                text = f"{text} " * variant.is_addition + probed(Outline(variant.text), target, True)
            if text != target.outline.text:
                probes.append(target.splice(text))
        numbers = [target.number for target in edited]
        seconds = 3 * self._trial_seconds * _patience(changes)
        found: Inspection | None = self._ask(bench, seconds, "inspect", case, probes, numbers, _CONFLICTS)
        return found

    def _weigh(self, bench: Bench, attempt: _Attempt) -> None:
        """Many edits cure by weakening the program. The intended one mostly leaves it as strict and as busy as any."""
        changes, cost, _ = attempt
        if not all(change.variant.text for change in changes):
            self.cures.append(Cure(cost + _FACT_LEFT_OUT, changes, False, None))
            return
        before, after = self._baseline(bench)[1], self._inspect(bench, 0, changes)
        if after is None:
            self.cures.append(Cure(cost + _SWITCHED_OFF, changes, False, None))
            return
        idle = _idle(changes, after)
        for case in range(1, len(self._setting.cases)):
            if idle and (other := self._inspect(bench, case, changes)):
                idle &= _idle(changes, other)
        cost += _SWITCHED_OFF if idle else _NEEDLESS * (len(changes) - len(after.needed))
        cost += _MANY_ANSWER_SETS * math.log(after.answer_sets or MOST_COUNTED, MOST_COUNTED)
        if before:
            killed = len(before.live - after.live) - len(after.live - before.live) + after.empty - before.empty
            cost += _RULE_KILLED * math.copysign(math.log2(1 + abs(killed)), killed)
            cost += _ATOMS_LOST * _share_lost(before.atoms, after.atoms) + _RULES_LOST * _share_lost(
                before.rules, after.rules
            )
        self.cures.append(Cure(cost, changes, not idle, after.answer_sets))


def _patience(changes: Sequence[Change]) -> float:
    """A likely edit gets more time, as the right one often brings back much of the grounding."""
    cost = max((change.variant.cost for change in changes), default=_LIKELY)
    return min(max(1 + 3 * (_LIKELY - cost), 1), _SLOWDOWN)


def _share_lost(before: int, after: int) -> float:
    return max(1 - after / max(before, 1), 0)


def _idle(changes: Sequence[Change], found: Inspection) -> set[int]:
    """The edited statements whose body cannot hold, or that make no difference although they have to."""
    return {
        one.target.number
        for one in changes
        if one.target.number not in (found.needed if _has_to_matter(one) else found.firing)
    }


def _has_to_matter(change: Change) -> bool:
    """A choice has to be made use of, and a demand that has become a ban has to rule something out."""
    edited = Outline(change.variant.text)
    is_ban = change.target.outline.is_demand and "not" not in edited.words
    return is_ban or any(braces.is_choice for braces in edited.braces)
