"""Grounds a program twice: as it is, for clingo's solver, and with markers, for the table of instances."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from dap_asp.backend.control import marker_writer
from dap_asp.backend.control.evaluator import Evaluator, grounding_limits
from dap_asp.backend.control.externals import ExternalValues
from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.theory_errors import check_theory_atoms
from dap_asp.backend.grounding.calls import Calls
from dap_asp.backend.grounding.late_atoms import Births, separate
from dap_asp.backend.grounding.listings import Listed, Listings, Writing, rows_for, texts_for, writing
from dap_asp.backend.markers.assembly import in_batches
from dap_asp.backend.markers.templates import Template, program_templates
from dap_asp.backend.profiling.growth import growing_rule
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
from dap_asp.runtime.watchdog import LimitPassed, Watchdog
from dap_asp.values.errors import DebuggerError, Runaway
from dap_asp.values.options import Options
from dap_asp.values.results import Profile

_MOST_WARNINGS = 50
_HELPER_SECONDS = 0.05  # a grounding that is done by then is not worth starting a process for
_LONG_SECONDS = 5  # then it is worth a further process to find the rule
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
        self.births = Births(EMPTY, {})
        self.warnings = list(source.warnings)
        self.seconds = 0.0  # that clingo took for the user's program
        self.symbols = Symbols()
        self.calls = Calls(source.dialect, self.symbols)
        self.templates = program_templates(self.source)
        self.assigned = {evaluator.atom(text): value for text, value in options.external_values.items()}
        self._externals: dict[str, str | None] = {}  # with their values, unless these are as declared
        self._has_externals = any(one.rule.role is Role.EXTERNAL for one in self.templates)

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
        with ExitStack() as stack:
            helper, writer = marker_writer.start_helper() if self._wants_helper(ready) else None, None
            if helper:
                stack.callback(helper.end)
                writer = stack.enter_context(self._writing(helper))
            watchdog = stack.enter_context(self._watching())
            watchdog.helper = helper
            if not writer:
                await_original()
                writer = stack.enter_context(self._writing(None))
            listed = Task(partial(self._listings.read, writer, {}))
            await_original()
            watchdog.wait(listed.done)
        return self._instances(listed.result())

    def _writing(self, helper: Child | None) -> AbstractContextManager[Writing]:
        shown = self.defined if self.source.is_ordered else self._mentions.derived
        return writing(self.source, shown, self.evaluator, helper)

    def _wants_helper(self, is_grounded: threading.Event) -> bool:
        """Two groundings in one process fight over clingo's table of symbols, and take up to ten times as long."""
        if self.source.scripts or self.has_calls or self.source.dialect.has_plugins:
            return False
        return self.source.rule_count > _MANY_RULES or not is_grounded.wait(_HELPER_SECONDS)

    def ground_only_original(self, options: Sequence[str]) -> Grounding:
        with self._watching() as watchdog:
            return watchdog.run(lambda: self._ground_original(options))

    def ground_with(self, extras: Sequence[str]) -> Instances:
        """The table again, with the instances that fire on these atoms from beyond the real grounding."""
        stand_ins = [stand_in_for(atom) for atom in extras] if self.source.families else []
        shadowed = {self.evaluator.scripts.writable(atom): predicate_of(atom) for atom in (*extras, *stand_ins)}
        with self._watching() as watchdog, self._writing(None) as writer:
            listed = watchdog.run(partial(self._listings.read, writer, shadowed))
        return self._instances(listed)

    def list_in_full(self, rules: Collection[int], facts: str) -> Instances:
        """The table again, with the instances of summarised rules. `facts` are those that their bodies read."""
        listed = self._listed
        with self._watching():
            texts = [facts, *in_batches(texts_for(listed.markers, rules))]
            found = rows_for(self.evaluator, self.symbols, listed.markers, texts)
        owners = zip(listed.markers.owners, found, listed.rows, strict=True)
        rows = [new if owner.number in rules else old for owner, new, old in owners]
        summarised = {rule: template for rule, template in listed.summarised.items() if rule not in rules}
        return self._instances(listed._replace(rows=rows, summarised=summarised))

    @property
    def summarised(self) -> Mapping[int, Template]:
        """In the table that was made last."""
        return self._listed.summarised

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
        self.warnings += list({problem.place: problem for problem in problems}.values())[:_MOST_WARNINGS]
        if observer:
            self._externals = {**observer.by_name(grounding.control)}
            self._externals.update({atom: self.assigned[atom] for atom in self.assigned if atom in self._externals})
        elif self._has_externals:
            atoms = (str(atom.symbol) for atom in grounding.control.symbolic_atoms if atom.is_external)
            values = {**grounding.assigned, **self.assigned}
            self._externals = {atom: values.get(atom) for atom in atoms if grounding.assigned.get(atom) != "released"}
        for atom, value in self.assigned.items():
            if atom not in self._externals:
                raise DebuggerError(f"`externals` names {atom}, which is not an #external atom of the program.")
            grounding.assign(atom, value)
        return grounding

    def profile(self) -> Profile:
        return self._profiling().profile(grounding_limits(self._options), self.evaluator.monitor)

    def _profiling(self) -> Profiling:
        return Profiling(self.source, self.templates, self.dependencies, self._options.cwd)

    @contextmanager
    def _watching(self) -> Iterator[Watchdog]:
        """A limit that is passed inside is blamed on the rule that keeps growing."""
        watchdog = self.evaluator.watchdog()
        dependencies = self.dependencies  # later there may be no memory left for them
        ended, slow = threading.Event(), list[Task[int | None]]()

        def progress() -> str:
            if not slow and watchdog.elapsed > _LONG_SECONDS and not self.source.scripts:
                limits = grounding_limits(self._options)
                slow.append(Task(lambda: self._profiling().slow_rule(limits, lambda: not ended.is_set())))
                slow[0].discard()  # It only adds a name to the progress message.
            with suppress(DebuggerError):
                if slow and slow[0].done.is_set() and (rule := slow[0].result()) is not None:
                    return f"Grounding: {self.source.place(rule)} is slow, {self.source.brief(rule)}"
            return "Grounding"

        watchdog.message = progress
        try:
            yield watchdog
        except LimitPassed as error:
            seconds = 1.5 if "memory" in error.when else min(max(watchdog.elapsed, 1.5), 5)
            rule = growing_rule(self.source, self.templates, dependencies, self.evaluator.scripts, seconds)
            if rule is None:
                raise Runaway(f"{error} Raise the limit, or see `dap-asp profile`.") from None
            message = f"grounding was stopped {error.when}, and this rule keeps growing. Bound it, or raise the limit."
            raise Runaway(str(self.source.problem_at(rule, message))) from None
        finally:
            ended.set()

    def _instances(self, listed: Listed) -> Instances:
        self._listed, names, rows = listed, self.symbols, listed.rows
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
        instances.elements.aggregates.oracle = self.calls.decide
        if self.source.dialect.is_translated:
            for symbol, text in enumerate(self.symbols.raw_texts(np.arange(len(self.symbols)))):
                if is_respelt(text):
                    self.symbols.alias(symbol, readable(text))

    def _thin_out_externals(self, listed: Listed) -> None:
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
