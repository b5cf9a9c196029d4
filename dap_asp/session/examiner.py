"""The conflict, suspects, repairs and questions of a launch. Each is worked out only once."""

from dap_asp.backend.trials.checks.checks import Failure
from dap_asp.backend.trials.goals import Goal
from dap_asp.diagnosis.answers import Answers, answers
from dap_asp.diagnosis.blame import blame
from dap_asp.diagnosis.conflicts import Found, conflict_at, further_conflicts, on_further_conflicts, origin_of
from dap_asp.diagnosis.diagnosing import diagnose
from dap_asp.diagnosis.ranking.diagnosis import Diagnosis
from dap_asp.diagnosis.unwanted import unwanted_entry
from dap_asp.engine.tree import Node
from dap_asp.explanation.entries import SCREEN, Entry
from dap_asp.session.editing import apply_edits
from dap_asp.session.launch import Launch
from dap_asp.values.errors import DebuggerError
from dap_asp.values.reasons import Blame
from dap_asp.values.results import Findings, Repair, Suspect
from dap_asp.values.states import EntryKind, Stop
from dap_asp.values.words import counted

_NO_SYMPTOM = (
    "The program has an answer set{}, so there is no symptom. "
    "Say with `expect` what it lacks, or with `reject` what it should not have."
)
_MOST_INSTANCES_AT_ONCE = 50_000
_MOMENT_SECONDS = 2
_MOST_CONFLICTS = 10
_LINES_FOR_A_CONFLICT = 6


