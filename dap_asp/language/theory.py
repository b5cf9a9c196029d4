"""Rules with theory atoms as plain rules over *proxies*, and the *bridges* that tie each proxy to its theory atom.

A proxy in a head is derived like any atom. One in a body is a free external atom, which its bridge makes true
exactly if the constraint holds. Only solvers see the bridges.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from dap_asp.language.syntax.messages import one_line
from dap_asp.language.syntax.outline import Outline, is_variable
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.values.places import Problem

DIRECTIVES = ("&show", "&minimize", "&maximize")  # they have no truth value
PROXY = f"{RESERVED}theory"
_DIRECTIVE = re.compile(r"(&)\s*([\w']+)\s*/[^;]*?\bdirective\b")


class TheoryAtom(NamedTuple):
    number: int
    text: str
    arguments: tuple[str, ...]  # its global variables, and the parameters of its program part
    in_head: bool
    problem: Problem  # for its place

    @property
    def name(self) -> str:
        return "".join(Outline(self.text).words[0].split())

    @property
    def predicate(self) -> str:
        return f"{PROXY}{self.number}/{len(self.arguments) + 1}"

    def proxy(self, name: str = PROXY) -> str:
        return f"{name}{self.number}({','.join(['0', *self.arguments])})"

    def with_values(self, values: Mapping[str, str]) -> str:
        outline = Outline(self.text)
        return outline.replaced(
            *((range(at, at + 1), values[word]) for at, word in enumerate(outline.words) if word in values)
        )

    def with_variables(self) -> "TheoryAtom":
        """For use outside its program part."""
        names = {name: f"{RESERVED}P{name}" for name in self.arguments if not is_variable(name)}
        return self._replace(
            text=self.with_values(names), arguments=tuple(names.get(one, one) for one in self.arguments)
        )

    def bridge(self) -> str:
        proxy, known = self.proxy(), self.proxy(f"{RESERVED}known")
        if self.in_head:
            return f" {self.text} :- {proxy}."
        return (
            f" #external {known} : {proxy}. [true] :- {proxy}; not {self.text}. :- {known}; not {proxy}; {self.text}."
        )


def directives_of(theory: str) -> list[str]:
    return ["".join(found) for found in _DIRECTIVE.findall(theory)]


def _is_theory_atom(outline: Outline, span: range) -> bool:
    return bool(span) and outline.words[span.start].startswith("&")


def with_theory_atoms(text: str) -> Outline | None:
    outline = Outline(text)
    spans = (outline.head, *map(outline.after_nots, outline.body))
    return outline if not text.startswith("#theory") and any(_is_theory_atom(outline, one) for one in spans) else None


def plain_body(outline: Outline) -> list[range]:
    return [part for part in outline.body if not _is_theory_atom(outline, outline.after_nots(part))]


def translated(
    outline: Outline, first: int, parameters: Sequence[str], directives: Collection[str], problem: Problem
) -> tuple[str, str, list[TheoryAtom]]:
    """The plain rules, the bridges, and the theory atoms, which are numbered from `first`. Each text has one line."""
    if not outline.body and "".join(outline.words[0].split()) in directives:
        return "", one_line(outline.text), []
    inside = {index for span in (*(one.inside for one in outline.braces), *_conditionals(outline)) for index in span}
    named = {word for index, word in enumerate(outline.words) if is_variable(word) and index not in inside}
    spans = [span for span in (outline.head, *map(outline.after_nots, outline.body)) if _is_theory_atom(outline, span)]
    atoms = []
    for number, span in enumerate(spans, first):
        arguments = dict.fromkeys(
            [*parameters, *(word for word in outline.words[span.start : span.stop] if word in named)]
        )
        atoms.append(TheoryAtom(number, one_line(outline.of(span)), tuple(arguments), span is outline.head, problem))
    rules = one_line(outline.replaced(*((span, atom.proxy()) for span, atom in zip(spans, atoms, strict=True))))
    binders = [one_line(outline.of(part)) for part in plain_body(outline) if outline.words[part.start] != "not"]
    for atom in (atom for atom in atoms if not atom.in_head):
        rules += f" #external {atom.proxy()} : {'; '.join(binders) or '#true'}. [free]"
    return rules, "".join(atom.bridge() for atom in atoms), atoms


def _conditionals(outline: Outline) -> list[range]:
    return [part for part in outline.body if outline.has(part, ":")]
