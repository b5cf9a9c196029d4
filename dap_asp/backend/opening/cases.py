"""Turns what the user demands of all answer sets into checks: `reject`, the notes of a case, and a reference."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from dap_asp.backend.control.evaluator import Evaluator
from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.trials.checks.cases import Case
from dap_asp.backend.trials.checks.checks import Check, Cost, Count, Expect, Reject
from dap_asp.backend.trials.checks.references import Matches
from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.runs import EditableProgram
from dap_asp.language.analysis.vacuous_literals import on_vacuous_literals
from dap_asp.language.fragments import parse_body
from dap_asp.language.notes import Note, is_ground_literal, notes_in
from dap_asp.language.program import Program
from dap_asp.language.syntax.tree import NOT, Literal, Part, Role
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError, SourceError
from dap_asp.values.options import Options

_BEYOND_CLINGO = "`reject` and test cases do not work with external atoms, #times, or recursive aggregates under FLP."


class CaseReader:
    def __init__(self, source: Program, options: Options, monitor: Monitor) -> None:
        self._source, self._options, self._monitor = source, options, monitor

    def case(self) -> tuple[list[EditableProgram], Case]:
        """The second program is the reference, if there is one."""
        options = self._options
        checks, programs = [*self._of_notes(), *self._of_option()], [self._editable(self._source)]
        if options.reference:
            programs.append(self._editable(self._reference))
            checks.append(Matches(1, options.optimizes))
        return programs, Case(0, checks or [Expect(Goal())], options.optimizes)

    @property
    def ignores_costs(self) -> bool:
        """Says whether the reference has costs that no check looks at."""
        if not self._options.reference or self._options.optimizes:
            return False
        return any(one.rule.role is Role.WEAK for one in self._reference.directives)

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._source, self._options, self._monitor)

    def _editable(self, source: Program) -> EditableProgram:
        options = self._options
        may_differ = source.dialect.is_translated or source.is_flp
        if may_differ and Grounder(source, options, self._monitor).is_beyond_clingo:
            raise DebuggerError(_BEYOND_CLINGO)
        externals = {self._evaluator.atom(text): value for text, value in options.external_values.items()}
        return EditableProgram.of(source, options, externals)

    @cached_property
    def _reference(self) -> Program:
        """No message may quote it, since it can be a teacher's solution."""
        options = replace(self._options, program=self._options.reference)
        try:
            reference = open_program(options, self._monitor)
        except SourceError as error:
            place = error.problems[0].place
            raise DebuggerError(
                f"{place}: error: the reference cannot be read. `dap-asp check` on it says why."
            ) from None
        if reference.is_cut_short:
            raise DebuggerError(f"The reference is a planner that did not end within {named('groundTimeout')}.")
        return reference

    def _of_notes(self) -> Iterator[Check]:
        file = self._options.case and self._source.find_file(str(self._options.path(self._options.case)))
        for note in notes_in(file) if file else ():
            assert file
            try:
                yield self._of_note(note)
            except DebuggerError as error:
                raise file.error(*note.span, str(error)) from None
            for message in on_vacuous_literals(self._source, note.literals):
                if [str(one).lower() for one in note.literals] in (["unsat"], ["unsatisfiable"]):
                    raise file.error(*note.span, "To expect no answer set, write `% count: 0`.")
                self._monitor.output(str(file.problem(*note.span, message, "warning")), "warning")

    def _of_note(self, note: Note) -> Check:
        if note.kind == "count":
            return Count(note.numbers[0], self._options.clingo.project or "no")
        if note.kind == "cost":
            return Cost(list(note.numbers))
        return Expect(self._goal(note.literals)) if note.kind == "expect" else self._reject(note.literals)

    def _of_option(self) -> Iterator[Check]:
        try:
            parts = [part for text in self._options.reject for part in parse_body(text, self._source.dialect)]
            if parts:
                yield self._reject(parts)
        except DebuggerError as error:
            raise DebuggerError(f"`reject`: {error}") from None
        for message in on_vacuous_literals(self._source, parts):
            self._monitor.output(f"`reject`: {message}", "warning")

    def _goal(self, parts: Iterable[Part]) -> Goal:
        values = []
        for part in (one for one in parts if isinstance(one, Literal)):
            names = self._evaluator.values_of(part.term) if part.term.arguments else [part.term.name]
            values += [(name, part.sign != NOT) for name in names]
        return Goal(tuple(values))

    def _reject(self, parts: Sequence[Part]) -> Reject:
        body = tuple(part for part in parts if not is_ground_literal(part))
        if body:  # Grounding it says whether it is safe.
            self._evaluator.scratch().ground(f":- {'; '.join(map(str, body))}.")
        return Reject(self._goal(filter(is_ground_literal, parts)), body)
