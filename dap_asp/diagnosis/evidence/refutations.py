"""A lint that is only a suspicion can be checked: if clingo finds that its fixes do not help, it is not the cause."""

from dap_asp.backend.trials.checks.judging import judge
from dap_asp.backend.trials.pool import TrialPool
from dap_asp.diagnosis.evidence.texts import ProgramText
from dap_asp.diagnosis.model.candidates import fixes
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.values.findings import Severity

_CONFLICTS = 2000
_MOST_CHECKED = 6


def withdraw_refuted_lints(text: ProgramText, symptom: Symptom, pool: TrialPool, most_work: float) -> None:
    """Where cases fail, a fix may be one of several that are needed, so nothing is withdrawn."""
    doubtful = [
        (statement, finding)
        for statement, findings in text.findings.items()
        for finding in findings
        if finding.severity is Severity.SUSPICION and finding.fixes and statement in text.subjects
    ]
    for statement, finding in () if symptom.fixed else doubtful[:_MOST_CHECKED]:
        calls = [(symptom.cases, [one.splice], _CONFLICTS) for one in fixes(statement, finding)]
        if not pool.has_room(most_work, len(calls)):
            return
        if all(one and one.is_decided and one.distance for one in pool.map(judge, calls)):
            text.withdraw(statement, finding)
