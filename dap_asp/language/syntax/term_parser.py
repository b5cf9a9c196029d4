"""Parses terms. The parser of statements builds on this one."""

import sys

from dap_asp.language.syntax.tokens import Span, Token, is_name, is_variable, tokenize
from dap_asp.language.syntax.tree import ANONYMOUS, PRECEDENCE, Kind, Term
from dap_asp.values import limits

_END = Token("", Span(0, 0))
_EXTREMES = {"#inf": "#inf", "#infimum": "#inf", "#sup": "#sup", "#supremum": "#sup"}
_UNARY_LEVEL = max(PRECEDENCE.values()) + 1
_FRAMES_FOR_A_LEVEL = 8

# Parsing, comparing and printing a term all recurse, and Python's usual limit is too low for the deepest ones.
sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES_FOR_A_LEVEL * limits.TERM_NESTING))


class Unexpected(Exception):
    """The next token does not fit. It is clingo's parser that says why."""


class TooDeep(Exception):
    """A term is nested so deeply that clingo could overflow its stack."""


class TermParser:
    def __init__(self, text: str) -> None:
        self.text = text
        self._tokens = [*tokenize(text), _END]
        self._position = 0
        self._heights: dict[int, int] = {}  # by the identity of each compound term

    # Tokens

    @property
    def word(self) -> str:
        """The text of the next token, which is empty at the end."""
        return self._tokens[self._position].text

    @property
    def offset(self) -> int:
        return self._tokens[self._position].span.start

    def ahead(self, count: int) -> str:
        return self._tokens[min(self._position + count, len(self._tokens) - 1)].text

    def take(self, *expected: str) -> Token:
        token = self._tokens[self._position]
        if token is _END or (expected and token.text not in expected):
            raise Unexpected
        self._position += 1
        return token

    def accept(self, *words: str) -> bool:
        is_there = self.word in words
        self._position += is_there
        return is_there

    def since(self, start: int) -> Span:
        """Returns the span from this offset to the end of the last token that was taken."""
        return Span(start, max(start, self._tokens[self._position - 1].span.end))

    # Terms

    def name(self) -> Term:
        if not is_name(self.word):
            raise Unexpected
        token = self.take()
        return Term(Kind.FUNCTION, token.text, (), token.span)

    def terms(self) -> list[Term]:
        terms = [self.term()]
        while self.accept(","):
            terms.append(self.term())
        return terms

    def term(self, least_level: int = 0) -> Term:
        start = self.offset
        term = self._operand()
        while (level := PRECEDENCE.get(self.word, -1)) >= least_level:
            operator = self.take().text
            right = self.term(level if operator == "**" else level + 1)
            term = self.compound(Kind.BINARY, operator, [term, right], start)
        return term

    def compound(self, kind: Kind, name: str, arguments: list[Term], start: int) -> Term:
        term = Term(kind, name, tuple(arguments), self.since(start))
        height = 1 + max((self._heights.get(id(one), 0) for one in arguments if one.arguments), default=0)
        if height > limits.TERM_NESTING + 1:  # The atom or comparison around it does not count.
            raise TooDeep
        self._heights[id(term)] = height
        return term

    def _operand(self) -> Term:
        word, span = self.take()
        if is_name(word):
            return self._applied(Kind.FUNCTION, word, span.start)
        if word == ANONYMOUS or is_variable(word):
            return Term(Kind.VARIABLE, word, (), span)
        if word[0].isdigit():
            return Term(Kind.VALUE, _decimal(word), (), span)
        if word in _EXTREMES or (word[0] == '"' and len(word) > 1):
            return Term(Kind.VALUE, _EXTREMES.get(word, word), (), span)
        if word in ("-", "~"):
            return self.compound(Kind.UNARY, word, [self.term(_UNARY_LEVEL)], span.start)
        if word == "@":
            return self._applied(Kind.CALL, self.name().name, span.start)
        if word == "(":
            return self._bracketed(span.start)
        if word == "|":
            return self._absolute(span.start)
        raise Unexpected

    def _applied(self, kind: Kind, name: str, start: int) -> Term:
        """Each alternative of `f(a;b)` has the span of the whole, so that it begins at its name."""
        if not self.accept("("):
            return Term(kind, name, (), self.since(start))
        alternatives = [[] if self.word in (")", ";") else self.terms()]
        while self.accept(";"):
            alternatives.append([] if self.word in (")", ";") else self.terms())
        self.take(")")
        return self._pool([self.compound(kind, name, arguments, start) for arguments in alternatives], start)

    def _bracketed(self, start: int) -> Term:
        alternatives = [self._tuple()]
        while self.accept(";"):
            alternatives.append(self._tuple())
        self.take(")")
        options = [
            members[0] if is_single else self.compound(Kind.FUNCTION, "", members, start)
            for members, is_single in alternatives
        ]
        return self._pool(options, start)

    def _tuple(self) -> tuple[list[Term], bool]:
        """Returns the members, and whether it is one term without a comma."""
        members, has_comma = [], self.accept(",")
        while self.word not in (")", ";"):
            members.append(self.term())
            if not self.accept(","):
                break
            has_comma = True
        return members, len(members) == 1 and not has_comma

    def _absolute(self, start: int) -> Term:
        operands = [self.term()]
        while self.accept(";"):
            operands.append(self.term())
        self.take("|")
        return self._pool([self.compound(Kind.UNARY, "|", [operand], start) for operand in operands], start)

    def _pool(self, options: list[Term], start: int) -> Term:
        return options[0] if len(options) == 1 else self.compound(Kind.POOL, "", options, start)

    def theory_term(self, *ends: str) -> Term:
        """Only a #theory statement gives its operators a meaning, so its arguments are just its names and values."""
        start, depth, leaves = self.offset, 0, []
        while depth or self.word not in ends or self._is_in_operator():
            word, span = self.take()
            depth += (word in ("(", "[", "{")) - (word in (")", "]", "}"))
            if is_variable(word) or word == ANONYMOUS:
                leaves.append(Term(Kind.VARIABLE, word, (), span))
            elif is_name(word):
                leaves.append(Term(Kind.FUNCTION, word, (), span))
            elif word[0].isdigit() or word[0] == '"':
                leaves.append(Term(Kind.VALUE, word, (), span))
        span = self.since(start)
        return Term(Kind.THEORY, self.text[span.start : span.end], tuple(leaves), span)

    def _is_in_operator(self) -> bool:
        """A theory may have operators such as `::` and `;>`."""
        neighbours = self.text[self.offset - 1 : self.offset] + self.text[self.offset + 1 : self.offset + 2]
        return self.word in (":", ";") and any(one in "/!<=>+-*\\?&@|:;~^" for one in neighbours)


def _decimal(word: str) -> str:
    if word.isascii() and word.isdigit():
        return word
    try:
        return str(int(word, 0))
    except ValueError:
        raise Unexpected from None
