"""Runs a program on test cases, and leads from those that fail to suspects and repairs."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from dap_asp.backend.opening.inputs import Inputs
from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.opening.starting import Started
from dap_asp.backend.opening.testing import Tested, tested
from dap_asp.backend.solving.expectations import Expected
from dap_asp.backend.trials.checks.checks import TOO_MANY
from dap_asp.backend.trials.process import TrialProcess
from dap_asp.diagnosis.conflicts import conflict_at, origin_of
from dap_asp.diagnosis.diagnosing import diagnose
from dap_asp.diagnosis.ranking.diagnosis import Diagnosis
from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.nearby import SUFFIXES
from dap_asp.language.lints import findings_of
from dap_asp.language.merging import with_lints
from dap_asp.language.program import Program
from dap_asp.language.syntax.signatures import Signature
from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.watchdog import LimitPassed
from dap_asp.stepping.computation import Computation
from dap_asp.values.advice import given
from dap_asp.values.errors import DebuggerError, Died
from dap_asp.values.options import Options, PathLike
from dap_asp.values.places import Problem
from dap_asp.values.results import CaseResult, Findings, Suspect
from dap_asp.values.words import listed

_MOST_WITH_OWN_SUSPECTS = 10
_MOST_READ_FOR_INPUTS = 20


def _case_files(options: Options, names: Sequence[PathLike], monitor: Monitor) -> list[Path]:
    paths = []
    for path in map(options.path, names):
        if not path.is_dir():
            paths.append(path)
            continue
        entries = sorted(one for one in path.iterdir() if not one.name.startswith("."))
        inside = [one for one in entries if one.suffix.lower() in SUFFIXES and one.is_file()]
        if not inside:
            raise DebuggerError(f"The folder {path} has no case: no file in it ends in .lp.")
        if skipped := [one.name for one in entries if one not in inside]:
            monitor.output(
                f"In the folder {path.name}, only files that end in .lp are cases. Skipped: {listed(skipped)}.",
                "warning",
            )
        paths += inside
    return list(dict.fromkeys(Path(os.path.abspath(path)) for path in paths))


def _refuse_what_has_no_meaning(options: Options) -> None:
    clingo, in_the_case = options.clingo, "Write what you expect in the case, such as `% expect: a` or `% count: 3`."
    flags = {
        "--expect": options.expect,
        "--expect-file": options.expect_file,
        "--models": clingo.models,
        "--enum-mode": clingo.enum_mode,
        "--opt-mode=enum": clingo.enumeration.get("opt_mode"),
    }
    for flag in (name for name, value in flags.items() if value):
        raise DebuggerError(f"`test` does not take {flag}. {in_the_case}")
    for flag, value in {
        "--blame": options.blame,
        "--resume": options.resume,
        "--visualization": options.visualization,
    }.items():
        if value:
            raise DebuggerError(
                f"`test` does not take {flag}. Use it with the `dap-asp debug` command that a failure prints."
            )


class TestRun:
    def __init__(self, options: Options, cases: Sequence[PathLike], monitor: Monitor) -> None:
        _refuse_what_has_no_meaning(options)
        self._options, self._monitor = options, monitor
        self._paths = _case_files(options, cases, monitor)
        self._decided: dict[Path, Inputs] = {}
        self.warnings: dict[Problem, None] = {}

    def results(self) -> list[CaseResult]:
        if unused := self._options.clingo.unused:
            self._monitor.output(f"No effect here: {' '.join(unused)}", "warning")
        with closing(TrialProcess([], self._options, self._monitor)) as trials:
            return [self._result(path, trials) for path in self._paths]

    def _result(self, path: Path, trials: TrialProcess) -> CaseResult:
        options = replace(self._options, case=path)
        trials.start()
        source = open_program(options, self._monitor)
        if source.is_cut_short:
            return CaseResult(str(path), None, source.planner_remark.partition(". ")[0].replace("The", "the", 1))
        try:
            found = tested(source, options, trials, self._monitor)
        except LimitPassed as limit:
            return CaseResult(str(path), None, f"it was stopped {limit.when}")
        except Died:
            return CaseResult(str(path), None, "the process that ran it was killed, or has crashed")
        self._warn(source, found)
        if found.ignores_costs and not self._decided:
            text = f"The reference optimises, but costs are not compared. To compare the optima, {given('optimize')}."
            self._monitor.output(text, "warning")
        if not found.verdict.is_decided:
            return CaseResult(str(path), None, TOO_MANY)
        self._decided[path] = Inputs(options, source, Expected([])).with_test(found)
        if (failure := found.failure) is None:
            return CaseResult(str(path), True)
        literals = failure.missing or failure.unwanted
        return CaseResult(
            str(path),
            False,
            failure.text,
            failure.missing is not None,
            failure.answer,
            literals.texts if literals else (),
        )

    def _warn(self, source: Program, found: Tested) -> None:
        """The lints run with the first case only, since they are about the program."""
        problems = [*source.warnings, *filter(None, map(source.problem, found.verdict.messages))]
        lints = [] if self._decided else [finding.problem for finding in findings_of(source)]
        places = {(one.place.path, one.place.line) for one in self.warnings}
        for problem in with_lints(problems, lints):
            if (problem.place.path, problem.place.line) not in places and problem not in self.warnings:
                self.warnings[problem] = None
                self._monitor.output(str(problem), "warning")

    @property
    def _failing(self) -> list[Path]:
        """A missing answer set says more than an unwanted one, and a small case is quicker to try."""
        failures = {
            path: one.tested.failure for path, one in self._decided.items() if one.tested and one.tested.failure
        }
        return sorted(failures, key=lambda path: (failures[path].missing is None, path.stat().st_size))

    def findings(self) -> Findings | None:
        """A repair has to pass all cases, so none is searched for if some case has no verdict."""
        if not self._failing:
            return None
        has_all_verdicts = len(self._decided) == len(self._paths)
        with self.diagnosis() as diagnosis:
            found = diagnosis.findings(waits=True)
        remark = "No repair is offered, since a case has no verdict."
        return found if has_all_verdicts else found._replace(repairs=[], other_repairs=(), remark=remark)

    def own_suspects(self, common: Findings) -> dict[str, list[Suspect]]:
        """Returns those of each failing case. Unless one repair passes all, their causes may differ."""
        failing, found = self._failing, {}
        if common.repairs or len(failing) == 1:
            return dict.fromkeys(map(str, failing), common.suspects)
        failing = [path for path in self._paths if path in failing][:_MOST_WITH_OWN_SUSPECTS]
        for path in failing:
            with self._diagnosis(path, [], share=1 / len(failing)) as diagnosis:
                found[str(path)] = diagnosis.findings(waits=True).suspects
        return found

    @cached_property
    def _inputs(self) -> set[Signature]:
        """What only other cases define is not missing."""
        sources = [one.source for one in self._decided.values()][:_MOST_READ_FOR_INPUTS]
        return set[Signature]().union(*(Analysis.of(one).predicates.defined for one in sources if sources[1:]))

    def diagnosis(self) -> AbstractContextManager[Diagnosis]:
        """This is that of all cases together."""
        return self._diagnosis(self._failing[0], [*self._failing[1:], *self._decided])

    @contextmanager
    def _diagnosis(self, path: Path, others: Iterable[Path], share: float = 1) -> Iterator[Diagnosis]:
        inputs = self._decided[path]
        inputs = inputs._replace(options=replace(inputs.options, repair_timeout=share * inputs.options.repair_timeout))
        inputs.source.declared |= self._inputs - Analysis.of(inputs.source).predicates.defined
        tests = [one for other in dict.fromkeys(others) if other != path and (one := self._decided[other].tested)]
        with closing(Computation(Started(inputs, self._monitor))) as computation:
            computation.await_rules()
            root = origin_of(computation, computation.tree.root)
            diagnosis = diagnose(computation, conflict_at(computation, root) if root else None, others=tests)
            try:
                yield diagnosis
            finally:
                diagnosis.cancel()
