"""An aggregate under an interpretation: its value, and which elements count."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.rows.texts import GroundAggregate, InstanceText
from dap_asp.engine.arrays import Bools, Ragged, ints, where
from dap_asp.engine.literals import TOP, Reading, atom_of, literal_of
from dap_asp.explanation import hints
from dap_asp.explanation.entries import Entry, hint, paged
from dap_asp.language.syntax.tree import NOT, Aggregate, Function
from dap_asp.language.syntax.variables import variables_in
from dap_asp.values.words import counted


class AggregateView:
    def __init__(self, program: GroundProgram, instance: InstanceText, ground: GroundAggregate, true: Bools) -> None:
        self._program, self._instance, self._ground = program, instance, ground
        self._aggregates = aggregates = instance.instances.elements.aggregates
        self._reading, self._ids = Reading.exact(true), ints([ground.constraint])
        self.function = ground.layout.aggregate.function
        self.holds = bool(aggregates.truth(self._ids, self._reading).sure[0]) != (ground.layout.aggregate.sign == NOT)
        self.elements = instance.elements(ground)
        self._conditions = aggregates.condition_truth(self.elements, self._reading).sure
        self._subjects = self._reading.truth(aggregates.subjects[self.elements]).sure
        self.counts = self._conditions & self._subjects

    @property
    def text(self) -> str:
        return self._instance.brief_aggregate(self._ground, self._reading.low)

    def element_text(self, row: int) -> str:
        return self._instance.element(self._ground, int(self.elements[row]))

    def element_state(self, row: int) -> str:
        if self.function is Function.CONDITIONAL:
            return "holds" if self.counts[row] else "fails" if self._conditions[row] else "does not apply"
        if self.function is Function.CALL:
            return "true" if self.counts[row] else "not true"
        if not self.counts[row]:
            return "does not count"
        return "equal tuple, counted once" if row in self._repeated else "counts"

    def literals(self, row: int) -> list[int]:
        """The element's literals, also those that the grounder settled."""
        elements, element = self._instance.instances.elements, int(self.elements[row])
        condition = Ragged(self._aggregates.conditions.offsets, elements.written_conditions).row(element)
        return [code for code in (int(elements.written_subjects[element]), *condition) if atom_of(code) != TOP]

    @cached_property
    def _repeated(self) -> set[int]:
        rows = where(self.counts)
        groups = np.searchsorted(self._aggregates.element_offsets, self.elements[rows], "right")
        return set(rows[1:][groups[1:] == groups[:-1]].tolist()) if self.function.startswith("#") else set()

    @property
    def value(self) -> str:
        rows = where(self.counts)
        if self.function in (Function.MIN, Function.MAX):
            if not len(rows):
                return "#sup" if self.function is Function.MIN else "#inf"
            groups = np.searchsorted(self._aggregates.element_offsets, self.elements[rows], "right") - 1
            element = self.elements[rows[self._aggregates.weights[groups].argmax()]]
            source = self._instance.instances.elements
            layout = source.layouts[source.layout_of[element]]
            row = self._instance.instances.rows[layout.marker.number][source.row_of[element]]
            return str(self._program.symbols[row[layout.weight]])
        return str(self._aggregates.values(self._ids, self._reading)[0][0])

    @property
    def summary(self) -> str:
        if self.function is Function.CONDITIONAL:
            return f"fails for {counted(int(self.value), 'element')}" if not self.holds else "holds"
        if self.function is Function.CALL:
            calls = self._program.grounder.calls
            aggregates, constraint = self._aggregates, self._ground.constraint
            sets = aggregates.set_of[self._ids]
            counted_groups = aggregates.counted(sets, aggregates.expand(sets), self._reading).sure
            return calls.result(int(aggregates.highest[constraint]), aggregates.members(constraint), counted_groups)
        if self.function is Function.PROJECTION:
            return self._matches
        if self.function is Function.DISJUNCTION:
            return f"{self.value} true"
        return f"{'count' if self.function is Function.SET else self.function.value[1:]} is {self.value}"

    @property
    def _matches(self) -> str:
        """For an atom with `_`."""
        amount = int(self.value)
        return f"{amount} true atoms match" if amount > 1 else f"{'one' if amount else 'no'} true atom matches"

    @property
    def clause(self) -> str:
        """The summary, as a part of a sentence about the instance."""
        if self.function is Function.CONDITIONAL:
            return f"its conditional literal {self.summary}"
        if self.function is Function.DISJUNCTION and not int(self.value):
            return f"nothing in its head `{self.text}` holds"
        if self.function is Function.PROJECTION:
            return f"{self._matches} {self.text.removeprefix('not ').removeprefix('not ')}"
        if self.function is Function.DISJUNCTION:
            return f"{self.text} has {counted(int(self.value), 'true atom')}"
        return self.summary if self.function is Function.CALL else f"its {self.summary}"

    @property
    def _can_hold(self) -> bool:
        instances, sign = self._instance.instances, self._ground.layout.aggregate.sign
        reading = Reading.between(instances.facts, instances.possible | self._ground.layout.in_head)
        return bool(
            instances.table.constraint_truth(ints([literal_of(self._ground.constraint, sign)]), reading).maybe[0]
        )

    @property
    def shortfall(self) -> str:
        """For a choice that no values of its atoms satisfy: why not."""
        if self.function is not Function.SET or self._can_hold:
            return ""
        lowest, highest = (
            int(bounds[self._ground.constraint]) for bounds in (self._aggregates.lowest, self._aggregates.highest)
        )
        if lowest > highest:
            return f"Its lower bound {lowest} is above its upper bound {highest}"
        return (
            f"It needs {lowest}, and has only {len(self.elements)} to choose from"
            if lowest > len(self.elements)
            else ""
        )

    def entry(self, below: Callable[[int, bool], Entry]) -> Entry:
        """`below` explains a literal of an element, given whether it holds."""
        relevant = (
            self._conditions & (self._subjects == self.holds) if self.function is Function.CONDITIONAL else self.counts
        )

        def element(row: int) -> Entry:
            literals = self.literals(row)
            truth = self._reading.truth(ints(literals)).sure.tolist()
            pairs = list(zip(literals, truth, strict=True))
            failing = [pair for pair in pairs if not pair[1]] if not self.counts[row] else []
            expand = (lambda: [below(*pair) for pair in failing or pairs]) if pairs else None
            return Entry(f"{self.element_text(row)}  ({self.element_state(row)})", None, expand)

        def children() -> list[Entry]:
            rows = where(relevant)
            if self.function in (Function.MIN, Function.MAX):  # The elements that give its value come first.
                groups = np.searchsorted(self._aggregates.element_offsets, self.elements[rows], "right") - 1
                rows = rows[np.argsort(-self._aggregates.weights[groups], kind="stable")]
            entries = paged(rows.tolist(), element)
            if others := where(~relevant).tolist():
                text = f"{counted(len(others), 'other element')}"
                entries.append(Entry(text, None, lambda: paged(others, element), folded=self.holds or len(others) > 4))
            return self.hints() + entries

        return Entry(f"{self.text} is {'true' if self.holds else 'false'}: {self.summary}", None, children)

    def _has_bare_tuples(self) -> bool:
        """A weight alone, or a constant to count. Any other tuple says what is meant to count once."""
        tuples = [element.terms for element in self._ground.layout.aggregate.elements]
        if self.function is Function.COUNT:
            return any(not variables_in(terms) for terms in tuples)
        return self.function in (Function.SUM, Function.SUM_PLUS) and any(len(terms) == 1 for terms in tuples)

    def hints(self) -> list[Entry]:
        """Only those whose advice would change this aggregate's value."""
        if self._ground.layout.aggregate.written:  # the advice is for clingo's language
            return []
        found = []
        if self._repeated and self._has_bare_tuples():
            row = min(self._repeated)
            terms = self._instance.element_parts(int(self.elements[row]))[0]
            found.append(
                hint(
                    f"equal tuples count once: `{self.element_text(row - 1)}` and `{self.element_text(row)}` both give "
                    f"the tuple ({terms}). To count each, add a term that tells them apart, as in `W,X : ...`."
                )
            )
        if self.function in (Function.MIN, Function.MAX) and not self.counts.any():
            side = "greater" if self.function is Function.MIN else "less"
            found.append(
                hint(
                    f"no element counts, and the {self.function.value} of nothing is {self.value}, "
                    f"{side} than any number."
                )
            )
        number = int(self._instance.instances.table.rules[self._instance.id])
        rule = self._program.source.written(number)
        written = [
            part for part in rule.parts if isinstance(part, Aggregate) and part.function is not Function.DISJUNCTION
        ]
        grounded = [one for one in self._instance.aggregates if one.layout.aggregate.function not in _NOT_WRITTEN]
        for aggregate, ground in zip(written, grounded, strict=False):
            if ground is self._ground and self._is_starved(aggregate):
                found += hints.on_global_variables(self._program, number)
        return found

    def _is_starved(self, aggregate: Aggregate) -> bool:
        """Whether the instance's values leave it at most one element for each written one, and that is too few."""
        is_single = len(self.elements) <= len(aggregate.elements)
        return is_single and (self.function is Function.CONDITIONAL or not self._can_hold)


_NOT_WRITTEN = (Function.DISJUNCTION, Function.PROJECTION)
