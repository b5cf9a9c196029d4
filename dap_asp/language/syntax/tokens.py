"""Splits the text of a statement into tokens, and tells strings and comments from code."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

STRING = r'"(?:[^"\\\n]|\\["\\n])*"'
NAME = r"_*[a-z][A-Za-z0-9_']*"

_TOKEN = re.compile(rf"{STRING}|#sum\+|#?[\w']+|:-|:~|\.\.|[!<>=]=|<>|\*\*|\S")
_VARIABLE = re.compile(r"[_']*[A-Z]")
_NAME = re.compile(r"[_']*[a-z]")
_STRING = re.compile(STRING)
_STRING_OR_COMMENT = re.compile(rf"{STRING}|%|#!")
_IN_BLOCK_COMMENT = re.compile(r"%\*|\*%|%[^\n]*")
_GAPS = re.compile(rf"({STRING})|\s+")
_NEEDLESS_SPACES = re.compile(rf"({STRING})|(?<![\w']) | (?![\w'])")


class Span(NamedTuple):
    """A range of characters, counted from the beginning of a statement."""

    start: int
    end: int

    def contains(self, other: "Span") -> bool:
        return self.start <= other.start and other.end <= self.end

    def touches(self, other: "Span") -> bool:
        return self.start <= other.end and other.start <= self.end


class Token(NamedTuple):
    text: str
    span: Span


def tokenize(text: str) -> list[Token]:
    """Returns the tokens without the comments. It takes any text, also one that does not parse."""
    return [Token(found[0], Span(*found.span())) for found in _TOKEN.finditer(without_comments(text))]


def is_variable(word: str) -> bool:
    """Says whether the word is a named variable, which `_` is not."""
    return bool(_VARIABLE.match(word))


def is_name(word: str) -> bool:
    return word != "not" and bool(_NAME.match(word))


def block_comment_end(text: str, start: int) -> int | None:
    """Block comments nest. Returns None if the one at `start` is never closed."""
    depth = 0
    for found in _IN_BLOCK_COMMENT.finditer(text, start):
        depth += {"%*": 1, "*%": -1}.get(found[0], 0)
        if depth == 0:
            return found.end()
    return None


def line_end(text: str, start: int) -> int:
    end = text.find("\n", start)
    return len(text) if end < 0 else end


def comments(text: str) -> Iterator[Span]:
    position = 0
    while found := _STRING_OR_COMMENT.search(text, position):
        start, position = found.span()
        if not found[0].startswith('"'):
            block_end = block_comment_end(text, start) if text.startswith("%*", start) else None
            position = block_end or line_end(text, start)
            yield Span(start, position)


def without_comments(text: str) -> str:
    """Returns the text at its old length, with spaces for its comments."""
    if "%" not in text and "#!" not in text:
        return text
    return spliced(text, {span: re.sub(".", " ", text[span.start : span.end]) for span in comments(text)})


def without_strings_and_comments(text: str) -> str:
    """Returns the text at its old length, with spaces for its comments, and underscores inside its strings."""
    return _STRING.sub(lambda found: '"' + "_" * (len(found[0]) - 2) + '"', without_comments(text))


def one_line(text: str, compact: bool = False) -> str:
    """Removes comments and line breaks. `compact` keeps only the spaces that separate words."""
    if "\n" in text or "%" in text or "  " in text or "\t" in text:
        text = _GAPS.sub(lambda found: found[1] or " ", without_comments(text))
    return _NEEDLESS_SPACES.sub(r"\1", text) if compact and " " in text else text


def spliced(text: str, replacements: Mapping[Span, str]) -> str:
    """Replaces spans that do not overlap. An empty span inserts."""
    pieces, position = [], 0
    for span in sorted(replacements):
        pieces += [text[position : span.start], replacements[span]]
        position = span.end
    return "".join([*pieces, text[position:]])


def with_values(text: str, values: Mapping[str, str]) -> str:
    """Writes values for the variables and names in a part of a statement."""
    return spliced(text, {token.span: values[token.text] for token in tokenize(text) if token.text in values})
