"""Replays a saved tree on a program that may have been edited, and keeps every move that still fits."""

from typing import NamedTuple

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import NONE, Bools, Ints, any_per, distinct, join, where
from dap_asp.engine.guides import closure
from dap_asp.engine.literals import POSITIVE, Reading, atom_of, sign_of
from dap_asp.engine.state import State
from dap_asp.engine.tree import Node
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.signatures import Signature
from dap_asp.stepping.computation import Computation
from dap_asp.stepping.refusals import obstacle
from dap_asp.stepping.saving.format import Saved, SavedMove, current_branch, intent_of, is_jump, rule_key
from dap_asp.stepping.saving.matching import Match, Matcher
from dap_asp.stepping.saving.set_aside import SetAside
from dap_asp.values.words import counted


class Replayed(NamedTuple):
    node: Node
    report: str
    is_whole: bool
    set_aside: SetAside | None


def replay(computation: Computation, saved: Saved, own_moves: int | None = None) -> Replayed:
    """The moves after the first `own_moves` were set aside before, and are not reported again.

    On the way to the current state, a move is kept as far as it fits. Another branch ends at its first unfit move.
    """
    texts = {rule_key(rule["text"]) for move in saved["moves"] for rule in move["rules"] if rule["values"]}
    program, moves = computation.program, saved["moves"]
    computation.list_rules(rule for rule in program.summarised if rule_key(program.source.text(rule)) in texts)
    replayer, branch = _Replayer(computation), set(current_branch(saved))
    nodes, unfit = [computation.tree.root], dict[int, str]()
    exact: list[int | None] = [0]
    for number, move in enumerate(moves, 1):
        computation.monitor.check(f"Replaying move {number:,} of {len(moves):,}")
        node, reason = nodes[move["parent"]], "an earlier move does not fit."
        if number in branch or exact[move["parent"]] is not None:
            node, reason = replayer.take(node, move, is_on_branch=number in branch)
        if reason:
            unfit[number] = reason
        nodes.append(node)
        exact.append(None if reason or exact[move["parent"]] is None else node.id)
    end = nodes[saved["current"]]
    partial_nodes = frozenset(node.id for node in nodes).difference(exact)
    set_aside = SetAside(saved, exact, partial_nodes, end.id) if unfit else None
    unfit_before = set() if own_moves is None else {number for number in unfit if number > own_moves} - branch
    news = {number: reason for number, reason in unfit.items() if number not in unfit_before}
    return Replayed(end, _report(len(moves) - len(unfit_before), news, branch), not news, set_aside)


def _report(total: int, unfit: dict[int, str], branch: set[int]) -> str:
    report = f"Replayed {total - len(unfit):,} of {counted(total, 'move')}."
    if not unfit:
        return report
    first = min(unfit, key=lambda number: (number not in branch, number))
    return (
        f"{report} Move {first} is the first that does not fit: {unfit[first]} "
        "What does not fit is set aside, and comes back if you undo the edit and restart."
    )


