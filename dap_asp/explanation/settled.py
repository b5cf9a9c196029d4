"""The instances of a summarised rule that a question is about. Only these are grounded."""

from collections.abc import Callable, Iterator, Sequence

from dap_asp.backend.grounding.queries import instances_where
from dap_asp.backend.rows import printed
from dap_asp.backend.rows.texts import InstanceText
from dap_asp.engine.arrays import EMPTY, Bools, Ints, ints, padded
from dap_asp.engine.literals import Reading
from dap_asp.explanation.aggregates import AggregateView
from dap_asp.explanation.entries import Entry
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.language.syntax.tree import Literal, Term

Below = Callable[[int, bool], Entry]  # explains a literal, given whether it holds


class Sample:
    """Its instances are those in which some terms have given values. They have numbers of their own."""

    def __init__(self, snapshot: Snapshot, rule: int, values: Sequence[tuple[Term, str]]) -> None:
        self._program, self._place = snapshot.program, snapshot.program.source.place(rule)
        self._instances = instances_where(snapshot.program, rule, values)
        self.table = self._instances.table
        self.true = padded(snapshot.true, self.table.atom_count)

    @staticmethod
    def deriving(snapshot: Snapshot, rule: int, atom: str) -> "Sample":
        """`atom` is as clingo prints it."""
        head = snapshot.program.summarised[rule].rule.head
        assert isinstance(head, Literal)
        values = printed.arguments(atom.encode())[0].texts()
        return Sample(snapshot, rule, list(zip(head.term.arguments, values, strict=True)))

    def _holding(self, true: Bools) -> Ints:
        return self.table.order[self.table.holds(self.table.order, Reading.exact(true))]

    def holding(self) -> Iterator[InstanceText]:
        ids = self._holding(self.true)
        return (InstanceText(self._instances, one) for one in ids.tolist())

    def derivations(self, later: Ints, below: Below) -> list[Entry]:
        """The first instance, if any, that applies once all facts but the `later` ones are true."""
        true = self._instances.facts.copy()
        true[later] = False
        if not len(applying := self._holding(true)):
            return []
        text = InstanceText(self._instances, int(applying[0]))
        return [Entry(text.brief(self.true), None, lambda: [entry for entry, _ in self._body(text, below)])]

    def obstacles(self, instance: int, below: Below) -> Entry:
        text = InstanceText(self._instances, instance)

        def failing() -> list[Entry]:
            entries = [entry for entry, holds in self._body(text, below) if not holds]
            return entries or [Entry("It is active, and not applied yet")]

        return Entry(text.brief(self.true), self._place, failing)

    def _body(self, text: InstanceText, below: Below) -> Iterator[tuple[Entry, bool]]:
        codes = self.table.literals.row(text.id)
        for code, holds in zip(codes, Reading.exact(self.true).truth(ints(codes)).sure.tolist(), strict=True):
            yield below(code, holds), holds
        for ground in text.aggregates:
            view = AggregateView(self._program, text, ground, self.true)
            yield view.entry(below), view.holds


def settled(snapshot: Snapshot, summary: int, below: Below) -> Entry:
    """Why an instance of a summary holds. The one instance that it stands for is grounded only on request."""
    program, rule, atom = (
        snapshot.program,
        snapshot.program.rule_of(summary),
        int(snapshot.program.table.heads[summary]),
    )
    (printed_atom,) = program.symbols.raw_texts(ints([atom]))
    from_here = program.table.between(range(program.table.positions[summary], program.span(rule).stop))
    later = program.table.heads[from_here] if rule in program.dependencies.recursion else EMPTY

    def derivations(rule: int) -> list[Entry]:
        return Sample.deriving(snapshot, rule, printed_atom).derivations(later, below)

    *others, last = program.dependencies.component(rule)
    deriver = next(filter(derivations, others), last)
    text, place = f"{program.instance(summary)}, by {program.source.brief(deriver)}", program.source.place(deriver)
    return Entry(text, place, lambda: derivations(deriver), folded=True, subject=snapshot.name(atom))
