"""The Call Stack and Variables panes. Texts are made only for the page that is asked for."""

from collections.abc import Callable
from typing import SupportsInt

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.engine.arrays import where
from dap_asp.engine.tree import Node
from dap_asp.explanation.aggregates import AggregateView
from dap_asp.explanation.costs import CostView
from dap_asp.explanation.unfounded import failed_supports
from dap_asp.language.syntax.tree import Role
from dap_asp.session import labels
from dap_asp.session.debugger.part import DebuggerPart
from dap_asp.stepping.computation import MOST_UNFOUNDED_SETS
from dap_asp.stepping.proposals import Proposal, forced_atoms
from dap_asp.values.errors import DebuggerError
from dap_asp.values.results import LIKELY
from dap_asp.values.states import Folder, Frame, Row, StopKind
from dap_asp.values.words import counted

_PAGE = 100
_LONGEST_NAME = 200


class Panes(DebuggerPart):
    def frames(self, page: slice) -> tuple[list[Frame], int]:
        launch = self.workspace.launch_so_far
        path, program, frames = launch.stepper.path, launch.program, []
        for depth in range(len(path) - 1, -1, -1)[page]:
            if depth == len(path) - 1:
                name, place = launch.headline(), launch.place()
            else:
                move = path[depth + 1]
                name, place = labels.move_label(program, move), program.place_of(int(move.delta.instances[0]))
            name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
            frames.append(Frame(path[depth].id + 1, name, place))
        return frames, len(path)

    def exception(self) -> tuple[str, str]:
        """The title and the text for the box at a violation."""
        stepper, stop, arrow = self.stepper, self.stepper.stop, self.stepper.arrow
        if stop.kind is StopKind.UNFOUNDED_SET:
            return stop.title, stop.text
        if stop.title:
            lines = [stop.text]
        elif arrow is None or (stop.violated is None and stepper.proposal):
            raise DebuggerError("The debugger has not stopped at a violation.")
        else:
            lines = [self.launch.brief(stepper.node, arrow), stepper.why_violated(arrow)]
        if suspect := self.examiner.first_suspect():
            place = f"{suspect.place} " if suspect.place else ""
            lines += [
                f"{'Likely suspect' if suspect.probability >= LIKELY else 'Best guess'}: {place}{suspect.text}",
                suspect.reason,
            ]
        return stop.title or "Violated instance", "\n".join(lines)

    def scopes(self, frame: int | None) -> list[Row]:
        launch = self.workspace.launch_so_far
        node, computation, program = launch.frame(frame), launch.computation, launch.program
        state, step = computation.state(node), launch.stepper.step_at(node)
        has_costs = any(one.rule.role is Role.WEAK for one in program.grounder.templates)
        active = np.count_nonzero(computation.active_counts(node, ()))  # no rule is listed just for this

        def scope(name: str, kind: str, size: SupportsInt, *keys: int) -> Row:
            return Row(name, folder=Folder(kind, node.id, keys), size=int(size) if int(size) > _PAGE else None)

        return [
            scope("Next step", "next step", _next_step_size(program, step) if step else 0),
            scope("True atoms", "predicates", np.count_nonzero(state.true_counts), True),
            scope("False atoms", "predicates", np.count_nonzero(state.false_counts), False),
            scope("Unfounded sets", "unfounded sets", 0),
            scope("Active rules", "rules", active + len(program.summarised), False),
            scope("Applied rules", "rules", np.count_nonzero(state.applied_counts), True),
            *([scope("Cost", "levels", len(program.costs.priorities))] if has_costs else []),
            *([scope("Theory values", "values", 0)] if program.source.theory else []),
        ]

    def rows(self, folder: Folder, page: slice) -> list[Row]:
        kinds: dict[str, Callable[..., list[Row]]] = {
            "next step": self._next_step,
            "elements": self._elements,
            "predicates": self._predicates,
            "atoms": self._atoms,
            "unfounded sets": self._unfounded_sets,
            "supports": self._supports,
            "rules": self._rules,
            "instances": self._instances,
            "text": self._text,
            "values": self._theory_values,
            "levels": self._levels,
            "charging": self._charging,
            "charges": self._charges,
        }
        return kinds[folder.kind](self.launch.node(folder.node), page, *folder.keys)

    def set_row(self, folder: Folder | None, name: str, value: bool) -> list[str]:
        """Returns why earlier choices for the proposed step were given up."""
        if folder != Folder("next step", self.stepper.node.id):
            raise DebuggerError("Only the undecided atoms in `Next step` of the top frame can be set.")
        if name[:1].isupper() or name == "instance":
            raise DebuggerError("Only atoms can be set. To choose another instance, use Step Into Target.")
        return self.stepper.set_value(self.program.atom_text(name), value)

    def _next_step(self, node: Node, page: slice) -> list[Row]:
        if (step := self.stepper.step_at(node)) is None:
            return []
        text = self.program.instance(step.instance)
        before = [
            self._instance_row("instance", node, step.instance, self.launch.brief(node, step.instance)),
            *(Row(name, value) for name, value in text.bindings.items()),
        ]
        atoms = self.program.symbols.sorted(np.concatenate(step.delta[1:])).tolist()
        positions, first_aggregate = range(_next_step_size(self.program, step))[page], len(before) + len(atoms)
        rows = [before[one] for one in positions if one < len(before)]
        rows += self._values(
            node, step, [atoms[one - len(before)] for one in positions if len(before) <= one < first_aggregate]
        )
        for index in (one - first_aggregate for one in positions if one >= first_aggregate):
            view = self._aggregate(node, step, index)
            folder = Folder("elements", node.id, (index,)) if len(view.elements) else None
            rows.append(Row(view.text, view.summary, folder, len(view.elements)))
        return rows

    def _values(self, node: Node, step: Proposal, atoms: list[int]) -> list[Row]:
        true, is_proposal = set(step.delta.true.tolist()), step is self.stepper.proposal and node is self.stepper.node
        forced = forced_atoms(self.computation, self.computation.state(node), step, atoms) if is_proposal else set()
        return [
            Row(
                self.program.symbols[atom],
                str(atom in true).lower(),
                atom_kind="forced" if atom in forced else "chosen" if atom in step.fixed else "proposed",
                can_be_set=is_proposal and atom not in forced,
            )
            for atom in atoms
        ]

    def _aggregate(self, node: Node, step: Proposal, index: int) -> AggregateView:
        text, target = self.program.instance(step.instance), self.computation.state(node).true.copy()
        target[step.delta.true] = True
        return AggregateView(self.program, text, text.aggregates[index], target)

    def _elements(self, node: Node, page: slice, index: int) -> list[Row]:
        if (step := self.stepper.step_at(node)) is None:
            return []
        view = self._aggregate(node, step, index)
        return [Row(view.element_text(row), view.element_state(row)) for row in range(len(view.elements))[page]]

    def _predicates(self, node: Node, page: slice, value: bool) -> list[Row]:
        program, state = self.program, self.computation.state(node)
        counts = state.true_counts if value else state.false_counts
        added = node.delta.true if value else node.delta.false
        new = np.bincount(program.instances.predicates[added], minlength=len(counts))
        return [
            Row(
                program.predicate_label(one),
                counted(int(counts[one]), "atom") + (f" ({new[one]:,} new)" if new[one] else ""),
                Folder("atoms", node.id, (value, one)),
                int(counts[one]),
            )
            for one in labels.predicates_with(program, counts)[page]
        ]

    def _atoms(self, node: Node, page: slice, value: bool, predicate: int) -> list[Row]:
        atoms, text = labels.atoms_valued(self.computation, node, value, predicate)[page], str(value).lower()
        are_new = np.isin(atoms, node.delta.true if value else node.delta.false).tolist()
        pairs = zip(self.program.symbols.texts(atoms), are_new, strict=True)
        return [Row(name, f"{text} (new)" if is_new else text, atom_kind="atom") for name, is_new in pairs]

    def _unfounded_sets(self, node: Node, page: slice) -> list[Row]:
        sets = self.computation.unfounded_sets(node)
        texts = [f"{{{', '.join(self.program.sorted_names(atoms))}}}" for atoms in sets[:MOST_UNFOUNDED_SETS]]
        note = [Row("…", f"There are more than {MOST_UNFOUNDED_SETS}.")] if len(sets) > MOST_UNFOUNDED_SETS else []
        rows = [Row(str(index + 1), text, Folder("supports", node.id, (index,))) for index, text in enumerate(texts)]
        return [*rows, *note][page]

    def _supports(self, node: Node, page: slice, index: int) -> list[Row]:
        program, members = self.program, self.computation.unfounded_sets(node)[index]
        found = failed_supports(self.computation.snapshot(node), members)[:_PAGE]
        rows = [Row(str(program.place_of(one)), f"{program.instance(one).brief()}  ({why})") for one, why in found]
        return (rows or [Row("no instance", "Nothing can derive these atoms.")])[page]

    def _rules(self, node: Node, page: slice, is_applied: bool) -> list[Row]:
        computation, source = self.computation, self.program.source
        counts = computation.state(node).applied_counts if is_applied else computation.active_counts(node)
        rules, summarised = where(counts > 0)[page], self.program.summarised
        return [
            Row(
                source.label(rule),
                f"{'settled' if rule in summarised else f'{count:,} ×'} {source.brief(rule)}",
                Folder("instances", node.id, (is_applied, rule)),
                None if rule in summarised else count,
            )
            for rule, count in zip(rules.tolist(), counts[rules].tolist(), strict=True)
        ]

    def _instances(self, node: Node, page: slice, is_applied: bool, rule: int) -> list[Row]:
        computation = self.computation
        listed = (computation.applied if is_applied else computation.active)(node, [rule])[page]
        program, true = self.program, computation.state(node).true
        if is_applied:
            return [
                self._instance_row(f"#{one}", node, one, program.instance(one).brief(true)) for one in listed.tolist()
            ]
        return [
            self._instance_row(f"#{view.id}", node, one, program.instance(one).brief() + view.remark)
            for one, view in zip(listed.tolist(), labels.instances(computation, node, listed), strict=True)
        ]

    def _instance_row(self, name: str, node: Node, instance: int, brief: str) -> Row:
        is_whole = "…" not in brief
        return Row(name, brief, None if is_whole else Folder("text", node.id, (instance,)))

    def _text(self, node: Node, page: slice, instance: int) -> list[Row]:
        return [Row("in full", self.program.instance(instance).whole())][page]

    def _theory_values(self, node: Node, page: slice) -> list[Row]:
        """One solution of the theory's constraints in the guide."""
        return [Row(name, value) for name, value in self.computation.verdicts.verdict(node).values.items()][page]

    def _costs(self, node: Node) -> CostView:
        return CostView(self.program, self.computation.state(node).true)

    def _levels(self, node: Node, page: slice) -> list[Row]:
        view, rows = self._costs(node), []
        for level, priority in enumerate(self.program.costs.priorities):
            folder = Folder("charging", node.id, (level,)) if level in view.charges.levels else None
            rows.append(Row(f"@{priority}", str(view.totals[level]), folder))
        return rows[page]

    def _charging(self, node: Node, page: slice, level: int) -> list[Row]:
        view = self._costs(node)
        return [
            Row(
                str(place),
                f"{view.total(rows)} by {view.text(rows)}",
                Folder("charges", node.id, (level, index)),
                len(rows),
            )
            for index, (place, rows) in enumerate(view.statements(level).items())
        ][page]

    def _charges(self, node: Node, page: slice, level: int, index: int) -> list[Row]:
        view = self._costs(node)
        rows = list(view.statements(level).values())[index][page]
        return [Row(self.program.instance(view.instance(row)).brief(), view.remark(row)) for row in rows]


def _next_step_size(program: GroundProgram, step: Proposal) -> int:
    text = program.instance(step.instance)
    return 1 + len(text.bindings) + len(step.delta.true) + len(step.delta.false) + len(text.aggregates)
