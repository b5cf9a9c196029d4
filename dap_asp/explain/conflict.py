"""A conflict in source rules with their ground instances."""

from collections.abc import Iterator
from functools import partial
from itertools import groupby

from dap_asp.engine.arrays import NONE, ints
from dap_asp.engine.literals import NOT, atom_of, sign_of
from dap_asp.explain import hints
from dap_asp.explain.aggregates import AggregateView
from dap_asp.explain.entries import Entry, paged
from dap_asp.explain.scene import Scene, move_name
from dap_asp.explain.whynot import WhyNot
from dap_asp.solving.conflicts import Conflict
from dap_asp.solving.relaxed import Demand, Kind
from dap_asp.words import counted

_LABELS = {Kind.CONSTRAINT: "constraint", Kind.BOUND: "bound", Kind.RULE: "rule"}
_MOST_INSPECTED = 3


class ConflictReport:
    """`state` is the state that has no answer set. `reference` is an answer set or a near miss to take values from."""

    def __init__(self, conflict: Conflict, state: Scene, reference: Scene) -> None:
        self._conflict, self._state, self._reference = conflict, state, reference
        self._program = state.program
        self._why_not = WhyNot(reference)
        self._has_rules = any(demand.kind in _LABELS for demand in conflict.demands)

    def entry(self) -> Entry:
        program, demands = self._program, self._conflict.demands
        instances = sorted(
            (program.rule_of(one.subject), one.subject, one.kind) for one in demands if one.kind in _LABELS
        )
        entries = [self._rule(rule, [row[1:] for row in rows]) for rule, rows in groupby(instances, lambda row: row[0])]
        others = [demand for demand in demands if demand.kind not in _LABELS]
        heading = self._heading(len(entries) + len(others))
        entries += paged(others, self._other, 20)
        return Entry(heading, None, lambda: entries)

    def _heading(self, parts: int) -> str:
        kinds = {demand.kind for demand in self._conflict.demands}
        subject = "No answer set"
        subject += " meets the expectation" if Kind.EXPECTATION in kinds else ""
        subject += " extends this computation" if kinds & {Kind.CHOICE, Kind.EXPECTATION} == {Kind.CHOICE} else ""
        if Kind.RULE in kinds:
            text = (
                f"{subject}: no constraint is to blame, but an odd loop, in which an atom depends on its own absence."
            )
        elif parts == 1:
            text = f"{subject}: this cannot be met."
        else:
            text = f"{subject}: these {parts} cannot be met together. They share the blame, and any may be the mistake."
        return text if self._conflict.is_minimal else f"{text} Time ran out, so the set may not be minimal."

    def _rule(self, rule: int, members: list[tuple[int, Kind]]) -> Entry:
        program, ids = self._program, [instance for instance, _ in members]

        def instance(number: int) -> Entry:
            return Entry(str(program.instance(number)), program.place_of(number), instance=number)

        def children() -> list[Entry]:
            is_ground = len(ids) == 1 and str(program.instance(ids[0])).replace(" ", "") == text.replace(" ", "")
            notes = {note.text: note for number in ids[:_MOST_INSPECTED] for note in self._notes(number)}
            notes.update({note.text: note for note in hints.in_rule(program, rule) if "in its head" not in note.text})
            return [*([] if is_ground else paged(ids, instance)), *notes.values()]

        text = program.source.text(rule)
        label = "edges of a cycle" if program.table.is_edge[ids[0]] else _LABELS[members[0][1]]
        label += f", {counted(len(ids), 'instance')}" if len(ids) > 1 else ""
        return Entry(f"{text}  ({label})", program.source.place(rule), children, instance=ids[0])

    def _notes(self, instance: int) -> Iterator[Entry]:
        """What stands out in an instance: atoms that no choice can change, and aggregates that go wrong."""
        program, reference = self._program, self._reference
        codes, settled = program.table.literals.row(instance), program.instances.facts | ~program.instances.possible
        is_inevitable = program.table.is_constraint[instance] and all(settled[atom_of(code)] for code in codes)
        for code in codes:
            if (
                is_inevitable
                and reference.true[atom_of(code)]
                and (entry := self._why_not.why.derivation(atom_of(code))).expand
            ):
                yield Entry(
                    f"{reference.name(atom_of(code))} follows from the facts alone", None, partial(list, [entry])
                )
            if sign_of(code) == NOT and not program.instances.possible[atom_of(code)]:
                entry = self._why_not.atom(reference.name(atom_of(code)))
                entry.text = f"Nothing can derive {reference.name(atom_of(code))}"
                yield entry
        text = program.instance(instance)
        is_violated = bool(program.table.holds(ints([instance]), reference.reading)[0])
        for ground in text.aggregates:
            view = AggregateView(program, text, ground, reference.true)
            if is_violated and view.holds != ground.layout.in_head:
                yield Entry(f"In the nearest miss, {view.text} is {str(view.holds).lower()}: {view.summary}")
            yield from view.hints(True)
            if not len(view.elements):
                yield from hints.in_rule(program, program.rule_of(instance))

    def _other(self, demand: Demand) -> Entry:
        program, name = self._program, self._state.name(demand.subject)
        if demand.kind is Kind.OPPOSITES:
            pair = sorted([demand.subject, int(program.table.opposites[demand.subject])], key=self._state.name)[::-1]
            text = f"{' and '.join(map(self._state.name, pair))} exclude each other  (classical negation)"
            return Entry(text, None, lambda: [entry for atom in pair for entry in self._derivers(atom)])
        place = None
        if demand.kind is Kind.EXPECTATION:
            text = f"{name if demand.value else f'not {name}'}  (your expectation)"
        else:
            text = f"{name} is {'true' if demand.value else 'false'}  (your choice"
            if decision := self._state.decision(demand.subject):
                text += f" in {move_name(decision[0])}, by {program.instance(decision[1])}"
                place = program.place_of(decision[1])
            text += ")"
        atom = program.atom(name)
        if self._has_rules or (atom is not None and self._reference.true[atom]) == demand.value:
            return Entry(text, place)
        explain = self._why_not.atom if demand.value else self._why_not.why.answer
        return Entry(text, place, lambda: explain(name).children)

    def _derivers(self, atom: int) -> list[Entry]:
        program = self._program
        if self._reference.true[atom] and self._reference.founding[1][atom] != NONE:
            return [self._why_not.why.derivation(atom)]
        ids = program.table.deriving(ints([atom])).tolist()
        return paged(ids, lambda one: Entry(str(program.instance(one)), program.place_of(one)))
