"""What the translations of all dialects share: terms, atoms, and the statement at hand."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from dap_asp.language.contents import Section
from dap_asp.language.dialects.parsing import Node, nodes, tokens
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.encoded_names import FUNCTION
from dap_asp.language.syntax.scanning import TOO_DEEP
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import binary, function, tuple_of, value, variable, without_spans
from dap_asp.language.syntax.tokens import Span, one_line
from dap_asp.language.syntax.tree import (
    ANONYMOUS,
    NO_SPAN,
    NOT,
    POSITIVE,
    RESERVED,
    Directive,
    Kind,
    Part,
    Rule,
    Statement,
    Term,
)
from dap_asp.values import limits
from dap_asp.values.errors import SourceError
from dap_asp.values.places import Problem

RELATIONS = {"==": "=", ":=": "=", "<>": "!="}
_OPERATORS = {"#div": "/", "#mod": "\\", "#pow": "**"}
_VALUES = {"#infimum": "#inf", "#supremum": "#sup"}


def call(name: str, *arguments: Term) -> Term:
    """Returns a call to one of the functions in `functions.py`."""
    return Term(Kind.CALL, FUNCTION + name, arguments)


class Parsed(NamedTuple):
    tree: Node
    file: SourceFile
    start: int
    end: int


@dataclass
class Translation:
    """What one statement comes to."""

    rules: list[tuple[list[Rule], str]] = field(default_factory=list)  # each with its text as written
    shown: set[Signature] | None = None  # the predicates that it selects for printing
    section: Section | None = None  # that it begins
    warnings: list[Problem] = field(default_factory=list)

    def statement(self, text: str) -> Statement:
        rules = tuple(rule for rules, _ in self.rules for rule in rules)
        if self.shown is None or rules:
            return Statement(text, rules)
        return Statement(text, (), Directive("#show", signature=min(self.shown, default=None)))


class Translator:
    """It is given the statements in their order, after it has surveyed them all."""

    def __init__(self, overridden: Iterable[str]) -> None:
        """`overridden` are the constants of the command line, which clingo replaces."""
        self.constants: dict[str, Term] = {name: function(name) for name in overridden}
        self.predicates: set[Signature] = set()  # those that some fact or head has
        self._last_number = 0

    def __getstate__(self) -> dict[str, object]:
        """The statement at hand is not worth keeping."""
        return {name: one for name, one in vars(self).items() if name != "_statement"}

    def survey(self, statements: Sequence[Parsed], facts: Iterable[str]) -> None:
        raise NotImplementedError

    def translate(self, statement: Parsed) -> Translation:
        self._statement = statement
        if _depth(statement.tree) > limits.TERM_NESTING:
            raise self.error(statement.tree, TOO_DEEP)
        translation: Translation = getattr(self, f"_{statement.tree.data}")(statement.tree)
        return translation

    def typed(self, body: Parsed) -> tuple[Part, ...]:
        """A condition, a filter or a watch."""
        self._statement = body
        if _depth(body.tree) > limits.TERM_NESTING:
            raise self.error(body.tree, TOO_DEEP)
        return self.single_body(body.tree)

    def single_body(self, tree: Node) -> tuple[Part, ...]:
        raise NotImplementedError

    def _const(self, tree: Node) -> Translation:
        """It holds from here on, and the first definition wins."""
        (term,) = map(self.term, nodes(tree))
        if term.variables:
            raise self.error(tree, "the value of a constant cannot have variables.")
        self.constants.setdefault(tokens(tree, "NAME")[0].value, without_spans(term))
        return Translation()

    def text(self, tree: Node | None = None) -> str:
        _, file, start, end = self._statement
        return one_line(file.text[slice(*self._span(tree)) if tree else slice(start, end)])

    def _span(self, tree: Node) -> tuple[int, int]:
        _, _, start, end = self._statement
        return (start, end) if tree.meta.empty else (start + tree.meta.start_pos, start + tree.meta.end_pos)

    def error(self, tree: Node, message: str) -> SourceError:
        return self._statement.file.error(*self._span(tree), message)

    def number(self) -> Term:
        """A new one each time, to tell tuples apart."""
        self._last_number += 1
        return value(self._last_number)

    def fresh(self) -> Term:
        return variable(f"{RESERVED}V{self.number()}")

    def named(self, term: Term) -> Term:
        """With a variable of its own for each `_`."""
        return term.rewrite(lambda one: self.fresh() if one == variable(ANONYMOUS) else None)

    @staticmethod
    def sign(tree: Node) -> int:
        return NOT if tokens(tree, "NOT") else POSITIVE

    @staticmethod
    def placed(term: Term, tree: Node) -> Term:
        return term if tree.meta.empty else replace(term, span=Span(tree.meta.start_pos, tree.meta.end_pos))

    def term(self, tree: Node) -> Term:
        term = self._term(tree)
        return self.placed(term, tree) if term.span == NO_SPAN else term

    def _term(self, tree: Node) -> Term:
        words = [token.value for token in tokens(tree)]
        if tree.data == "variable":
            return variable(words[0])
        if tree.data == "value":
            return self._value(tree, words[0])
        if tree.data == "function" and not nodes(tree):
            return self.constants.get(words[0], function(words[0]))
        if tree.data in ("function", "tuple"):
            return self.compound(tree)
        operands = list(map(self.term, nodes(tree)))
        if tree.data in ("binary", "prefixed"):
            return binary(operands[0], _OPERATORS.get(words[0], words[0]), operands[1])
        if tree.data == "pool":
            return Term(Kind.POOL, "", tuple(operands))
        return Term(Kind.UNARY, "|" if tree.data == "absolute" else words[0], (operands[0],))

    def _value(self, tree: Node, word: str) -> Term:
        if not word.isdigit():
            return value(_VALUES.get(word, word))
        if len(word) > len(str(limits.INTEGERS)) or int(word) >= limits.INTEGERS:
            raise self.error(tree, "this number overflows the 32-bit integers.")
        return value(int(word))

    def compound(self, tree: Node) -> Term:
        """A function with arguments, a tuple, or a term in brackets."""
        raise NotImplementedError

    @staticmethod
    def applied(name: str, arguments: list[Term]) -> Term:
        if name:
            return function(name, *arguments)
        return arguments[0] if len(arguments) == 1 else tuple_of(arguments)


def _depth(tree: Node) -> int:
    depth, level = 0, [tree]
    while level:
        depth, level = depth + 1, [below for one in level for below in nodes(one)]
    return depth
