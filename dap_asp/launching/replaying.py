"""Replays a saved tree on a program that may have been edited, as far as it fits."""

from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import EMPTY, NONE, Bools, Ints, distinct, ints, join
from dap_asp.engine.guides import closure
from dap_asp.engine.literals import Reading
from dap_asp.engine.state import State
from dap_asp.engine.tree import Node
from dap_asp.launching.saving import RuleIndex, Saved, SavedMove, SavedRule, rule_key
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.refusals import obstacle
from dap_asp.words import counted


class Replayed(NamedTuple):
    node: Node
    report: str
    is_whole: bool


def replay(computation: Computation, saved: Saved) -> Replayed:
    texts = {rule_key(rule["text"]) for move in saved["moves"] for rule in move["rules"] if rule["values"]}
    program = computation.program
    computation.list_in_full(rule for rule in program.summarised if rule_key(program.source.text(rule)) in texts)
    replayer, moves = _Replayer(computation), saved["moves"]
    nodes, unfit, skipped = [computation.tree.root], dict[int, str](), set[int]()
    for number, move in enumerate(moves, 1):
        computation.monitor.check(f"Replaying move {number:,} of {len(moves):,}")
        node = nodes[move["parent"]]
        if move["parent"] in unfit or move["parent"] in skipped:
            skipped.add(number)
        else:
            node, reason = replayer.take(node, move)
            if reason:
                unfit[number] = reason
        nodes.append(node)
    report = f"Replayed {len(moves) - len(unfit) - len(skipped):,} of {counted(len(moves), 'move')}."
    if unfit:
        branch, number = set(), saved["current"]
        while number:
            branch.add(number)
            number = moves[number - 1]["parent"]
        first = min(unfit, key=lambda one: (one not in branch, one))
        report += f" Move {first} is the first that does not fit: {unfit[first]}"
    return Replayed(nodes[saved["current"]], report, not unfit)


class _Replayer:
    def __init__(self, computation: Computation) -> None:
        self._computation = computation
        self._index_program()

    def _index_program(self) -> None:
        self._program = self._computation.program
        self._index = RuleIndex(self._program)
        self._by_values: dict[tuple[int, int], dict[tuple[str, ...], int]] = {}

    def _atoms(self, names: list[str]) -> Ints:
        atoms = self._program.symbols.find_all(names)
        return atoms[(atoms > 0) & (atoms < self._program.table.atom_count)]

    def take(self, parent: Node, move: SavedMove) -> tuple[Node, str]:
        """The node reached, and the reason if that is short of the whole move."""
        while lacking := self._program.lacks(self._atoms(move["true"])):
            self._computation.extend(lacking)
            self._index_program()
        state, table = self._computation.state(parent), self._program.table
        target, true = state.true.copy(), self._atoms(move["true"])
        target[true[~state.decided[true]]] = True
        found, reason = [], ""
        for rule in move["rules"]:
            ids, reason = self._instances(rule, target)
            found.append(ids)
            if reason:
                break
        ids = join(found)
        wanted, reading = distinct(ids[~state.applied[ids]]), Reading.exact(target)
        earlier = state.true.copy()  # a jump can derive p, and later assume -p in a body
        earlier[table.derivable(wanted)[1]] = True
        fits = table.holds(wanted, reading) & table.head_may_hold(wanted, reading, earlier)
        taken = closure(state, target, wanted[fits])
        if unfit := self._unfit_summaries(state, ids, taken):
            self._computation.list_in_full(unfit)
            self._index_program()
            return self.take(parent, move)
        if len(taken) and ids[0] in taken:
            taken = join([ids[:1], taken[taken != ids[0]]])
        node = self._computation.commit(parent, state.delta_for(taken, target)) if len(taken) else parent
        if len(left := ids[~np.isin(ids, taken)]):
            reason = self._obstacle(node, int(left[0]), move)
        return node, reason + (" The part before it is kept." if reason and len(taken) else "")

    def _unfit_summaries(self, state: State, ids: Ints, taken: Ints) -> list[int]:
        """After an edit, one may have new results, or rest on facts that the move does not derive."""
        program, known = self._program, self._program.instances
        if not (rules := program.summarised.keys() & known.distinct_rules(ids)):
            return []
        missing = known.facts & ~state.true
        missing[program.table.derivable(taken)[1]] = False
        lacking = {known.predicate_names[one] for one in distinct(known.predicates[missing]).tolist()}
        affected, is_left = program.dependencies.downstream(lacking), ~np.isin(ids, taken)
        partial = known.distinct_rules(ids[is_left])
        return [rule for rule in rules if rule in partial or not affected.isdisjoint(program.dependencies.uses[rule])]

    def _instances(self, saved: SavedRule, target: Bools) -> tuple[Ints, str]:
        rules = self._index.rules.get(rule_key(saved["text"]), [])
        if saved["copy"] >= len(rules):
            return EMPTY, f"the rule `{saved['text']}` is no longer in the program."
        rule = rules[saved["copy"]]
        if not saved["values"]:
            return self._settled(rule, target), ""
        known = self._values(rule, saved["alternative"])
        ids = ints(known.get(tuple(values), NONE) for values in saved["values"])
        if (ids == NONE).any():
            values = ", ".join(saved["values"][int((ids == NONE).argmax())])
            place = self._program.source.place(rule)
            return ids[
                ids != NONE
            ], f"`{saved['text']}` ({place}) no longer has its instance{values and f' for {values}'}."
        return ids, ""

    def _settled(self, rule: int, target: Bools) -> Ints:
        """For a rule that was summarised: the instances that fit the move's atoms, or its summary."""
        ids, table = self._program.instances_of(rule), self._program.table
        if rule in self._program.summarised:
            return ids
        return ids[table.holds(ids, Reading.exact(target)) & target[table.heads[ids]]]

    def _values(self, rule: int, alternative: int) -> dict[tuple[str, ...], int]:
        if rule not in self._index.layouts:
            return {(): self._program.span(rule).start}
        if (rule, alternative) not in self._by_values:
            known = self._by_values[rule, alternative] = {}
            for layout in self._index.layouts[rule][alternative : alternative + 1]:
                ids, rows = self._program.instances.values_of(layout, self._program.instances_of(rule))
                known.update(zip(map(tuple, self._program.symbols.rows_of_texts(rows)), ids.tolist(), strict=True))
        return self._by_values[rule, alternative]

    def _obstacle(self, node: Node, instance: int, move: SavedMove) -> str:
        program, state = self._program, self._computation.state(node)
        scene = self._computation.scene(node)
        true = set(self._atoms(move["true"]).tolist())
        fixed = {atom: atom in true for atom in state.undecided(ints([instance])).tolist()}
        why = obstacle(scene, state, instance, fixed)
        return f"`{program.instance(instance)}` ({program.place_of(instance)}) cannot be applied: {why}."
