"""A ground program with its tree of states, and the questions that can be asked of any node."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dap_asp.backend.control.search import until_interrupted
from dap_asp.backend.encoding.assumptions import Assumed, Requirement
from dap_asp.backend.encoding.unfounded import UnfoundedSets, is_stable
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.markers import summaries
from dap_asp.backend.opening.inputs import Inputs
from dap_asp.backend.opening.starting import Started
from dap_asp.backend.solving.completions import Applicability
from dap_asp.backend.solving.editing import goal_of
from dap_asp.backend.solving.expectations import Expected, expectation_of
from dap_asp.backend.solving.solver import Expectation, Solver
from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.hardness import hardness
from dap_asp.backend.trials.process import TrialProcess
from dap_asp.backend.trials.runs import EditableProgram
from dap_asp.engine.arrays import EMPTY, NONE, Bools, Ints, ints, join, mask_of, starts_of_runs, where
from dap_asp.engine.guides import Guide
from dap_asp.engine.literals import TOP, Reading
from dap_asp.engine.state import Delta, State
from dap_asp.engine.steps import Status, assuming, status_of
from dap_asp.engine.support import still_doubtful
from dap_asp.engine.tree import Node, Tree
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.stepping.verdicts import Verdicts
from dap_asp.values.reasons import Hardness

MOST_UNFOUNDED_SETS = 100


class Intent(NamedTuple):
    """Says how far a move shows what the user means."""

    choices: dict[str, bool]  # the truth values that the user chose
    follows_near_miss: bool  # then its other values are only the debugger's


class Moved(NamedTuple):
    """A journal entry. Unlike a saved move it is quick to make, and fits only the very same source."""

    parent: int
    instances: Ints
    true: list[str]  # the true atoms that are no heads of normal rules
    intent: Intent


class Extended(NamedTuple):
    atoms: list[str]


class Listed(NamedTuple):
    rules: list[int]


class Computation:
    def __init__(self, started: Started) -> None:
        self.inputs, grounder, original = started.inputs, started.grounder, started.original
        options, source = self.inputs.options, self.inputs.source
        self.monitor = monitor = grounder.evaluator.monitor
        self.options, original.will_guide = options, True
        try:
            first = grounder.first_instances()
        except BaseException:
            original.close()
            raise
        self.program: GroundProgram = GroundProgram(grounder, first, grounder.summarised)
        self.solver: Solver = Solver(self.program, original, Expectation(), options.solve_timeout)
        self.tree: Tree = Tree(self.program.table, self.program.instances.predicates)
        self.verdicts: Verdicts = Verdicts(
            self.solver, self.tree, monitor, options.clingo.seconds, self.await_rules, self.hardness
        )
        self.applicability = Applicability(self.program, monitor)
        self.journal: list[Moved | Extended | Listed] = []
        self.intents: dict[Node, Intent] = {}
        self._unstable: set[Node] = set()
        self._unfounded: tuple[Node, list[Ints]] | None = None
        self._assuming: tuple[Node, Ints] | None = None
        self.editable = EditableProgram.of(grounder.source, options, grounder.assigned)
        self.trials: TrialProcess = TrialProcess([self.editable], options, monitor)
        self.unwanted: Sequence[Requirement] | None = None  # An answer set that meets them all fails a check.
        try:
            # These need more than the empty state before the first stop.
            if started.has_expectation or source.call or grounder.is_beyond_clingo or not grounder.is_listing:
                self.await_rules()
                self.demand(self.inputs)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.solver.close()
        self.trials.close()
        self.program.grounder.close()
        self.program.source.dialect.close()

    def demand(self, inputs: Inputs) -> None:
        """Takes the expectation, and what the checks have found."""
        expectation, failure = expectation_of(inputs.expected, self.program), inputs.tested and inputs.tested.failure
        self.inputs, self.options, self.unwanted = inputs, inputs.options, None
        if failure and failure.unwanted is not None and failure.answer is not None:
            values = failure.unwanted.values or tuple((text, True) for text in failure.answer)
            self.unwanted = expectation_of(Expected([], values=values), self.program).required
        self.solver.expect(expectation)

    def unwanted_guide(self) -> Guide | None:
        """Returns the answer set that fails a check."""
        failure = self.inputs.tested and self.inputs.tested.failure
        if self.unwanted is None or not failure:
            return None
        shown = expectation_of(Expected([], values=tuple((text, True) for text in failure.answer or ())), self.program)
        found: list[Bools] = []
        with self.solver.alone(until_interrupted(self.monitor, "Solving")) as give_up:
            self.solver.original.solve(
                self.program, Assumed(requirements=[*self.unwanted, *shown.required]), give_up, found.append
            )
        return Guide(self.program.table, found[-1]) if found else None

    @property
    def goal(self) -> Goal:
        """This is the expectation, for edited programs."""
        return goal_of(self.program, (one[:2] for one in self.solver.expectation.required))

    def hardness(self) -> Hardness:
        program, optimizes = self.program, self.options.optimizes
        return hardness(program.source, self.trials, self.goal, optimizes, program.grounder.seconds)

    def state(self, node: Node) -> State:
        return self.tree.state_at(node)

    def snapshot(self, node: Node) -> Snapshot:
        return Snapshot.of_node(self.program, self.tree, node)

    def commit(self, parent: Node, delta: Delta, intent: Intent) -> Node:
        """Adds a move to the tree."""
        if lacking := self.program.lacks(delta.true):
            self.extend(lacking)
            delta = delta._replace(instances=_without_summaries(self.program, delta.instances))
        known = len(self.tree.nodes)
        node = self.tree.extend(parent, delta)
        if intent.choices or node not in self.intents:
            self.intents[node] = intent
        if len(self.tree.nodes) > known:
            table, true = self.program.table, EMPTY
            if not table.is_plain[delta.instances].all():
                true = delta.true[~mask_of(table.heads[delta.instances], table.atom_count + 1)[delta.true]]
            self.journal.append(Moved(parent.id, delta.instances, self.program.symbols.texts(true), intent))
        return node

    def intent(self, parent: Node, choices: Mapping[int, bool]) -> Intent:
        """Returns that of a move which is being made now."""
        verdict, names = self.verdicts.known(parent), self.program.symbols
        return Intent({names[atom]: value for atom, value in choices.items()}, bool(verdict and verdict.has_conflict))

    def await_rules(self) -> None:
        """Until this is called, the table may have only the rules that can apply in the empty state."""
        if not self.solver.has_all_rules.is_set():
            self._advance(GroundProgram.of(self.program.grounder))

    def instances_of(self, rules: Iterable[int]) -> Ints:
        """Returns the instances of the rules, and lists them first if they are summarised."""
        rules = list(rules)
        self.list_rules(rules)
        return join([self.program.block(rule) for rule in rules])

    def active(self, node: Node, rules: Iterable[int]) -> Ints:
        """Returns those of their instances that are active, or can be applied by assuming an atom."""
        ids = self.instances_of(rules)
        return ids[self.state(node).active[ids] | np.isin(ids, self.assuming(node))]

    def applied(self, node: Node, rules: Iterable[int]) -> Ints:
        ids = self.instances_of(rules)
        return ids[self.state(node).applied[ids]]

    def list_rules(self, rules: Iterable[int]) -> None:
        """Lists those of the rules that are summarised. In the moves, their instances replace the summaries."""
        if not (wanted := self.program.summarised.keys() & rules):
            return
        self.await_rules()
        components = map(self.program.dependencies.component, self.program.summarised.keys() & wanted)
        if listed := sorted({rule for component in components for rule in component}):
            program = self.program.with_listed(listed)
            for node in self.tree.nodes:
                node.delta = node.delta._replace(instances=_without_summaries(program, node.delta.instances))
            self._advance(program)
            self.journal.append(Listed(listed))

    def list_applied(self, nodes: Iterable[Node]) -> None:
        """Lists the rules that these moves have gone through."""
        if self.program.summarised:
            self.list_rules(self.program.instances.distinct_rules(join([node.delta.instances for node in nodes])))

    def extend(self, atoms: list[str]) -> None:
        """Appends the instances that fire on atoms beyond the real grounding."""
        self.list_rules(self.program.summarised)
        program = self.program.with_extras(atoms)
        self.verdicts.forget()
        self._advance(program)
        self.journal.append(Extended(atoms))

    def _advance(self, program: GroundProgram) -> None:
        self.program = program
        self.verdicts.advance(program)
        self.tree.grow(program.table, program.instances.predicates)
        self.applicability, self._assuming = Applicability(program, self.monitor), None

    def list_active(self, node: Node, rules: Container[int] | None = None) -> None:
        """Those of the rules that may have an active instance."""
        program, state = self.program, self.state(node)
        if not program.summarised:
            return
        names, facts = program.instances.predicate_names, program.instances.fact_counts
        begun = {names[one] for one in where(state.true_counts > 0).tolist()}
        unfinished = {names[one] for one in where(state.true_counts < facts[: len(state.true_counts)]).tolist()}
        self.list_rules(
            rule
            for rule, template in program.summarised.items()
            if (rules is None or rule in rules) and summaries.needed(template) <= begun
            if state.active_counts[rule] or summaries.negated(template) & unfinished
        )

    def repeat(self, entry: Moved | Extended | Listed) -> None:
        if isinstance(entry, Extended):
            self.extend(entry.atoms)
            return
        if isinstance(entry, Listed):
            self.list_rules(entry.rules)
            return
        program, parent = self.program, self.tree.nodes[entry.parent]
        ids = entry.instances
        true = join([ints([TOP]), program.table.heads[ids], program.symbols.find_all(entry.true)])
        delta = self.state(parent).delta_for(ids, mask_of(true, program.table.atom_count + 1))
        self.commit(parent, delta, entry.intent)

    def is_stable(self, node: Node) -> bool:
        if len(node.doubtful) and node not in self._unstable:
            if is_stable(self.program, self.state(node), node.doubtful):
                node.doubtful = EMPTY
            else:
                self._unstable.add(node)
        return not len(node.doubtful)

    def is_stable_after(self, node: Node, state: State, delta: Delta) -> bool:
        """For a state that is not in the tree yet."""
        doubtful = still_doubtful(state.table, state.true, state.applied, join([node.doubtful, delta.true]))
        return is_stable(self.program, state, doubtful)

    def unfounded_sets(self, node: Node) -> list[Ints]:
        """One more than is shown, if there are more."""
        if not len(node.doubtful):
            return []
        if self._unfounded is None or self._unfounded[0] is not node:
            search = UnfoundedSets(self.program, self.state(node), node.doubtful)
            self._unfounded = node, search.first(MOST_UNFOUNDED_SETS + 1)
        return self._unfounded[1]

    def status(self, node: Node, can_move: bool) -> Status:
        status = status_of(self.state(node).is_complete, lambda: self.is_stable(node), can_move)
        if status is Status.SUCCEEDED and self.program.source.theory_atoms:
            return Status.STUCK if self.verdicts.finished(self.verdicts.job(node)).failed else status
        return status

    def assuming(self, node: Node) -> Ints:
        if self._assuming is None or self._assuming[0] is not node:
            self._assuming = node, assuming(self.state(node), self.applicability)
        return self._assuming[1]

    def active_counts(self, node: Node, rules: Container[int] | None = None) -> Ints:
        """For each rule, how many instances are active or assume an atom. It is sure only for the given `rules`."""
        self.list_active(node, rules)
        counts, assumers = self.state(node).active_counts, self.assuming(node)
        if len(assumers) or self.program.summarised:
            counts = counts.copy()
            counts[list(self.program.summarised)] = 0
            np.add.at(counts, self.program.table.rules[assumers], 1)
        return counts


def _without_summaries(program: GroundProgram, ids: Ints) -> Ints:
    """In a move, replaces each summary that has left the order by the instances that apply."""
    table = program.table
    if not (is_gone := table.positions[ids] == NONE).any():
        return ids
    parts = []
    for run in np.split(ids, where(starts_of_runs(np.where(is_gone, table.rules[ids], NONE)))[1:]):
        if table.positions[run[0]] == NONE:
            run = program.block(program.rule_of(run[0]))
            run = run[table.holds(run, Reading.exact(program.instances.facts))]
        parts.append(run)
    return join(parts)
