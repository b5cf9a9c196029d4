"""The syntax tree of all dialects, and its text. clingo's own tree is too slow to keep walking.

Each node knows its span in the statement. Spans do not count when nodes are compared, and generated nodes have none.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import Span

SIGNS = ("", "not ", "not not ")
POSITIVE, NOT, NOT_NOT = range(3)
ANONYMOUS = "_"
NO_SPAN = Span(0, 0)
MIRRORED = {">": "<", "<": ">", "<=": ">=", ">=": "<=", "!=": "!=", "=": "="}
RESERVED = "_'"  # the prefix of every name and variable that the debugger generates
PRECEDENCE = {"..": 1, "^": 2, "?": 3, "&": 4, "+": 5, "-": 5, "*": 6, "/": 6, "\\": 6, "**": 7}


class Kind(Enum):
    VALUE = auto()  # a number, a string, #inf or #sup
    VARIABLE = auto()
    FUNCTION = auto()  # also constants, tuples and atoms; a classically negated atom's name begins with "-"
    CALL = auto()
    UNARY = auto()
    BINARY = auto()  # also intervals
    POOL = auto()
    COMPARISON = auto()  # the name lists the relations, separated by spaces
    BOOLEAN = auto()
    THEORY = auto()  # the name is its text, and the arguments are the variables, names and values in it


@dataclass(frozen=True, slots=True)
class Term:
    kind: Kind
    name: str
    arguments: tuple[Term, ...] = ()
    span: Span = field(default=NO_SPAN, compare=False, repr=False)

    def walk(self) -> Iterator[Term]:
        stack = [self]
        while stack:
            yield (term := stack.pop())
            stack.extend(reversed(term.arguments))

    def rewrite(self, change: Callable[[Term], Term | None]) -> Term:
        """Replace the outermost subterms for which `change` has a replacement."""
        return change(self) or self.rewrite_arguments(change)

    def rewrite_arguments(self, change: Callable[[Term], Term | None]) -> Term:
        arguments = []
        for argument in self.arguments:  # one stack frame for each level of nesting
            arguments.append(change(argument) or argument.rewrite_arguments(change))
        return Term(self.kind, self.name, tuple(arguments), self.span) if arguments else self

    def substitute(self, values: Mapping[str, str]) -> Term:
        return self.rewrite(
            lambda term: (
                Term(Kind.VALUE, values[term.name]) if term.kind is Kind.VARIABLE and term.name in values else None
            )
        )

    @property
    def variables(self) -> list[str]:
        return [term.name for term in self.walk() if term.kind is Kind.VARIABLE]

    @property
    def predicate(self) -> Signature:
        return Signature(self.name, len(self.arguments))

    def __str__(self) -> str:
        kind, name, arguments = self.kind, self.name, self.arguments
        parts = [argument.__str__() for argument in arguments]
        if kind is Kind.COMPARISON:
            return parts[0] + "".join(f" {op} {part}" for op, part in zip(name.split(), parts[1:], strict=True))
        if kind is Kind.POOL:
            return _pool_text(arguments, parts)
        if kind is Kind.UNARY:
            return f"|{parts[0]}|" if name == "|" else name + _operand(arguments[0], parts[0], 8)
        if kind is Kind.BINARY:
            level, to_the_right = PRECEDENCE[name], name == "**"
            left = _operand(arguments[0], parts[0], level + to_the_right)
            return left + name + _operand(arguments[1], parts[1], level + (not to_the_right))
        if kind is Kind.CALL:
            return f"@{name}({','.join(parts)})"
        if kind is Kind.FUNCTION and (parts or not name):
            return f"{name}({','.join(parts)}{',' if not name and len(parts) == 1 else ''})"
        return name


def _operand(term: Term, text: str, level: int) -> str:
    loose = term.kind is Kind.BINARY and PRECEDENCE[term.name] < level
    return f"({text})" if loose or (text.startswith("-") and level > 1) else text


def _pool_text(options: tuple[Term, ...], parts: list[str]) -> str:
    name = options[0].name
    if name and all(option.kind is Kind.FUNCTION and option.name == name for option in options):
        return f"{name}({';'.join(part[len(name) + 1 : -1] for part in parts)})"
    return f"({';'.join(parts)})"


@dataclass(frozen=True, slots=True)
class Literal:
    sign: int
    term: Term
    span: Span = field(default=NO_SPAN, compare=False, repr=False)

    @property
    def is_atom(self) -> bool:
        return self.term.kind not in (Kind.COMPARISON, Kind.BOOLEAN)

    def negated(self) -> Literal:
        """The opposite of a comparison or of #true or #false."""
        return Literal(POSITIVE if self.sign == NOT else NOT, self.term)

    def all_terms(self) -> Iterator[Term]:
        yield self.term

    def __str__(self) -> str:
        return SIGNS[self.sign] + str(self.term)


