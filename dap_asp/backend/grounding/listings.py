"""Has the markers grounded, in a thread or in a helper process, and reads their rows meanwhile."""

import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from dap_asp.backend.control.evaluator import Evaluator
from dap_asp.backend.control.marker_writer import Job, MarkerText, MarkerWriter
from dap_asp.backend.grounding.settling import Settling
from dap_asp.backend.markers.assembly import is_initial, marker_batches
from dap_asp.backend.markers.calls import OrderedMarkers
from dap_asp.backend.markers.rules import Markers
from dap_asp.backend.markers.summaries import summary_of
from dap_asp.backend.markers.templates import Template
from dap_asp.backend.rows.aspif import Domain, Listing, listing_file
from dap_asp.backend.rows.dependencies import Dependencies
from dap_asp.backend.rows.facts import Facts
from dap_asp.backend.rows.symbols import Symbols
from dap_asp.engine.arrays import Ints
from dap_asp.language.program import Program
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import Role
from dap_asp.runtime.child import Child
from dap_asp.runtime.tasks import Task
from dap_asp.values.errors import DebuggerError


class Batch(NamedTuple):
    """The rows that one part of a listing brings, with what was found out before them."""

    markers: Markers
    rows: list[Ints]
    domains: list[Domain]  # for each call of the grounder
    externals: dict[int, str]  # with their declared values
    summarised: Mapping[int, Template]  # the rules that have the rows of their summary in place of their own


class Writing:
    """The grounding that writes a listing. It begins with the program's own atoms, before the markers are ready."""

    def __init__(self, job: Job, evaluator: Evaluator, helper: Child | None) -> None:
        self._job, self._evaluator, self._helper = job, evaluator, helper
        self.batches: SimpleQueue[list[list[MarkerText]]] = SimpleQueue()
        self._written = threading.Event(), threading.Event()  # the first atoms, and the first batch
        self.task = Task(self._write)
        self.task.discard()  # Whoever reads the listing gets its error.
        self.listing = Listing(Path(job.path), self.task, self._written)

    def _write(self) -> None:
        own, helper = MarkerWriter(self._evaluator.monitor, self._evaluator.scripts), self._helper
        call: Callable[..., None] = helper.call if helper else lambda name, *given: getattr(own, name)(*given)
        call("begin", self._job)
        self._written[0].set()
        first_call, *later_calls = self.batches.get()
        call("write", [first_call[:1]])
        self._written[1].set()
        call("write", [first_call[1:], *later_calls])
        call("finish")
        if helper:
            helper.end()


@contextmanager
def writing(
    source: Program, shown: Collection[Signature], evaluator: Evaluator, helper: Child | None
) -> Iterator[Writing]:
    units = [(unit.section, unit.defining_text) for unit in source.units]
    with listing_file() as path:
        writer = Writing(Job(source.settings(), units, sorted(shown), str(path)), evaluator, helper)
        try:
            yield writer
        finally:  # after an error, too, it has to end
            writer.batches.put([[]])


class Listings:
    def __init__(
        self, source: Program, templates: Sequence[Template], dependencies: Dependencies, facts: Facts, symbols: Symbols
    ) -> None:
        self._source, self._templates, self._dependencies, self._symbols = source, templates, dependencies, symbols
        self._has_externals = any(one.rule.role is Role.EXTERNAL for one in templates)
        self._settling = Settling(source, templates, dependencies, facts)

    def read(self, writer: Writing, shadowed: Mapping[str, Signature]) -> Iterator[Batch]:
        """Yields the rows that the empty state needs, and then the others. An ordered program has just one batch.

        `shadowed` has atoms beyond the real grounding, with their predicates. With any, no rule is summarised.
        """
        symbols, listing, dependencies = self._symbols, writer.listing, self._dependencies
        kind = OrderedMarkers if self._source.is_ordered else Markers
        markers = kind(self._templates, set(shadowed.values()), dependencies.recursion)
        domain, externals = listing.read_atoms(symbols, self._has_externals)
        results = {} if shadowed else self._settling.choose(domain, symbols)
        summarised = {rule: self._settling.candidates[rule] for rule in results}
        chosen = [index for index, layout in enumerate(markers.layouts) if layout.template.number not in summarised]
        known_rows: dict[int, Ints] = {}  # of the summaries whose results need no marker
        for rule, atoms in results.items():
            layout = markers.add(summary_of(summarised[rule]))
            chosen.append(len(markers.layouts) - 1)
            if atoms is not None:
                markers.texts[-1], known_rows[layout.marker.number] = "".join(map(str, layout.negated)), atoms[:, None]
        batches = marker_batches(self._source, markers, len(dependencies.derived), shadowed, chosen)
        writer.batches.put(batches)
        domains = [domain]

        def batch(is_first: bool) -> Batch:
            rows = listing.matrices(markers, symbols, is_one_step=is_first)
            for number in (one for one in known_rows if is_initial(markers.owners[one]) == is_first):
                rows[number] = known_rows[number]
            return Batch(markers, rows, domains, externals, summarised)

        if not self._source.is_ordered:
            yield batch(is_first=True)
        for _ in batches[1:]:
            listing.read_rows(markers, symbols, is_one_step=True)
            domain, declared = listing.read_atoms(symbols, self._has_externals)
            domains.append(domain)
            externals.update(declared)
        yield batch(is_first=False)


def texts_for(markers: Markers, rules: Collection[int]) -> list[str]:
    """The markers that list the instances of the rules."""
    templates = zip((layout.template for layout in markers.layouts), markers.texts, strict=True)
    return [text for one, text in templates if one.number in rules and not one.is_summary]


def rows_for(
    evaluator: Evaluator, symbols: Symbols, markers: Markers, texts: list[str], strict: bool = False
) -> list[Ints]:
    """Grounds texts with some of the markers, one after the other, apart from the program.

    `strict` refuses undefined terms.
    """

    def ground() -> None:
        grounding = evaluator.scratch()
        grounding.write_to(str(path))
        for text in texts:
            grounding.ground(f"#show.{text}")
            grounding.flush()
        grounding.seal(str(path))
        for message in grounding.messages if strict else ():
            if "undefined" in message:
                raise DebuggerError(f"`{message.strip().splitlines()[-1].strip()}` is undefined.")

    with listing_file() as path:
        listing = Listing(path, Task(ground))
        return evaluator.watchdog().run(partial(listing.matrices, markers, symbols))
