"""Grounds a program twice: as it is, for clingo's solver, and with markers, for the table of instances."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import EMPTY, Ints, ints, join, where
from dap_asp.errors import DebuggerError, Runaway
from dap_asp.grounding import lister
from dap_asp.grounding.births import Births, separate
from dap_asp.grounding.calls import Calls
from dap_asp.grounding.controls import Grounding
from dap_asp.grounding.evaluator import Evaluator
from dap_asp.grounding.growth import growing_rule
from dap_asp.isolation.child import Child
from dap_asp.isolation.tasks import Task
from dap_asp.isolation.watchdog import LimitPassed, Watchdog, release_freed_memory
from dap_asp.markers.assembly import listing_text
from dap_asp.markers.rules import Markers
from dap_asp.markers.templates import program_templates
from dap_asp.monitor import Monitor
from dap_asp.options import Options
from dap_asp.rows import printed
from dap_asp.rows.dependencies import Dependencies
from dap_asp.rows.facts import Facts, facts_of
from dap_asp.rows.instances import Instances
from dap_asp.rows.listing import Domain, Listing, listing_file
from dap_asp.rows.symbols import Symbols
from dap_asp.source.families import stand_in
from dap_asp.source.ground_terms import predicate_of
from dap_asp.source.log import Ground, Solve
from dap_asp.source.program import Program
from dap_asp.source.spelling import is_respelt, readable
from dap_asp.source.syntax import NOT_NOT, Aggregate, Function, Role
from dap_asp.source.theory import PROXY

_MOST_WARNINGS = 50
_HELPER_SECONDS = 0.05  # a grounding that is done by then is not worth starting a process for
_OVERFLOW = "a #sum here can overflow clingo's 32-bit integers, and then its value is wrong. Scale the weights down."


class _Listed(NamedTuple):
    markers: Markers
    rows: list[Ints]
    domains: list[Domain]  # for each call of the grounder
    externals: dict[int, str]  # with their declared values


class Grounder:
    def __init__(self, source: Program, options: Options, monitor: Monitor) -> None:
        self.evaluator = evaluator = Evaluator(source, options, monitor)
        self.source = source
        if not source.is_ordered and not source.call:  # then the values are as the user typed them
            ((parts, units),) = source.groundings
            parts = [(name, tuple(map(evaluator.value_of, values))) for name, values in parts]
            self.source = replace(source, log=[Ground(parts, units)])
        self.births = Births(EMPTY, {})
        self.warnings = list(source.warnings)
        self.seconds = 0.0  # that clingo took for the user's program
        self.symbols = Symbols()
        self.calls = Calls(source.dialect, self.symbols) if source.dialect else None
        self.templates = program_templates(self.source)
        self.assigned = {evaluator.atom(text): value for text, value in options.external_values.items()}
        self._externals: dict[str, str | None] = {}  # with their values, unless these are as declared
        self._has_externals = any(one.rule.role is Role.EXTERNAL for one in self.templates)

    @cached_property
    def facts(self) -> Facts:
        return facts_of(self.source, self.symbols)

    @cached_property
    def dependencies(self) -> Dependencies:
        return Dependencies(self.templates, self.facts, self.source.rule_count)

    @cached_property
    def has_calls(self) -> bool:
        return self.calls is not None and any(
            isinstance(part, Aggregate) and part.function is Function.CALL
            for template in self.templates
            for part in template.rule.body
        )

    @cached_property
    def is_beyond_clingo(self) -> bool:
        """Whether the answer sets may differ from those that clingo finds for the program's text."""
        recursive = (one for one in self.templates if one.number in self.dependencies.recursion)
        parts = (part for template in recursive for part in template.rule.body)
        return self.has_calls or (
            self.source.is_flp and any(isinstance(part, Aggregate) or part.sign == NOT_NOT for part in parts)
        )

    def ground(self, options: Sequence[str], start_solver: Callable[[Grounding], None]) -> Instances:
        """`start_solver` gets the original program, in another thread, while the table is still being built."""
        grounded: list[Grounding] = []
        ready = threading.Event()

        def original() -> None:
            try:
                grounded.append(self._ground_original(options))
            finally:
                ready.set()
            start_solver(grounded[0])

        def await_original() -> None:
            watchdog.wait(ready)
            if not grounded:
                solver.result()

        solver = Task(original)
        with self._watching() as watchdog:
            runs_code = (
                self.source.scripts or self.has_calls or (self.source.dialect and self.source.dialect.has_plugins)
            )
            # Two groundings in one process fight over clingo's table of symbols, and take up to ten times as long.
            with_helper = not runs_code and not ready.wait(_HELPER_SECONDS - watchdog.elapsed)
            if not with_helper:
                await_original()
            with self._listing((), watchdog, with_helper) as listed:
                await_original()
                watchdog.wait(listed.done)
        return self._instances(listed.result())

    def ground_only_original(self, options: Sequence[str]) -> Grounding:
        with self._watching() as watchdog:
            return watchdog.run(lambda: self._ground_original(options))

    def ground_with(self, extras: Sequence[str]) -> Instances:
        """The table again, with the instances that fire on these atoms from beyond the real grounding."""
        with self._watching() as watchdog, self._listing(extras, watchdog, with_helper=False) as listed:
            watchdog.wait(listed.done)
        return self._instances(listed.result())

    def _ground_original(self, options: Sequence[str]) -> Grounding:
        grounding = Grounding(self.source, self.evaluator.scripts, options)
        start = time.monotonic()
        grounding.ground_program()
        self.seconds = time.monotonic() - start
        problems = filter(None, map(self.source.problem, grounding.lasting_messages()))
        self.warnings += list({problem.place: problem for problem in problems}.values())[:_MOST_WARNINGS]
        if self._has_externals:
            atoms = (str(atom.symbol) for atom in grounding.control.symbolic_atoms if atom.is_external)
            values = {**grounding.assigned, **self.assigned}
            self._externals = {atom: values.get(atom) for atom in atoms if grounding.assigned.get(atom) != "released"}
        for atom, value in self.assigned.items():
            if atom not in self._externals:
                raise DebuggerError(f"`externals` names {atom}, which is not an #external atom of the program.")
            grounding.assign(atom, value)
        return grounding

    @contextmanager
    def _watching(self) -> Iterator[Watchdog]:
        """A limit that is passed inside is blamed on the rule that keeps growing."""
        watchdog = self.evaluator.watchdog()
        dependencies = self.dependencies  # later there may be no memory left for them
        try:
            yield watchdog
        except LimitPassed as error:
            seconds = 1.5 if "memory" in error.when else min(max(watchdog.elapsed, 1.5), 5)
            rule = growing_rule(self.source, self.templates, dependencies, self.evaluator.scripts, seconds)
            if rule is None:
                raise Runaway(f"{error} Raise the limit, or use a smaller input.") from None
            message = f"grounding was stopped {error.when}, and this rule keeps growing. Bound it, or raise the limit."
            raise Runaway(str(self.source.problem_at(rule, message))) from None

    @contextmanager
    def _listing(self, extras: Sequence[str], watchdog: Watchdog, with_helper: bool) -> Iterator[Task[_Listed]]:
        def read() -> _Listed:
            domains, externals = list[Domain](), dict[int, str]()
            for _ in text.batches:
                if domains:
                    listing.read_rows(markers, self.symbols, is_one_step=True)
                domain, declared = listing.read_atoms(self.symbols, self._has_externals)
                domains.append(domain)
                externals.update(declared)
            rows = listing.matrices(markers, self.symbols)
            release_freed_memory()
            return _Listed(markers, rows, domains, externals)

        def write_in(helper: Child) -> None:
            helper.call("run", job)
            helper.end()

        source, stand_ins = self.source, [stand_in(atom) for atom in extras if "(" not in atom]
        shadowed = {self.evaluator.scripts.writable(atom): predicate_of(atom) for atom in (*extras, *stand_ins)}
        markers = Markers(self.templates, set(shadowed.values()), self.dependencies.recursion)
        shown = self.dependencies.derived.union(self.facts.predicate_names if source.is_ordered else ())
        text = listing_text(source, markers, shown, shadowed)
        with listing_file() as path, ExitStack() as stack:
            job = lister.Job(source.settings(), *text, str(path))
            if with_helper:
                watchdog.helper = helper = lister.start_helper()
                stack.callback(helper.end)
                writer = Task(lambda: write_in(helper))
            else:
                writer = Task(lambda: job.run(self.evaluator.scripts))
            listing = Listing(path, writer)
            yield Task(read)

    def _instances(self, listed: _Listed) -> Instances:
        names, rows = self.symbols, listed.rows
        possible, facts = (join(list(atoms)) for atoms in zip(*listed.domains, strict=True))
        if self.source.is_ordered:
            self.births, twins = separate(listed.markers, rows, names, listed.domains, self.facts.atoms, self._rebirths)
            possible = join([possible, twins])
        self._thin_out_externals(listed)
        instances = Instances(listed.markers, rows, names, Domain(possible, facts), self.facts, self.dependencies.ranks)
        instances.table.is_flp = self.source.is_flp
        self.connect(instances)
        for atom in self.source.theory_atoms:
            for proxy in where(instances.atoms_of([atom.predicate])).tolist():
                if (text := names[proxy]).startswith(PROXY):
                    values = printed.arguments(text.encode())[0].texts()[1:]
                    names.alias(proxy, atom.with_values(dict(zip(atom.arguments, values, strict=True))))
        overflows = [self.source.problem_at(rule, _OVERFLOW, "warning") for rule in instances.overflowing]
        self.warnings += [problem for problem in overflows if problem not in self.warnings]
        return instances

    def connect(self, instances: Instances) -> None:
        """Gives a dialect's calls their oracle, and its predicates and lists their own spelling."""
        if self.calls:
            instances.elements.aggregates.oracle = self.calls.decide
            for symbol, text in enumerate(self.symbols.raw_texts(np.arange(len(self.symbols)))):
                if is_respelt(text):
                    self.symbols.alias(symbol, readable(text))

    def _thin_out_externals(self, listed: _Listed) -> None:
        """Each has a marker for being true and one for being free, and keeps the row for the value that it has."""
        atoms = ints(listed.externals)
        by_value: defaultdict[str, list[int]] = defaultdict(list)
        for atom, name in zip(atoms.tolist(), self.symbols.raw_texts(atoms), strict=True):
            if name in self._externals:
                by_value[self._externals[name] or listed.externals[atom]].append(atom)
        for layout in listed.markers.layouts:
            if wanted := layout.template.external_value:
                matrix = listed.rows[layout.marker.number]
                listed.rows[layout.marker.number] = matrix[np.isin(matrix[:, layout.terms[0]], by_value[wanted])]

    def _rebirths(self, atoms: Collection[int]) -> dict[int, int]:
        """For those that clingo has forgotten and then met again: the call in which it last did."""
        if not any(isinstance(action, Solve) for action in self.source.log):
            return {}
        scripts = self.evaluator.scripts
        grounding, absent = Grounding(self.source, scripts, ["--warn=none"]), dict.fromkeys(atoms, 0)
        symbols = dict(zip(atoms, map(scripts.symbol, self.symbols.raw_texts(ints(atoms))), strict=True))

        def look(call: int) -> None:
            absent.update(
                {atom: call for atom, symbol in symbols.items() if symbol not in grounding.control.symbolic_atoms}
            )

        self.evaluator.watchdog().run(lambda: grounding.ground_program(before_call=look))
        return {atom: call for atom, call in absent.items() if symbols[atom] in grounding.control.symbolic_atoms}
