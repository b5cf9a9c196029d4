"""A conflict in source rules, each with its instances and with the rules and facts that force their atoms."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from dap_asp.backend.solving.conflicts import Conflict
from dap_asp.backend.solving.demands import Demand, DemandKind
from dap_asp.engine.arrays import NONE, ints
from dap_asp.engine.literals import NOT, atom_of, sign_of
from dap_asp.explanation import hints
from dap_asp.explanation.aggregates import AggregateView
from dap_asp.explanation.causes import causes, dullness, is_input
from dap_asp.explanation.conflicts.statements import Statements
from dap_asp.explanation.entries import Entry, more, paged
from dap_asp.explanation.settled import settled
from dap_asp.explanation.snapshots import Snapshot, move_name
from dap_asp.explanation.summaries import summary
from dap_asp.explanation.whynot import WhyNot
from dap_asp.language.syntax.tokens import one_line
from dap_asp.values.states import EntryKind
from dap_asp.values.words import counted, listed, shortened

_LABELS = {
    DemandKind.CONSTRAINT: "constraint",
    DemandKind.BOUND: "bound",
    DemandKind.THEORY: "theory",
    DemandKind.RULE: "rule",
}
_FEW = 3
_MOST_TRACED = 20
_DULLEST = 3.0
_REPETITION = 0.4  # for each earlier fact of the same predicate
_LINES_FOR_FOLDS = 2
_LINES_FOR_A_REASON = 6  # kept free for an entry that opens further


class _Detail(NamedTuple):
    """A line below a rule. The least dull ones are shown, as far as there is room."""

    dullness: float
    rule: int
    entry: Entry


class ConflictReport:
    """`state` is the state that has no answer set. `reference` is an answer set or a near miss to take values from."""

    def __init__(self, conflict: Conflict, state: Snapshot, reference: Snapshot) -> None:
        self._conflict, self._state, self._reference = conflict, state, reference
        self._program = program = state.program
        self._why_not = WhyNot(reference)
        self._members: dict[int, list[Demand]] = {}
        for demand in sorted((one for one in conflict.demands if one.is_instance), key=self._distance_from_lead):
            self._members.setdefault(program.rule_of(demand.subject), []).append(demand)
        self._statements = Statements(program, [one for one in conflict.statements if one not in self._members])

    def _distance_from_lead(self, demand: Demand) -> tuple[bool, int]:
        lead = self._conflict.lead
        if lead is None or lead.is_instance:
            return demand != lead, int(self._program.table.positions[demand.subject])
        return lead.subject not in self._program.table.domain(ints([demand.subject])), int(
            self._program.table.positions[demand.subject]
        )

    def entry(self, lines: int, with_verdict: bool) -> Entry:
        others = [demand for demand in self._conflict.demands if not demand.is_instance]
        heading = self._heading(len(self._members) + len(others) + len(self._statements.rules), with_verdict)
        entries = self.entries(others, lines - Entry(heading).height(0))
        return Entry(heading, None, lambda: entries)

    def entries(self, others: list[Demand], lines: int) -> list[Entry]:
        """The rules, and these of the other demands."""
        rules = sorted(self._members, key=self._prominence)
        shown, hidden = sorted(rules[: max(lines // 3, 1)]), sorted(rules[max(lines // 3, 1) :])
        below: dict[int, list[Entry]] = {rule: [] for rule in shown}
        entries = [self._rule(rule, below[rule]) for rule in shown]
        room = 0 if self._conflict.has_needless_statements else (lines - 2 * len(shown)) // 2
        forcing, visible = self._statements.forcing(room, below)
        entries += forcing + self._others(others)
        details = sorted(self._details(shown, visible), key=lambda detail: detail.dullness)
        lines -= sum(entry.height(1) for entry in entries) + _LINES_FOR_FOLDS
        lines -= _LINES_FOR_A_REASON * any(one.entry.expand and not one.entry.folded for one in details)
        omitted = []
        for detail in details:
            if detail.dullness <= _DULLEST and detail.entry.height(2) <= lines:
                below[detail.rule].append(detail.entry)
                lines -= detail.entry.height(2)
            else:
                omitted.append(detail.entry)
        for members in below.values():
            members.sort(key=self._position)
        if omitted:
            entries.append(more(counted(len(omitted), "further cause"), partial(paged, omitted, lambda one: one, 20)))
        constraints = [self._rule(rule, [detail.entry for detail in self._instances(rule)]) for rule in hidden]
        return entries + self._statements.folded(constraints, visible, self._conflict.has_needless_statements)

    def _prominence(self, rule: int) -> tuple[bool, int]:
        """Where not all fit: the violated rule, and then small files, which tend to be the user's own."""
        return self._members[rule][0] != self._conflict.lead, len(self._program.source.file_of(rule).text)

    def _position(self, entry: Entry) -> int:
        """A comment comes first. Then come instances, what nothing can derive, causes, facts and hints."""
        if entry.kind is EntryKind.COMMENT:
            return -1
        if entry.instance is not None:
            return 3 if is_input(self._reference, entry.instance) else 2
        return 4 if entry.kind is EntryKind.HINT else 1 if entry.subject else 0

    def _heading(self, parts: int, with_verdict: bool) -> str:
        kinds = {demand.kind for demand in self._conflict.demands}
        if DemandKind.EXPECTATION in kinds:
            verdict = "No answer set meets the expectation."
        else:
            verdict = (
                "No answer set extends this computation." if DemandKind.CHOICE in kinds else "There is no answer set."
            )
        if DemandKind.RULE in kinds:
            text = "The cause is not a constraint but an odd loop, in which an atom depends on its own negation:"
        elif not self._conflict.demands:
            text = "The domains of the theory's variables leave no values."
        else:
            text = "This cannot be satisfied:" if parts == 1 else "These cannot all be satisfied:"
        if not self._conflict.is_minimal:
            text = f"{text[:-1]} (the set may not be minimal):"
        return f"{verdict} {text}" if with_verdict else text

    def _rule(self, rule: int, below: list[Entry]) -> Entry:
        source, first = self._program.source, self._members[rule][0]
        label = "edges of a cycle" if self._program.table.is_edge[first.subject] else _LABELS[first.kind]
        return Entry(f"{source.brief(rule)}  ({label})", source.place(rule), lambda: below, instance=first.subject)

    def _instance(self, instance: int) -> Entry:
        return Entry(self._program.instance(instance).brief(self._reference.true))

    def _details(self, rules: list[int], visible: set[int]) -> Iterator[_Detail]:
        """`visible` are the other statements that have a line of their own."""
        for rule in (*rules, *sorted(visible)):
            if comment := self._statements.comment(rule):
                yield _Detail(0 if rule in rules else 0.6, rule, comment)
        traced = [demand.subject for rule in rules for demand in self._members[rule][:_MOST_TRACED]]
        for rule in rules:
            yield from self._instances(rule)
            notes = [note for demand in self._members[rule][:_FEW] for note in self._notes(demand.subject)]
            notes += hints.on_constants(self._program, rule)
            yield from (_Detail(0.1, rule, note) for note in {note.text: note for note in notes}.values())
        yield from self._causes(traced, visible)

    def _instances(self, rule: int) -> Iterator[_Detail]:
        program, ids = self._program, [demand.subject for demand in self._members[rule]]
        first = self._instance(ids[0])
        if first.text.replace(" ", "") != program.source.text(rule).replace(" ", "") or ids[1:]:
            yield _Detail(0, rule, first)
        if len(ids) > _FEW and not program.table.is_edge[ids[0]]:
            entry = more(f"in all {summary(program, ids)}", partial(paged, ids, self._instance, 30))
            yield _Detail(0.5, rule, entry)
        else:
            yield from (_Detail(0.9, rule, self._instance(instance)) for instance in ids[1:])

    def _causes(self, instances: list[int], visible: set[int]) -> Iterator[_Detail]:
        """One instance of each rule, and a few facts of each predicate."""
        program, snapshot = self._program, self._reference
        kinds: dict[object, int] = dict.fromkeys(self._members, 1)
        violated = {program.rule_of(one) for one in instances if program.table.holds(ints([one]), snapshot.reading)[0]}
        for cause in causes(snapshot, instances, (), visible):
            text, rule = program.instance(cause.instance), program.rule_of(cause.instance)
            is_fact = is_input(snapshot, cause.instance)
            kind = (program.instances.predicates[program.table.heads[cause.instance]],) if is_fact else rule
            kinds[kind] = kinds.get(kind, 0) + 1
            if rule in visible:
                brief = text.brief(snapshot.true)
                if (
                    kinds[kind] == 1
                    and not is_fact
                    and one_line(brief, True) != one_line(program.source.text(rule), True)
                ):
                    yield _Detail(dullness(snapshot, cause), rule, Entry(brief))
            elif is_fact or kinds[kind] == 1:
                # Below a rule that the near miss keeps, what does not fire there is beside the point.
                is_idle = not snapshot.applied[cause.instance] and cause.origin in violated
                remark = "  (fact)" if is_fact else "  (does not fire)" if is_idle else ""
                if program.is_summary(cause.instance):
                    entry = settled(snapshot, cause.instance, self._why_not.why.literal)
                else:
                    entry = Entry(
                        text.brief(snapshot.true) + remark, program.source.place(rule), instance=cause.instance
                    )
                yield _Detail(dullness(snapshot, cause) + _REPETITION * (kinds[kind] - 1), cause.origin, entry)

    def _notes(self, instance: int) -> Iterator[Entry]:
        """What stands out in an instance: atoms that nothing can derive, and aggregates that go wrong."""
        program, reference = self._program, self._reference
        for code in program.table.literals.row(instance) if program.table.is_constraint[instance] else ():
            if sign_of(code) == NOT and not program.instances.possible[atom_of(code)]:
                entry = self._why_not.atom(reference.name(atom_of(code)))
                entry.text = f"Nothing can derive {reference.name(atom_of(code))}"
                yield entry
        text = program.instance(instance)
        is_violated = bool(program.table.holds(ints([instance]), reference.reading)[0])
        for ground in text.aggregates:
            view = AggregateView(program, text, ground, reference.true)
            if is_violated and view.holds != ground.layout.in_head:
                yield Entry(view.shortfall or f"In the closest attempt, {view.clause}")
                yield from view.hints()
            if not len(view.elements):
                yield from hints.in_rule(program, program.rule_of(instance))

    def _others(self, demands: list[Demand]) -> list[Entry]:
        requirements = [demand for demand in demands if demand.kind is DemandKind.EXPECTATION]
        if len(requirements) <= _FEW or not self._members:
            return paged(demands, self._other, 2 * _FEW)
        literals = [
            f"{'' if requirement.value else 'not '}{self._state.name(requirement.subject)}"
            for requirement in requirements
        ]
        text = f"{shortened(listed(literals), 110)}  (your expectation)"
        together = Entry(text, None, partial(paged, requirements, self._other, 30), folded=True)
        return [*paged([demand for demand in demands if demand not in requirements], self._other, _FEW), together]

    def _other(self, demand: Demand) -> Entry:
        program, name = self._program, self._state.name(demand.subject)
        if demand.kind is DemandKind.OPPOSITES:
            pair = sorted([demand.subject, int(program.table.opposites[demand.subject])], key=self._state.name)[::-1]
            text = f"{' and '.join(map(self._state.name, pair))} exclude each other  (classical negation)"
            return Entry(text, None, lambda: [entry for atom in pair for entry in self._derivers(atom)])
        place = None
        if demand.kind is DemandKind.EXPECTATION:
            text = f"{name if demand.value else f'not {name}'}  (your expectation)"
        else:
            text = f"{name} is {'true' if demand.value else 'false'}  (your choice"
            if decision := self._state.decision(demand.subject):
                text += f" in {move_name(decision[0])}"
                place = program.place_of(decision[1])
            text += ")"
        atom = program.atom(name)
        if (atom is not None and self._reference.true[atom]) == demand.value:
            return Entry(text, place)
        explain = self._why_not.atom if demand.value else self._why_not.why.answer
        return Entry(text, place, lambda: explain(name).children, folded=bool(self._members))

    def _derivers(self, atom: int) -> list[Entry]:
        program = self._program
        if self._reference.true[atom] and self._reference.founding[1][atom] != NONE:
            return [self._why_not.why.derivation(atom)]
        ids = program.table.deriving(ints([atom])).tolist()
        return paged(ids, lambda one: Entry(program.instance(one).brief(), program.place_of(one)))
