"""Rules that differ only in their constants, as generated programs have them by the thousand.

A rule of its own costs twenty times what it costs clingo. A family is parsed and listed once, as one rule over
a table of constants. An atom without arguments counts as a constant: the rule has a *stand-in* `_'atom(K)` for it.

Where there are very many, plain rules with variables form families too. In those, the names of predicates count as
constants, and `_'atom(K,X)` stands for `p(X)`.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Set
from typing import NamedTuple

from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.parser import parse
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import most_general
from dap_asp.language.syntax.tokens import NAME, STRING
from dap_asp.language.syntax.tree import RESERVED, Kind, Role, Rule, Term, literals_of, rewrite_rule
from dap_asp.values.errors import SourceError

COMMON_AFTER = 50
COMMON_WITH_VARIABLES_AFTER = 300
_LONGEST = 1000
_STAND_IN = f"{RESERVED}atom"
# The second group is set for a name outside of brackets, which may be an atom.
_CONSTANT = re.compile(
    rf"({STRING}|(?<![\w'#@])(?:0|[1-9][0-9]{{0,8}}|(?!not(?![\w'])){NAME}(?![\w'])(?:(?=[^()]*\))|(?!\s*\()()))(?![\w']))"
)
_VARIABLE_OR_COMMENT = re.compile(r"(?<![\w'])[_']*(?:[A-Z]|_(?![\w']))|%|#!")


_PLAIN_ATOM = rf"(?:not )?{NAME}\([A-Z]\w*(?:, ?[A-Z]\w*)*\)"
_PLAIN_RULE = re.compile(rf"(?:(?!not ){_PLAIN_ATOM} ?)?:- ?{_PLAIN_ATOM}(?:, ?{_PLAIN_ATOM})*\.")
_PREDICATE_NAME = re.compile(rf"(?<![\w'])({NAME})\(")


class Shape(NamedTuple):
    texts: tuple[str, ...]  # around the constants
    bare: tuple[str | None, ...]  # for each constant, None unless it may be an atom


def is_stand_in(atom: Term) -> bool:
    return atom.kind is Kind.FUNCTION and atom.name.lstrip("-") == _STAND_IN


def stand_in(atom: str) -> str:
    return f"{_sign_of(atom)}{_STAND_IN}({atom.lstrip('-')})"


def _sign_of(atom: str) -> str:
    return "-" if atom.startswith("-") else ""


def stand_in_for(atom: str) -> str:
    """For a ground atom, or one with variables, which may have arguments."""
    return stand_in(atom.replace("(", ",", 1).removesuffix(")"))


def unwrapped(printed: str) -> str:
    """The atom of a stand-in with arguments."""
    return printed[len(_STAND_IN) + 1 :].replace(",", "(", 1)


def stood_for(atom: Term) -> Term:
    """For a stand-in, the term that prints like its atom, if there is one. Any other atom stays."""
    if not is_stand_in(atom) or len(atom.arguments) > 1:
        return atom
    return Term(Kind.UNARY, "-", atom.arguments) if atom.name.startswith("-") else atom.arguments[0]


class Family:
    def __init__(self, rule: Rule, predicate: str, variables: tuple[str, ...]) -> None:
        """The table of `predicate` has the `variables`: one for each constant, and last one for the rule number."""
        self.rule, self.predicate, self.variables = rule, predicate, variables
        self.members: list[int] = []  # none for weak constraints, which together count as one directive
        self.first = 0, 0, 0  # the file, the start and the end of the first statement
        self._rows: list[str] = []
        written = (literal.term for part in rule.parts for literal in literals_of(part))
        self.atoms: dict[Term, list[Signature]] = {
            one: [] for one in written if is_stand_in(one)
        }  # each member's predicate
        self._slots = [
            (atoms, _sign_of(one.name), variables.index(one.arguments[0].name), len(one.arguments) - 1)
            for one, atoms in self.atoms.items()
        ]

    @property
    def is_empty(self) -> bool:
        return not self._rows

    def add(self, number: int, constants: list[str]) -> None:
        if self.rule.role is not Role.WEAK:
            self.members.append(number)
        self._rows.append(",".join([*constants, str(number)]))
        for predicates, sign, index, arity in self._slots:
            predicates.append(Signature(sign + constants[index], arity))

    def as_facts(self) -> str:
        return "".join(f"{self.predicate}({row})." for row in self._rows)

    def predicates(self, atoms: Collection[Term]) -> Iterable[set[Signature]]:
        """For each member, the predicates of these atoms of the rule."""
        shared = {atom.predicate for atom in atoms if atom not in self.atoms}
        columns = [self.atoms[atom] for atom in atoms if atom in self.atoms]
        if not columns:
            return [shared] * len(self._rows)
        return ({*shared, *predicates} for predicates in zip(*columns, strict=True))


def with_stand_ins(families: Iterable[Family]) -> list[str]:
    """The most general atom of each predicate that has a stand-in."""
    predicates = dict.fromkeys(one for family in families for each in family.atoms.values() for one in each)
    return [str(most_general(predicate)) for predicate in predicates]


class Families:
    def __init__(self) -> None:
        self._seen: Counter[Shape] = Counter()
        self._families: dict[Shape, Family | None] = {}

    def match(self, text: str, kept: Set[str] = frozenset()) -> tuple[Family, list[str]] | None:
        """The statement's family and constants, once its shape is common. The names in `kept` are part of the shape."""
        if len(text) > _LONGEST:
            return None
        if _PLAIN_RULE.fullmatch(text):
            return self._match_plain(text, kept)
        pieces = _CONSTANT.split(text)
        if not kept.isdisjoint(pieces[1::3]):
            for index in range(len(pieces) - 3, 0, -3):
                if pieces[index] in kept:
                    pieces[index - 1 : index + 3] = [pieces[index - 1] + pieces[index] + pieces[index + 2]]
        if (shape := Shape(tuple(pieces[::3]), tuple(pieces[2::3]))) not in self._families:
            self._seen[shape] += 1
            if self._seen[shape] <= COMMON_AFTER:
                return None
            self._families[shape] = _family(shape, f"{RESERVED}family{len(self._families)}")
        family = self._families[shape]
        return (family, pieces[1::3]) if family else None

    def _match_plain(self, text: str, kept: Set[str]) -> tuple[Family, list[str]] | None:
        pieces = _PREDICATE_NAME.split(text)
        if (shape := Shape(tuple(pieces[::2]), ())) not in self._families:
            self._seen[shape] += 1
            if self._seen[shape] <= COMMON_WITH_VARIABLES_AFTER:
                return None
            self._families[shape] = _plain_family(shape, f"{RESERVED}family{len(self._families)}")
        family, names = self._families[shape], pieces[1::2]
        return (family, names) if family and kept.isdisjoint(names) and "not" not in names else None


