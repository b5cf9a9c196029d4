"""A launched program: what was read, the stepper on it, and the moves that users name by numbers and text."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.opening.inputs import Inputs, read_inputs
from dap_asp.backend.opening.starting import Started
from dap_asp.backend.solving.expectations import read_expected
from dap_asp.engine.arrays import NONE, Bools, Ints
from dap_asp.engine.guides import Guide
from dap_asp.engine.steps import Status
from dap_asp.engine.tree import Node
from dap_asp.explanation.costs import brief_cost
from dap_asp.language.fragments import parse_filter
from dap_asp.language.syntax.tree import Part
from dap_asp.session.nearby import missing_input
from dap_asp.session.warnings import report_warnings
from dap_asp.stepping.announcements import unmet_requirements
from dap_asp.stepping.breakpoints import Breakpoint, Breakpoints
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.jumping import filtered
from dap_asp.stepping.saving.format import Saved, read_saved, to_saved, write_saved
from dap_asp.stepping.saving.replaying import Replayed, replay
from dap_asp.stepping.saving.restarting import carried_over, guide_after_repair, intended_values, without_near_miss
from dap_asp.stepping.saving.set_aside import with_set_aside
from dap_asp.stepping.stepper import Stepper
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options, PathLike
from dap_asp.values.places import Place
from dap_asp.values.states import Stop, StopKind, Wanted

_CASE_PASSES = "Repaired: the case passes now."
_NOTHING_REJECTED = "Repaired: no answer set has the rejected literals now."
_PLAIN_STATUS = {
    Status.OPEN: "in progress",
    Status.SUCCEEDED: "succeeded",
    Status.STUCK: "stuck",
    Status.UNSTABLE: "ended with unfounded atoms",
}


class Launch:
    """It stands in the empty state, or where `saved` leads. The first stop is the caller's to make."""

    def __init__(self, started: Started, saved: Saved | None = None) -> None:
        inputs = started.inputs
        self.monitor, self.breakpoints = started.grounder.evaluator.monitor, Breakpoints()
        self.given = inputs.options  # as the client sent them
        with self._opening(started) as computation:
            replayed = self._replay(computation, saved) if saved else None
        self._open(inputs, computation, replayed)

    @contextmanager
    def _opening(self, started: Started) -> Iterator[Computation]:
        computation = Computation(started)
        try:
            yield computation
        except BaseException:
            computation.close()
            raise

    def _open(self, inputs: Inputs, computation: Computation, replayed: Replayed | None) -> None:
        self.inputs = inputs
        self.stepper: Stepper = Stepper(computation, self.breakpoints)
        self.set_aside = replayed.set_aside if replayed else None
        self._guide_to_unwanted()
        if replayed:
            self.stepper.move_to(replayed.node)
        self._changed_files: set[str] = set()
        self._reported_warnings = len(computation.program.grounder.warnings)
        self.missing_input = missing_input(computation.program.grounder, inputs.options)

    def _replay(self, computation: Computation, saved: Saved, own_moves: int | None = None) -> Replayed:
        computation.await_rules()
        replayed = replay(computation, saved, own_moves)
        self.monitor.output(replayed.report, "console" if replayed.is_whole else "warning")
        return replayed

    @property
    def options(self) -> Options:
        return self.inputs.options

    @property
    def computation(self) -> Computation:
        return self.stepper.computation

    @property
    def program(self) -> GroundProgram:
        return self.stepper.program

    # Looking

    def active(self, rules: Iterable[int], filter: str, node: Node | None = None) -> Ints:
        node = node or self.stepper.node
        return filtered(self.computation, node, self.computation.active(node, rules), self.filter(filter))

    def description(self) -> str:
        """The status in plain words, with what else is worth a glance."""
        stepper, verdict = self.stepper, self.computation.verdicts.known(self.stepper.node)
        words = ["rule violated" if stepper.stop.violated is not None else _PLAIN_STATUS[stepper.status]]
        if stepper.stop.remark:
            words.insert(0, stepper.stop.remark)
        if verdict and verdict.has_conflict and stepper.status is not Status.SUCCEEDED:
            words.append("no answer set ahead" if verdict.failed else "expectation cannot be met")
        if stepper.status is Status.SUCCEEDED and stepper.stop.title:
            words.append("but unwanted" if stepper.stop.kind is StopKind.UNWANTED else "but not as expected")
        if stepper.proposal and not stepper.proposal.guide and not (verdict and verdict.guide):
            words.append("no answer set known")
        if cost := brief_cost(self.program, stepper.state.true):
            words.append(f"cost {cost}")
        return ", ".join(words)

    def headline(self) -> str:
        """What the arrow is about."""
        stepper = self.stepper
        if (instance := stepper.arrow) is None:
            return "an answer set" if stepper.status is Status.SUCCEEDED else "nothing to apply"
        if stepper.stop.cause is not None:
            return f"{stepper.stop.title.lower()}: {self.brief(stepper.node, instance)}"
        is_next = stepper.proposal and stepper.proposal.instance == instance
        return f"{'next' if is_next else 'violated'}: {self.brief(stepper.node, instance)}"

    def brief(self, node: Node, instance: int) -> str:
        """With the elements that are true in the state, or that the step from it makes true."""
        text, step = self.program.instance(instance), self.stepper.step_at(node)
        if not text.aggregates:
            return text.brief()
        true = self.computation.state(node).true.copy()
        true[step.delta.true if step and step.instance == instance else []] = True
        return text.brief(true)

    def place(self) -> Place:
        """Where the editor's arrow is. At the end it stays on the rule that was applied last."""
        stepper, source = self.stepper, self.program.source
        if (instance := stepper.arrow) is None and len(stepper.node.delta.instances):
            instance = int(self.program.table.ordered(stepper.node.delta.instances)[-1])
        return source.files[0].place(0, 0) if instance is None else self.program.place_of(instance)

    def report_warnings(self) -> None:
        self._reported_warnings = len(self.program.grounder.warnings)
        report_warnings(self.program.grounder, self.options, self.missing_input)

    def await_rules(self) -> None:
        """Waits for the rules that are listed in the background, and gives the warnings that they bring."""
        self.computation.await_rules()
        for warning in self.program.grounder.warnings[self._reported_warnings :]:
            self._reported_warnings += 1
            self.monitor.output(str(warning), "warning")

    def report_edits(self) -> None:
        """Say once for each file that it has changed since it was read."""
        for file in self.program.source.files:
            if file.path not in self._changed_files and file.has_changed():
                self._changed_files.add(file.path)
                text = f"{file.name} has changed, but the debugger still has the old text. Restart to read it again."
                self.monitor.output(text, "warning")

    def program_for(self, breakpoints: Iterable[Wanted]) -> GroundProgram:
        """With the instances on which their conditions are checked."""
        for wanted in breakpoints:
            if wanted.condition or wanted.kind != "breakpoint":
                self.await_rules()
            if wanted.condition and self.program.summarised:
                trial = Breakpoint(0, wanted)
                trial.resolve(self.program)
                self.computation.list_rules(trial.summarised)
        return self.program

    # Moving

    def enter(self, reason: str = "entry", remark: str = "") -> Stop:
        stepper = self.stepper
        if self.options.skip_facts and len(self.computation.tree.nodes) == 1:
            self.await_rules()
            with suppress(DebuggerError):  # there are none, or they contradict each other, which stepping shows
                return stepper.jump_through_facts(Stop(reason, remark=remark))
        return stepper.arrive(stepper.node, Stop(reason, remark=remark))

    def jump(self, rules: Iterable[int], filter: str = "", instances: Iterable[int] = ()) -> Stop:
        """The paper's jump, through the instances of the rules and any further ones, if they match the filter."""
        return self.stepper.jump(list(map(self.rule, rules)), self.filter(filter), list(map(self.instance, instances)))

    def restart(self, given: Options | None = None) -> Stop:
        """Reads the files again, and replays the moves that still fit."""
        old = self.stepper
        inputs = read_inputs(carried_over(given, self.given, self.options) if given else self.options, self.monitor)
        saved, own_moves = to_saved(old.computation, old.node), None
        if self.set_aside:
            saved, own_moves = with_set_aside(saved, self.set_aside)
        verdict, was_stuck = old.computation.verdicts.known(old.node), len(old.violated) > 0 or old.proposal is None
        had_conflict = bool(verdict and verdict.has_conflict)
        had_failed = bool(self.inputs.tested and self.inputs.tested.failure)
        passes_now = had_failed and bool(inputs.tested and not inputs.tested.failure)
        with self._opening(Started(inputs, self.monitor)) as computation:
            repaired = None
            if saved["moves"] or had_conflict or passes_now:
                computation.await_rules()
            if had_conflict or passes_now:
                # The way to an unwanted answer set was not the user's intention.
                repaired = guide_after_repair(computation, intended_values(saved) if had_conflict else {})
            if repaired and repaired.verdict.guide:
                saved, own_moves = without_near_miss(saved, computation.program, repaired.verdict.guide.true), None
            program = computation.program
            replayed = self._replay(computation, saved, own_moves) if saved["moves"] else None
        self.given = given or self.given
        self._replace(inputs, computation, replayed)
        if (inputs.tested and inputs.tested.failure) or not (repaired or passes_now):
            return self.enter("restart", "" if replayed is None or replayed.is_whole else "moves set aside")
        if repaired and computation.program is program:
            computation.verdicts.assign(self.stepper.node, repaired)
        self.monitor.output(self._repaired() if repaired and had_conflict else self._passed())
        stop = Stop("restart", remark="repaired")
        if repaired and was_stuck:
            return self.stepper.run_to_end(stop)
        return self.stepper.arrive(self.stepper.node, stop)

    def _repaired(self) -> str:
        meeting = " that meets the expectation" if self.computation.solver.expectation.required else ""
        return f"Repaired: the program now has an answer set{meeting}."

    def _passed(self) -> str:
        return _CASE_PASSES if self.options.case else _NOTHING_REJECTED

    def _replace(self, inputs: Inputs, computation: Computation, replayed: Replayed | None) -> None:
        self.computation.close()
        self._open(inputs, computation, replayed)
        self.report_warnings()
        self.breakpoints.follow(self.program)

    def reopen(self, options: Options) -> Stop:
        """Another horizon or another solve call is another program, so the tree begins anew."""
        inputs = read_inputs(options, self.monitor)
        self._replace(inputs, Computation(Started(inputs, self.monitor)), None)
        return self.enter("restart")

    def resume(self, path: PathLike) -> Stop:
        """Adds the moves of a saved computation to the tree, and goes to where it stood."""
        try:
            replayed = self._replay(self.computation, read_saved(self.options.path(path)))
        finally:
            self.stepper.refresh()
        self.set_aside = replayed.set_aside or self.set_aside
        return self.stepper.goto(replayed.node)

    def expect(self, literals: Iterable[str] = (), file: PathLike | None = None) -> Stop:
        """Replaces the expectation that the guide must satisfy."""
        expected = read_expected(list(literals), self.options.path(file) if file else None)
        inputs = self.inputs._replace(options=self.options.expecting(expected.literals, file), expected=expected)
        return self._demand(inputs.with_test(inputs.tested))

    def reject(self, literals: Iterable[str] = ()) -> Stop:
        """Replaces the literals that no answer set should have together."""
        inputs = self.inputs._replace(options=replace(self.options, reject=list(literals)))
        stop = self._demand(inputs.tested_anew(self.monitor))
        if not self.computation.unwanted or not (guide := self.computation.unwanted_guide()):
            return stop
        return self.follow(guide.true)

    def _demand(self, inputs: Inputs) -> Stop:
        self.computation.demand(inputs)
        self.inputs = inputs
        self.stepper.expect_anew()
        self._guide_to_unwanted()
        return self.stepper.goto(self.stepper.node)

    def _guide_to_unwanted(self) -> None:
        computation = self.computation
        if (guide := computation.unwanted_guide()) and not unmet_requirements(computation, guide.true):
            computation.verdicts.adopt(computation.tree.root, guide)

    def follow(self, answer_set: Bools) -> Stop:
        """Makes the answer set the guide, in the last state that fits it."""
        fitting = self.stepper.last_state_within(answer_set)
        self.computation.verdicts.adopt(fitting, Guide(self.program.table, answer_set))
        return self.stepper.goto(fitting)

    def save(self, path: PathLike) -> None:
        self.computation.list_applied(self.computation.tree.nodes)
        write_saved(self.options.path(path), to_saved(self.computation, self.stepper.node))

    # From users' numbers and texts

    def rule(self, rule: int) -> int:
        if not 0 <= rule < self.program.source.rule_count:
            raise DebuggerError(f"There is no rule with the id {rule}.")
        return rule

    def filter(self, text: str) -> tuple[Part, ...]:
        return parse_filter(text, self.program.source.dialect)

    def instance(self, instance: int) -> int:
        """Users never see the ids of summaries and directives."""
        table = self.program.table
        if not 0 <= instance < len(table) or table.positions[instance] == NONE or self.program.is_summary(instance):
            raise DebuggerError(f"There is no instance with the id {instance}.")
        return instance

    def node(self, number: int) -> Node:
        if not 0 <= number < len(self.computation.tree.nodes):
            raise DebuggerError(f"There is no node {number} in the tree of states.")
        return self.computation.tree.nodes[number]

    def frame(self, number: int | None) -> Node:
        """A frame's id is its node's number plus one. Without one, it is the current state."""
        if number is not None and not 0 < number <= len(self.computation.tree.nodes):
            raise DebuggerError(f"There is no frame with the id {number}.")
        return self.stepper.node if number is None else self.computation.tree.nodes[number - 1]

    def values(self, true: Iterable[str], false: Iterable[str]) -> dict[str, bool]:
        values = dict.fromkeys(map(self.program.atom_text, true), True)
        for atom in map(self.program.atom_text, false):
            if values.setdefault(atom, False):
                raise DebuggerError(f"{atom} cannot be both true and false.")
        return values
