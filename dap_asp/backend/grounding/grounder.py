"""Grounds a program twice: as it is, for clingo's solver, and with markers, for the table of instances."""

import os
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import replace
from functools import cached_property, partial, reduce

import numpy as np

from dap_asp.backend.control import marker_writer
from dap_asp.backend.control.evaluator import Evaluator, grounding_limits
from dap_asp.backend.control.externals import ExternalValues
from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.theory_errors import check_theory_atoms
from dap_asp.backend.grounding.calls import Calls
from dap_asp.backend.grounding.late_atoms import LateAtoms, separate
from dap_asp.backend.grounding.listings import Batch, Listings, Writing, rows_for, texts_for, writing
from dap_asp.backend.markers.assembly import in_batches
from dap_asp.backend.markers.templates import Template, program_templates
from dap_asp.backend.profiling.growth import slow_rule
from dap_asp.backend.profiling.profiles import Profiling
from dap_asp.backend.rows import printed
from dap_asp.backend.rows.aspif import Domain
from dap_asp.backend.rows.dependencies import Dependencies, Mentions
from dap_asp.backend.rows.facts import Facts, facts_of
from dap_asp.backend.rows.instances import Instances
from dap_asp.backend.rows.symbols import Symbols
from dap_asp.engine.arrays import EMPTY, ints, join, where
from dap_asp.language.families import stand_in_for
from dap_asp.language.log import Ground, Solve
from dap_asp.language.program import Program
from dap_asp.language.syntax.encoded_names import is_respelt, readable
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import NOT_NOT, Aggregate, Function, Role
from dap_asp.language.theory import PROXY
from dap_asp.runtime.child import Child
from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.tasks import Task
from dap_asp.runtime.watchdog import LimitPassed, Watchdog, release_freed_memory
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError, Runaway
from dap_asp.values.options import Options
from dap_asp.values.results import Profile

_MOST_WARNINGS = 50
_HELPER_SECONDS = 0.05  # a grounding that is done by then is not worth starting a process for
_SHORT_SECONDS = 0.4
_LONG_SECONDS = 5  # then it is worth a further process to find the rule
_LEAST_COUNTING_SECONDS = 1.5
_MANY_RULES = 300
_OVERFLOW = "a #sum here can overflow clingo's 32-bit integers, and then its value is wrong. Scale the weights down."


