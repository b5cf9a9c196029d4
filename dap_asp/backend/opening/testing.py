"""Runs the checks of a case, or of `reject`, on a program as it is."""

import math
from pathlib import Path
from typing import NamedTuple

from dap_asp.backend.control.evaluator import Evaluator
from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.opening.cases import CaseReader
from dap_asp.backend.trials.checks.cases import Case, CaseVerdict, case_verdict
from dap_asp.backend.trials.checks.checks import Failure
from dap_asp.backend.trials.process import TrialProcess
from dap_asp.backend.trials.runs import EditableProgram
from dap_asp.language.program import Program
from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.watchdog import LimitPassed
from dap_asp.values.errors import DebuggerError, Died, InternalError, Interrupted
from dap_asp.values.options import Options


class Tested(NamedTuple):
    programs: list[EditableProgram]
    case: Case
    verdict: CaseVerdict
    ignores_costs: bool  # of the reference

    @property
    def failure(self) -> Failure | None:
        return self.verdict.failure


def has_checks(options: Options) -> bool:
    return bool(options.reject or options.case or options.reference)


def tested(source: Program, options: Options, trials: TrialProcess, monitor: Monitor) -> Tested:
    """Raises `LimitPassed` or `Died` if the trial is stopped."""
    trials.start()
    reader = CaseReader(source, options, monitor)
    programs, case = reader.case()
    trials.replace(programs)
    message = f"Testing {Path(options.case).name}" if options.case else "Looking for an unwanted answer set"
    try:
        return Tested(programs, case, trials.run(message, math.inf, case_verdict, case), reader.ignores_costs)
    except (LimitPassed, Died, Interrupted, InternalError):
        raise
    except DebuggerError:
        evaluator = Evaluator(source, options, monitor)  # Grounding it here says where the error is.
        evaluator.watchdog().run(Grounding(source, evaluator.scripts).ground_program)
        if options.reference:  # No message may quote it.
            raise DebuggerError(
                "clingo cannot ground the reference with this input. `dap-asp check` on both says why."
            ) from None
        raise
