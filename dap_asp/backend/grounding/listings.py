"""Has the markers grounded, in a thread or in a helper process, and reads their rows meanwhile."""

import threading
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

from dap_asp.backend.control.evaluator import Evaluator
from dap_asp.backend.control.marker_writer import Job, Lister
from dap_asp.backend.grounding.settling import Settling
from dap_asp.backend.markers.assembly import marker_batches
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
from dap_asp.runtime.watchdog import release_freed_memory
from dap_asp.values.errors import DebuggerError


class Listed(NamedTuple):
    markers: Markers
    rows: list[Ints]
    domains: list[Domain]  # for each call of the grounder
    externals: dict[int, str]  # with their declared values
    summarised: Mapping[int, Template]  # the rules that have the rows of their summary in place of their own


class Writing:
    """The grounding that writes a listing. It begins with the program's own atoms, before the markers are ready."""

    def __init__(self, job: Job, evaluator: Evaluator, helper: Child | None) -> None:
        self._job, self._evaluator, self._helper = job, evaluator, helper
        self.batches: SimpleQueue[list[list[str]]] = SimpleQueue()
        self.last_markers: SimpleQueue[str] = SimpleQueue()
        self._has_first_atoms = threading.Event()
        self.listing = Listing(Path(job.path), Task(self._write), self._has_first_atoms)

    def _write(self) -> None:
        own, helper = Lister(self._evaluator.monitor, self._evaluator.scripts), self._helper
        call: Callable[..., None] = helper.call if helper else lambda name, *given: getattr(own, name)(*given)
        call("begin", self._job)
        self._has_first_atoms.set()
        call("go_on", self.batches.get())
        call("finish", self.last_markers.get())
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
            writer.batches.put([])
            writer.last_markers.put("")


class Listings:
    def __init__(
        self, source: Program, templates: Sequence[Template], dependencies: Dependencies, facts: Facts, symbols: Symbols
    ) -> None:
        self._source, self._templates, self._dependencies, self._symbols = source, templates, dependencies, symbols
        self._has_externals = any(one.rule.role is Role.EXTERNAL for one in templates)
        self._settling = Settling(source, templates, dependencies, facts)

    def read(self, writer: Writing, shadowed: Mapping[str, Signature]) -> Listed:
        """`shadowed` has atoms beyond the real grounding, with their predicates. With any, no rule is summarised."""
        symbols, listing, dependencies = self._symbols, writer.listing, self._dependencies
        markers = Markers(self._templates, set(shadowed.values()), dependencies.recursion)
        candidates = self._settling.candidates
        batches = marker_batches(self._source, markers, len(dependencies.derived), shadowed, candidates)
        writer.batches.put(batches)
        domains, externals = list[Domain](), dict[int, str]()
        chosen: dict[int, Ints | None] = {}
        known_rows: dict[int, Ints] = {}
        for _ in batches:
            if domains:
                listing.read_rows(markers, symbols, is_one_step=True)
            domain, declared = listing.read_atoms(symbols, self._has_externals)
            domains.append(domain)
            externals.update(declared)
            if len(domains) == 1:
                chosen = {} if shadowed else self._settling.choose(domain, symbols)
                known_rows = self._summarise(writer, markers, chosen)
        rows = [known_rows.get(number, matrix) for number, matrix in enumerate(listing.matrices(markers, symbols))]
        release_freed_memory()
        return Listed(markers, rows, domains, externals, {rule: candidates[rule] for rule in chosen})

    def _summarise(self, writer: Writing, markers: Markers, chosen: Mapping[int, Ints | None]) -> dict[int, Ints]:
        """Sends the markers that were held back, or those of their summaries. Returns the rows that need none."""
        candidates, known_rows = self._settling.candidates, {}
        texts = texts_for(markers, candidates.keys() - chosen.keys())
        for rule, results in chosen.items():
            layout = markers.add(summary_of(candidates[rule]))
            texts += map(str, layout.negated)
            if results is None:
                texts.append(str(layout.marker))
            else:
                known_rows[layout.marker.number] = results[:, None]
        writer.last_markers.put("".join(texts))
        return known_rows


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