def _plain_family(shape: Shape, predicate: str) -> Family:
    variables = tuple(f"{RESERVED}K{index}" for index in range(len(shape.texts)))
    pairs = zip(shape.texts[:-1], variables, strict=False)
    file = SourceFile("", "", "".join(f"{piece}{_STAND_IN}({name}," for piece, name in pairs) + shape.texts[-1])
    return Family(parse(file, 0, len(file.text)).rules[0], predicate, variables)


def _family(shape: Shape, predicate: str) -> Family | None:
    """Where a variable can stand, any constant can. So if the shape parses, all its members do."""
    if any(map(_VARIABLE_OR_COMMENT.search, shape.texts)):
        return None
    variables = tuple(f"{RESERVED}K{index}" for index in range(len(shape.texts)))
    holes = [name if bare is None else stand_in(name) for name, bare in zip(variables, shape.bare, strict=False)]
    text = "".join(f"{piece} {hole} " for piece, hole in zip(shape.texts, holes, strict=False)) + shape.texts[-1]
    if re.search(rf"@\s+{_STAND_IN}", text):  # the name of a function
        return None
    file = SourceFile("", "", text)
    try:
        rules = parse(file, 0, len(text)).rules
    except SourceError:
        return None
    rule = rules[0] if len(rules) == 1 else None
    if rule is None or rule.role in (Role.SHOW, Role.HEURISTIC, Role.PROJECT):
        return None
    # A name that turned out to be a term needs no stand-in.
    return Family(rewrite_rule(rule, lambda term: stood_for(term) if is_stand_in(term) else None), predicate, variables)
