"""The markers of a program that has several calls of the grounder."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from dap_asp.backend.control.grounding import parameter
from dap_asp.backend.markers.rules import Markers
from dap_asp.backend.markers.templates import Template, is_part_equation
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import Kind, Literal, Part, Term


class OrderedMarkers(Markers):
    """What differs from call to call is written as a parameter, so that calls of the same parts have the same text.

    clingo goes through all program parts whenever it grounds, so a part for each call would take quadratic time.
    """

    def __init__(
        self,
        templates: Iterable[Template],
        shadowed: Collection[Signature],
        recursion: Mapping[int, Collection[Signature]],
    ) -> None:
        super().__init__(sorted(templates, key=lambda one: one.call), shadowed, recursion)

    def _parameter(self, value: str) -> str:
        values = self.values[self._call]
        return parameter(values.setdefault(value, len(values)))

    def _label(self) -> str:
        count = self._counts[self._call]
        return f"{self._parameter(str(len(self.all) - count))}+{count}"

    def _hidden(self, template: Template) -> Iterable[Part]:
        def as_parameter(term: Term) -> Term | None:
            return Term(Kind.FUNCTION, self._parameter(term.name)) if term.kind is Kind.VALUE else None

        return [
            replace(part, term=part.term.rewrite(as_parameter))
            if isinstance(part, Literal) and is_part_equation(part)
            else part
            for part in template.hidden
        ]
