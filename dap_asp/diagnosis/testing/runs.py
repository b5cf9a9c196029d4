"""Runs a program on test cases, and leads from those that fail to suspects and repairs."""

import os
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.opening.dialects import read_files
from dap_asp.backend.opening.inputs import read_inputs
from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.solving.starting import Started
from dap_asp.backend.trials.checks import MOST_ANSWER_SETS, Case, Check, Cost, Expect, Failure, Matches
from dap_asp.backend.trials.editable import Draft
from dap_asp.backend.trials.runner import Bench
from dap_asp.diagnosis.conflicts import conflict_at
from dap_asp.diagnosis.ranking import bearings
from dap_asp.diagnosis.ranking.bearings import Bearing, Bearings
from dap_asp.diagnosis.ranking.diagnosis import Diagnosis
from dap_asp.diagnosis.ranking.missing import missing_constraint
from dap_asp.diagnosis.ranking.suspects import Goal
from dap_asp.diagnosis.testing.cases import case_files, checks_of
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.language.program import Program
from dap_asp.language.syntax.tree import Role
from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.tasks import Task
from dap_asp.stepping.computation import Computation
from dap_asp.values.errors import DebuggerError, Died, Interrupted, SourceError
from dap_asp.values.options import Options, PathLike
from dap_asp.values.results import CaseResult, Findings
from dap_asp.values.words import counted

# On the scale of the edits' costs. With several cases, and two edits, any rule may matter.
_ANY_RULE = 1.8
_TOO_LENIENT = 0.6


