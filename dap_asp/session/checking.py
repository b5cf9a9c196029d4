"""Runs a launch to its end, and says what came of it."""

from dap_asp.engine.steps import Status
from dap_asp.explanation.entries import Folds
from dap_asp.session.examiner import Examiner
from dap_asp.session.launch import Launch
from dap_asp.stepping.announcements import shown_symbols
from dap_asp.values.errors import DebuggerError, Interrupted
from dap_asp.values.results import CheckResult
from dap_asp.values.states import Explanation, StopKind

_MOST_VIOLATIONS = 10
SCREEN, LARGE_SCREEN = 40, 60
_LARGE = 20_000  # instances
_LINES_FOR_FINDINGS = 18


def check(launch: Launch, examiner: Examiner) -> CheckResult:
    found, source = _run(launch, examiner), launch.program.source
    return found._replace(
        horizon=source.horizon,
        planner_remark=source.planner_remark,
        values=tuple(launch.stepper.verdict.values.items()),
    )


def _run(launch: Launch, examiner: Examiner) -> CheckResult:
    stepper, violated = launch.stepper, list[Explanation]()
    stepper.announcer.is_terse = True
    stop = stepper.run(at_first=True)
    while stop:
        if stop.reason == "pause" and not stepper.settle_for_best():
            raise DebuggerError(stop.text) if stop.kind is StopKind.TIME_LIMIT else Interrupted()
        if stop.violated is not None and (instance := stepper.arrow) is not None:
            violated.append(Explanation(str(launch.program.instance(instance)), launch.program.place_of(instance)))
        if len(violated) == _MOST_VIOLATIONS or (violated and stepper.verdict.guide is None):
            break
        stop = stepper.run()
    if stepper.status is Status.SUCCEEDED and not stepper.stop.title:
        true = stepper.state.true
        return CheckResult(
            shown_symbols(launch.program, true)[0], launch.program.cost(true), stepper.announcer.cost(stepper.node)
        )
    lines = LARGE_SCREEN if len(launch.program.table) > _LARGE else SCREEN
    conflict = Folds().open(
        examiner.conflict(stepper.path[0], lines - _LINES_FOR_FINDINGS), lines - _LINES_FOR_FINDINGS
    )
    return CheckResult(None, [], "", conflict, tuple(violated), lines)
