"""Questions, expressions and console commands."""

from dap_asp.backend.grounding.queries import matches
from dap_asp.backend.pictures import draw
from dap_asp.backend.solving.enumeration import consequences, enumeration
from dap_asp.backend.solving.queries import query_of
from dap_asp.diagnosis import what_if
from dap_asp.diagnosis.single_questions import explain
from dap_asp.diagnosis.why import why, why_not, why_not_rule, why_rule
from dap_asp.engine.tree import Node
from dap_asp.language.fragments import parse_body
from dap_asp.session.console.console import Console
from dap_asp.session.debugger.part import DebuggerPart
from dap_asp.stepping.evaluation import evaluate, watched
from dap_asp.values.places import Range
from dap_asp.values.reasons import Blame
from dap_asp.values.results import Consequences, Enumeration, Findings, Query
from dap_asp.values.states import Explanation, Reply, Stop, Value


class Questions(DebuggerPart):
    @property
    def _console(self) -> Console:
        return Console(self.launch, self.workspace.folds, self.examiner)

    def why(self, subject: str | int, filter: str = "", frame: int | None = None) -> Explanation:
        """For an atom, or for a rule by its id."""
        computation, node = self.computation, self.launch.frame(frame)
        if isinstance(subject, str):
            return self.workspace.folds.open(why(computation, node, subject))
        return self.workspace.folds.open(
            why_rule(computation, node, self.launch.rule(subject), self.launch.filter(filter))
        )

    def whynot(self, subject: str | int, filter: str = "", frame: int | None = None) -> Explanation:
        computation, node = self.computation, self.launch.frame(frame)
        if isinstance(subject, str):
            return self.workspace.folds.open(why_not(computation, node, subject))
        return self.workspace.folds.open(
            why_not_rule(computation, node, self.launch.rule(subject), self.launch.filter(filter))
        )

    def conflict(self, frame: int | None = None) -> Explanation:
        node = self.launch.frame(frame)
        return self.workspace.folds.open(self.examiner.reasons(node))

    def explain(self, atom: str, value: bool) -> tuple[Explanation, bool]:
        """Says why an atom has this value in an answer set, and whether there is such an answer set."""
        computation, folds = self.computation, self.workspace.folds
        if self.examiner.has_conflict:
            return folds.open(self.examiner.conflict(computation.tree.root)), False
        answer = explain(computation, atom, value)
        return folds.open(answer.entry), answer.fits

    def without(self, rule: int) -> Explanation:
        return self.workspace.folds.open(what_if.without(self.computation, [self.launch.rule(rule)]))

    def blame(self) -> Blame:
        return self.examiner.blame()

    def bindings(self, body: str) -> list[dict[str, str]]:
        """Returns the values of the variables for which the body holds in the current state."""
        return matches(self.program, parse_body(body, self.program.source.dialect), self.stepper.state.true, {})

    def findings(self) -> Findings:
        return self.examiner.findings()

    def findings_so_far(self, cancel: bool = False) -> Findings | None:
        """None if it is only the user's choices that leave no answer set, or nothing does."""
        examiner = self.examiner
        if cancel:
            examiner.close()
        return examiner.findings(waits=cancel) if examiner.has_symptom else None

    def ask(self, answer: bool | None = None, in_passing: bool = False) -> str | None:
        """A question that nobody has asked for is put only if it is quick to find."""
        if in_passing and not self.examiner.diagnosis().is_quick:
            return None
        if answer is not None:
            self.examiner.answer(answer)
        return self.examiner.question()

    def answers(self, most: int) -> tuple[str, list[str], list[str]]:
        """Says how many there are, what all of the first ones show, and how those differ."""
        found = self.examiner.answers(most)
        return found.heading, found.shared(self.program), found.differences(self.program)

    def go_to_answer(self, number: int) -> Stop:
        self.examiner.follow(number)
        return self._described(self.stepper.run_to_end())

    def enumerate(self) -> Enumeration:
        return enumeration(self.computation.solver, self.launch.options.clingo)

    def consequences(self, mode: str) -> Consequences:
        return consequences(self.computation.solver, mode, self.launch.options.clingo.seconds)

    def query(self) -> Query | None:
        return query_of(self.computation.solver)

    def unfold(self, fold: int) -> Explanation:
        return self.workspace.folds.unfold(fold)

    def evaluate(self, expression: str) -> str:
        return evaluate(self.program, self.stepper.state, expression, {}, bind_atoms=False).text

    def watch(self, expression: str, frame: int | None) -> Value | Reply:
        """A command that changes nothing can be watched too."""
        if Console.is_question(expression):
            return self.command(expression, frame)
        node = self.launch.frame(frame)
        bindings = self._bindings(node, None)
        return watched(self.program, self.computation.state(node), expression, bindings)

    def _bindings(self, node: Node, position: Range | None) -> dict[str, str]:
        instance = self.stepper.instance_at(node)
        if instance is None or (position and not self._is_at(position, instance)):
            return {}
        return self.program.instance(instance).bindings

    def hover(self, expression: str, frame: int | None, position: Range | None) -> Value:
        node = self.launch.frame(frame)
        bindings = self._bindings(node, position)
        return evaluate(self.program, self.computation.state(node), expression, bindings, bind_atoms=True)

    def _is_at(self, position: Range, instance: int) -> bool:
        """A hover over another rule does not see the instance's variables."""
        # Remote editors send an address of their own as the path, which tells nothing.
        place, file = self.program.place_of(instance), self.program.source.find_file(position.path)
        return (file is None or file.path == place.path) and place.line <= (position.line or 0) <= place.end_line

    def command(self, line: str, frame: int | None = None) -> Reply:
        """Commands that only look do so at the frame's state."""
        launch, stepper = self.launch, self.stepper
        stops, before = stepper.stop_count, {one.id for one in launch.breakpoints}
        reply = self._console.execute(line, launch.frame(frame))
        has_moved = launch.stepper is not stepper or stepper.stop_count != stops
        deleted = tuple(sorted(before - {one.id for one in launch.breakpoints}))
        return reply._replace(stop=self._described(launch.stepper.stop) if has_moved else None, deleted=deleted)

    def complete(self, text: str) -> tuple[int, list[str]]:
        return self._console.complete(text)

    def picture(self, frame: int | None) -> dict[str, str]:
        return draw(self.program, self.launch.options, self.computation.state(self.launch.frame(frame)))
