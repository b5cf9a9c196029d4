"""A parsed statement at its place, with the atoms and terms that it has."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from dap_asp.language.analysis.scopes import Scope, scopes_of
from dap_asp.language.contents import Section
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import Span, one_line
from dap_asp.language.syntax.tree import POSITIVE, Function, Literal, Part, Role, Rule, Statement, Term, alternatives
from dap_asp.values.places import Place
from dap_asp.values.words import shortened

_NAME = re.compile(r'''[\w']+|"[^"\n]*"''')
_SIGNATURE = re.compile(r"[\w']+(?=\s*[/(])")
_LONGEST_QUOTE = 60


class Use(Enum):
    """What a statement does with a predicate."""

    FACT = auto()
    DERIVED = auto()
    CHOSEN = auto()  # in a choice, a disjunction or another aggregate in a head
    EXTERNAL = auto()
    READ = auto()
    SHOWN = auto()  # by its signature, in #show or #project
    DECLARED = auto()  # by #defined

    @property
    def defines(self) -> bool:
        return self in (Use.FACT, Use.DERIVED, Use.CHOSEN, Use.EXTERNAL)


class Mention(NamedTuple):
    """One occurrence of a predicate. That in a signature has no arguments and no scope."""

    statement: Located
    predicate: Signature
    use: Use
    span: Span
    arguments: tuple[Term, ...] = ()
    sign: int = POSITIVE
    scope: Scope | None = None

    @property
    def name_span(self) -> Span:
        """Returns the span of the name, without the minus of classical negation."""
        found = _NAME.search(self.statement.text, *self.span)
        return Span(*found.span()) if found else self.span

    @property
    def is_required(self) -> bool:
        """Says whether it is a positive literal of a body, without which the rule cannot fire."""
        return self.use is Use.READ and self.sign == POSITIVE and self.scope is not None and self.scope.element is None


@dataclass(eq=False)
class Located:
    """Spans count from `start`."""

    file: SourceFile
    start: int
    section: Section
    tree: Statement

    @property
    def text(self) -> str:
        return self.tree.text

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    @property
    def rules(self) -> tuple[Rule, ...]:
        return self.tree.rules

    @property
    def span(self) -> Span:
        return Span(0, len(self.text))

    @property
    def place(self) -> Place:
        return self.place_of(self.span)

    def place_of(self, span: Span) -> Place:
        return self.file.place(self.start + span.start, self.start + span.end)

    def text_of(self, span: Span) -> str:
        return self.tree.text_of(span)

    def quote(self, span: Span) -> str:
        """Returns that part as a message shows it."""
        return f"`{shortened(one_line(self.text_of(span)), _LONGEST_QUOTE)}`"

    @cached_property
    def scopes(self) -> list[Scope]:
        return [scope for rule in self.rules for scope in scopes_of(rule)]

    @cached_property
    def terms(self) -> list[tuple[Term, Scope]]:
        """It has all terms and their subterms, but no atoms and no comparisons."""
        return [(term, scope) for scope in self.scopes for outer in scope.terms for term in outer.walk()]

    @cached_property
    def mentions(self) -> list[Mention]:
        directive = self.tree.directive
        if directive and directive.signature:
            use = Use.DECLARED if directive.keyword == "#defined" else Use.SHOWN
            return [Mention(self, directive.signature, use, self._signature_span())]
        return [mention for scope in self.scopes for mention in self._mentions_in(scope)]

    def _signature_span(self) -> Span:
        if self.tree.directive and self.tree.directive.name:
            return Span(self.tree.directive.name.span.start, len(self.text[:-1].rstrip()))
        found = _SIGNATURE.search(self.text)  # A translation has no span for it.
        return Span(found.start(), len(self.text) - 1) if found else self.span

    def _mentions_in(self, scope: Scope) -> Iterator[Mention]:
        for literal in scope.own_literals:
            if literal.is_atom:
                use = _use_of(literal, scope)
                for atom in alternatives(literal.term):
                    yield Mention(self, atom.predicate, use, atom.span, atom.arguments, literal.sign, scope)


def _use_of(literal: Literal, scope: Scope) -> Use:
    rule = scope.rule
    head: Part | None = rule.head
    if literal.sign != POSITIVE:
        return Use.READ
    if literal is head:
        return Use.EXTERNAL if rule.role is Role.EXTERNAL else Use.DERIVED if rule.body else Use.FACT
    if scope.aggregate and scope.aggregate is head and scope.element and literal is scope.element.subject:
        is_alone = scope.aggregate.function is Function.DISJUNCTION and len(scope.aggregate.elements) == 1
        return Use.DERIVED if is_alone and not scope.element.condition else Use.CHOSEN
    return Use.READ
