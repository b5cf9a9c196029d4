"""Finds the atoms in a statement that has no syntax tree, by its tokens alone."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from dap_asp.language.syntax.tokens import Span, is_name, tokenize

_OPERATORS = {"=", "==", "!=", "<>", "<", "<=", ">", ">=", "+", "*", "/", "\\", "**", ".."}
_BEFORE_OTHER_NAMES = {"@", "&", "#const", "#program", "#theory", *_OPERATORS}
_ENDS_OF_BRACKETS = (":-", ":", "{", "}", ".")  # No bracket stays open over these.


class LooseAtom(NamedTuple):
    name: str
    arity: int | None  # It is None while the brackets are not closed.
    span: Span
    is_in_head: bool


def loose_atoms(text: str) -> Iterator[LooseAtom]:
    tokens = [] if text.startswith(("#script", "#theory")) else tokenize(text)
    words = [*(token.text for token in tokens), "", "", ""]
    depth, is_in_head = 0, not text.startswith(("#", ":"))
    for index, (word, span) in enumerate(tokens):
        if word in _ENDS_OF_BRACKETS:
            depth, is_in_head = 0, is_in_head and word not in (":-", ":")
        elif word in ("(", "[", ")", "]"):
            depth = max(0, depth + (1 if word in "([" else -1))
        elif is_name(word) and not depth and words[index - 1] not in _BEFORE_OTHER_NAMES:
            after, number = words[index + 1 : index + 3]
            if after == "/" and text.startswith("#") and number.isdecimal() and len(number) < 10:
                yield LooseAtom(word, int(number), span, False)
            elif after not in _OPERATORS:
                yield LooseAtom(word, _arity(words, index + 1) if after == "(" else 0, span, is_in_head)


def _arity(words: Sequence[str], opening: int) -> int | None:
    """For a pool, it is that of the last alternative."""
    depth, arity = 0, 1
    for index in range(opening, len(words)):
        word = words[index]
        depth += (word == "(") - (word == ")")
        if not depth:
            return 0 if index == opening + 1 else arity
        if word in _ENDS_OF_BRACKETS:
            break
        if depth == 1 and word in (",", ";"):
            arity = arity + 1 if word == "," else 1
    return None
