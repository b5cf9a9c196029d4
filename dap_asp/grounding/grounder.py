"""Grounds a program twice: as it is, for clingo's solver, and with markers, for the table of instances."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from functools import cached_property
from typing import TYPE_CHECKING

import clingo
import numpy as np

from dap_asp.engine.arrays import Ints
from dap_asp.errors import DebuggerError, Runaway
from dap_asp.grounding import lister
from dap_asp.grounding.children import Child
from dap_asp.grounding.controls import Grounding
from dap_asp.grounding.dependencies import Dependencies
from dap_asp.grounding.facts import Facts, facts_of
from dap_asp.grounding.growth import growing_rule
from dap_asp.grounding.instances import Instances
from dap_asp.grounding.listing import Domain, Listing, listing_file
from dap_asp.grounding.markers import SHADOW, Markers, most_general
from dap_asp.grounding.scripts import Scripts
from dap_asp.grounding.symbols import Symbols
from dap_asp.grounding.templates import Template, family_templates, templates_of
from dap_asp.grounding.terms import predicate_of
from dap_asp.grounding.watchdog import LimitPassed, Limits, Task, Watchdog, release_freed_memory
from dap_asp.monitor import Monitor
from dap_asp.source.families import stand_in, with_stand_ins
from dap_asp.source.fragments import parse_literal, parse_term
from dap_asp.source.program import Program, Section
from dap_asp.source.syntax import Role, Rule, Term

if TYPE_CHECKING:
    from dap_asp.grounding.trial import Trials

_MOST_WARNINGS = 50
_MOST_BATCHES = 10
_MANY_PREDICATES = 1000  # clingo goes through all of them again for each batch
_HELPER_SECONDS = 0.05  # a grounding that is done by then is not worth starting a process for
_TRUTH_VALUES = {"true": True, "false": False, "free": None}
_Listed = tuple[Markers, list[Ints], Domain, dict[int, str]]


class Grounder:
    def __init__(
        self,
        source: Program,
        externals: Mapping[str, str],
        limits: Limits,
        monitor: Monitor,
        trials: Trials | None = None,
    ) -> None:
        self.source, self.limits, self.monitor, self.trials = source, limits, monitor, trials
        self.symbols = Symbols()
        self.scripts = Scripts(source.scripts, monitor)
        if source.scripts:
            try:
                self.watchdog().run(self.scripts.load)
            except LimitPassed as error:
                raise Runaway(f"{source.scripts[0].place}: error: the script was stopped {error.when}.") from None
        source.parts = [(name, tuple(map(self._one_value, values))) for name, values in source.parts]
        self._assigned = {self.atom(text): value for text, value in externals.items()}
        self._externals: set[str] = set()
        statements = {**source.statements, **dict(enumerate(source.directives, source.rule_count))}
        self.templates = [
            one for number, each in statements.items() for one in self._templates(number, each.rule, each.section)
        ]
        for directive, family in enumerate(source.families, source.rule_count + len(source.directives)):
            self.templates += family_templates(family.members[0] if family.members else directive, family)
        self._has_externals = any(one.rule.role is Role.EXTERNAL for one in self.templates)

    def watchdog(self) -> Watchdog:
        return Watchdog(self.limits, self.monitor, self.trials.clock if self.trials else time.monotonic)

    def scratch(self) -> Grounding:
        """An empty program with the user's constants and functions."""
        grounding = Grounding(self.source, self.scripts)
        grounding.define_constants()
        grounding.trial = self.trials.scratch if self.trials else None
        return grounding

    def evaluate(self, term: Term) -> list[str]:
        return self.watchdog().run(lambda: self.scratch().values_of(term))

    def values_of(self, term: Term) -> list[str]:
        """At least one."""
        if not (values := self.evaluate(term)):
            raise DebuggerError(f"`{term}` is undefined: it has no value.")
        return values

    def atom(self, text: str) -> str:
        """One ground atom that a user typed, as clingo prints it."""
        literal = parse_literal(text)
        if literal.sign:
            raise DebuggerError(f"`{text}` is not an atom: leave out `not`.")
        return self._one_value(str(literal.term)) if literal.term.arguments else literal.term.name

    def _one_value(self, text: str) -> str:
        value, *others = self.values_of(parse_term(text))
        if others:
            raise DebuggerError(f"`{text}` has several values, and one is needed here.")
        return value

    def templates_of_rule(self, rule: int) -> list[Template]:
        """As it is written, also for a member of a family."""
        source = self.source
        return (
            [] if source.is_plain_fact(rule) else [*self._templates(rule, source.written(rule), source.section(rule))]
        )

    def _templates(self, number: int, rule: Rule, section: Section) -> Iterator[Template]:
        name, names = section
        rows = [values for part, values in self.source.parts if part == name and len(values) == len(names)]
        return templates_of(number, rule, dict(zip(names, zip(*rows, strict=True), strict=True)))

    def _ground_original(self, options: Sequence[str] = ()) -> Grounding:
        grounding = Grounding(self.source, self.scripts, options)
        grounding.ground_program()
        problems = filter(None, map(self.source.problem, dict.fromkeys(grounding.messages)))
        self.source.warnings += list({problem.place: problem for problem in problems}.values())[:_MOST_WARNINGS]
        control = grounding.control
        if self._has_externals:
            self._externals = {str(atom.symbol) for atom in control.symbolic_atoms if atom.is_external}
        for atom, value in self._assigned.items():
            if atom not in self._externals:
                raise DebuggerError(f"`externals` names {atom}, which is not an #external atom of the program.")
            control.assign_external(clingo.parse_term(atom), _TRUTH_VALUES[value])
        return grounding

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

        watchdog, solver = self.watchdog(), Task(original)
        with self._blaming_growth(watchdog):
            # Two groundings in one process fight over clingo's table of symbols, and take up to ten times as long.
            with_helper = not self.source.scripts and not ready.wait(_HELPER_SECONDS - watchdog.elapsed)
            if not with_helper:
                await_original()
            with self._listing((), watchdog, with_helper) as listed:
                await_original()
                watchdog.wait(listed.done)
        return self._instances(*listed.result())

    def ground_only_original(self) -> Grounding:
        with self._blaming_growth(watchdog := self.watchdog()):
            return watchdog.run(self._ground_original)

    def ground_only_markers(self, extras: Sequence[str]) -> None:
        _, job = self._markers(extras, os.devnull)
        with self._blaming_growth(watchdog := self.watchdog()):
            watchdog.run(lambda: job.run(self.scripts))

    def ground_with(self, extras: Sequence[str]) -> Instances:
        """The table again, with the instances that fire on these atoms from beyond the real grounding."""
        if self.trials:
            self.trials.markers(extras)
        watchdog = self.watchdog()
        with self._blaming_growth(watchdog), self._listing(extras, watchdog, with_helper=False) as listed:
            watchdog.wait(listed.done)
        return self._instances(*listed.result())

    @cached_property
    def facts(self) -> Facts:
        return facts_of(self.source, self.symbols)

    @cached_property
    def dependencies(self) -> Dependencies:
        return Dependencies(self.templates, self.facts, self.source.rule_count)

    @contextmanager
    def _blaming_growth(self, watchdog: Watchdog) -> Iterator[None]:
        dependencies = self.dependencies  # later there may be no memory left for them
        try:
            yield
        except LimitPassed as error:
            seconds = 1.5 if "memory" in error.when else min(max(watchdog.elapsed, 1.5), 5)
            rule = growing_rule(self.source, self.templates, dependencies, self.scripts, seconds)
            if rule is None:
                raise Runaway(f"{error} Raise the limit, or use a smaller input.") from None
            message = f"grounding was stopped {error.when}, and this rule keeps growing. Bound it, or raise the limit."
            problem = self.source.file_of(rule).problem(self.source.starts[rule], self.source.ends[rule], message)
            raise Runaway(str(problem)) from None

    @contextmanager
    def _listing(self, extras: Sequence[str], watchdog: Watchdog, with_helper: bool) -> Iterator[Task[_Listed]]:
        def read() -> _Listed:
            domain, externals = listing.read_atoms(self.symbols, self._has_externals)
            rows = listing.read_rows(markers, self.symbols)
            release_freed_memory()
            return markers, rows, domain, externals

        def write_in(helper: Child) -> None:
            helper.do(job)
            helper.end()

        with listing_file() as path, ExitStack() as stack:
            markers, job = self._markers(extras, str(path))
            if with_helper:
                stack.callback((helper := Child(lister.__name__)).end)
                watchdog.helper, writer = helper.pid, Task(lambda: write_in(helper))
            else:
                writer = Task(lambda: job.run(self.scripts))
            listing = Listing(path, writer)
            yield Task(read)

    def _markers(self, extras: Sequence[str], path: str) -> tuple[Markers, lister.Job]:
        source = self.source
        extras = [*extras, *(stand_in(atom) for atom in extras if "(" not in atom)]
        predicates = set(map(predicate_of, extras))
        markers = Markers(self.templates, predicates, self.dependencies.recursion)
        shows = "".join(["#show.", *(f"#show {name}." for name in sorted(self.dependencies.derived))])
        units = [*((unit.section, unit.defining_text) for unit in source.units), (Section(), shows)]
        general = map(most_general, sorted(predicates))
        shadows = [*(f"{SHADOW}({atom}) : {atom}" for atom in general), *(f"{SHADOW}({atom})" for atom in extras)]
        given = [
            "".join(f"{stand_in(atom)} :- {atom}." for atom in with_stand_ins(source.families)),
            *(f"#external {shadow}." for shadow in shadows),
            *(family.as_facts() for family in source.families),
        ]
        # The largest rules tend to come last in a program. Their rows are read while the others are grounded.
        texts = [*given, *reversed(markers.texts)]
        count = _MOST_BATCHES if len(self.dependencies.derived) < _MANY_PREDICATES else 1
        size = len(texts) // count + 1
        batches = ["".join(texts[start : start + size]) for start in range(0, len(texts), size)]
        return markers, lister.Job(Program(consts=source.consts, parts=source.parts), units, batches, path)

    def _instances(self, markers: Markers, rows: list[Ints], domain: Domain, declared: dict[int, str]) -> Instances:
        names = self.symbols
        values = {atom: self._assigned.get(names[atom], value) for atom, value in declared.items()}
        for layout in markers.layouts:
            if wanted := layout.template.external_value:
                atoms = [atom for atom, value in values.items() if value == wanted and names[atom] in self._externals]
                matrix = rows[layout.marker.number]
                rows[layout.marker.number] = matrix[np.isin(matrix[:, layout.terms[0]], atoms)]
        return Instances(markers, rows, self.symbols, domain, self.facts, self.dependencies.ranks)