class Grounder:
    def __init__(self, source: Program, options: Options, monitor: Monitor) -> None:
        self.evaluator = evaluator = Evaluator(source, options, monitor)
        self.source, self._options = source, options
        if not source.is_ordered and not source.call:  # then the values are as the user typed them
            ((parts, units),) = source.groundings
            parts = [(name, tuple(map(evaluator.value_of, values))) for name, values in parts]
            log = [Ground(parts, units) if isinstance(action, Ground) else action for action in source.log]
            self.source = replace(source, log=log)
        self.late_atoms = LateAtoms(EMPTY, {})
        self.summarised: Mapping[int, Template] = {}  # at first
        self._helper: Child | None = None
        self._runaway: Runaway | None = None  # of the listing in the background
        self.warnings = list(source.warnings)
        self.seconds = 0.0  # that clingo took for the user's program
        self.symbols = Symbols()
        self.calls = Calls(source.dialect, self.symbols)
        self._original: Grounding | None = None
        self._is_grounded = threading.Event()
        self.assigned = {evaluator.atom(text): value for text, value in options.external_values.items()}
        self._externals: dict[str, str | None] = {}  # with their values, unless these are as declared
        rules = [*(one.rule for one in source.statements.values()), *(one.rule for one in source.families)]
        self._has_externals = any(rule.role is Role.EXTERNAL for rule in rules)

    @cached_property
    def facts(self) -> Facts:
        return facts_of(self.source, self.symbols)

    @cached_property
    def _mentions(self) -> Mentions:
        return Mentions(self.templates, self.source.rule_count)

    @cached_property
    def dependencies(self) -> Dependencies:
        return Dependencies(self._mentions, self.facts, self.source.rule_count)

    @cached_property
    def defined(self) -> set[Signature]:
        """The predicates that some rule or fact has in its head."""
        return self.dependencies.derived.union(self.facts.predicate_names)

    @cached_property
    def _listings(self) -> Listings:
        return Listings(self.source, self.templates, self.dependencies, self.facts, self.symbols)

    @cached_property
    def has_calls(self) -> bool:
        return any(
            isinstance(part, Aggregate) and part.function is Function.CALL
            for template in self.templates
            for part in template.rule.body
        )

    @cached_property
    def is_beyond_clingo(self) -> bool:
        """Whether the answer sets may differ from those that clingo finds for the program's text."""
        if not self.source.dialect.is_translated and not self.source.is_flp:
            return False
        recursive = (one for one in self.templates if one.number in self.dependencies.recursion)
        parts = (part for template in recursive for part in template.rule.body)
        return self.has_calls or (
            self.source.is_flp and any(isinstance(part, Aggregate) or part.sign == NOT_NOT for part in parts)
        )

    def begin(self, options: Sequence[str], start_solver: Callable[[Grounding], None]) -> None:
        """Grounds the user's program in another thread, which then calls `start_solver`."""

        def original() -> None:
            try:
                self._original = self._ground_original(options)
            finally:
                self._is_grounded.set()
            start_solver(self._original)

        self._grounding = Task(original)

    def await_original(self, watchdog: Watchdog | None = None) -> None:
        with nullcontext(watchdog) if watchdog else self._watching() as watching:
            watching.wait(self._is_grounded)
        if self._original is None:
            self._grounding.result()

    def first_instances(self) -> Instances:
        """After `begin`, returns those that the empty state needs. The others are listed in the background."""
        with ExitStack() as stack:
            self._helper = helper = marker_writer.start_helper() if self._wants_helper() else None
            if helper:
                stack.callback(helper.end)
                writer = stack.enter_context(self._writing(helper))
            with self._watching() as watchdog:
                watchdog.helper = helper
                if not helper:
                    self.await_original(watchdog)
                    writer = stack.enter_context(self._writing(None))
                batches = self._listings.read(writer, {})
                first = Task(lambda: next(batches))
                others = Task(lambda: list(batches) if first.result() else [])
                others.discard()  # It fails only with the first, or else in the task that waits for it.
                self.await_original(watchdog)
                watchdog.wait(first.done)
                if not helper:  # Work in this process cannot be stopped, so it must not go on unwatched.
                    watchdog.wait(others.done)
            instances = self._appended(None, first.result())
            self._rest = Task(partial(self._finish, instances, others, watchdog.silent(), stack.pop_all()))
        self._rest.discard()  # Its error is for whoever needs all instances.
        return instances

    def _finish(self, instances: Instances, others: Task[list[Batch]], guard: Watchdog, stack: ExitStack) -> Instances:
        with stack:
            guard.wait_for_helper(others.done, "")
        instances = reduce(self._appended, others.result(), instances)
        release_freed_memory()
        return instances

    def all_instances(self) -> Instances:
        """Waits for the listing that `ground` has begun."""
        if self._runaway:
            raise self._runaway
        try:
            with self._watching() as watchdog:
                self.evaluator.monitor.wait(self._rest.done.wait, watchdog.message)
                return self._rest.result()
        except Runaway as error:
            self._runaway = error
            raise

    def close(self) -> None:
        """Ends that listing."""
        if self._helper:
            self._helper.end()
            self._rest.done.wait()

    @property
    def is_listing(self) -> bool:
        return self._helper is not None and not self._rest.done.is_set()

    def _writing(self, helper: Child | None) -> AbstractContextManager[Writing]:
        shown = self.defined if self.source.is_ordered else self._mentions.derived
        return writing(self.source, shown, self.evaluator, helper)

    def _wants_helper(self) -> bool:
        """Two groundings in one process fight over clingo's table of symbols, and take up to ten times as long."""
        if self.source.scripts or self.has_calls or self.source.dialect.has_plugins or self._is_grounded.is_set():
            return False
        return self.source.rule_count > _MANY_RULES or not self._is_grounded.wait(_HELPER_SECONDS)

    def ground_only_original(self, options: Sequence[str]) -> Grounding:
        self.begin(options, lambda _: None)
        self.await_original()
        assert self._original
        return self._original

    @cached_property
    def templates(self) -> list[Template]:
        return program_templates(self.source)

    def with_extras(self, instances: Instances, extras: Sequence[str]) -> Instances:
        """Appends the instances that fire on these atoms from beyond the real grounding."""
        stand_ins = [stand_in_for(atom) for atom in extras] if self.source.families else []
        shadowed = {self.evaluator.scripts.writable(atom): predicate_of(atom) for atom in (*extras, *stand_ins)}
        with self._watching() as watchdog, self._writing(None) as writer:
            batches = watchdog.run(lambda: list(self._listings.read(writer, shadowed)))
        rows = [np.concatenate(matrices) for matrices in zip(*(batch.rows for batch in batches), strict=True)]
        self._prepare(batch := batches[0]._replace(rows=rows))
        return self._connected(instances.appended(instances.unknown_rows(batch.rows)))

    def with_rules(self, instances: Instances, rules: Collection[int], facts: str) -> Instances:
        """Appends the instances of summarised rules. `facts` are those that their bodies read."""
        with self._watching():
            texts = [facts, *in_batches(texts_for(self._markers, rules))]
            rows = rows_for(self.evaluator, self.symbols, self._markers, texts)
        return self._connected(instances.appended(rows, rules))

    def _ground_original(self, options: Sequence[str]) -> Grounding:
        grounding = Grounding(self.source, self.evaluator.scripts, options)
        observer = ExternalValues() if self._has_externals and self.source.call else None
        if observer:
            grounding.control.register_observer(observer)
        start = time.monotonic()
        grounding.ground_program()
        self.seconds = time.monotonic() - start
        if grounding.theory:
            check_theory_atoms(grounding, self.source, self.evaluator.scripts)
        problems = filter(None, map(self.source.problem, grounding.lasting_messages()))
        self.warnings.extend(list({problem.place: problem for problem in problems}.values())[:_MOST_WARNINGS])
        if observer:
            self._externals = {**observer.by_name(grounding.control)}
            self._externals.update({atom: self.assigned[atom] for atom in self.assigned if atom in self._externals})
        elif self._has_externals:
            atoms = (str(atom.symbol) for atom in grounding.control.symbolic_atoms if atom.is_external)
            values = {**grounding.assigned, **self.assigned}
            self._externals = {atom: values.get(atom) for atom in atoms if grounding.assigned.get(atom) != "released"}
        for atom, value in self.assigned.items():
            if atom not in self._externals:
                raise DebuggerError(
                    f"{named('externals')} names {atom}, which is not an #external atom of the program."
                )
            grounding.assign(atom, value)
        return grounding

    def profile(self) -> Profile:
        profiling = Profiling(self.source, self.templates, self.dependencies, self._options.cwd)
        return profiling.profile(grounding_limits(self._options), self.evaluator.monitor)

    def _slow_rule(self, seconds: float) -> int | None:
        cwd, path = os.path.abspath(self._options.cwd), self.evaluator.monitor.caller_path
        return slow_rule(self.source, self.templates, self.dependencies.recursion, cwd, seconds, path)

    @contextmanager
    def _watching(self) -> Iterator[Watchdog]:
        """A limit that is passed inside is blamed on the rule that keeps growing."""
        watchdog, slow = self.evaluator.watchdog(), list[Task[int | None]]()

        def progress() -> str:
            if watchdog.elapsed > _SHORT_SECONDS:
                _ = self.dependencies  # Later there may be no memory left for them.
            if not slow and watchdog.elapsed > _LONG_SECONDS and not self.source.scripts:
                slow.append(Task(partial(self._slow_rule, _LEAST_COUNTING_SECONDS)))
            if slow and slow[0].done.is_set() and (rule := slow[0].result()) is not None:
                return f"Grounding: {self.source.place(rule)} is slow, {self.source.brief(rule)}"
            return "Grounding"

        watchdog.message = progress
        try:
            yield watchdog
        except LimitPassed as error:
            seconds = 0 if error.is_memory else min(watchdog.elapsed, _LONG_SECONDS)
            if (rule := self._slow_rule(max(seconds, _LEAST_COUNTING_SECONDS))) is None:
                raise Runaway(f"{error} Raise the limit, or see `dap-asp profile`.") from None
            message = f"grounding was stopped {error.when}, and this rule keeps growing. Bound it, or raise the limit."
            raise Runaway(str(self.source.problem_at(rule, message))) from None

    def _appended(self, instances: Instances | None, batch: Batch) -> Instances:
        domain = self._prepare(batch)
        if instances is None:
            self._markers, self.summarised = batch.markers, batch.summarised
            instances = Instances(batch.markers, self.symbols, domain, self.facts, self.dependencies.ranks)
        return self._connected(instances.appended(batch.rows))

    def _prepare(self, batch: Batch) -> Domain:
        """Changes the rows for late atoms and for the values of external atoms, and returns the possible atoms."""
        possible, facts = (join(list(atoms)) for atoms in zip(*batch.domains, strict=True))
        if self.source.is_ordered:
            self.late_atoms, placeholders = separate(
                batch.markers, batch.rows, self.symbols, batch.domains, self.facts.atoms, self._redefinitions
            )
            possible = join([possible, placeholders])
        self._thin_out_externals(batch)
        return Domain(possible, facts)

    def _connected(self, instances: Instances) -> Instances:
        instances.table.is_flp = self.source.is_flp
        self.connect(instances)
        for atom in self.source.theory_atoms:
            for proxy in where(instances.atoms_of([atom.predicate])).tolist():
                if (text := self.symbols[proxy]).startswith(PROXY):
                    values = printed.arguments(text.encode())[0].texts()[1:]
                    self.symbols.alias(proxy, atom.with_values(dict(zip(atom.arguments, values, strict=True))))
        overflows = [self.source.problem_at(rule, _OVERFLOW, "warning") for rule in instances.overflowing]
        self.warnings += [problem for problem in dict.fromkeys(overflows) if problem not in self.warnings]
        return instances

    def connect(self, instances: Instances) -> None:
        """Gives a dialect's calls their oracle, and its predicates and lists their own spelling."""
        instances.elements.aggregates.oracle = self.calls.decide
        if self.source.dialect.is_translated:
            for symbol, text in enumerate(self.symbols.raw_texts(np.arange(len(self.symbols)))):
                if is_respelt(text):
                    self.symbols.alias(symbol, readable(text))

    def _thin_out_externals(self, listed: Batch) -> None:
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

    def _redefinitions(self, atoms: Collection[int]) -> dict[int, int]:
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
