"""Suspects, repairs and a question for one symptom. The trials run in the background."""

import time

from dap_asp.backend.trials.pool import TrialPool
from dap_asp.diagnosis.evidence.gaps import gaps
from dap_asp.diagnosis.evidence.refutations import withdraw_refuted_lints
from dap_asp.diagnosis.evidence.relaxations import ExactCheck
from dap_asp.diagnosis.evidence.texts import ProgramText
from dap_asp.diagnosis.evidence.traces import Trace
from dap_asp.diagnosis.model.hypotheses import Weighed, pooled, without_cure
from dap_asp.diagnosis.model.scores import probabilities, total
from dap_asp.diagnosis.model.symptoms import Symptom
from dap_asp.diagnosis.ranking.questions import best_question
from dap_asp.diagnosis.ranking.suspects import suspects
from dap_asp.diagnosis.repairs.effects import Inspector
from dap_asp.diagnosis.repairs.offers import repairs
from dap_asp.diagnosis.repairs.search import RepairSearch
from dap_asp.diagnosis.repairs.supply import Supply
from dap_asp.language.analysis.statements import Use
from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.tasks import Task
from dap_asp.values.advice import named
from dap_asp.values.errors import Interrupted
from dap_asp.values.options import Options
from dap_asp.values.results import Findings

_WORK_OF_A_SECOND = 380_000  # of `repairTimeout`, which a machine of half the usual speed can still do
_TRIALS_OF_A_QUESTION = 40
_SHARE_FOR_EVIDENCE, _SHARE_FOR_A_QUESTION = 0.4, 0.3
_SHARE_WITHOUT_A_GOAL = 0.2  # Nearly any relaxation gives some answer set, so the exact check then says less.


class Diagnosis:
    def __init__(self, symptom: Symptom, trace: Trace, options: Options, monitor: Monitor) -> None:
        self._symptom, self._monitor, self._seconds = symptom, monitor, options.repair_timeout
        self._work = _WORK_OF_A_SECOND * options.repair_timeout
        self._pool = TrialPool(symptom.programs, options, monitor.caller_path, symptom.seconds)
        has_trials = symptom.is_editable and self._seconds > 0
        if has_trials:
            self._pool.start()
        self._text = ProgramText(symptom, trace)
        self._gaps = gaps(self._text, symptom, trace)
        self._subjects = [*self._text.subjects.values(), *self._gaps]
        self._search: RepairSearch | None = None
        self._update()
        self.before_trials = self._uncured
        self._task = Task(self._try if has_trials else lambda: None)

    def _update(self) -> None:
        """Other threads read only this list, and the cures."""
        self._uncured = [without_cure(one, self._symptom) for one in self._subjects]

    def _try(self) -> None:
        symptom, pool = self._symptom, self._pool
        pool.deadline = time.monotonic() + self._seconds
        withdraw_refuted_lints(self._text, symptom, pool, _SHARE_FOR_EVIDENCE * self._work)
        if symptom.wanted is not None:
            share = _SHARE_WITHOUT_A_GOAL if symptom.wanted.is_empty else _SHARE_FOR_EVIDENCE
            ExactCheck(self._text, self._gaps, symptom, pool, share * self._work).run()
        inspector = Inspector(symptom, self._text.subjects, pool)
        if pool.has_room(_SHARE_FOR_EVIDENCE * self._work, 4):
            inspector.describe(self._text.subjects)
        self._update()
        self._search = RepairSearch(symptom, Supply(self._text, self._gaps, symptom, pool.charge), inspector, pool)
        self._search.run(self._subjects, total(one.score for one in self._uncured), self._work)
        self._update()

    def cancel(self) -> None:
        """Ends the search, and keeps what it has found."""
        self._pool.stop()

    def wait(self, seconds: float) -> bool:
        return self._task.done.wait(seconds)

    def hypotheses(self) -> Weighed:
        found = sorted(
            [*self._uncured, *(self._search.cures if self._search else ())], key=lambda one: -round(one.score, 9)
        )
        return list(zip(found, probabilities([one.score for one in found]), strict=True))

    def findings(self, waits: bool) -> Findings:
        """An interrupt ends the search."""
        try:
            self._monitor.wait(self.wait, "Searching for repairs", None if waits else 0)
        except Interrupted:
            self._monitor.interrupt.clear()
            self.cancel()
        is_searching = not waits and not self.wait(0)
        if not is_searching:
            self._task.result()
        weighed = self.hypotheses()
        found = suspects(pooled(weighed), self._symptom)
        offered, others = repairs(weighed, self._symptom, lacks_something=bool(found) and found[0].place is None)
        return Findings(
            found,
            offered,
            is_searching,
            self._remark(is_searching, bool(others)),
            others,
            self.can_ask,
        )

    def _remark(self, is_searching: bool, has_others: bool) -> str:
        if not self._symptom.is_editable:
            return "Repairs are searched only for programs in clingo's language and semantics."
        if not self._seconds:
            return f"The search for repairs is off, as {named('repairTimeout')} is 0."
        if is_searching:
            return "Searching for repairs…"
        if has_others:
            return "No repair is offered. The edits that remove the problem are only guesses."
        if self._search and any(one.cure and one.cure.is_harmless for one in self._search.cures):
            return "No repair is offered. The edits that remove the problem are in text that no file has."
        if self._search is None or self._search.is_cut_short:
            return f"No repair was found in time. A larger {named('repairTimeout')} searches longer."
        return "No small edit was found that fixes this."

    @property
    def can_ask(self) -> bool:
        return self._symptom.wanted is not None and self._symptom.is_editable and self._seconds > 0

    @property
    def is_quick(self) -> bool:
        return _TRIALS_OF_A_QUESTION * self._pool.work_of_a_trial <= _SHARE_FOR_A_QUESTION * self._work

    def question(self) -> str | None:
        """Returns the atom whose intended value best tells the suspects apart."""
        self.findings(waits=True)
        if (goal := self._symptom.wanted) is None or not self.can_ask:
            return None
        pool = self._pool
        pool.resume()
        most_work, predicates = pool.work + _SHARE_FOR_A_QUESTION * self._work, self._text.analysis.predicates
        stated = {
            one for one in predicates.defined if all(each.use is Use.FACT for each in predicates.definitions(one))
        }
        task = Task(lambda: best_question(pooled(self.hypotheses()), goal, stated, pool, most_work))
        try:
            self._monitor.wait(task.done.wait, "Looking for a question")
        except Interrupted:
            pool.stop()
            raise
        return task.result()
