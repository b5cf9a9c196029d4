"""A lint that is only a suspicion can be checked: if clingo finds that its fixes do not help, it is not the cause."""

from dap_asp.backend.trials.checks.judging import judge
from dap_asp.backend.trials.pool import TrialPool
from dap_asp.diagnosis.evidence.texts import ProgramText
from dap_asp.diagnosis.model.candidates import fixes
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.values.findings import Severity

_CONFLICTS = 2000
_MOST_CHECKED, _BATCH = 6, 2


def withdraw_refuted_lints(text: ProgramText, symptom: Symptom, pool: TrialPool, most_work: float) -> None:
    """Where cases fail, a fix may be one of several that are needed, so nothing is withdrawn."""
    doubtful = [
        (statement, finding)
        for statement, findings in text.findings.items()
        for finding in findings
        if finding.severity is Severity.SUSPICION and finding.fixes and statement in text.subjects
    ]
    checked = [] if symptom.fixed else doubtful[:_MOST_CHECKED]
    for start in range(0, len(checked), _BATCH):
        batch = checked[start : start + _BATCH]
        tried = [(pair, one.splice) for pair in batch for one in fixes(*pair)]
        if not pool.has_room(most_work, len(tried)):
            return
        judgements = pool.map(judge, [(symptom.cases, [splice], _CONFLICTS) for _, splice in tried])
        unrefuted = [
            pair
            for (pair, _), one in zip(tried, judgements, strict=True)
            if not (one and one.is_decided and one.distance)
        ]
        for statement, finding in (pair for pair in batch if pair not in unrefuted):
            text.withdraw(statement, finding)
