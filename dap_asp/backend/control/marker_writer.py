"""Grounds the markers into a file, in a thread or in a helper process. A helper does not import numpy."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.scripts import Scripts
from dap_asp.language.contents import Section
from dap_asp.language.program import Program
from dap_asp.language.syntax.signatures import Signature
from dap_asp.runtime.child import Child
from dap_asp.runtime.monitor import Monitor, SilentMonitor

_LARGE_BYTES = 20_000
_started_early: list[Child] = []


class Job(NamedTuple):
    settings: Program
    units: list[tuple[Section, str]]  # the statements that make atoms possible
    shown: list[Signature]  # the predicates whose atoms are written
    path: str


class MarkerText(NamedTuple):
    text: str
    values: tuple[str, ...] = ()  # of its parameters


class MarkerWriter:
    """Its methods are called in the order in which they stand here."""

    def __init__(self, monitor: Monitor, scripts: Scripts | None = None) -> None:
        self._monitor, self._scripts = monitor, scripts

    def begin(self, job: Job) -> None:
        """Writes the atoms of the first call of the grounder."""
        self._job = job
        self._grounding = grounding = Grounding(
            job.settings, self._scripts or Scripts(job.settings, self._monitor), ["--warn=none"]
        )
        grounding.write_to(job.path)
        grounding.add(Section(), "".join(["#show.", *(f"#show {name}." for name in job.shown)]))
        self._calls = grounding.replay(job.units, job.settings.groundings)
        self._next_call()

    def _next_call(self) -> None:
        next(self._calls, None)
        self._grounding.flush()

    def write(self, markers: list[list[MarkerText]]) -> None:
        """Grounds batches of markers: first for the call of the grounder at hand, and then for each further one."""
        # All are added first, because clingo checks every statement again when it grounds after an addition.
        different = dict.fromkeys((text, len(values)) for batches in markers for text, values in batches)
        parts = {one: self._grounding.new_part(*one) for one in different}
        for call, batches in enumerate(markers):
            if call:
                self._next_call()
            for text, values in batches:
                self._grounding.ground_part(parts[text, len(values)], values)
                self._grounding.flush()

    def finish(self) -> None:
        self._grounding.seal(self._job.path)


def start_helper() -> Child:
    if _started_early:
        return _started_early.pop()
    return Child(f"{__name__}:MarkerWriter", "clingo crashed while grounding: its helper process", SilentMonitor())


@contextmanager
def early_helper(paths: Iterable[Path]) -> Iterator[None]:
    """If the files are large, the next grounding's helper imports while they are read."""
    if sum(os.path.getsize(path) for path in paths if os.path.isfile(path)) > _LARGE_BYTES:
        _started_early.append(start_helper())
    try:
        yield
    finally:
        if _started_early:
            _started_early.pop().end()
