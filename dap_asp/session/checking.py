"""Runs a launch to its end, and says what came of it. Instances are listed only if there is something to explain."""

import math
import re

from dap_asp.backend.opening.starting import Started
from dap_asp.engine.steps import Status
from dap_asp.explanation.entries import Folds
from dap_asp.language.program import Program
from dap_asp.language.syntax.ground_terms import in_term_order
from dap_asp.language.syntax.tokens import without_strings_and_comments
from dap_asp.language.syntax.tree import RESERVED, Function
from dap_asp.runtime.monitor import Monitor
from dap_asp.session.examiner import Examiner
from dap_asp.session.launch import Launch
from dap_asp.stepping.announcements import NOT_OPTIMISED, cost_line, shown_symbols
from dap_asp.values.errors import DebuggerError, Interrupted
from dap_asp.values.results import CheckResult
from dap_asp.values.states import Explanation, StopKind

_MOST_VIOLATIONS = 10
SCREEN, LARGE_SCREEN = 40, 60
_LARGE = 20_000  # instances
_LINES_FOR_FINDINGS = 19
# After so long, the solver is left to the launch, which knows how to say why it is slow.
_PATIENCE_SECONDS, _PATIENCE_WITH_A_LIMIT = 10, 0.5
_LARGE_NUMBER = re.compile(r"(?<![\w\"'.-])\d{6}|\*\*")


def needs_instances(started: Started) -> bool:
    """Says whether even an answer set cannot be reported from clingo's own model alone."""
    options, source = started.inputs.options, started.inputs.source
    if started.has_expectation or options.resume or options.clingo.enumerates:
        return True
    return bool(source.call or source.dialect.is_translated or source.is_flp) or _may_overflow(source)


def _may_overflow(source: Program) -> bool:
    """Only the instances of a #sum show whether it overflows."""
    aggregates = (one for statement in source.statements.values() for one in statement.rule.aggregates)
    if not any(one.function in (Function.SUM, Function.SUM_PLUS) for one in aggregates):
        return False
    texts = [*(file.text for file in source.files), *source.consts.values()]
    return any(
        _LARGE_NUMBER.search(text) and _LARGE_NUMBER.search(without_strings_and_comments(text)) for text in texts
    )


def first_verdict(started: Started, monitor: Monitor) -> CheckResult | bool | None:
    """Returns the result if there is an answer set, False if there is none, and None if the solver is still working."""
    options, source = started.inputs.options, started.grounder.source
    seconds = _PATIENCE_SECONDS if options.clingo.seconds == math.inf else _PATIENCE_WITH_A_LIMIT
    if not (verdict := started.original.early_verdict(monitor, seconds)):
        return verdict
    model, cost = started.original.early_answer_set()
    shown = in_term_order(text for text in set(model.shown_texts()) if not text.startswith(RESERVED))
    remark = cost_line(cost, "optimal" if options.optimizes else NOT_OPTIMISED)
    values = tuple(model.value_texts().items())
    return CheckResult(shown, cost, remark, horizon=source.horizon, planner_remark=source.planner_remark, values=values)


def wants_near_miss(launch: Launch) -> bool:
    """In a large program, a near miss takes much longer than the conflict does."""
    return len(launch.program.table) <= _LARGE


def check(launch: Launch, examiner: Examiner) -> CheckResult:
    found, source, verdict = _run(launch, examiner), launch.program.source, launch.stepper.verdict
    return found._replace(
        horizon=source.horizon, planner_remark=source.planner_remark, values=tuple(verdict.values.items())
    )


def _run(launch: Launch, examiner: Examiner) -> CheckResult:
    if (failure := examiner.failure) and failure.unwanted is not None and not examiner.has_conflict:
        return CheckResult(list(failure.answer or ()), [], "", lines=SCREEN, rejected=failure.unwanted.texts)
    is_large, verdict = not wants_near_miss(launch), launch.computation.verdicts.known(launch.stepper.node)
    violated = [] if is_large and verdict and verdict.has_conflict else _violations(launch)
    stepper = launch.stepper
    if stepper.status is Status.SUCCEEDED and not stepper.stop.title:
        true, program = stepper.state.true, launch.program
        return CheckResult(shown_symbols(program, true)[0], program.cost(true), stepper.announcer.cost(stepper.node))
    lines = LARGE_SCREEN if is_large else SCREEN
    entry = examiner.conflict(stepper.path[0], lines - _LINES_FOR_FINDINGS, with_verdict=False)
    conflict, program = Folds().open(entry, lines - _LINES_FOR_FINDINGS), launch.program
    stops = [Explanation(str(program.instance(one)), program.place_of(one)) for one in violated or examiner.violated()]
    return CheckResult(None, [], "", conflict, tuple(stops), lines, has_stepped=bool(violated))


def _violations(launch: Launch) -> list[int]:
    """Runs to the end, and returns the violated instances at which that stops."""
    stepper, violated = launch.stepper, list[int]()
    stepper.announcer.is_terse = True
    stop = stepper.run(at_first=True)
    while stop:
        if stop.reason == "pause" and not stepper.settle_for_best():
            raise DebuggerError(stop.text) if stop.kind is StopKind.TIME_LIMIT else Interrupted()
        violated += [stop.violated] if stop.violated is not None else []
        if len(violated) == _MOST_VIOLATIONS or (violated and stepper.verdict.guide is None):
            break
        stop = stepper.run()
    return violated
