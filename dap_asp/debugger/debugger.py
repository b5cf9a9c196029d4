"""The public Python API. docs/api.md names what is public; the rest serves the two fronts."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from contextlib import closing
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from dap_asp.debugger import questions, views
from dap_asp.debugger.announcements import shown_symbols
from dap_asp.debugger.breakpoints import Breakpoints
from dap_asp.debugger.computation import MOST_UNFOUNDED_SETS, Computation, Extended, Moved
from dap_asp.debugger.evaluation import evaluate
from dap_asp.debugger.expectations import Expected, expectation_of, read_expected
from dap_asp.debugger.jumping import filtered
from dap_asp.debugger.options import Options, PathLike
from dap_asp.debugger.replaying import replay
from dap_asp.debugger.saving import Saved, read_saved, to_saved, write_saved
from dap_asp.debugger.stepper import Stepper
from dap_asp.debugger.stops import Stop
from dap_asp.engine.arrays import Ints, ints
from dap_asp.engine.steps import Status
from dap_asp.engine.tree import Node
from dap_asp.errors import DebuggerError
from dap_asp.explain.entries import Entry
from dap_asp.grounding.program import GroundProgram
from dap_asp.grounding.watchdog import Task
from dap_asp.monitor import Monitor
from dap_asp.source.files import Place
from dap_asp.source.fragments import parse_body
from dap_asp.source.program import Program
from dap_asp.source.syntax import Part

if TYPE_CHECKING:
    from dap_asp.debugger.console import Console
    from dap_asp.grounding.trial import Trials


class Inputs(NamedTuple):
    """All that was read from files."""

    source: Program
    expected: Expected


class Recovery(NamedTuple):
    """What it takes to rebuild a debugger whose process has died."""

    inputs: Inputs
    journal: list[Moved | Extended]
    node: int


class Debugger:
    """Loads and grounds a program, and stands in the empty state. The options are the launch arguments."""

    def __init__(self, program: PathLike | Sequence[PathLike], **options: Any) -> None:
        files = [program] if isinstance(program, str | os.PathLike) else list(program)
        self._start(Options(files, **options), Monitor(), is_disposable=False)
        self.enter()

    @classmethod
    def for_front(cls, options: Options, monitor: Monitor, recovery: Recovery | None = None) -> Debugger:
        """The caller has to end its process after a `Runaway`, and to call `enter` or `stepper.run` first."""
        debugger = cls.__new__(cls)
        debugger._start(options, monitor, is_disposable=True, recovery=recovery)
        return debugger

    def _start(self, options: Options, monitor: Monitor, is_disposable: bool, recovery: Recovery | None = None) -> None:
        self.options, self.monitor, self.breakpoints = options, monitor, Breakpoints()
        self._is_disposable = is_disposable
        saved = read_saved(options.path(options.resume)) if options.resume and not recovery else None
        self._open(recovery.inputs if recovery else self._read(), saved, try_first=not is_disposable, recovery=recovery)

    def _read(self) -> Inputs:
        options = self.options
        path = options.path(options.expect_file) if options.expect_file else None
        reading = Task(lambda: Inputs(options.load(), read_expected(list(options.expect), path)))
        self.monitor.wait(reading.done.wait, "Reading")
        return reading.result()

    def _open(self, inputs: Inputs, saved: Saved | None, try_first: bool, recovery: Recovery | None = None) -> None:
        options, monitor = self.options, self.monitor
        trials = self._try_grounding(inputs.source) if try_first else None
        computation = Computation(inputs.source, options, inputs.expected, monitor, trials)
        node = computation.tree.root
        try:
            for warning in () if recovery else inputs.source.warnings:
                monitor.output(str(warning), "warning")
            if saved:
                node, report, is_whole = replay(computation, saved)
                monitor.output(report, "console" if is_whole else "warning")
            if recovery:
                for entry in recovery.journal:
                    computation.repeat(entry)
                node = computation.tree.nodes[recovery.node]
        except BaseException:
            computation.close()
            raise
        self.inputs, self.stepper = inputs, Stepper(computation, self.breakpoints)
        self.stepper.move_to(node)
        self._changed_files: set[str] = set()

    def _try_grounding(self, source: Program) -> Trials | None:
        """A process that cannot be replaced also tries the markers, and keeps the trials for all later groundings."""
        from dap_asp.grounding.trial import Trials

        with closing(Trials(source, self.options.external_values, self.options.limits, self.monitor)) as trials:
            trials.original()
            if self._is_disposable:
                return None
            trials.markers(())
            return trials

    def enter(self, reason: str = "entry") -> Stop:
        return self.stepper.arrive(self.stepper.node, Stop(reason))

    def close(self) -> None:
        """End the work in the background."""
        self.computation.close()

    def __enter__(self) -> Debugger:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def computation(self) -> Computation:
        return self.stepper.computation

    @property
    def program(self) -> GroundProgram:
        return self.stepper.program

    # Looking

    def state(self, page: slice = slice(None)) -> views.State:
        """`page` applies to each list of atoms."""
        stepper, computation, node = self.stepper, self.computation, self.stepper.node
        true, false = (
            self.program.symbols.texts(views.atoms_valued(computation, node, one)[page]) for one in (True, False)
        )
        sets = computation.unfounded_sets(node)
        return views.State(
            node.id,
            stepper.status.value,
            stepper.outlook.failed,
            stepper.state.applied_total,
            true,
            false,
            [self.program.sorted_names(atoms) for atoms in sets[:MOST_UNFOUNDED_SETS]],
            len(sets) > MOST_UNFOUNDED_SETS,
            self.program.cost(stepper.state.true),
        )

    def rules(self, page: slice = slice(None)) -> list[views.Rule]:
        source, counts = self.program.source, self.computation.listed_counts(self.stepper.node)
        places = ((rule, source.place(rule)) for rule in range(source.rule_count)[page])
        return [
            views.Rule(rule, place.path, place.line, source.text(rule), int(counts[rule])) for rule, place in places
        ]

    def instances(self, rule: int, filter: str = "", page: slice = slice(None)) -> list[views.Instance]:
        """The active instances that are not applied yet, and those that can be applied by assuming an atom."""
        return views.instances(self.computation, self.stepper.node, self.listed(rule, filter)[page])

    def listed(self, rule: int, filter: str) -> Ints:
        node = self.stepper.node
        return filtered(self.computation, node, self.computation.listed(node, self.rule(rule)), restriction(filter))

    def proposal(self) -> views.Step | None:
        """The step that `next` would take."""
        if (proposal := self.stepper.proposal) is None:
            return None
        (instance,) = views.instances(self.computation, self.stepper.node, ints([proposal.instance]))
        return views.Step(instance, *map(self.program.sorted_names, proposal.delta[1:]))

    def shown(self) -> list[str]:
        """The atoms and terms that `#show` selects in the current state."""
        return shown_symbols(self.program, self.stepper.state.true)[0]

    def evaluate(self, expression: str) -> str:
        return evaluate(self.program, self.stepper.state, expression, {}, bind_atoms=False).text

    def description(self) -> str:
        """The status, with what else is worth a glance."""
        stepper = self.stepper
        outlook, words = self.computation.advisor.known(stepper.node), [stepper.status.value]
        if stepper.stop.violated is not None:
            words.append("instance violated")
        if outlook and outlook.off_course and stepper.status is not Status.SUCCEEDED:
            words.append("failed" if outlook.failed else "expectation cannot be met")
        if stepper.proposal and not stepper.proposal.guide and not (outlook and outlook.guide):
            words.append("unguided")
        if cost := self.program.cost(stepper.state.true):
            words.append(f"cost {' '.join(map(str, cost))}")
        return ", ".join(words)

    def headline(self) -> str:
        """What the arrow is about."""
        stepper = self.stepper
        if (instance := stepper.arrow) is None:
            return "an answer set" if stepper.status is Status.SUCCEEDED else "nothing to apply"
        is_next = stepper.proposal and stepper.proposal.instance == instance
        return f"{'next' if is_next else 'violated'}: {self.program.instance(instance)}"

    def place(self) -> Place:
        """Where the editor's arrow is. At the end it stays on the rule that was applied last."""
        stepper, source = self.stepper, self.program.source
        if (instance := stepper.arrow) is None and len(stepper.node.delta.instances):
            instance = int(stepper.node.delta.instances.max())
        return source.files[0].place(0, 0) if instance is None else self.program.place_of(instance)

    # Moving

    def next(self) -> Stop:
        """Apply the proposed instance."""
        return self.stepper.next()

    def step(self, instance: int, true: Iterable[str] = (), false: Iterable[str] = ()) -> Stop:
        """Apply an instance. Atoms that are not named are completed as the proposal would."""
        return self.stepper.take(self.stepper.prepare(self.instance(instance), self.values(true, false)))

    def jump(self, rules: Iterable[int], filter: str = "", instances: Iterable[int] = ()) -> Stop:
        """The paper's jump, through the instances of the rules and any further ones, if they match the filter."""
        serials = [int(self.program.serials[self.instance(serial)]) for serial in instances]
        return self.stepper.jump(list(map(self.rule, rules)), restriction(filter), serials)

    def run(self) -> Stop:
        """Continue to the next breakpoint or violation, or to the end."""
        return self.stepper.run() or self.stepper.stop

    def back(self) -> Stop:
        return self.stepper.back()

    def goto(self, node: int) -> Stop:
        return self.stepper.goto(self.node(node))

    def restart(self, options: Options | None = None) -> Stop:
        """Read the files again, and replay the tree as far as it still fits."""
        old, saved, old_options = self.computation, self._saved(), self.options
        try:
            self.options = options or self.options
            self._open(self._read(), saved if saved["moves"] else None, try_first=True)
        except BaseException:
            self.options = old_options
            raise
        old.close()
        self.breakpoints.follow(self.program)
        return self.enter("restart")

    def resume(self, path: PathLike) -> Stop:
        """Add the moves of a saved computation to the tree, and go to where it stood."""
        try:
            node, report, is_whole = replay(self.computation, read_saved(self.options.path(path)))
        finally:
            self.stepper.refresh()
        self.monitor.output(report, "console" if is_whole else "warning")
        return self.stepper.goto(node)

    def expect(self, literals: Iterable[str] = (), file: PathLike | None = None) -> Stop:
        """Replace the expectation that the guide must satisfy."""
        expected = read_expected(list(literals), self.options.path(file) if file else None)
        self.computation.solver.expect(expectation_of(expected, self.program))
        self.inputs = self.inputs._replace(expected=expected)
        self.options = self.options.expecting(expected.literals, file)
        self.computation.advisor.forget()
        self.stepper.announcer.forget()
        return self.stepper.goto(self.stepper.node)

    # Asking

    def why(self, atom: str) -> Entry:
        return questions.why(self.computation, self.stepper.node, atom)

    def whynot(self, subject: str | int, filter: str = "") -> Entry:
        """For an atom, or for a rule by its id."""
        if isinstance(subject, str):
            return questions.why_not(self.computation, self.stepper.node, subject)
        return questions.why_not_rule(self.computation, self.stepper.node, self.rule(subject), restriction(filter))

    def conflict(self) -> Entry:
        return questions.conflict(self.computation, self.stepper.node)

    def save(self, path: PathLike) -> None:
        write_saved(self.options.path(path), self._saved())

    def _saved(self) -> Saved:
        return to_saved(self.program, self.computation.tree, self.stepper.node)

    def command(self, line: str) -> str:
        """Carry out a console command, and return what it prints."""
        return self.console.execute(line).text

    @cached_property
    def console(self) -> Console:
        from dap_asp.debugger.console import Console

        return Console(self)

    def report_edits(self) -> None:
        """Say once for each file that it has changed since it was read."""
        for file in self.program.source.files:
            if file.path not in self._changed_files and file.has_changed():
                self._changed_files.add(file.path)
                text = f"{file.name} has changed, but the debugger still has the old text. Restart to read it again."
                self.monitor.output(text, "warning")

    # From users' numbers and texts

    def rule(self, rule: int) -> int:
        if not 0 <= rule < self.program.source.rule_count:
            raise DebuggerError(f"There is no rule with the id {rule}.")
        return rule

    def instance(self, serial: int) -> int:
        if not 0 <= serial < len(self.program.table):
            raise DebuggerError(f"There is no instance with the id {serial}.")
        return int(self.program.by_serial[serial])

    def node(self, number: int) -> Node:
        if not 0 <= number < len(self.computation.tree.nodes):
            raise DebuggerError(f"There is no node {number} in the tree of states.")
        return self.computation.tree.nodes[number]

    def values(self, true: Iterable[str], false: Iterable[str]) -> dict[str, bool]:
        values = dict.fromkeys(map(self.program.atom_text, true), True)
        for atom in map(self.program.atom_text, false):
            if values.setdefault(atom, False):
                raise DebuggerError(f"{atom} cannot be both true and false.")
        return values


def restriction(filter: str) -> tuple[Part, ...]:
    return parse_body(filter) if filter.strip() else ()
