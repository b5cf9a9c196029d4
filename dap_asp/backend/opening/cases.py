"""Turns what the user demands of all answer sets into checks: `reject`, the notes of a case, and a reference."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from dap_asp.backend.control.evaluator import Evaluator
from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.rows.dependencies import predicates_in
from dap_asp.backend.trials.checks.cases import Case
from dap_asp.backend.trials.checks.checks import Check, Cost, Count, Expect, Reject
from dap_asp.backend.trials.checks.references import Matches
from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.runs import EditableProgram
from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.fragments import parse_body
from dap_asp.language.notes import Note, is_ground_literal, notes_in
from dap_asp.language.program import Program
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import is_constant
from dap_asp.language.syntax.tokens import without_comments
from dap_asp.language.syntax.tree import NOT, Literal, Part
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError, SourceError
from dap_asp.values.options import Options

_MAKES_NAMES = re.compile(r"@[a-z_]\w*\(")
_BEYOND_CLINGO = "`reject` and test cases do not work with external atoms, #times, or recursive aggregates under FLP."


class CaseReader:
    def __init__(self, source: Program, options: Options, monitor: Monitor) -> None:
        self._source, self._options, self._monitor = source, options, monitor

    def case(self) -> tuple[list[EditableProgram], Case]:
        """The second program is the reference, if there is one."""
        options = self._options
        checks, programs = [*self._of_notes(), *self._of_option()], [self._editable(self._source)]
        if options.reference:
            programs.append(self._editable(self._reference()))
            checks.append(Matches(1, options.optimizes))
        return programs, Case(0, checks or [Expect(Goal())], options.optimizes)

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._source, self._options, self._monitor)

    def _editable(self, source: Program) -> EditableProgram:
        options = self._options
        if (source.dialect.is_translated or source.is_flp) and Grounder(
            source, options, self._monitor
        ).is_beyond_clingo:
            raise DebuggerError(_BEYOND_CLINGO)
        externals = {self._evaluator.atom(text): value for text, value in options.external_values.items()}
        return EditableProgram.of(source, options, externals)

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
            for message in self._unknown(note.literals):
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
            yield from [self._reject(parts)] if parts else []
        except DebuggerError as error:
            raise DebuggerError(f"`reject`: {error}") from None
        for message in self._unknown(parts):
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

    def _unknown(self, parts: Sequence[Part]) -> Iterator[str]:
        """A check of an atom that no statement has checks nothing."""
        texts = [without_comments(file.text) for file in self._source.files] if parts else []
        for predicate in sorted(predicates_in(parts)):
            arguments = r"\s*\(" if predicate.arity else r"(?![\w'(])"
            is_named = any(re.search(rf"(?<![\w']){re.escape(predicate.name)}{arguments}", text) for text in texts)
            if not is_named or self._has_other_arity(predicate):
                yield f"No rule or fact has {predicate}, so it is false in every answer set."
        if any(_MAKES_NAMES.search(text) for text in texts):
            return
        atoms = (part.term for part in parts if isinstance(part, Literal) and part.is_atom)
        names = {term.name for atom in atoms for one in atom.arguments for term in one.walk() if is_constant(term)}
        for name in sorted(names - set(self._options.consts) - set(self._source.consts)):
            is_value = any(name in str(value) for value in self._options.consts.values())
            if not is_value and not any(re.search(rf"(?<![\w']){re.escape(name)}(?![\w'])", text) for text in texts):
                yield f"`{name}` occurs nowhere in the program, so no atom has it."

    @cached_property
    def _predicates(self) -> Collection[Signature]:
        return Analysis.of(self._source).predicates.mentions.keys()

    def _has_other_arity(self, predicate: Signature) -> bool:
        is_known = predicate in self._predicates or self._source.has_shown_terms
        return not is_known and any(one.name == predicate.name for one in self._predicates)