class Examiner:
    def __init__(self, launch: Launch) -> None:
        self._launch = launch
        self._subject: tuple[object, ...] = ()
        self._conflicts: dict[tuple[Node, int | None], Found | None] = {}
        self._diagnosis: Diagnosis | None = None
        self._seen_in_full: Diagnosis | None = None
        self._diagnosed_choices = Goal()
        self._origins: dict[Goal, Node | None] = {}
        self._asked: str | None = None
        self._answers: Answers | None = None
        self._blame: Blame | None = None

    def close(self) -> None:
        if self._diagnosis:
            self._diagnosis.cancel()

    def _catch_up(self) -> None:
        subject = self._launch.inputs, self._launch.program
        if not self._subject or any(mine is not other for mine, other in zip(self._subject, subject, strict=True)):
            self.close()
            self._answers, self._blame, self._origins = None, None, {}
            self._subject, self._conflicts, self._diagnosis, self._asked = subject, {}, None, None

    def _found(self, origin: Node, violated: int | None) -> Found | None:
        self._catch_up()
        key = origin, None if violated is None else self._launch.program.rule_of(violated)
        if key not in self._conflicts:
            found = conflict_at(self._launch.computation, origin, violated)
            self._catch_up()  # with the rules that were listed for it
            self._conflicts[key] = found
            if found and (lead := found.conflict.lead) and lead.is_instance:
                self._conflicts.setdefault((origin, self._launch.program.rule_of(lead.subject)), found)
            self._conflicts.setdefault((origin, None), found)
        return self._conflicts[key]

    def reasons(self, node: Node) -> Entry:
        """Returns the conflict, in the statements of the blamed files if there are any."""
        if self.failure and not self.has_conflict:
            return unwanted_entry(self._launch.computation, self.failure)
        if not self._launch.options.blame or not self.has_conflict:
            return self.conflict(node)
        blamed = self.blame()
        entries = list(map(Entry.of, blamed.trees()))
        if blamed.is_elsewhere or not blamed.reasons:
            entries.append(self.conflict(node))
        return Entry("There is no answer set.", None, lambda: entries)

    def conflict(self, node: Node, lines: int = SCREEN, with_verdict: bool = True) -> Entry:
        stepper = self._launch.stepper
        if (origin := origin_of(self._launch.computation, node)) is None:
            subject = "The program has an answer set" if node.parent is None else "An answer set extends this state"
            return Entry(f"There is no conflict. {subject}.")
        is_at_violation = node is stepper.node and stepper.stop.violated is not None
        if found := self._found(origin, stepper.arrow if is_at_violation else None):
            if not (remark := on_further_conflicts(self._launch.computation, found.conflict)):
                return found.entry(lines, with_verdict)
            entry = found.entry(lines - 1, with_verdict)
            further = Entry(remark, kind=EntryKind.FURTHER_CONFLICT)
            return Entry(entry.text, None, lambda: [*entry.children, further])
        return Entry("clingo finds no answer set, but by the definitions there is one. One of the two has a bug.")

    def violated(self) -> list[int]:
        """Returns the instance of the program's conflict that is violated while the others are met."""
        found = self._found(self._launch.computation.tree.root, None) if self.has_conflict else None
        lead = found and found.conflict.lead
        return [lead.subject] if lead and lead.is_instance else []

    def all_conflicts(self) -> Entry:
        """Returns independent conflicts of the whole program."""
        computation = self._launch.computation
        if not self.has_conflict or (first := self._found(computation.tree.root, None)) is None:
            return self.conflict(computation.tree.root)
        found = [first, *further_conflicts(computation, first.conflict)]
        entries = [
            one.entry(max(SCREEN // len(found), _LINES_FOR_A_CONFLICT), False) for one in found[:_MOST_CONFLICTS]
        ]
        amount = counted(len(entries), "independent conflict")
        return Entry(f"More than {amount}" if found[_MOST_CONFLICTS:] else amount, None, lambda: entries)

    def blame(self) -> Blame:
        self._catch_up()
        computation = self._launch.computation
        if self._blame is None:
            grounder, effort = computation.program.grounder, computation.solver.effort
            self._blame = blame(grounder, computation.options, computation.trials, computation.goal, effort)
        return self._blame

    @property
    def has_conflict(self) -> bool:
        computation = self._launch.computation
        return origin_of(computation, computation.tree.root) is not None

    @property
    def failure(self) -> Failure | None:
        """This is what is wrong by `reject` or by the case."""
        tested = self._launch.inputs.tested
        return tested.failure if tested else None

    def _choices(self) -> Goal:
        """A value that the user has chosen on this branch says what they mean, as an answer does."""
        intents = self._launch.computation.intents
        return Goal(
            tuple(
                pair for node in self._launch.stepper.path if node in intents for pair in intents[node].choices.items()
            )
        )

    def _origin(self) -> Node | None:
        """Returns the state whose conflict is the symptom."""
        computation, choices = self._launch.computation, self._choices()
        if (root := origin_of(computation, computation.tree.root)) or not choices.values:
            return root
        self._catch_up()
        if choices not in self._origins:
            origin, atoms = origin_of(computation, self._launch.stepper.node), dict(choices.values)
            true, false = (
                computation.program.symbols.find_all([one for one in atoms if atoms[one] == value])
                for value in (True, False)
            )
            job = origin and computation.verdicts.what_if(computation.state(computation.tree.root), true, false)
            self._origins[choices] = origin if job and job.verdict.has_conflict else None
        return self._origins[choices]

    @property
    def has_symptom(self) -> bool:
        return self.failure is not None or self._origin() is not None

    def diagnosis(self) -> Diagnosis:
        """The search for repairs begins when this is first asked for."""
        self._catch_up()
        computation, origin = self._launch.computation, self._origin()
        choices = self._choices() if origin else Goal()
        if self._diagnosis and choices == self._diagnosed_choices:
            return self._diagnosis
        if not self.has_symptom:
            is_expected = bool(computation.solver.expectation.required)
            raise DebuggerError(_NO_SYMPTOM.format(" that meets the expectation" if is_expected else ""))
        self.close()
        diagnosis = diagnose(computation, self._found(origin, None) if origin else None, choices)
        self._catch_up()  # with the rules that were listed for it
        self._diagnosis, self._diagnosed_choices = diagnosis, choices
        return diagnosis

    def findings(self, waits: bool = True) -> Findings:
        return self.diagnosis().findings(waits)

    def first_suspect(self) -> Suspect | None:
        """As far as it can be had in a moment."""
        if not self.has_symptom or (len(self._launch.program.table) > _MOST_INSTANCES_AT_ONCE and not self._diagnosis):
            return None
        diagnosis = self.diagnosis()
        diagnosis.wait(_MOMENT_SECONDS)
        return next(iter(diagnosis.findings(waits=False).suspects), None)

    @property
    def has_open_question(self) -> bool:
        self._catch_up()
        return self._asked is not None

    def question(self) -> str | None:
        self._asked = self.diagnosis().question()
        return self._asked

    def answer(self, is_true: bool) -> Stop:
        """The answer to the last question joins the expectation."""
        self._catch_up()
        if self._asked is None:
            raise DebuggerError("There is no open question. Type `ask` to get one.")
        literal = self._asked if is_true else f"not {self._asked}"
        return self._launch.expect([*self._launch.inputs.expected.literals, literal], self._launch.options.expect_file)

    def answers(self, most: int) -> Answers:
        self._catch_up()
        self._answers = answers(self._launch.computation, most)
        return self._answers

    def follow(self, number: int) -> Stop:
        """One of those that `answers` has listed last, counted from 1."""
        self._catch_up()
        listed = self._answers if self._answers and number <= len(self._answers.first) else self.answers(number)
        if not 0 < number <= len(listed.first):
            raise DebuggerError(f"There is no answer set {number}. `answers` lists them.")
        return self._launch.follow(listed.first[number - 1])

    def allow_unlikely_repairs(self) -> None:
        """Says that the user has seen them."""
        self._seen_in_full = self.diagnosis()

    def apply(self, number: int) -> Repair:
        """Writes a repair, counted from 1, to its files, and reads the program again."""
        found = self.findings()
        repairs = [*found.repairs, *(found.other_repairs if self._seen_in_full is self._diagnosis else ())]
        if not 0 < number <= len(repairs):
            raise DebuggerError(f"No repair has been listed with the number {number}. `repairs all` lists them.")
        apply_edits(self._launch.program.source, repairs[number - 1].edits)
        self._launch.restart()
        return repairs[number - 1]
