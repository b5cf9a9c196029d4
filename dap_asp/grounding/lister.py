"""Grounds the markers into a file, in a thread or in a helper process. A helper does not import numpy."""

from typing import NamedTuple

from dap_asp.grounding.children import serve_parent
from dap_asp.grounding.controls import Grounding
from dap_asp.grounding.scripts import Scripts
from dap_asp.monitor import Monitor
from dap_asp.source.program import Program, Section


class Job(NamedTuple):
    """Each batch of markers is a step of its own, so that its rows can be read while the next is grounded."""

    settings: Program  # only the constants and parts
    units: list[tuple[Section, str]]
    batches: list[str]
    path: str

    def run(self, scripts: Scripts) -> None:
        grounding = Grounding(self.settings, scripts, ["--warn=none"])
        grounding.write_to(self.path)
        grounding.ground_units(self.units)
        grounding.flush()
        for batch in self.batches:
            grounding.ground(batch)
            grounding.flush()


def main() -> None:
    serve_parent(lambda job: job.run(Scripts([], Monitor())))
