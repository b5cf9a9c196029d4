"""The variable or the whole atom at a position, for hovers."""

import re

from dap_asp.language.syntax.messages import without_strings_and_comments

_WORD = re.compile(r"-?[#@]?[A-Za-z_][\w']*")
_REACH = 2000


def expression_at(text: str, offset: int) -> tuple[int, int] | None:
    """`text` is one rule. A variable stands for itself, and anything else for the outermost atom around it."""
    code, atom = without_strings_and_comments(text), None
    for word in _WORD.finditer(code, 0, offset + _REACH):
        start, end = word.span()
        if start > offset:
            break
        name = word[0].lstrip("-_")
        if name[:1].isupper() and offset < end:
            return end - len(word[0].lstrip("-")), end
        if name[:1].islower() and name != "not" and atom is None:
            end = _closing(code, end) if code.startswith("(", end) else end
            atom = (start, end) if offset < end else None
    return atom


def _closing(code: str, opening: int) -> int:
    depth = 0
    for bracket in re.compile(r"[()]").finditer(code, opening):
        depth += 1 if bracket[0] == "(" else -1
        if not depth:
            return bracket.end()
    return len(code)
