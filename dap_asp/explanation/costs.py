"""Why an interpretation costs what it does, and where it loses against another."""

from collections import Counter
from functools import partial

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import Bools, where
from dap_asp.explanation.entries import Entry, hint, paged
from dap_asp.explanation.why import Why
from dap_asp.language.syntax.variables import variables_in
from dap_asp.values.places import Place
from dap_asp.values.states import EntryKind
from dap_asp.values.words import counted

_TUPLES_AT_ONCE = 6
_STATEMENTS_AT_ONCE = 5


def brief_cost(program: GroundProgram, true: Bools) -> str:
    """The levels that are not zero, such as `20@2 3@0`. If there is only one level, it goes unnamed."""
    pairs = zip(program.cost(true), priorities := program.costs.priorities, strict=True)
    return " ".join(f"{total}@{priority}" if priorities[1:] else str(total) for total, priority in pairs if total)


class CostView:
    def __init__(self, program: GroundProgram, true: Bools) -> None:
        self._program, self.totals, self.charges = program, program.cost(true), program.costs.charges(true)

    def instance(self, row: int) -> int:
        return int(self.charges.ids[row])

    def statements(self, level: int) -> dict[Place, list[int]]:
        """The rows of the charges, by their statement."""
        source, found = self._program.source, dict[Place, list[int]]()
        rows = where(self.charges.levels == level)
        rules = self._program.table.rules[self.charges.ids[rows]]
        for rule in dict.fromkeys(rules.tolist()):
            found.setdefault(source.place(rule), []).extend(rows[rules == rule].tolist())
        return found

    def total(self, rows: list[int]) -> int:
        return int(self.charges.weights[rows][self.charges.counts[rows]].sum())

    def text(self, rows: list[int]) -> str:
        return self._program.source.brief(self._program.rule_of(self.instance(rows[0])))

    def remark(self, row: int) -> str:
        return str(self.charges.weights[row]) if self.charges.counts[row] else "equal tuple, counted once"

    def entry(self, why: Why) -> Entry:
        priorities = self._program.costs.priorities
        if not priorities:
            return Entry("There is no cost: no weak constraint or #minimize statement has an instance")
        paid = [level for level in range(len(priorities)) if (self.charges.levels == level).any()]

        def level_entry(level: int) -> Entry:
            return Entry(f"@{priorities[level]}: {self.totals[level]}", None, partial(self._statements, level, why))

        free = len(priorities) - len(paid)
        rest = [Entry(f"There is no cost at {counted(free, 'level')}")] if free and paid else []
        return Entry(f"The cost is {' '.join(map(str, self.totals))}", None, lambda: paged(paid, level_entry) + rest)

    def _statements(self, level: int, why: Why) -> list[Entry]:
        def statement(pair: tuple[Place, list[int]]) -> Entry:
            place, rows = pair
            tuples = counted(int(self.charges.counts[rows].sum()), "tuple")
            text = f"{self.text(rows)}  adds {self.total(rows)}, by {tuples}"
            return Entry(text, place, partial(self._tuples, rows, why))

        costliest = sorted(self.statements(level).items(), key=lambda pair: -abs(self.total(pair[1])))
        return paged(costliest, statement, _STATEMENTS_AT_ONCE)

    def _tuples(self, rows: list[int], why: Why) -> list[Entry]:
        """Equal tuples come first, and together."""
        charges, sizes = self.charges, Counter(self.charges.tuples.tolist())
        rows = sorted(
            rows, key=lambda row: (sizes[charges.tuples[row]] == 1, -abs(charges.weights[row]), charges.tuples[row])
        )

        def charge(row: int) -> Entry:
            entry = why.active(self.instance(row))
            return Entry(f"{entry.text}  ({self.remark(row)})", None, entry.expand, folded=True)

        rule = self._program.source.written(self._program.rule_of(self.instance(rows[0])))
        is_bare = not charges.counts[rows].all() and not variables_in(rule.terms[2:])
        advice = "equal tuples count once. To count each, add a term that tells them apart, as in `W,X : ...`."
        entries = paged(rows, charge, _TUPLES_AT_ONCE)
        return [*entries, hint(advice)] if is_bare else entries


def comparison(program: GroundProgram, subject: str, mine: Bools, other: Bools) -> Entry:
    """Says how the answer set `other` compares in its cost, and which tuples differ. `subject` names it."""
    here, there = CostView(program, mine), CostView(program, other)
    level = next((level for level, total in enumerate(here.totals) if total != there.totals[level]), None)
    if level is None:
        return Entry(f"{subject} has the same cost")

    def only_in(view: CostView, others: CostView, sign: int) -> list[Entry]:
        charges = view.charges
        rows = where((charges.levels == level) & charges.counts & ~np.isin(charges.tuples, others.charges.tuples))

        def entry(row: int) -> Entry:
            instance, change = view.instance(row), sign * int(charges.weights[row])
            text = f"It costs {abs(change)} {'more' if change > 0 else 'less'} {'with' if sign > 0 else 'without'}"
            return Entry(f"{text} {program.instance(instance).brief()}", program.place_of(instance))

        return paged(sorted(rows.tolist(), key=lambda row: -abs(charges.weights[row])), entry, _TUPLES_AT_ONCE)

    verb, priority = "loses" if there.totals[level] > here.totals[level] else "wins", program.costs.priorities[level]
    kind = EntryKind.BETTER_ANSWER_SET if verb == "wins" else EntryKind.PLAIN
    text = f"{subject} {verb} at level @{priority}: it costs {there.totals[level]} against {here.totals[level]}"
    return Entry(text, None, lambda: only_in(there, here, 1) + only_in(here, there, -1), kind=kind)
