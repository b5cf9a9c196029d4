"""Suspects and repairs for one symptom. The search for repairs runs in the background."""

import os
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import closing, suppress

from dap_asp.backend.trials.checks import Case
from dap_asp.backend.trials.editable import Splice
from dap_asp.backend.trials.runner import Bench
from dap_asp.diagnosis.ranking import suspects
from dap_asp.diagnosis.ranking.bearings import Bearings
from dap_asp.diagnosis.ranking.missing import impossible_requirements, missing_parts
from dap_asp.diagnosis.ranking.statements import statements_of
from dap_asp.diagnosis.ranking.suspects import Goal, Ranked
from dap_asp.diagnosis.repairs.search import RepairSearch, SearchSetting
from dap_asp.language.syntax.ground_terms import order_key
from dap_asp.runtime.tasks import Task
from dap_asp.stepping.computation import Computation
from dap_asp.values.errors import DebuggerError, Interrupted
from dap_asp.values.results import Findings

_CONFLICTS_FOR_A_QUESTION = 20_000


class Diagnosis:
    def __init__(
        self,
        computation: Computation,
        bearings: Bearings,
        cases: list[Case],
        goal: Goal,
        fixed: Collection[str] = (),
        missing: Sequence[Ranked] = (),
    ) -> None:
        """With `fixed` files, which hold test cases, a repair may have two edits."""
        self._computation, self._goal, options = computation, goal, computation.options
        wanted = impossible_requirements(computation)
        self._statements = statements_of(computation.program, bearings, wanted, fixed)
        self._missing = [*missing_parts(computation, self._statements, wanted), *missing]
        self._can_try = not (
            computation.program.source.dialect.is_translated or computation.program.grounder.is_beyond_clingo
        )
        cwd, path = os.path.abspath(options.cwd), computation.monitor.caller_path
        self._setting = SearchSetting(cases, cwd, path, computation.program.grounder.seconds, bool(fixed))
        seconds = options.repair_timeout if self._can_try else 0
        self._search = RepairSearch([one.target for one in self._statements], self._setting, seconds)

    def cancel(self) -> None:
        self._search.cancel()

    def wait(self, seconds: float) -> None:
        self._search.wait(seconds)

    def findings(self, waits: bool) -> Findings:
        """An interrupt ends the search, and leaves what it has found."""
        if waits:
            try:
                self._computation.monitor.wait(self._search.wait, "Searching for repairs")
            except Interrupted:
                self._computation.monitor.interrupt.clear()
                self.cancel()
        is_searching, cures = not waits and not self._search.wait(0), list(self._search.cures)
        found = [one.suspect for one in self._ranked()]
        return Findings(found, suspects.repairs(cures, self._goal), is_searching, self._remark(is_searching))

    def _ranked(self) -> list[Ranked]:
        return suspects.ranked(self._statements, self._search, self._goal, self._missing)

    def _remark(self, is_searching: bool) -> str:
        if not self._can_try:
            return "Repairs are searched only for programs in clingo's language and semantics."
        if not self._computation.options.repair_timeout:
            return "The search for repairs is off (`repairTimeout`)."
        if is_searching:
            return "Searching for repairs…"
        if self._search.is_cut_short:
            return "No repair was found before the search ended (`repairTimeout`)."
        return "No small edit cures it."

    def question(self) -> str | None:
        """The atom whose intended value rules out the most suspects, whichever it is."""
        self.findings(waits=True)
        ranges = [found for one in self._ranked() if self._can_try and (found := self._consequences(one))]
        never, always = Counter[str](), Counter[str]()
        atoms = {atom for some, _ in ranges for atom in some if self._computation.program.atom(atom) is not None}
        for rank, (some, every) in enumerate(ranges):
            weight = 2 * suspects.MOST_SUSPECTS - rank
            never.update(dict.fromkeys(atoms - some, weight))
            always.update(dict.fromkeys(atoms & every, weight))
        total = sum(2 * suspects.MOST_SUSPECTS - rank for rank in range(len(ranges)))
        telling = [atom for atom in sorted(atoms, key=order_key) if never[atom] or 0 < always[atom] < total]
        return max(telling, key=lambda atom: (min(never[atom], always[atom]), never[atom] + always[atom]), default=None)

    def _consequences(self, ranked: Ranked) -> tuple[set[str], set[str]] | None:
        """What holds in some, and in all, answer sets if this suspect is the faulty one."""
        splices: list[Splice]
        if ranked.cure:
            splices = [change.splice for change in ranked.cure.changes]
        elif ranked.target:
            splices = [ranked.target.splice("")]
        else:
            return None
        setting, seconds = self._setting, max(self._computation.options.solve_timeout, 1)
        with closing(Bench(setting.cases, setting.cwd, setting.caller_path)) as bench:
            task = Task(lambda: bench.call(seconds, "consequences", splices, _CONFLICTS_FOR_A_QUESTION))
            self._computation.monitor.wait(task.done.wait, "Looking for a question")
        with suppress(DebuggerError):
            found: tuple[set[str], set[str]] | None = task.result()
            return found
        return None
