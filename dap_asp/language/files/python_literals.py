"""Rules in a Python string literal, which may have escapes and adjacent pieces."""

import ast
import re
import warnings
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from dap_asp.language.files.excerpts import Excerpt
from dap_asp.language.files.source_files import SourceFile
from dap_asp.values.errors import DebuggerError
from dap_asp.values.places import Place

_OPENING = re.compile(r"""([rRuUfF]{0,2})('''|\"\"\"|'|")""")
_OPENING_BEFORE = re.compile(rf"{_OPENING.pattern}\Z")
_BETWEEN_PIECES = re.compile(r"(?:\s|\\\n|#[^\n]*)*")
_ESCAPE = re.compile(r"\\(?:[0-7]{1,3}|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|N\{[^}]*\}|[\n\\'\"abfnrtv])")
_BLANKS = " \t\r\n"


class _Piece(NamedTuple):
    """One of the adjacent literals that Python joins."""

    prefix: str
    quote: str
    start: int  # of what stands between its quotes
    end: int

    @property
    def is_raw(self) -> bool:
        return "r" in self.prefix.lower()

    @property
    def is_formatted(self) -> bool:
        return "f" in self.prefix.lower()


class PythonLiteral(Excerpt):
    """The value of a string literal, without the blanks around it."""

    def __init__(self, whole: SourceFile, pieces: list[_Piece]) -> None:
        self._pieces = pieces
        characters = [one for piece in pieces for one in _characters(whole.text, piece)]
        value = "".join(character for character, _, _ in characters)
        first = len(value) - len(value.lstrip(_BLANKS))
        text = value.strip(_BLANKS)
        kept = characters[first : first + len(text)]
        super().__init__(whole, text, [start for _, start, _ in kept], [end for _, _, end in kept])
        self._value, self._first = value, first

    def edit(self, start: int, end: int, text: str) -> tuple[Place, str]:
        """Python itself confirms that the literal then has the wanted value."""
        low, high = self._in_whole(start, end)
        source, pieces = self._whole.text, self._pieces
        touched = [piece for piece in pieces if piece.start <= high and low <= piece.end]
        between = "".join(source[one.end : other.start] for one, other in pairwise(touched))
        before = source[pieces[0].start - len(pieces[0].prefix + pieces[0].quote) : low]
        after = source[high : pieces[-1].end + len(pieces[-1].quote)]
        wanted = self._value[: self._first + start] + text + self._value[self._first + end :]
        for written in _spellings(text, touched[0], source):
            if _value_of(before + written + between + after) == wanted:
                return self.place(start, end), written + between
        raise DebuggerError(f"{self.place(start, end)}: `{text.strip()}` cannot be written into this Python literal.")


def literal_at(whole: SourceFile, start: int, text: str) -> PythonLiteral | None:
    """None unless the literal that begins there has this text."""
    pieces = _pieces_from(whole.text, start)
    if not text or not pieces:
        return None
    # The last pieces may be further statements, such as a string that documents the literal.
    value = ""
    for count, piece in enumerate(pieces, 1):
        value += "".join(character for character, _, _ in _characters(whole.text, piece))
        if len(value) >= len(text) and value.strip(_BLANKS) == text:
            return PythonLiteral(whole, pieces[:count])
    return None


def literal_around(whole: SourceFile, start: int, text: str) -> PythonLiteral | None:
    """The same, where the text itself begins at `start`."""
    end = len(whole.text[:start].rstrip(_BLANKS).removesuffix("\\"))
    opening = _OPENING_BEFORE.search(whole.text, max(end - 5, 0), end)
    return literal_at(whole, opening.start(), text) if opening else None


def _pieces_from(source: str, position: int) -> list[_Piece]:
    pieces = []
    while opening := _OPENING.match(source, position):
        prefix, quote = opening.groups()
        body = re.compile(rf"((?:[^\\]|\\.)*?){quote}", re.DOTALL).match(source, opening.end())
        if body is None:
            break
        pieces.append(_Piece(prefix, quote, *body.span(1)))
        gap = _BETWEEN_PIECES.match(source, body.end())
        position = gap.end() if gap else body.end()
    return pieces


def _characters(source: str, piece: _Piece) -> Iterator[tuple[str, int, int]]:
    """Each character of the value, with where it is written."""
    position = piece.start
    while position < piece.end:
        character, end = source[position], position + 1
        if character == "\\" and not piece.is_raw and (escape := _ESCAPE.match(source, position, piece.end)):
            character, end = escape[0].encode().decode("unicode_escape"), escape.end()
        elif character in "{}" and piece.is_formatted and source.startswith(2 * character, position):
            end += 1
        if character:
            yield character, position, end
        position = end


def _spellings(text: str, piece: _Piece, source: str) -> Iterator[str]:
    """Ways to write the text into the piece, the plainest first."""
    doubled = text.replace("{", "{{").replace("}", "}}") if piece.is_formatted else text
    if not piece.is_raw:
        escaped = "".join(_escaped(character, piece, source) for character in doubled)
        yield escaped
        yield escaped.replace(piece.quote[0], f"\\{piece.quote[0]}")
    elif all(character == "\\" or _escaped(character, piece, source) == character for character in text):
        yield doubled
    yield f"{piece.quote} {text!a} {piece.prefix}{piece.quote}"  # as a piece of its own


def _escaped(character: str, piece: _Piece, source: str) -> str:
    """A character that the file does not have yet may be missing from its encoding."""
    if character == "\n" and len(piece.quote) == 3:
        return character
    if not character.isascii() and character.isprintable() and character in source:
        return character
    return character.encode("unicode_escape").decode()


def _value_of(literal: str) -> str | None:
    """None if it is no string literal, or one that is computed."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about escapes that Python does not know
            tree = ast.parse(f"({literal})", mode="eval").body
    except (SyntaxError, ValueError):
        return None
    parts = tree.values if isinstance(tree, ast.JoinedStr) else [tree]
    values = [part.value for part in parts if isinstance(part, ast.Constant) and isinstance(part.value, str)]
    return "".join(values) if len(values) == len(parts) else None
