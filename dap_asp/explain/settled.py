"""The instances of a summarised rule that a question is about. Only these are grounded."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from dap_asp.engine.arrays import ints, where
from dap_asp.engine.literals import Reading
from dap_asp.explain.aggregates import AggregateView
from dap_asp.explain.entries import Entry
from dap_asp.explain.scene import Scene
from dap_asp.grounding.queries import instances_where
from dap_asp.rows import printed
from dap_asp.rows.texts import InstanceText
from dap_asp.source.syntax import Literal, Term

Below = Callable[[int, bool], Entry]  # explains a literal, given whether it holds


class Sample:
    """Its instances are those in which some terms have given values. They have numbers of their own."""

    def __init__(self, scene: Scene, rule: int, values: Sequence[tuple[Term, str]]) -> None:
        self._program, self._place = scene.program, scene.program.source.place(rule)
        self._instances = instances_where(scene.program, rule, values)
        self.table = self._instances.table
        self.true = np.pad(scene.true, (0, self.table.atom_count - len(scene.true)))

    @staticmethod
    def deriving(scene: Scene, rule: int, atom: str) -> "Sample":
        """`atom` is as clingo prints it."""
        head = scene.program.summarised[rule].rule.head
        assert isinstance(head, Literal)
        values = printed.arguments(atom.encode())[0].texts()
        return Sample(scene, rule, list(zip(head.term.arguments, values, strict=True)))

    def holding(self) -> Iterator[InstanceText]:
        ids = where(self.table.holds(self.table.all, Reading.exact(self.true)))
        return (InstanceText(self._instances, one) for one in ids.tolist())

    def derivation(self, below: Below) -> Entry:
        """By the first instance that applies once all facts are true."""
        applies = self.table.holds(self.table.all, Reading.exact(self._instances.facts))
        text = InstanceText(self._instances, int(applies.argmax()))
        return Entry(text.brief(self.true), None, lambda: [entry for entry, _ in self._body(text, below)])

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