class TestRun:
    def __init__(
        self, options: Options, cases: Sequence[PathLike], reference: Sequence[PathLike], monitor: Monitor
    ) -> None:
        self._options, self._reference, self._monitor = options, reference, monitor
        self._seconds = min(options.ground_timeout, options.clingo.seconds)
        self._paths = case_files(options, cases)
        self._cases: dict[Path, Case] = {}
        self._failures: dict[Path, Failure] = {}
        self._fixed: set[str] = set()
        self._sources: list[Program] = []

    def results(self) -> list[CaseResult]:
        self._sources = sources = [open_program(self._with(path), self._monitor) for path in self._paths]
        own = {file.path for file in read_files(replace(self._options, parts=[]), self._monitor).files}
        self._fixed = {file.path for source in sources for file in source.files} - own
        for warning in dict.fromkeys(warning for source in sources for warning in source.warnings):
            self._monitor.output(str(warning), "warning")
        matches = self._reference_answers() if self._reference else [[] for _ in sources]
        for path, source, match in zip(self._paths, sources, matches, strict=True):
            file = source.find_file(str(path))
            if match is not None:
                self._cases[path] = self._case(source, [*(checks_of(file) if file else ()), *match] or [Expect()])
        with closing(self._bench(list(self._cases.values()))) as bench:
            return [self._result(bench, path) for path in self._paths]

    def _with(self, path: Path, program: Sequence[PathLike] = ()) -> Options:
        return replace(self._options, program=[*(program or self._options.program), path])

    def _case(self, source: Program, checks: list[Check]) -> Case:
        if (source.dialect.is_translated or source.is_flp) and Grounder(
            source, self._options, self._monitor
        ).is_beyond_clingo:
            raise DebuggerError(
                "`test` is not supported for external atoms, #times, or recursive aggregates under FLP."
            )
        return Case(Draft.of(source, self._options.clingo.for_trials), checks, self._options.external_values)

    def _bench(self, cases: list[Case]) -> Bench:
        return Bench(cases, os.path.abspath(self._options.cwd), self._monitor.caller_path)

    def _call(self, bench: Bench, message: str, *arguments: Any) -> Any:
        task = Task(lambda: bench.call(self._seconds, *arguments))
        self._monitor.wait(task.done.wait, message)
        return task.result()

    def _reference_answers(self) -> list[list[Check] | None]:
        """For each case; None where there are too many. No message may quote the reference."""
        try:
            sources = [open_program(self._with(path, self._reference), self._monitor) for path in self._paths]
        except SourceError as error:
            place = error.problems[0].place
            raise DebuggerError(
                f"{place}: error: the reference cannot be read. `dap-asp check` on it says why."
            ) from None
        found: list[list[Check] | None] = []
        with closing(self._bench([self._case(source, []) for source in sources])) as bench:
            for index, (path, source) in enumerate(zip(self._paths, sources, strict=True)):
                has_terms = any(one.rule.role is Role.SHOW for one in source.directives)
                try:
                    answers = self._call(
                        bench, f"Running the reference on {path.name}", "answers", index, source.shown, has_terms
                    )
                except Died:
                    answers = None
                except Interrupted:
                    raise
                except DebuggerError:
                    raise DebuggerError(
                        f"clingo cannot ground the reference with {path.name}. `dap-asp check` on both says why."
                    ) from None
                found.append(None if answers is None else [Matches(*answers)])
        return found

    def _result(self, bench: Bench, path: Path) -> CaseResult:
        limits = f"{MOST_ANSWER_SETS:,} answer sets, or {self._seconds:g} seconds"
        if path not in self._cases:
            return CaseResult(str(path), None, f"the reference is beyond the limit of {limits}")
        try:
            verdict = self._call(bench, f"Testing {path.name}", "verdict", list(self._cases).index(path))
        except Interrupted:
            raise
        except DebuggerError:
            self._computation(path, ()).close()  # it says where the error is, or which rule keeps growing
            verdict = False
        if not isinstance(verdict, Failure):
            return CaseResult(str(path), verdict or None, "" if verdict else f"it is beyond the limit of {limits}")
        self._failures[path] = verdict
        literals = verdict.unwanted if verdict.missing is None else verdict.missing
        return CaseResult(str(path), False, verdict.text, verdict.missing is not None, verdict.answer, literals or ())

    def _computation(self, path: Path, literals: Sequence[str]) -> Computation:
        options = replace(self._with(path), expect=literals)
        return Computation(Started(read_inputs(options, self._monitor), self._monitor))

    def findings(self) -> Findings | None:
        """A repair has to pass all cases, so there is none if some case has no verdict."""
        if not self._failures:
            return None
        failing = sorted(self._failures, key=lambda path: (self._failures[path].missing is None, path.stat().st_size))
        failure = self._failures[failing[0]]
        cases = [self._cases[path] for path in dict.fromkeys([*failing, *self._cases])]
        literals = failure.unwanted if failure.missing is None else failure.missing
        with closing(self._computation(failing[0], literals or ())) as computation:
            if len(cases) < len(self._paths):
                computation.options = replace(computation.options, repair_timeout=0)
            for source in self._sources:  # what only other cases define is not missing
                computation.program.source.declared |= Grounder(source, self._options, self._monitor).defined
            passes = "passes the case" if len(cases) == 1 else f"passes all {counted(len(cases), 'case')}"
            near = _bearings(computation, failure, any(isinstance(check, Cost) for check in cases[0].checks))
            missing = [missing_constraint(failing[0].name)] if failure.missing is None else []
            diagnosis = Diagnosis(computation, near, cases, Goal(passes, passes), self._fixed, missing)
            return diagnosis.findings(waits=True)


def _bearings(computation: Computation, failure: Failure, is_about_cost: bool) -> Bearings:
    computation.list_rules(computation.program.summarised)
    program, root = computation.program, computation.tree.root
    source, verdict = program.source, computation.verdicts.finished(computation.verdicts.job(root))
    near: Bearings = {}
    if verdict.has_conflict and (found := conflict_at(computation, root)):
        near = bearings.of_conflict(computation, found)
    elif verdict.guide:
        atoms = [atom for atom in map(program.atom, failure.answer or ()) if atom and not program.instances.facts[atom]]
        near = bearings.of_atoms(
            program, Snapshot.of_guide(program, verdict.guide), atoms or program.shown(verdict.guide.true).tolist()
        )
        constraints = (rule for rule in source.statements if source.is_constraint(rule))
        near.update(dict.fromkeys(constraints, Bearing(_TOO_LENIENT, "it does not exclude the unwanted answer set")))
    for number, directive in enumerate(source.directives, source.rule_count):
        if is_about_cost and directive.rule.role is Role.WEAK:
            near[number] = Bearing(0, "the cost depends on it")
    for rule in source.statements:
        bearing = near.get(rule, Bearing(_ANY_RULE, "it is part of a program that fails a case"))
        near[rule] = Bearing(min(bearing.remoteness, _ANY_RULE), bearing.evidence, bearing.stray)
    return near
