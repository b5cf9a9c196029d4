"""Has the markers grounded, in a thread or in a helper process, and reads their rows meanwhile."""

import threading
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import Ints, chunks, distinct, join, mask_of
from dap_asp.errors import DebuggerError
from dap_asp.grounding.evaluator import Evaluator
from dap_asp.grounding.lister import Job, Lister
from dap_asp.isolation.child import Child
from dap_asp.isolation.tasks import Task
from dap_asp.isolation.watchdog import release_freed_memory
from dap_asp.markers import summaries
from dap_asp.markers.assembly import marker_batches
from dap_asp.markers.rules import Markers
from dap_asp.markers.templates import Template
from dap_asp.rows.dependencies import Dependencies
from dap_asp.rows.facts import Facts, predicates_of
from dap_asp.rows.listing import Domain, Listing, listing_file
from dap_asp.rows.symbols import Symbols
from dap_asp.source.program import Program
from dap_asp.source.syntax import Role


class Listed(NamedTuple):
    markers: Markers
    rows: list[Ints]
    domains: list[Domain]  # for each call of the grounder
    externals: dict[int, str]  # with their declared values
    summarised: frozenset[int]  # the rules that have the rows of their summary in place of their own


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
def writing(source: Program, shown: Collection[str], evaluator: Evaluator, helper: Child | None) -> Iterator[Writing]:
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
        self._source, self._dependencies, self._facts, self._symbols = source, dependencies, facts, symbols
        self._has_externals = any(one.rule.role is Role.EXTERNAL for one in templates)
        can_summarise = not (source.is_ordered or source.theory_atoms or source.scripts)
        self._candidates = {
            one.number: one for one in summaries.candidates(templates if can_summarise else (), dependencies.recursion)
        }
        definers = Counter([*facts.predicate_names, *(one for each in dependencies.derives.values() for one in each)])
        self._templates: list[Template] = []
        for template in templates:
            self._templates.append(template)
            if template.number in self._candidates:
                is_sole = all(definers[one] == 1 for one in dependencies.derives[template.number])
                self._templates.append(summaries.summary_of(template, is_sole))

    def read(self, writer: Writing, shadowed: Mapping[str, str]) -> Listed:
        """`shadowed` has atoms beyond the real grounding, with their predicates. With any, no rule is summarised."""
        symbols, listing, dependencies = self._symbols, writer.listing, self._dependencies
        markers = Markers(self._templates, set(shadowed.values()), dependencies.recursion)
        batches = marker_batches(self._source, markers, len(dependencies.derived), shadowed, self._candidates)
        writer.batches.put(batches)
        domains, externals, summarised = list[Domain](), dict[int, str](), frozenset[int]()
        for _ in batches:
            if domains:
                listing.read_rows(markers, symbols, is_one_step=True)
            domain, declared = listing.read_atoms(symbols, self._has_externals)
            domains.append(domain)
            externals.update(declared)
            if len(domains) == 1:
                summarised = frozenset() if shadowed else self._worth_summarising(domain)
                writer.last_markers.put(texts_for(markers, self._candidates, summarised))
        rows = listing.matrices(markers, symbols)
        release_freed_memory()
        return Listed(markers, rows, domains, externals, summarised)

    def _worth_summarising(self, domain: Domain) -> frozenset[int]:
        if not self._candidates:
            return frozenset()
        atoms = distinct(join([domain.possible, self._facts.atoms]))
        predicates, names = predicates_of(map(self._symbols.lines, chunks(atoms)))
        is_fact = mask_of(join([domain.facts, self._facts.atoms]), len(self._symbols))[atoms]
        sizes = dict(zip(names, np.bincount(predicates).tolist(), strict=True))
        unsettled = {names[one] for one in distinct(predicates[~is_fact]).tolist()}
        return frozenset(rule for rule, one in self._candidates.items() if summaries.is_worth_it(one, sizes, unsettled))


def texts_for(markers: Markers, rules: Collection[int], summarised: Collection[int] = ()) -> str:
    """For each of the rules, its own markers or that of its summary."""
    templates = zip((layout.template for layout in markers.layouts), markers.texts, strict=True)
    return "".join(
        text for one, text in templates if one.number in rules and one.is_summary == (one.number in summarised)
    )


def rows_for(evaluator: Evaluator, symbols: Symbols, markers: Markers, text: str, strict: bool = False) -> list[Ints]:
    """Grounds a text with some of the markers, apart from the program. `strict` refuses undefined terms."""

    def ground() -> None:
        grounding = evaluator.scratch()
        grounding.write_to(str(path))
        grounding.ground(f"#show.{text}")
        grounding.seal(str(path))
        for message in grounding.messages if strict else ():
            if "undefined" in message:
                raise DebuggerError(f"`{message.strip().splitlines()[-1].strip()}` is undefined.")

    with listing_file() as path:
        listing = Listing(path, Task(ground))
        return evaluator.watchdog().run(partial(listing.matrices, markers, symbols))
