"""Parses one statement of clingo's language into the syntax tree. clingo's own parser judges whether it is valid."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from clingo import ast

from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.scanning import TOO_DEEP
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.syntax_errors import syntax_error
from dap_asp.language.syntax.term_parser import TermParser, TooDeep, Unexpected
from dap_asp.language.syntax.tokens import Span, is_name
from dap_asp.language.syntax.tree import (
    NOT,
    POSITIVE,
    Aggregate,
    Directive,
    Element,
    Function,
    Guard,
    Kind,
    Literal,
    Part,
    Role,
    Rule,
    Statement,
    Term,
)

T = TypeVar("T")

_RELATIONS = {"<": "<", ">": ">", "<=": "<=", ">=": ">=", "=": "=", "==": "=", "!=": "!=", "<>": "!="}
_OPENERS = ("{", "#count", "#sum", "#sum+", "#min", "#max")
_AFTER_A_PART = (".", ",", ";", ":-", "")
_OBJECTIVES = {"#minimize": False, "#minimise": False, "#maximize": True, "#maximise": True}
_ASPIF = re.compile(r"asp\s+\d+\s+\d+\s+\d+")


def parse(file: SourceFile, start: int, end: int) -> Statement:
    """The scanner has to have accepted the text, as some characters would make clingo end the process."""
    text = file.text[start:end]
    if _ASPIF.match(text):  # clingo's parser would pass it over
        message = "a ground program in aspif is not supported. Give the files it was made from."
        raise file.error(start, start + 3, message, "unsupported")
    try:
        statement = _Parser(text).statement()
    except (TooDeep, RecursionError):
        raise file.error(start, end, TOO_DEEP) from None
    except Unexpected:
        statement = None
    if statement and statement.keyword in ("#include", "#script"):  # clingo would open the file
        return statement
    messages: list[str] = []
    try:
        ast.parse_string(text, lambda _: None, logger=lambda _, message: messages.append(message))
    except RuntimeError:
        raise syntax_error(file, start, end, messages[0] if messages else "") from None
    if statement is None:
        raise file.error(start, end, "clingo reads this statement, but dap-asp cannot. Please report that.")
    return statement


def parse_unchecked(text: str) -> Statement | None:
    """Does not ask clingo, and so is quick and takes any text. Returns None if it is not one statement."""
    try:
        return _Parser(text).statement()
    except (Unexpected, TooDeep, RecursionError):
        return None


class _Parser(TermParser):
    def statement(self) -> Statement:
        keyword = self.word
        if keyword in ("#include", "#script", "#theory"):  # The loader and clingo read these by themselves.
            return Statement(self.text, (), Directive(keyword))
        found = self._directive() or self._rules()
        if self.word:
            raise Unexpected
        return Statement(self.text, (), found) if isinstance(found, Directive) else Statement(self.text, tuple(found))

    def _separated(self, item: Callable[[], T], separator: str, ends: tuple[str, ...]) -> list[T]:
        items = [] if self.word in ends else [item()]
        while items and self.accept(separator):
            items.append(item())
        return items

    # Directives

    def _directive(self) -> Directive | None:
        keyword, after_sign = self.word, 2 if self.ahead(1) == "-" else 1
        is_signature = is_name(self.ahead(after_sign)) and self.ahead(after_sign + 1) == "/"
        is_signature &= self.ahead(after_sign + 2).isdigit() and self.ahead(after_sign + 3) == "."
        if keyword in ("#show", "#defined", "#project") and is_signature:
            return self._signature(self.take().text)
        if keyword == "#show" and self.ahead(1) == ".":
            self.take()
            self.take(".")
            return Directive(keyword)
        if self.accept("#const"):
            return self._const()
        if self.accept("#program"):
            return self._program()
        return None

    def _signature(self, keyword: str) -> Directive:
        start, sign = self.offset, "-" if self.accept("-") else ""
        name = Term(Kind.FUNCTION, sign + self.name().name, (), self.since(start))
        self.take("/")
        arity = int(self.take().text[:10])
        self.take(".")
        return Directive(keyword, name, (), Signature(name.name, arity))

    def _const(self) -> Directive:
        name = self.name()
        self.take("=")
        value = self.term()
        self.take(".")
        if self.accept("["):
            self.take("default", "override")
            self.take("]")
        return Directive("#const", name, (value,))

    def _program(self) -> Directive:
        name, parameters = self.name(), []
        if self.accept("("):
            parameters = self._separated(self.name, ",", (")",))
            self.take(")")
        self.take(".")
        return Directive("#program", name, tuple(parameters))

    # Statements that have instances

    def _rules(self) -> list[Rule]:
        start, keyword = self.offset, self.word
        if keyword in _OBJECTIVES:
            return self._objective(_OBJECTIVES[self.take().text])
        if self.accept("#edge"):
            self.take("(")
            edges = self._separated(self.terms, ";", ())
            self.take(")")
            body = self._body(":")
            return [Rule(None, body, Role.EDGE, tuple(nodes), self.since(start)) for nodes in edges]
        return [replace(self._rule(), span=self.since(start))]

    def _rule(self) -> Rule:
        if self.accept("#show"):
            term = self.term()
            return Rule(None, self._body(":"), Role.SHOW, (term,))
        if self.accept("#external"):
            rule = Rule(self._literal(), self._body(":"), Role.EXTERNAL)
            if self.accept("["):
                self.term()
                self.take("]")
            return rule
        if self.accept("#project"):
            return Rule(None, (self._literal(), *self._body(":")), Role.PROJECT)
        if self.accept("#heuristic"):
            return Rule(None, (self._literal(), *self._body(":")), Role.HEURISTIC, self._annotation())
        if self.word == ":~":
            return Rule(None, self._body(":~"), Role.WEAK, self._annotation())
        head = None if self.word == ":-" else self._head()
        return Rule(head, self._body(":-"))

    def _annotation(self) -> tuple[Term, ...]:
        self.take("[")
        terms = self._weighted()
        self.take("]")
        return terms

    def _weighted(self) -> tuple[Term, ...]:
        """A priority that is left out has an empty span after the weight."""
        start = self.offset
        weight = self.term()
        end = self.since(start).end
        priority = self.term() if self.accept("@") else Term(Kind.VALUE, "0", (), Span(end, end))
        return weight, priority, *(self.terms() if self.accept(",") else ())

    def _objective(self, maximizes: bool) -> list[Rule]:
        def element() -> Rule:
            start = self.offset
            weight, *rest = self._weighted()
            if maximizes:
                weight = Term(Kind.UNARY, "-", (weight,), weight.span)
            return Rule(None, self._condition(), Role.WEAK, (weight, *rest), self.since(start))

        self.take("{")
        rules = self._separated(element, ";", ("}",))
        self.take("}")
        self.take(".")
        return rules

    def _head(self) -> Part | None:
        start = self.offset
        first = self._part(in_head=True)
        if isinstance(first, Aggregate):
            return first
        if self.word not in (":", ";", "|", ","):
            return None if first == Literal(POSITIVE, Term(Kind.BOOLEAN, "#false")) else first
        elements = [self._conditional(first)]
        while self.accept(";", "|", ","):
            elements.append(self._conditional(self._literal()))
        return Aggregate(POSITIVE, Function.DISJUNCTION, tuple(elements), span=self.since(start))

    def _body(self, neck: str) -> tuple[Part, ...]:
        """Reads up to and including the period."""
        parts: list[Part] = []
        has_more = self.accept(neck) and self.word != "."
        while has_more:
            part = self._part(in_head=False)
            if isinstance(part, Literal) and self.word == ":":
                element = self._conditional(part)
                part = Aggregate(POSITIVE, Function.CONDITIONAL, (element,), span=element.span)
            parts.append(part)
            has_more = self.accept(",", ";")
        self.take(".")
        return tuple(parts)

    # Literals and aggregates

    def _literal(self) -> Literal:
        if not isinstance(part := self._part(in_head=False), Literal):
            raise Unexpected
        return part

    def _part(self, in_head: bool) -> Part:
        start, sign = self.offset, self.accept("not") + self.accept("not")
        if self.word in ("#true", "#false"):
            holds = (self.take().text == "#true") != (sign == NOT)
            return Literal(POSITIVE, Term(Kind.BOOLEAN, "#true" if holds else "#false"), self.since(start))
        if self.word == "&":
            return self._theory_atom(sign, start)
        if self.word in _OPENERS:
            return self._aggregate(sign, None, start, in_head)
        first, terms, relations = self.offset, [self.term()], []
        while self.word in _RELATIONS:
            relations.append(_RELATIONS[self.take().text])
            if self.word in _OPENERS:
                break
            terms.append(self.term())
        if self.word in _OPENERS and len(terms) == 1:
            left = Guard(relations[0] if relations else "<=", terms[0], self.since(first))
            return self._aggregate(sign, left, start, in_head)
        term = self.compound(Kind.COMPARISON, " ".join(relations), terms, first) if relations else _atom(terms[0])
        return Literal(sign, term, self.since(start))

    def _condition(self) -> tuple[Literal, ...]:
        return tuple(self._separated(self._literal, ",", (";", "}", ".", ":-"))) if self.accept(":") else ()

    def _conditional(self, subject: Literal) -> Element:
        return Element((), subject, self._condition(), self.since(subject.span.start))

    def _aggregate(self, sign: int, left: Guard | None, start: int, in_head: bool) -> Aggregate:
        function = Function.SET if self.word == "{" else Function(self.take().text)

        def element() -> Element:
            if function is Function.SET:
                return self._conditional(self._literal())
            first, terms = self.offset, [] if self.word == ":" else self.terms()
            subject = self._literal() if in_head and self.take(":") else None
            return Element(tuple(terms), subject, self._condition(), self.since(first))

        opening = self.take("{").span.start
        elements = tuple(self._separated(element, ";", ("}",)))
        self.take("}")
        braces, right = self.since(opening), None
        if self.word not in _AFTER_A_PART:
            first, relation = self.offset, _RELATIONS[self.take().text] if self.word in _RELATIONS else "<="
            right = Guard(relation, self.term(), self.since(first))
        return Aggregate(sign, function, elements, left, right, span=self.since(start), braces=braces)

    def _theory_atom(self, sign: int, start: int) -> Aggregate:
        """Its name with its arguments stands as the left guard, and its own guard as the right one."""

        def element() -> Element:
            first = self.offset
            terms = self._separated(lambda: self.theory_term(",", ";", ":", "}"), ",", (":",))
            return Element(tuple(terms), None, self._condition(), self.since(first))

        first = self.take("&").span.start
        name = Guard("&", self.term(), self.since(first))
        elements, braces, right = [], self.since(self.offset), None
        if self.accept("{"):
            elements = self._separated(element, ";", ("}",))
            self.take("}")
            braces = self.since(braces.start)
        if self.word not in _AFTER_A_PART:
            term = self.theory_term(*_AFTER_A_PART)
            right = Guard("", term, term.span)
        return Aggregate(sign, Function.THEORY, tuple(elements), name, right, span=self.since(start), braces=braces)


def _atom(term: Term) -> Term:
    """The minus of classical negation becomes a part of the name."""
    is_negative = term.kind is Kind.UNARY and term.name == "-"
    inner = term.arguments[0] if is_negative else term
    options = inner.arguments if inner.kind is Kind.POOL else (inner,)
    if any(option.kind is not Kind.FUNCTION or not option.name for option in options):
        raise Unexpected
    if not is_negative:
        return term
    negated = tuple(replace(option, name=f"-{option.name}", span=term.span) for option in options)
    return negated[0] if len(negated) == 1 else Term(Kind.POOL, "", negated, term.span)
