"""The state, the rules, the proposed step and the tree. Texts are made only for the page that is asked for."""

from dataclasses import replace

from dap_asp.engine.arrays import Ints, ints
from dap_asp.engine.state import Delta
from dap_asp.engine.steps import Status
from dap_asp.engine.tree import Node, route
from dap_asp.explanation.snapshots import move_name
from dap_asp.session import labels
from dap_asp.session.debugger.part import DebuggerPart
from dap_asp.stepping.announcements import shown_symbols
from dap_asp.stepping.choices import is_choice
from dap_asp.stepping.computation import MOST_UNFOUNDED_SETS
from dap_asp.stepping.proposals import forced_atoms
from dap_asp.values.options import Options
from dap_asp.values.places import Place
from dap_asp.values.states import (
    Arrow,
    Assigned,
    Atoms,
    BranchNode,
    Fork,
    Instance,
    Move,
    Rule,
    SourceLine,
    State,
    StateSummary,
    Step,
    StopView,
)

EVERYTHING = slice(None)
_MOST_ATOMS = 20
_MOST_SORTED = 10_000
_MOST_MOVES = 10
_CONTEXT_WIDTH = 60


class Views(DebuggerPart):
    def state(self, page: slice = EVERYTHING) -> State:
        """`page` applies to each list of atoms."""
        stepper, computation, node = self.stepper, self.computation, self.stepper.node
        computation.list_applied(stepper.path)
        true, false = (
            self.program.symbols.texts(labels.atoms_valued(computation, node, one)[page]) for one in (True, False)
        )
        sets = computation.unfounded_sets(node)
        return State(
            node.id,
            stepper.status.value,
            stepper.verdict.failed,
            stepper.state.applied_total,
            true,
            false,
            [self.program.sorted_names(atoms) for atoms in sets[:MOST_UNFOUNDED_SETS]],
            len(sets) > MOST_UNFOUNDED_SETS,
            self.program.cost(stepper.state.true),
        )

    def has_succeeded(self) -> bool:
        return self.stepper.status is Status.SUCCEEDED

    def description(self) -> str:
        return self.launch.description()

    def headline(self) -> str:
        return self.launch.headline()

    def rules(self, page: slice = EVERYTHING) -> list[Rule]:
        source, counts = self.program.source, self.computation.active_counts(self.stepper.node)
        places = ((rule, source.place(rule)) for rule in range(source.rule_count)[page])
        return [Rule(rule, place.path, place.line, source.text(rule), int(counts[rule])) for rule, place in places]

    def instances(self, rule: int, filter: str = "", page: slice = EVERYTHING) -> list[Instance]:
        return self.counted_instances(rule, filter, page)[0]

    def counted_instances(
        self, rule: int, filter: str, page: slice, frame: int | None = None
    ) -> tuple[list[Instance], int]:
        node = self.launch.frame(frame)
        ids = self.launch.active([self.launch.rule(rule)], filter, node)
        return labels.instances(self.computation, node, ids[page]), len(ids)

    def proposal(self) -> Step | None:
        """The step that `next` would take."""
        if (proposal := self.stepper.proposal) is None:
            return None
        (instance,) = labels.instances(self.computation, self.stepper.node, ints([proposal.instance]))
        return Step(instance, *map(self.program.sorted_names, proposal.delta[1:]))

    def options(self) -> Options:
        return replace(self.workspace.launch_so_far.options, contents={})

    def shown(self) -> list[str]:
        """The atoms and terms that `#show` selects in the current state."""
        return shown_symbols(self.program, self.stepper.state.true)[0]

    def arrow(self, frame: int | None = None) -> Arrow | None:
        if (instance := self.stepper.instance_at(self.launch.frame(frame))) is None:
            return None
        program = self.program
        return Arrow(
            instance, program.rule_of(instance), program.instance(instance).bindings, program.place_of(instance)
        )

    def assignment(self, page: slice, frame: int | None = None) -> tuple[str | None, list[Assigned], int]:
        """Returns the instance that leaves the frame, its atoms with the undecided ones first, and their number."""
        stepper, program, node = self.stepper, self.program, self.launch.frame(frame)
        is_current = node is stepper.node
        if (step := stepper.proposal if is_current else stepper.step_at(node)) is None:
            return None, [], 0
        snapshot, state = self.computation.snapshot(node), self.computation.state(node)
        domain, decided = program.table.domain(ints([step.instance])), state.decided
        undecided = program.symbols.sorted(domain[~decided[domain]]).tolist()
        atoms = (undecided + program.symbols.sorted(domain[decided[domain]]).tolist())[page]
        open_atoms = [one for one in atoms if not decided[one]]
        forced = forced_atoms(self.computation, state, step, open_atoms) if is_current else set()
        true, rows = set(step.delta.true.tolist()), []
        for atom in atoms:
            row = Assigned(snapshot.name(atom), atom in true or bool(snapshot.true[atom]))
            if decided[atom]:
                row = row._replace(lock="decided", reason=f"Decided{snapshot.when(atom)}.")
            elif not is_current:
                row = row._replace(lock="chosen", reason="The move from this state gave it this value.")
            elif atom in forced:
                row = row._replace(lock="forced", reason="Every step with this instance has this value.")
            rows.append(row)
        return str(program.instance(step.instance)), rows, len(domain)

    def branch(self, start: int, page: slice) -> tuple[list[BranchNode], int, int]:
        """The chain of moves from a node, its length, and the depth of the current state."""
        path, known = self.stepper.path, self.computation.verdicts.known

        def is_on_path(node: Node) -> bool:
            return node.depth < len(path) and path[node.depth] is node

        def main_child(node: Node) -> Node | None:
            return next(filter(is_on_path, node.children), node.children[0]) if node.children else None

        def has_failed(node: Node | None) -> bool:
            return bool(node and (verdict := known(node)) and verdict.failed)

        def describe(node: Node) -> BranchNode:
            return BranchNode(
                node.id,
                labels.move_label(self.program, node),
                self.program.place_of(int(node.delta.instances[0])) if node.parent else None,
                current=node is path[-1],
                on_path=is_on_path(node),
                failed=has_failed(node),
                failed_here=has_failed(node) and not has_failed(node.parent),
                forced=node.parent is not None and not is_choice(self.program, node.delta),
                branches=[fork(child) for child in node.children if child is not main_child(node)],
            )

        def chain_from(first: Node) -> list[Node]:
            chain = [first]
            while following := main_child(chain[-1]):
                chain.append(following)
            return chain

        def fork(first: Node) -> Fork:
            chain = chain_from(first)
            return Fork(first.id, labels.first_choice(self.program, chain), labels.ending(self.computation, chain))

        chain = chain_from(self.launch.node(start))
        return list(map(describe, chain[page])), len(chain), len(path) - 1

    def summary(self, frame: int | None) -> StateSummary:
        node, program = self.launch.frame(frame), self.program
        state, ids = self.computation.state(node), node.delta.instances
        place = program.place_of(int(ids[0])) if len(program.instances.distinct_rules(ids)) == 1 else None
        sizes = int(state.true_counts.sum()), int(state.false_counts.sum())
        move = self._move(move_name(node) if node.parent else "", node.delta)
        unfounded = len(self.computation.unfounded_sets(node))
        return StateSummary(move, place, *sizes, unfounded, node.id, node is self.stepper.node)

    def stop_view(self) -> StopView:
        stepper, place, instance = self.stepper, self.launch.place(), self.stepper.arrow
        label = labels.move_label(self.program, stepper.node)
        stop_view = StopView(stepper.node.id, label, self.headline(), place, [], "", None)
        if instance is None:
            return stop_view
        stop_view = stop_view._replace(source=self._source_lines(place))
        if stepper.stop.cause is not None:
            return stop_view
        if (step := stepper.proposal) is None or step.instance != instance:
            return stop_view._replace(why_violated=stepper.why_violated(instance))
        return (
            stop_view
            if self.program.table.is_plain[instance]
            else stop_view._replace(choice=self._move("", step.delta))
        )

    def moves_since(self, start: int) -> list[Move] | None:
        """None unless a few moves lead straight from that node to the current one."""
        left, entered = route(self.launch.node(start), self.stepper.node)
        if left or len(entered) > _MOST_MOVES:
            return None
        return [self._move(labels.move_label(self.program, node), node.delta) for node in entered]

    def _move(self, label: str, delta: Delta) -> Move:
        def first(atoms: Ints) -> Atoms:
            names = self.program.sorted_names(atoms if len(atoms) < _MOST_SORTED else atoms[:_MOST_ATOMS])
            return Atoms(names[:_MOST_ATOMS], len(atoms))

        return Move(label, first(delta.true), first(delta.false))

    def _source_lines(self, place: Place) -> list[SourceLine]:
        file = self.program.source.find_file(place.path, place.line)
        assert file
        file = file.whole
        start, end = file.offset(place.line, place.column), file.offset(place.end_line, place.end_column)
        lines = []
        for number in range(place.line, place.end_line + 1):
            first, last = file.line_span(number)
            low, high = max(start, first), min(end, last)
            before = (
                file.text[first:low] if low - first <= _CONTEXT_WIDTH else "…" + file.text[low - _CONTEXT_WIDTH : low]
            )
            after = (
                file.text[high:last] if last - high <= _CONTEXT_WIDTH else file.text[high : high + _CONTEXT_WIDTH] + "…"
            )
            lines.append(SourceLine(number, before, file.text[low:high], after))
        return lines
