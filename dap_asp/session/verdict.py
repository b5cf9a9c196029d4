"""Runs a launch to its end, and says what came of it."""

from dap_asp.engine.steps import Status
from dap_asp.explanation.entries import Folds
from dap_asp.session.examiner import Examiner
from dap_asp.session.launch import Launch
from dap_asp.stepping.announcements import shown_symbols
from dap_asp.values.errors import DebuggerError, Interrupted
from dap_asp.values.results import Verdict
from dap_asp.values.states import Explanation

_MOST_VIOLATIONS = 10
SCREEN, LARGE_SCREEN = 40, 60
_LARGE = 20_000  # instances
_LINES_FOR_FINDINGS = 18


def verdict(launch: Launch, examiner: Examiner) -> Verdict:
    found, source = _verdict(launch, examiner), launch.program.source
    return found._replace(
        horizon=source.horizon, outlook=source.outlook, values=tuple(launch.stepper.outlook.values.items())
    )


def _verdict(launch: Launch, examiner: Examiner) -> Verdict:
    stepper, violated = launch.stepper, list[Explanation]()
    stepper.announcer.is_terse = True
    stop = stepper.run(at_first=True)
    while stop:
        if stop.reason == "pause" and not stepper.settle_for_best():
            raise DebuggerError(stop.text) if "--time-limit" in stop.text else Interrupted()
        if stop.violated is not None and (instance := stepper.arrow) is not None:
            violated.append(Explanation(str(launch.program.instance(instance)), launch.program.place_of(instance)))
        if len(violated) == _MOST_VIOLATIONS or (violated and stepper.outlook.guide is None):
            break
        stop = stepper.run()
    if stepper.status is Status.SUCCEEDED and not stepper.stop.title:
        true = stepper.state.true
        return Verdict(
            shown_symbols(launch.program, true)[0], launch.program.cost(true), stepper.announcer.cost(stepper.node)
        )
    lines = LARGE_SCREEN if len(launch.program.table) > _LARGE else SCREEN
    conflict = Folds().open(
        examiner.conflict(stepper.path[0], lines - _LINES_FOR_FINDINGS), lines - _LINES_FOR_FINDINGS
    )
    return Verdict(None, [], "", conflict, tuple(violated), lines)