class _Replayer:
    def __init__(self, computation: Computation) -> None:
        self._computation = computation
        self._matcher = Matcher(computation.program)
        self._lost: set[Signature] = set()  # the predicates of the atoms that the current branch had, and now lacks

    @property
    def _program(self) -> GroundProgram:
        return self._computation.program

    def take(self, parent: Node, move: SavedMove, is_on_branch: bool) -> tuple[Node, str]:
        """Returns the node that is reached, and the reason if that is not the whole move."""
        match = self._match(parent, move)
        state, target = self._computation.state(parent), match.target
        ids = match.instances[~state.applied[match.instances]]
        taken = self._applicable(state, target, ids, self._lost if is_on_branch else set())
        lost = self._lost_atoms(state, move, target, taken)
        if lost:
            taken = self._applicable(state, target, ids, self._lost | set(map(predicate_of, lost)))
        if unfit := self._unfit_summaries(state, ids, taken):
            self._computation.list_rules(unfit)
            return self.take(parent, move, is_on_branch)
        left = ids[~np.isin(ids, taken) & np.isin(ids, match.named)]
        is_whole = not lost and not len(left) and len(match.instances) > 0
        node = parent
        if len(taken) and (is_whole or (is_on_branch and is_jump(move))):
            if ids[0] in taken:
                taken = join([ids[:1], taken[taken != ids[0]]])
            delta, intent = state.delta_for(taken, target), intent_of(move)
            if intent.choices:
                decided = set(self._program.symbols.texts(join([delta.true, delta.false])))
                intent = intent._replace(choices={one: intent.choices[one] for one in decided & intent.choices.keys()})
            node = self._computation.commit(parent, delta, intent)
        if is_whole:
            return node, ""
        if is_on_branch:
            self._lost.update(map(predicate_of, lost))
        reason = self._reason(node, match, left, lost)
        return node, reason if node is parent else f"{reason} The rest of this jump is kept."

    def _match(self, parent: Node, move: SavedMove) -> Match:
        computation = self._computation
        while lacking := self._program.lacks(self._matcher.atoms(move["true"])):
            computation.extend(lacking)
            self._matcher = Matcher(self._program)
        while True:
            if self._matcher.program is not self._program:
                self._matcher = Matcher(self._program)
            match = self._matcher.match(computation.state(parent), move)
            summarised = self._program.summarised.keys() & self._program.instances.distinct_rules(match.instances)
            if is_jump(move) or not summarised:
                return match
            computation.list_rules(summarised)

    def _applicable(self, state: State, target: Bools, ids: Ints, lost: set[Signature]) -> Ints:
        table, wanted, reading = state.table, state.table.ordered(ids), Reading.exact(target)
        earlier = state.true.copy()  # A jump can derive p, and later assume -p in a body.
        earlier[table.derivable(wanted)[1]] = True
        fits = table.holds(wanted, reading) & table.head_may_hold(wanted, reading, earlier)
        if lost:
            fits &= ~self._guesses(state, wanted, lost)
        return closure(state, target, wanted[fits])

    def _guesses(self, state: State, ids: Ints, lost: set[Signature]) -> Bools:
        """Says which bodies would decide atoms whose values may now be different, under `not` or in an aggregate."""
        program, table = self._program, state.table
        is_uncertain = program.instances.atoms_of(program.dependencies.downstream(lost)) & ~state.decided
        owners, literals = table.literals.gather(ids)
        negated = any_per(owners, (sign_of(literals) != POSITIVE) & is_uncertain[atom_of(literals)], len(ids))
        users, constraints = table.body_constraints.gather(ids)
        rows, atoms = table.constraints.domains(atom_of(constraints))
        return negated | any_per(users[rows], is_uncertain[atoms], len(ids))

    def _lost_atoms(self, state: State, move: SavedMove, target: Bools, taken: Ints) -> list[str]:
        """Returns the atoms that the move made true, and that the instances do not."""
        atoms = self._program.symbols.find_all(move["true"])
        is_known = (atoms != NONE) & (atoms < len(target))
        true = state.true.copy()
        true[state.delta_for(taken, target).true] = True
        return [move["true"][index] for index in where(~(is_known & true[atoms * is_known])).tolist()]

    def _unfit_summaries(self, state: State, ids: Ints, taken: Ints) -> list[int]:
        """After an edit, a summary may have new results, or rest on facts that the move does not derive."""
        program, known = self._program, self._program.instances
        if not (rules := program.summarised.keys() & known.distinct_rules(ids)):
            return []
        missing = known.facts & ~state.true
        missing[program.table.derivable(taken)[1]] = False
        lacking = {known.predicate_names[one] for one in distinct(known.predicates[missing]).tolist()}
        affected = program.dependencies.downstream(lacking)
        incomplete = known.distinct_rules(ids[~np.isin(ids, taken)])
        return [rule for rule in rules if rule in incomplete or affected & program.dependencies.uses[rule]]

    def _reason(self, node: Node, match: Match, left: Ints, lost: list[str]) -> str:
        if match.change and lost:
            return f"{match.change}, and no other instance derives {lost[0]} here."
        if not len(left):
            return f"{match.change}." if match.change else f"it no longer decides {lost[0]}."
        program, state, instance = self._program, self._computation.state(node), int(left[0])
        fixed = {atom: bool(match.target[atom]) for atom in state.undecided(left[:1]).tolist()}
        why = obstacle(self._computation.snapshot(node), state, instance, fixed)
        return f"`{program.instance(instance)}` ({program.place_of(instance)}) cannot be applied: {why}."
