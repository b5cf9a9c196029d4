"""A ground program with its tree of states, and the questions that can be asked of any node."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from dap_asp.backend.encoding.unfounded import UnfoundedSets, is_stable
from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.markers import summaries
from dap_asp.backend.solving.completions import Applicability
from dap_asp.backend.solving.expectations import Expected, expectation_of
from dap_asp.backend.solving.solver import Solver
from dap_asp.backend.solving.tabled import authority
from dap_asp.engine.arrays import EMPTY, NONE, Ints, ints, join, mask_of, starts_of_runs, where
from dap_asp.engine.literals import TOP, Reading
from dap_asp.engine.state import Delta, State
from dap_asp.engine.steps import Status, assuming, status_of
from dap_asp.engine.support import still_doubtful
from dap_asp.engine.tree import Node, Tree
from dap_asp.explanation.interpretations import Scene
from dap_asp.language.program import Program
from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.watchdog import release_freed_memory
from dap_asp.stepping.advisor import Advisor
from dap_asp.values.options import Options

MOST_UNFOUNDED_SETS = 100


class Motive(NamedTuple):
    """Says how far a move shows what the user means."""

    choices: dict[str, bool]  # the truth values that the user chose
    follows_near_miss: bool  # then its other values are only the debugger's


class Moved(NamedTuple):
    """A journal entry. Unlike a saved move it is quick to make, and fits only the very same source."""

    parent: int
    serials: Ints
    true: list[str]  # the true atoms that are no heads of normal rules
    motive: Motive


class Extended(NamedTuple):
    atoms: list[str]


class ListedInFull(NamedTuple):
    rules: list[int]


class Computation:
    def __init__(self, source: Program, options: Options, expected: Expected, monitor: Monitor) -> None:
        self.monitor, self.options = monitor, options
        grounder = Grounder(source, options, monitor)
        original = authority(grounder, options, solve_early=not (expected.literals or expected.file))
        try:
            program = GroundProgram(grounder, grounder.ground(original.options, original.start))
            violated = [rule for rule in program.summarised if source.is_constraint(rule) and program.span(rule)]
            self.program = program.listed_in_full(violated)[0] if violated else program
            self.solver = Solver(self.program, original, expectation_of(expected, self.program), options.solve_timeout)
        except BaseException:
            original.close()
            raise
        release_freed_memory()
        self.tree = Tree(self.program.table, self.program.instances.predicates)
        self.advisor = Advisor(self.solver, self.tree, monitor, options.clingo.seconds)
        self.search = Applicability(self.program, monitor)
        self.journal: list[Moved | Extended | ListedInFull] = []
        self.on_renumbering: Callable[[Ints], None] = lambda _: None
        self.motives: dict[Node, Motive] = {}
        self._unstable: set[Node] = set()
        self._unfounded: tuple[Node, list[Ints]] | None = None
        self._assuming: tuple[Node, Ints] | None = None

    def close(self) -> None:
        self.solver.close()
        self.program.source.dialect.close()

    def state(self, node: Node) -> State:
        return self.tree.state_at(node)

    def scene(self, node: Node) -> Scene:
        return Scene.of_node(self.program, self.tree, node)

    def commit(self, parent: Node, delta: Delta, motive: Motive) -> Node:
        """Adds a move to the tree."""
        if lacking := self.program.lacks(delta.true):
            delta = delta._replace(instances=self.extend(lacking, delta.instances))
        known = len(self.tree.nodes)
        node = self.tree.extend(parent, delta)
        if motive.choices or node not in self.motives:
            self.motives[node] = motive
        if len(self.tree.nodes) > known:
            table, true = self.program.table, EMPTY
            if not table.is_plain[delta.instances].all():
                true = delta.true[~mask_of(table.heads[delta.instances], table.atom_count + 1)[delta.true]]
            serials = self.program.serials[delta.instances]
            self.journal.append(Moved(parent.id, serials, self.program.symbols.texts(true), motive))
        return node

    def motive(self, parent: Node, choices: Mapping[int, bool]) -> Motive:
        """Returns that of a move which is being made now."""
        outlook, names = self.advisor.known(parent), self.program.symbols
        return Motive({names[atom]: value for atom, value in choices.items()}, bool(outlook and outlook.off_course))

    def extend(self, atoms: list[str], ids: Ints = EMPTY) -> Ints:
        """Add the instances that fire on atoms beyond the real grounding. Returns the new numbers of `ids`."""
        ids = self.list_in_full(self.program.summarised)(ids)
        program, numbers = self.program.extended(atoms)
        self.advisor.forget()
        self._move_to(program, numbers.__getitem__)
        self.journal.append(Extended(atoms))
        return numbers[ids]

    def list_in_full(self, rules: Iterable[int]) -> Callable[[Ints], Ints]:
        """Those of the rules that are summarised. The states stay, and the result gives a move's new instances."""
        components = map(self.program.dependencies.component, self.program.summarised.keys() & rules)
        if not (wanted := sorted({rule for component in components for rule in component})):
            return lambda ids: ids
        old = self.program.table
        program, numbers = self.program.listed_in_full(wanted)

        def renumbered(ids: Ints) -> Ints:
            parts = []
            for run in np.split(ids, where(starts_of_runs(np.where(numbers[ids] == NONE, old.rules[ids], NONE)))[1:]):
                if len(run) and numbers[run[0]] == NONE:
                    own = program.instances_of(int(old.rules[run[0]]))
                    parts.append(own[program.table.holds(own, Reading.exact(program.instances.facts))])
                else:
                    parts.append(numbers[run])
            return join(parts).astype(np.int32)

        self.solver.renumber(program, numbers)
        self.advisor.renumber(program.table)
        self._move_to(program, renumbered)
        self.journal.append(ListedInFull(wanted))
        self.on_renumbering(numbers)
        return renumbered

    def list_applied(self, nodes: Iterable[Node]) -> None:
        """The rules that these moves have gone through."""
        if self.program.summarised:
            moves = join([node.delta.instances for node in nodes])
            self.list_in_full(self.program.instances.distinct_rules(moves))

    def list_active(self, node: Node, rules: Container[int] | None = None) -> None:
        """Those of the rules that may have an active instance."""
        program, state = self.program, self.state(node)
        if not program.summarised:
            return
        names, facts = program.instances.predicate_names, program.instances.fact_counts
        begun = {names[one] for one in where(state.true_counts > 0).tolist()}
        unfinished = {names[one] for one in where(state.true_counts < facts[: len(state.true_counts)]).tolist()}
        self.list_in_full(
            rule
            for rule, template in program.summarised.items()
            if (rules is None or rule in rules) and summaries.needed(template) <= begun
            if state.active_counts[rule] or summaries.negated(template) & unfinished
        )

    def _move_to(self, program: GroundProgram, renumbered: Callable[[Ints], Ints]) -> None:
        self.program = self.solver.program = program
        self.tree.renumber(program.table, program.instances.predicates, renumbered)
        self.search, self._assuming = Applicability(program, self.monitor), None

    def repeat(self, entry: Moved | Extended | ListedInFull) -> None:
        if isinstance(entry, Extended):
            self.extend(entry.atoms)
            return
        if isinstance(entry, ListedInFull):
            self.list_in_full(entry.rules)
            return
        program, parent = self.program, self.tree.nodes[entry.parent]
        ids = program.by_serial[entry.serials]
        true = join([ints([TOP]), program.table.heads[ids], program.symbols.find_all(entry.true)])
        delta = self.state(parent).delta_for(ids, mask_of(true, program.table.atom_count + 1))
        self.commit(parent, delta, entry.motive)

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
            return Status.STUCK if self.advisor.verdict(self.advisor.inquiry(node)).failed else status
        return status

    def assuming(self, node: Node) -> Ints:
        if self._assuming is None or self._assuming[0] is not node:
            self._assuming = node, assuming(self.state(node), self.search)
        return self._assuming[1]

    def listed_counts(self, node: Node, rules: Container[int] | None = None) -> Ints:
        """For each rule, how many instances are active or assume an atom. It is sure only for the given `rules`."""
        self.list_active(node, rules)
        counts, assumers = self.state(node).active_counts, self.assuming(node)
        if len(assumers) or self.program.summarised:
            counts = counts.copy()
            counts[list(self.program.summarised)] = 0
            np.add.at(counts, self.program.table.rules[assumers], 1)
        return counts

    def listed(self, node: Node, rule: int) -> Ints:
        self.list_in_full([rule])
        span, assumers = self.program.span(rule), self.assuming(node)
        listed = self.state(node).active[span.start : span.stop].copy()
        listed[assumers[(assumers >= span.start) & (assumers < span.stop)] - span.start] = True
        return span.start + where(listed)

    def applied(self, node: Node, rule: int) -> Ints:
        self.list_in_full([rule])
        span = self.program.span(rule)
        return span.start + where(self.state(node).applied[span.start : span.stop])
