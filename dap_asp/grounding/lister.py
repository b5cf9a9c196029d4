"""Grounds the markers into a file, in a thread or in a helper process. A helper does not import numpy."""

from typing import NamedTuple

from dap_asp.grounding.controls import Grounding
from dap_asp.grounding.scripts import Scripts
from dap_asp.isolation.child import Child
from dap_asp.monitor import Category, Monitor
from dap_asp.source.program import Program, Section


class Job(NamedTuple):
    settings: Program
    units: list[tuple[Section, str]]
    shows: str
    batches: list[list[str]]
    path: str

    def run(self, scripts: Scripts) -> None:
        grounding = Grounding(self.settings, scripts, ["--warn=none"])
        grounding.write_to(self.path)
        grounding.add(Section(), self.shows)
        calls = grounding.replay(self.units, self.settings.groundings)
        for batches in self.batches:
            next(calls, None)
            grounding.flush()
            for batch in batches:
                grounding.ground(batch)
                grounding.flush()
        grounding.seal(self.path)


class Lister:
    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def run(self, job: Job) -> None:
        job.run(Scripts(job.settings, self._monitor))


class Unheard(Monitor):
    def output(self, text: str, category: Category = "console") -> None:
        """The worker has said it already."""

    def printed(self, text: str, is_error: bool) -> None:
        """What a helper writes matters only if it dies, and is told then."""


def start_helper() -> Child:
    return Child(f"{__name__}:Lister", "clingo crashed while grounding: its helper process", Unheard())
