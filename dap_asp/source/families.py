"""Rules without variables that differ only in their constants, as generated programs have them by the thousand.

A rule of its own costs twenty times what it costs clingo. A family is parsed and listed once, as one rule over
a table of constants.
"""

import re
from collections import Counter
from collections.abc import Set
from dataclasses import dataclass, field

from dap_asp.source.files import SourceError, SourceFile
from dap_asp.source.parsing import parse, to_rule
from dap_asp.source.scanning import NAME, STRING
from dap_asp.source.syntax import RESERVED, Role, Rule

COMMON_AFTER = 50
_LONGEST = 1000
_CONSTANT = re.compile(rf"({STRING}|(?<![\w'#@])(?:0|[1-9][0-9]{{0,8}}|{NAME}(?=[^()]*\)))(?![\w']))")
_VARIABLE_OR_COMMENT = re.compile(r"(?<![\w'])[_']*(?:[A-Z]|_(?![\w']))|%|#!")
Shape = tuple[str, ...]  # the text around the constants


@dataclass(eq=False)
class Family:
    rule: Rule
    variables: tuple[str, ...]  # one for each constant, and last one for the member's rule number
    members: list[int] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)  # for each member, the values of the variables

    @property
    def predicate(self) -> str:
        return f"{RESERVED}family{self.members[0]}"

    def add(self, number: int, constants: list[str]) -> None:
        self.members.append(number)
        self.rows.append(",".join([*constants, str(number)]))

    def as_facts(self) -> str:
        name = self.predicate
        return "".join(f"{name}({row})." for row in self.rows)


class Families:
    def __init__(self) -> None:
        self._seen: Counter[Shape] = Counter()
        self._families: dict[Shape, Family | None] = {}

    def match(self, text: str, kept: Set[str] = frozenset()) -> tuple[Family, list[str]] | None:
        """The statement's family and constants, once its shape is common. The names in `kept` are part of the shape."""
        if len(text) > _LONGEST:
            return None
        pieces = _CONSTANT.split(text)
        if not kept.isdisjoint(pieces[1::2]):
            for index in range(len(pieces) - 2, 0, -2):
                if pieces[index] in kept:
                    pieces[index - 1 : index + 2] = ["".join(pieces[index - 1 : index + 2])]
        if (shape := tuple(pieces[::2])) not in self._families:
            self._seen[shape] += 1
            if self._seen[shape] <= COMMON_AFTER:
                return None
            self._families[shape] = _family(shape)
        family = self._families[shape]
        return (family, pieces[1::2]) if family else None


def _family(shape: Shape) -> Family | None:
    """Where a variable can stand, any constant can. So if the shape parses, all its members do."""
    if any(map(_VARIABLE_OR_COMMENT.search, shape)):
        return None
    variables = tuple(f"{RESERVED}K{index}" for index in range(len(shape)))
    text = "".join(f"{piece} {name} " for piece, name in zip(shape[:-1], variables, strict=False)) + shape[-1]
    file = SourceFile("", "", text)
    try:
        rules = [to_rule(tree, file, 0, len(text)) for tree in parse(file, 0, len(text))]
    except SourceError:
        return None
    rule = rules[0] if len(rules) == 1 else None
    return Family(rule, variables) if rule and rule.role in (Role.RULE, Role.EXTERNAL) else None
