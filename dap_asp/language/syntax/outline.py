"""A statement as tokens, with where its literals, atoms and bounds stand. An edit keeps the author's layout."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import STRING, without_comments

_TOKEN = re.compile(
    rf"%\*.*?\*%|%[^\n]*|({STRING}|#sum\+|[#@]?[\w']+|&\s*[a-z][\w']*|:-|:~|\.\.|[!<>=]=|<>|\*\*|\S)", re.DOTALL
)
_VARIABLE = re.compile(r"[_']*[A-Z]")
_NAME = re.compile(r"[_']*[a-z]")
_CLOSERS = {")", "}", "]"}
_WITH_CONDITION = ("#show", "#external", "#edge", "#heuristic", "#project")
RELATIONS = ("!=", "=", "<", ">", "<=", ">=")
ORDERINGS = frozenset({"<", ">", "<=", ">="})
SPELLINGS = {"==": "=", "<>": "!="}


def is_variable(word: str) -> bool:
    return bool(_VARIABLE.match(word))


def is_name(word: str) -> bool:
    return word != "not" and bool(_NAME.match(word))


def is_constant(word: str) -> bool:
    return word[0] == '"' or is_name(word)


def is_relation(word: str) -> bool:
    return word in RELATIONS or word in SPELLINGS


class Atom(NamedTuple):
    name: int  # its token
    predicate: Signature
    arguments: list[range]
    span: range
    is_derived: bool
    is_negated: bool


class Braces(NamedTuple):
    """An aggregate or a choice. Its bounds include their relation, and may be empty."""

    lower: range
    inside: range
    upper: range
    is_choice: bool
    elements: list[range]


class Outline:
    """All ranges are of tokens."""

    def __init__(self, text: str) -> None:
        found = [match for match in _TOKEN.finditer(without_comments(text)) if match[1]]
        self.text, self.words = text, [match[1] for match in found]
        self._starts, self._ends = [match.start() for match in found], [match.end() for match in found]
        self.partners = self._match_brackets()
        self.atoms: list[Atom] = []
        self.braces: list[Braces] = []
        self.literals: list[range] = []  # all that could have a `not` before them
        self.conditions: list[list[range]] = []
        words, first = self.words, self.words[0]
        self.period = self.split(range(len(words)), ["."])[0].stop
        necks = (":",) if first in _WITH_CONDITION else (":-", ":~")
        self.head = self.split(range(first in _WITH_CONDITION, self.period), necks)[0]
        self.body = self._body(range(self.head.stop + 1, self.period))
        if first == "#const" or not self.head:
            return
        if first in ("#show", "#edge"):
            return
        if self._opening_brace(self.head) is not None:
            self._aggregate(self.head, in_head=not first.startswith(("#minimi", "#maximi")))
        else:
            for disjunct in self.disjuncts:
                self._conditional(disjunct, is_derived=True)

    @property
    def is_constraint(self) -> bool:
        return self.words[0] == ":-"

    @property
    def is_demand(self) -> bool:
        """A constraint with one negated literal, which it asks for."""
        return self.is_constraint and sum(self.words[literal.start] == "not" for literal in self.body) == 1

    @property
    def is_fact(self) -> bool:
        return not self.body and not self.braces and not self.conditions and len(self.atoms) == 1

    @property
    def disjuncts(self) -> list[range]:
        return self.split(self.head, [";", "|"] if self.has(self.head, ":") else [";", "|", ","])

    @property
    def variables(self) -> list[str]:
        """Each occurrence."""
        return [word for word in self.words if is_variable(word)]

    @property
    def global_variables(self) -> set[str]:
        """Those that occur outside braces."""
        inside = {index for braces in self.braces for index in braces.inside}
        return {word for index, word in enumerate(self.words) if is_variable(word) and index not in inside}

    @property
    def constants(self) -> list[str]:
        """Each occurrence of a string, or of a name that is no predicate or function."""
        functions = {atom.name for atom in self.atoms} | {opening - 1 for opening in self.partners}
        return [word for index, word in enumerate(self.words) if is_constant(word) and index not in functions]

    @property
    def bound_tokens(self) -> set[int]:
        return {index for braces in self.braces for index in (*braces.lower, *braces.upper)}

    def forces_one_atom(self, braces: Braces) -> bool:
        """Such as `1 { p(X) } 1`, which has nothing to choose."""
        words = self.words[braces.inside.start : braces.inside.stop]
        is_one_atom = bool(words) and {";", ":", ".."}.isdisjoint(words)
        return braces.is_choice and is_one_atom and (self.key(braces.lower) == "1" or self.key(braces.upper) == "= 1")

    def of(self, span: range) -> str:
        return self.text[self._starts[span.start] : self._ends[span.stop - 1]] if span else ""

    def key(self, span: range) -> str:
        """Without regard to spaces."""
        return " ".join(self.words[span.start : span.stop])

    def has(self, span: range, word: str) -> bool:
        return len(self.split(span, [word])) > 1

    def replaced(self, *changes: tuple[range, str]) -> str:
        """An empty range inserts right after the token before it."""
        text = self.text
        for span, new in sorted(changes, key=lambda change: (-change[0].start, -change[0].stop)):
            end = self._ends[span.stop - 1] if span.stop else 0
            text = text[: self._starts[span.start] if span else end] + new + text[end:]
        return text

    def removed(self, *spans: range) -> str:
        """With the space that would be left over."""
        text = self.text
        for span in sorted(spans, key=lambda one: -one.start):
            if self.words[span.start] in (",", ";", ":", ":-") or (span.start and self.words[span.start - 1] == "}"):
                text = text[: self._ends[span.start - 1]] + text[self._ends[span.stop - 1] :]
            else:
                text = text[: self._starts[span.start]] + text[self._starts[span.stop] :]
        return text

    def split(self, span: range, separators: Collection[str]) -> list[range]:
        """At the separators that are not inside brackets."""
        parts, start, index = [], span.start, span.start
        while index < span.stop:
            if self.words[index] in separators:
                parts.append(range(start, index))
                start = index + 1
            index = self.partners.get(index, index) + 1
        return [*parts, range(start, span.stop)]

    def argument_lists(self) -> Iterator[list[range]]:
        """Those of atoms, functions and tuples, and of each alternative of a pool."""
        for opening, closing in self.partners.items():
            for option in self.split(range(opening + 1, closing), [";"]) if self.words[opening] == "(" else ():
                yield [argument for argument in self.split(option, [","]) if argument]

    def _match_brackets(self) -> dict[int, int]:
        partners, opened = {}, []
        for index, word in enumerate(self.words):
            if word in ("(", "{", "["):
                opened.append(index)
            elif word in _CLOSERS and opened:
                partners[opened.pop()] = index
        return partners

    def _body(self, span: range) -> list[range]:
        parts = []
        for run in self.split(span, [";"]) if span else ():
            before, *condition = self.split(run, [":"])
            *plain, last = self.split(before, [","])
            parts += [*plain, range(last.start, run.stop) if condition else last]
        for part in filter(None, parts):
            if self._opening_brace(part) is None:
                self._conditional(part, is_derived=False)
            else:
                self.literals.append(part)
                self._aggregate(part, in_head=False)
        return list(filter(None, parts))

    def _opening_brace(self, span: range) -> int | None:
        return next((index for index in span if self.words[index] == "{" and index in self.partners), None)

    def after_nots(self, span: range) -> range:
        while span and self.words[span.start] == "not":
            span = span[1:]
        return span

    def _aggregate(self, span: range, in_head: bool) -> None:
        opening = self._opening_brace(span) or span.start
        closing, has_tuples = (
            self.partners[opening],
            opening > span.start and self.words[opening - 1].startswith(("#", "&")),
        )
        inside = range(opening + 1, closing)
        lower, elements = range(self.after_nots(span).start, opening - has_tuples), self.split(inside, [";"])
        self.braces.append(Braces(lower, inside, range(closing + 1, span.stop), in_head and not has_tuples, elements))
        for element in filter(None, elements):
            rest = range(self.split(element, [":"])[0].stop + 1, element.stop) if has_tuples else element
            if has_tuples and (not in_head or self.words[0].startswith("&")):
                self._condition(rest)
            elif rest:
                self._conditional(rest, in_head)

    def _conditional(self, span: range, is_derived: bool) -> None:
        subject = self.split(span, [":"])[0]
        self._literal(subject, is_derived)
        self._condition(range(subject.stop + 1, span.stop))

    def _condition(self, span: range) -> None:
        if span:
            self.conditions.append(literals := list(filter(None, self.split(span, [","]))))
            for literal in literals:
                self._literal(literal, False)

    def _literal(self, span: range, is_derived: bool) -> None:
        if not (atom := self.after_nots(span)):
            return
        if not is_derived or atom != span:
            self.literals.append(span)
        sign = "-" * (self.words[atom.start] == "-")
        name = atom.start + len(sign)
        if name >= atom.stop or not is_name(self.words[name]):
            return
        if name + 1 == atom.stop:
            options: list[list[range]] = [[]]
        elif self.partners.get(name + 1) == atom.stop - 1:
            pool = self.split(range(name + 2, atom.stop - 1), [";"])
            options = [list(filter(None, self.split(option, [","]))) for option in pool]
        else:
            return
        for arguments in options:
            predicate = Signature(sign + self.words[name], len(arguments))
            self.atoms.append(Atom(name, predicate, arguments, atom, is_derived and atom == span, atom != span))
