"""Finds the instances of a saved move: by the text of their rules, or after an edit by the atoms that they decide."""

from collections import Counter
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import EMPTY, NONE, Bools, Ints, ints, join
from dap_asp.engine.literals import Reading
from dap_asp.engine.state import State
from dap_asp.engine.steps import starts
from dap_asp.stepping.saving.format import RuleIndex, SavedMove, SavedRule, is_jump, rule_key

_MOST_COMPARED = 2000  # instances, for a step that decides no atom of its head
_LEAST_SIMILARITY = 0.5


class Match(NamedTuple):
    instances: Ints
    named: Ints  # those that have the saved rule and values
    target: Bools  # the true atoms after the move
    change: str  # says which saved instance is gone, if one is


class Matcher:
    def __init__(self, program: GroundProgram) -> None:
        self.program = program
        self._index = RuleIndex(program)
        self._by_values: dict[tuple[int, int], dict[tuple[str, ...], int]] = {}

    def atoms(self, names: list[str]) -> Ints:
        atoms = self.program.symbols.find_all(names)
        return atoms[(atoms > 0) & (atoms < self.program.table.atom_count)]

    def match(self, state: State, move: SavedMove) -> Match:
        target, true = state.true.copy(), self.atoms(move["true"])
        target[true[~state.decided[true]]] = True
        found = [self._named(rule, target) for rule in move["rules"]]
        named = join([ids for ids, _ in found])
        changes = [change for _, change in found if change]
        if not changes:
            return Match(named, named, target, "")
        unchanged = self.program.instances.distinct_rules(join([ids for ids, change in found if not change]))
        others = self._deciding(state, move, target, unchanged)
        if not len(others) and not move["true"] and not is_jump(move):
            others = self._most_similar(state, move["rules"][0], target)
        return Match(join([named, others[~np.isin(others, named)]]), named, target, changes[0])

    def _named(self, saved: SavedRule, target: Bools) -> tuple[Ints, str]:
        rules = self._index.rules.get(rule_key(saved["text"]), [])
        if saved["copy"] >= len(rules):
            return EMPTY, f"the rule `{saved['text']}` is no longer in the program"
        rule = rules[saved["copy"]]
        if not saved["values"]:
            return self._settled(rule, target), ""
        known = self._values(rule, saved["alternative"])
        ids = ints(known.get(tuple(values), NONE) for values in saved["values"])
        if (ids != NONE).all():
            return ids, ""
        values = ", ".join(saved["values"][int((ids == NONE).argmax())])
        change = f"`{saved['text']}` ({self.program.source.place(rule)}) no longer has its instance"
        return ids[ids != NONE], f"{change} for {values}" if values else change

    def _settled(self, rule: int, target: Bools) -> Ints:
        """For a rule that was summarised, returns its summary or the instances that fit the move's atoms."""
        ids, table = self.program.block(rule), self.program.table
        if rule in self.program.summarised:
            return ids
        return ids[table.holds(ids, Reading.exact(target)) & target[table.heads[ids]]]

    def _values(self, rule: int, alternative: int) -> dict[tuple[str, ...], int]:
        program = self.program
        if rule not in self._index.layouts:
            return {(): int(program.block(rule)[0])}
        if (rule, alternative) not in self._by_values:
            known = self._by_values[rule, alternative] = {}
            for layout in self._index.layouts[rule][alternative : alternative + 1]:
                ids, rows = program.instances.values_of(layout, program.block(rule))
                known.update(zip(map(tuple, program.symbols.rows_of_texts(rows)), ids.tolist(), strict=True))
        return self._by_values[rule, alternative]

    def _fitting(self, ids: Ints, target: Bools) -> Ints:
        table, reading = self.program.table, Reading.exact(target)
        return ids[table.holds(ids, reading) & table.head_may_hold(ids, reading)]

    def _deciding(self, state: State, move: SavedMove, target: Bools, unchanged: list[int]) -> Ints:
        """Returns the instances of other rules whose heads give the move's atoms their values."""
        program, table = self.program, self.program.table
        atoms = join([self.atoms(move["true"]), self.atoms(move["false"])])
        ids = table.deriving(atoms)
        ids = self._fitting(ids[~np.isin(table.rules[ids], unchanged) & ~state.applied[ids]], target)
        if is_jump(move):
            summaries = program.summarised.keys() & program.instances.distinct_rules(ids)
            return table.ordered(join([ids, *map(program.block, summaries)]))
        ids = ids[starts(state, ids, target)]
        ids = self._by_shared_values(ids[:_MOST_COMPARED], move["rules"][0])
        # A step needs no two instances for one atom.
        chosen, open_atoms = [], set(atoms.tolist())
        for instance in ids.tolist():
            derivable = table.derivable(ints([instance]))[1].tolist()
            if not open_atoms.isdisjoint(derivable):
                chosen.append(instance)
                open_atoms.difference_update(derivable)
        return ints(chosen)

    def _most_similar(self, state: State, saved: SavedRule, target: Bools) -> Ints:
        """A step that made no atom true is known only by the text of its rule, and by its values."""
        program, source = self.program, self.program.source
        ids = self._fitting(state.table.in_order(state.active)[:_MOST_COMPARED], target)
        similarity = {
            rule: SequenceMatcher(None, rule_key(saved["text"]), rule_key(source.text(rule))).ratio()
            for rule in program.instances.distinct_rules(ids)
        }
        rule = max(similarity, key=similarity.__getitem__, default=None)
        if rule is None or similarity[rule] < _LEAST_SIMILARITY:
            return EMPTY
        best = self._by_shared_values(ids[program.table.rules[ids] == rule], saved)[:1]
        mine, theirs = set(program.instance(int(best[0])).values.values()), set(saved["values"][0])
        return best if mine <= theirs or theirs <= mine else EMPTY

    def _by_shared_values(self, ids: Ints, saved: SavedRule) -> Ints:
        """Sorts the instances, so that those with most of the saved values come first."""
        wanted = Counter(saved["values"][0])

        def shared(instance: int) -> int:
            return (Counter(self.program.instance(instance).values.values()) & wanted).total()

        return ints(sorted(ids.tolist(), key=shared, reverse=True))
