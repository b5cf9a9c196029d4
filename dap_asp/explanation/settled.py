"""The instances of a summarised rule that a question is about. Only these are grounded."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from dap_asp.backend.grounding.queries import instances_where
from dap_asp.backend.rows import printed
from dap_asp.backend.rows.texts import InstanceText
from dap_asp.engine.arrays import EMPTY, Ints, ints, where
from dap_asp.engine.literals import Reading
from dap_asp.explanation.aggregates import AggregateView
from dap_asp.explanation.entries import Entry
from dap_asp.explanation.interpretations import Scene
from dap_asp.language.syntax.tree import Literal, Term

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

    def derivations(self, later: Ints, below: Below) -> list[Entry]:
        """The first instance, if any, that applies once all facts but the `later` ones are true."""
        true = self._instances.facts.copy()
        true[later] = False
        if not len(applying := where(self.table.holds(self.table.all, Reading.exact(true)))):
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


def settled(scene: Scene, summary: int, below: Below) -> Entry:
    """Why an instance of a summary holds. The one instance that it stands for is grounded only on request."""
    program, rule, atom = scene.program, scene.program.rule_of(summary), int(scene.program.table.heads[summary])
    (printed_atom,) = program.symbols.raw_texts(ints([atom]))
    later = program.table.heads[summary : program.span(rule).stop] if rule in program.dependencies.recursion else EMPTY

    def derivations(rule: int) -> list[Entry]:
        return Sample.deriving(scene, rule, printed_atom).derivations(later, below)

    *others, last = program.dependencies.component(rule)
    deriver = next(filter(derivations, others), last)
    text, place = f"{program.instance(summary)}, by {program.source.brief(deriver)}", program.source.place(deriver)
    return Entry(text, place, lambda: derivations(deriver), folded=True, subject=scene.name(atom))