@dataclass(frozen=True, slots=True)
class Element:
    """`terms : subject : condition`, of which each kind of aggregate has some."""

    terms: tuple[Term, ...]
    subject: Literal | None
    condition: tuple[Literal, ...]
    span: Span = field(default=NO_SPAN, compare=False, repr=False)

    @property
    def literals(self) -> tuple[Literal, ...]:
        return (self.subject, *self.condition) if self.subject else self.condition

    def all_terms(self) -> Iterator[Term]:
        yield from self.terms
        yield from (literal.term for literal in self.literals)


class Function(str, Enum):
    COUNT = "#count"
    SUM = "#sum"
    SUM_PLUS = "#sum+"
    MIN = "#min"
    MAX = "#max"
    CALL = "#call"  # decided by the dialect: its one guard says what to ask about the elements' tuples
    SET = "set"  # { a; b }
    CONDITIONAL = "conditional"  # a : b, in a body
    DISJUNCTION = "disjunction"
    PROJECTION = "projection"  # not p(_)
    THEORY = "theory"  # its left guard is its name, and its right guard has the relation in its term


@dataclass(frozen=True, slots=True)
class Guard:
    relation: str
    term: Term
    span: Span = field(default=NO_SPAN, compare=False, repr=False)


class Written(NamedTuple):
    """An aggregate in another dialect."""

    text: str
    elements: tuple[str, ...]  # for each element, the one that it comes from; empty for the input of a call


@dataclass(frozen=True, slots=True)
class Aggregate:
    """Anything that is made of elements. Its guards read as written: `left.term left.relation {...}`."""

    sign: int
    function: Function
    elements: tuple[Element, ...]
    left: Guard | None = None
    right: Guard | None = None
    written: Written | None = None
    span: Span = field(default=NO_SPAN, compare=False, repr=False)
    braces: Span = field(default=NO_SPAN, compare=False, repr=False)

    @property
    def guards(self) -> list[Guard]:
        return [guard for guard in (self.left, self.right) if guard]

    def all_terms(self) -> Iterator[Term]:
        yield from (self.left.term,) if self.left else ()
        for element in self.elements:
            yield from element.all_terms()
        yield from (self.right.term,) if self.right else ()

    def element_text(self, terms: str, subject: str, condition: str) -> str:
        parts = [terms] if self.function.startswith("#") else []
        parts += [part for part in (subject, condition) if part]
        return " : ".join(parts).strip() or ":"

    def text(self, elements: str, bounds: list[str]) -> str:
        """The aggregate around the given text of its elements, with these texts for its guards' terms."""
        if self.function in (Function.CONDITIONAL, Function.DISJUNCTION, Function.PROJECTION):
            return SIGNS[self.sign] + elements
        plain = self.function is Function.SET
        parts = ["" if plain else self.function.value, "{", elements, "}"]
        if self.left:
            parts[:0] = [bounds[0], "" if plain and self.left.relation == "<=" else self.left.relation]
        if self.right:
            parts += ["" if plain and self.right.relation == "<=" else self.right.relation, bounds[-1]]
        return SIGNS[self.sign] + " ".join(part for part in parts if part)

    def __str__(self) -> str:
        if self.function is Function.CALL:  # all that a grounder can know of it
            return "#true"
        if self.function is Function.THEORY and self.left:
            return f"{SIGNS[self.sign]}&{self.left.term} {{…}} {self.right.term if self.right else ''}".rstrip()
        elements = "; ".join(
            self.element_text(",".join(map(str, one.terms)), str(one.subject or ""), ", ".join(map(str, one.condition)))
            for one in self.elements
        )
        return self.text(elements, [str(guard.term) for guard in self.guards])


Part = Literal | Aggregate


class Role(Enum):
    RULE = auto()
    EXTERNAL = auto()  # the head is the declared atom
    WEAK = auto()  # the terms are weight, priority and the rest of the tuple
    EDGE = auto()  # the terms are its two nodes; it is a constraint that is active while it lies on a cycle
    QUERY = auto()  # DLV's; it asks for which values its body holds
    SHOW = auto()  # the one term is what is shown
    HEURISTIC = auto()  # the body begins with its atom, and the terms are those in square brackets
    PROJECT = auto()  # the body begins with its atom


