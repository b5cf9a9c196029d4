"""Grounds a program twice: as it is, for clingo's solver, and with markers, for the table of instances."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import clingo
import numpy as np

from dap_asp.engine.arrays import Ints
from dap_asp.errors import DebuggerError, Runaway
from dap_asp.grounding import lister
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
from dap_asp.options import TRUTH_VALUES, Options
from dap_asp.rows.dependencies import Dependencies
from dap_asp.rows.facts import Facts, facts_of
from dap_asp.rows.instances import Instances
from dap_asp.rows.listing import Domain, Listing, listing_file
from dap_asp.rows.symbols import Symbols
from dap_asp.rows.terms import predicate_of
from dap_asp.source.families import stand_in
from dap_asp.source.program import Program
from dap_asp.source.syntax import Role

_MOST_WARNINGS = 50
_HELPER_SECONDS = 0.05  # a grounding that is done by then is not worth starting a process for
_OVERFLOW = "a #sum here can overflow clingo's 32-bit integers, and then its value is wrong. Scale the weights down."


class _Listed(NamedTuple):
    markers: Markers
    rows: list[Ints]
    domain: Domain
    externals: dict[int, str]  # with their declared values


class Grounder:
    def __init__(self, source: Program, options: Options, monitor: Monitor) -> None:
        self.evaluator = evaluator = Evaluator(source, options, monitor)
        parts = [(name, tuple(map(evaluator.value_of, values))) for name, values in source.parts]
        self.source = replace(source, parts=parts)
        self.warnings = list(source.warnings)
        self.seconds = 0.0  # that clingo took for the user's program
        self.symbols = Symbols()
        self.templates = program_templates(self.source)
        self.assigned = {evaluator.atom(text): value for text, value in options.external_values.items()}
        self._externals: set[str] = set()
        self._has_externals = any(one.rule.role is Role.EXTERNAL for one in self.templates)

    @cached_property
    def facts(self) -> Facts:
        return facts_of(self.source, self.symbols)

    @cached_property
    def dependencies(self) -> Dependencies:
        return Dependencies(self.templates, self.facts, self.source.rule_count)

    def ground(self, options: Sequence[str], start_solver: Callable[[clingo.Control], None]) -> Instances:
        """`start_solver` gets the original program, in another thread, while the table is still being built."""
        grounded: list[Grounding] = []
        ready = threading.Event()

        def original() -> None:
            try:
                grounded.append(self._ground_original(options))
            finally:
                ready.set()
            start_solver(grounded[0].control)

        def await_original() -> None:
            watchdog.wait(ready)
            if not grounded:
                solver.result()

        solver = Task(original)
        with self._watching() as watchdog:
            # Two groundings in one process fight over clingo's table of symbols, and take up to ten times as long.
            with_helper = not self.source.scripts and not ready.wait(_HELPER_SECONDS - watchdog.elapsed)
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
        problems = filter(None, map(self.source.problem, dict.fromkeys(grounding.messages)))
        self.warnings += list({problem.place: problem for problem in problems}.values())[:_MOST_WARNINGS]
        control = grounding.control
        if self._has_externals:
            self._externals = {str(atom.symbol) for atom in control.symbolic_atoms if atom.is_external}
        for atom, value in self.assigned.items():
            if atom not in self._externals:
                raise DebuggerError(f"`externals` names {atom}, which is not an #external atom of the program.")
            control.assign_external(self.evaluator.scripts.symbol(atom), TRUTH_VALUES[value])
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
            domain, externals = listing.read_atoms(self.symbols, self._has_externals)
            rows = listing.read_rows(markers, self.symbols)
            release_freed_memory()
            return _Listed(markers, rows, domain, externals)

        def write_in(helper: Child) -> None:
            helper.call("run", job)
            helper.end()

        source, stand_ins = self.source, [stand_in(atom) for atom in extras if "(" not in atom]
        shadowed = {self.evaluator.scripts.writable(atom): predicate_of(atom) for atom in (*extras, *stand_ins)}
        markers = Markers(self.templates, set(shadowed.values()), self.dependencies.recursion)
        text = listing_text(source, markers, self.dependencies.derived, shadowed)
        with listing_file() as path, ExitStack() as stack:
            job = lister.Job(Program(consts=source.consts, parts=source.parts), *text, str(path))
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
        values = {atom: self.assigned.get(names[atom], value) for atom, value in listed.externals.items()}
        for layout in listed.markers.layouts:
            if wanted := layout.template.external_value:
                atoms = [atom for atom, value in values.items() if value == wanted and names[atom] in self._externals]
                matrix = rows[layout.marker.number]
                rows[layout.marker.number] = matrix[np.isin(matrix[:, layout.terms[0]], atoms)]
        instances = Instances(listed.markers, rows, self.symbols, listed.domain, self.facts, self.dependencies.ranks)
        overflows = [self.source.problem_at(rule, _OVERFLOW, "warning") for rule in instances.overflowing]
        self.warnings += [problem for problem in overflows if problem not in self.warnings]
        return instances
