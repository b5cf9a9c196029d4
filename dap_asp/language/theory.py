"""Rules with theory atoms as plain rules over *proxies*, and the *bridges* that tie each proxy to its theory atom.

A proxy in a head is derived like any atom. One in a body is a free external atom, which its bridge makes true
exactly if the constraint holds. Only solvers see the bridges.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import Span, is_variable, one_line, spliced, with_values
from dap_asp.language.syntax.tree import RESERVED, Aggregate, Function, Part, Statement
from dap_asp.language.syntax.variables import global_variables, variables_in
from dap_asp.values.places import Problem

DIRECTIVES = ("&show", "&minimize", "&maximize")  # they have no truth value
PROXY = f"{RESERVED}theory"
_DIRECTIVE = re.compile(r"(&)\s*([\w']+)\s*/[^;]*?\bdirective\b")


class TheoryAtom(NamedTuple):
    number: int
    name: str  # with its ampersand
    text: str
    arguments: tuple[str, ...]  # its global variables, and the parameters of its program part
    in_head: bool
    problem: Problem  # for its place

    @property
    def predicate(self) -> Signature:
        return Signature(f"{PROXY}{self.number}", len(self.arguments) + 1)

    def proxy(self, name: str = PROXY) -> str:
        return f"{name}{self.number}({','.join(['0', *self.arguments])})"

    def with_values(self, values: Mapping[str, str]) -> str:
        return with_values(self.text, {name: value for name, value in values.items() if f"&{name}" != self.name})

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


def is_theory_atom(part: Part) -> bool:
    return isinstance(part, Aggregate) and part.function is Function.THEORY


def theory_atoms_in(statement: Statement) -> list[Aggregate]:
    return [one for rule in statement.rules[:1] for one in rule.aggregates if is_theory_atom(one)]


def name_of(atom: Aggregate) -> str:
    return f"&{atom.guards[0].term.name}"


def translated(
    statement: Statement, first: int, parameters: Sequence[str], directives: Collection[str], problem: Problem
) -> tuple[str, str, list[TheoryAtom]]:
    """Returns the plain rules, the bridges, and the theory atoms, numbered from `first`. Each text has one line."""
    rule, parts = statement.rules[0], theory_atoms_in(statement)
    if not rule.body and name_of(parts[0]) in directives:
        return "", one_line(statement.text), []
    named, atoms = set(global_variables(rule)), dict[Span, TheoryAtom]()
    for number, part in enumerate(parts, first):
        span = Span(part.guards[0].span.start, part.span.end)  # without `not`
        arguments = (*parameters, *(name for name in variables_in(part.all_terms()) if name in named))
        text = one_line(statement.text_of(span))
        atoms[span] = TheoryAtom(number, name_of(part), text, arguments, part is rule.head, problem)
    rules = one_line(spliced(statement.text, {span: atom.proxy() for span, atom in atoms.items()}))
    binders = [one_line(statement.text_of(part.span)) for part in rule.body if not (part.sign or is_theory_atom(part))]
    for atom in (atom for atom in atoms.values() if not atom.in_head):
        rules += f" #external {atom.proxy()} : {'; '.join(binders) or '#true'}. [free]"
    return rules, "".join(atom.bridge() for atom in atoms.values()), list(atoms.values())