@dataclass(frozen=True, slots=True)
class Rule:
    head: Part | None
    body: tuple[Part, ...] = ()
    role: Role = Role.RULE
    terms: tuple[Term, ...] = ()
    span: Span = field(default=NO_SPAN, compare=False, repr=False)

    @property
    def parts(self) -> tuple[Part, ...]:
        return (self.head, *self.body) if self.head else self.body

    @property
    def aggregates(self) -> list[Aggregate]:
        return [part for part in self.parts if isinstance(part, Aggregate)]

    def all_terms(self) -> Iterator[Term]:
        """Yields its atoms and comparisons, and the terms outside of them."""
        for part in self.parts:
            yield from part.all_terms()
        yield from self.terms

    def atoms(self) -> Iterator[Term]:
        """Yields each alternative of a pool of atoms by itself."""
        for literal in (literal for part in self.parts for literal in literals_of(part)):
            yield from alternatives(literal.term)

    def derived_atoms(self) -> list[Term]:
        """Returns the atoms that its head can make true, with each alternative of a pool by itself."""
        return [one for atom in derived_atoms(self.head) for one in alternatives(atom)]


class Directive(NamedTuple):
    """A statement that has no instances."""

    keyword: str  # such as `#const`
    name: Term | None = None  # of the constant, the program part or the predicate
    terms: tuple[Term, ...] = ()  # the value of the constant, or the parameters of the part
    signature: Signature | None = None


class Statement(NamedTuple):
    """The spans of its nodes count from the beginning of its text."""

    text: str
    rules: tuple[Rule, ...] = ()  # several for #minimize, and in other dialects
    directive: Directive | None = None

    @property
    def keyword(self) -> str:
        return self.directive.keyword if self.directive else ""

    def text_of(self, span: Span) -> str:
        return self.text[span.start : span.end]


def rule_text(head: str, body: list[str]) -> str:
    # After a condition, a comma would continue the condition.
    separators = ["; " if " : " in text and not text.count("{") else ", " for text in body[:-1]]
    joined = "".join(text + separator for text, separator in zip(body, [*separators, ""], strict=False))
    return f"{head} :- {joined}.".lstrip() if body or not head else f"{head}."


def alternatives(atom: Term) -> tuple[Term, ...]:
    return atom.arguments if atom.kind is Kind.POOL else (atom,)


def unpool(term: Term) -> list[Term]:
    if not any(part.kind is Kind.POOL for part in term.walk()):
        return [term]
    options = list(map(unpool, term.arguments))
    if term.kind is Kind.POOL:
        return [option for some in options for option in some]
    return [replace(term, arguments=arguments) for arguments in product(*options)]


def rewrite_rule(rule: Rule, change: Callable[[Term], Term | None]) -> Rule:
    """Changes terms, and so the arguments of atoms."""

    def atom(term: Term) -> Term:
        pooled = term.kind is Kind.POOL
        return replace(term, arguments=tuple(map(atom, term.arguments))) if pooled else term.rewrite_arguments(change)

    return rewrite_atoms(rule, atom, change)


def rewrite_atoms(
    rule: Rule, atom: Callable[[Term], Term], change: Callable[[Term], Term | None] = lambda term: term
) -> Rule:
    """`atom` gets atoms and comparisons, and `change` the terms outside of them."""

    def literal(old: Literal) -> Literal:
        return Literal(old.sign, atom(old.term), old.span)

    def element(old: Element) -> Element:
        terms = tuple(term.rewrite(change) for term in old.terms)
        return Element(terms, old.subject and literal(old.subject), tuple(map(literal, old.condition)), old.span)

    def part(old: Part) -> Part:
        if isinstance(old, Literal):
            return literal(old)
        left, right = (guard and replace(guard, term=guard.term.rewrite(change)) for guard in (old.left, old.right))
        return replace(old, elements=tuple(map(element, old.elements)), left=left, right=right)

    terms = tuple(term.rewrite(change) for term in rule.terms)
    return Rule(rule.head and part(rule.head), tuple(map(part, rule.body)), rule.role, terms, rule.span)


def literals_of(part: Part) -> Iterator[Literal]:
    """The atoms of a literal or an aggregate, with their signs."""
    literals = [part] if isinstance(part, Literal) else [one for element in part.elements for one in element.literals]
    return (literal for literal in literals if literal.is_atom)


def derived_atoms(head: Part | None) -> list[Term]:
    if head is None:
        return []
    literals = [head] if isinstance(head, Literal) else [element.subject for element in head.elements]
    return [literal.term for literal in literals if literal and literal.is_atom and literal.sign == POSITIVE]
