"""Splits a file into statements, and keeps from clingo the characters that would kill it.

Facts with plain arguments are recognised here, because reading each through clingo's syntax tree costs
several times clingo's whole run.
"""

import re
import unicodedata
from array import array
from functools import cache

from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.tokens import NAME, STRING, block_comment_end, line_end
from dap_asp.values import limits
from dap_asp.values.errors import SourceError
from dap_asp.values.places import Problem

_NAME = rf"(?!not\b){NAME}"
_VALUE = rf"-?[1-9][0-9]{{0,8}}|0|{STRING}"
_CONSTANT = rf"(?:{_VALUE}|{_NAME})"
_INNERMOST_TERM = re.compile(rf"(?<![\w'#)])(?:{_NAME}\(|\({_CONSTANT},){_CONSTANT}(?:,{_CONSTANT})*\)(?![\w(])")
_SPACE_BESIDE_PUNCTUATION = re.compile(rf"({STRING})|\s+(?=[(),])|(?<=[(),])\s+")
_MAY_BE_ATOM = re.compile(rf"""{_NAME}(?:\([-\w'"(),]*)?""")
_STRINGS = re.compile(STRING)
_BLANKS = re.compile(r"[ \t\n]*")
_NOTABLE = re.compile(r'\.\.|[.?%"()\]]|#!|[^ -~\t\n]')

_SCRIPT_END = re.compile(r"#end\s*\.")
_FEW_STATEMENTS = 200
_MOST_ERRORS = 100
_QUOTES = "“”„‟«»‘’‚‛″"
_LOOKALIKES = {"–": "-", "—": "-", "−": "-", "‐": "-", "‑": "-", "…": "..", "≤": "<=", "≥": ">=", "≠": "!=", "←": ":-"}


def _function_pattern(depth: int) -> str:
    if not depth:
        return _NAME
    argument = rf"(?:{_VALUE}|{_function_pattern(depth - 1)}|\({_CONSTANT}(?:, ?{_CONSTANT})+\))"
    return rf"{_NAME}(?:\((?:{argument}(?:, ?(?!\))|(?=\))))+\))?"


@cache
def _fact_pattern(depth: int) -> re.Pattern[str]:
    """Facts that it matches are read eight times as fast. A deep one is slow to compile, so it is made on demand."""
    return re.compile(rf"[ \t\n]*(-?{_function_pattern(depth)})\.(?!\.)")


def canonical_atom(text: str) -> str | None:
    """The atom as clingo prints it, if it is ground and needs no evaluation."""
    atom = _without_spaces(text.strip())
    shape = _STRINGS.sub('""', atom.removeprefix("-"))
    if not _MAY_BE_ATOM.fullmatch(shape):
        return None
    for _ in range(limits.TERM_NESTING):
        shape, replaced = _INNERMOST_TERM.subn("0", shape)
        if not replaced:
            break
    return atom if shape == "0" or ("(" not in atom and re.fullmatch(_NAME, shape)) else None


def _without_spaces(text: str) -> str:
    return "".join(filter(None, _SPACE_BESIDE_PUNCTUATION.split(text)))


class Scanner:
    """After `scan`, statement i is `text[starts[i]:ends[i]]`, and `facts[i]` its atom if it is a plain fact."""

    TAKES_BRACKETS: tuple[str, ...] = (":~", "#heuristic", "#external", "#const")  # after their period
    CLOSERS = "."

    def __init__(self, file: SourceFile) -> None:
        self.file = file
        self.starts, self.ends = array("i"), array("i")
        self.facts: list[str | None] = []
        self.warnings: list[Problem] = []
        self.errors: list[Problem] = []
        self.unreadable: set[int] = set()  # the statements with errors, which must not reach clingo
        self._odd_spaces: list[int] = []
        self._usual_fact = _fact_pattern(1)

    def scan(self) -> "Scanner":
        text, position = self.file.text, 0
        while True:
            position = self._usual_facts(position)
            start = self._skip_blanks(position)
            if start == len(text):
                break
            if start > position and self._usual_fact.match(text, start):
                position = start
                continue
            position = self._statement_end(start)
            plain = text[position - 1] == "." and text.find(":", start, position) < 0
            self.starts.append(start)
            self.ends.append(position)
            self.facts.append(canonical_atom(text[start : position - 1]) if plain else None)
            if self.facts[-1] and len(self.facts) > _FEW_STATEMENTS:
                self._usual_fact = _fact_pattern(4)
        self._replace_odd_spaces()
        return self

    def checked(self) -> "Scanner":
        """Raises the first error. The later ones may be mere consequences."""
        if self.errors:
            raise SourceError(self.errors[:1])
        return self

    def _fail(self, start: int, end: int, message: str) -> None:
        if len(self.facts) not in self.unreadable and len(self.errors) < _MOST_ERRORS:
            self.errors.append(self.file.problem(start, end, message, "error", "syntax"))
        self.unreadable.add(len(self.facts))

    def _usual_facts(self, position: int) -> int:
        text, match = self.file.text, self._usual_fact.match
        add_start, add_end, add_fact = self.starts.append, self.ends.append, self.facts.append
        while found := match(text, position):
            atom, position = found[1], found.end()
            add_start(position - len(atom) - 1)
            add_end(position)
            if " " in atom:
                atom = _without_spaces(atom) if '"' in atom else atom.replace(" ", "")
            add_fact(atom)
        return position

    def _skip_blanks(self, position: int) -> int:
        text = self.file.text
        while (blanks := _BLANKS.match(text, position)) and (position := blanks.end()) < len(text):
            if text.startswith(("%", "#!"), position):
                position = self._comment_end(position)
            elif _is_odd_space(text[position]):
                self._odd_spaces.append(position)
                position += 1
            else:
                break
        return position

    def _comment_end(self, start: int) -> int:
        text = self.file.text
        if not text.startswith("%*", start):
            return line_end(text, start)
        if (end := block_comment_end(text, start)) is None:
            self._fail(start, start + 2, "this block comment is never closed with `*%`.")
        return end or len(text)

    def _statement_end(self, start: int) -> int:
        text = self.file.text
        if text.startswith("#script", start):
            if end := _SCRIPT_END.search(text, start):
                return end.end()
            self._fail(start, start + 7, "this script is never closed with `#end.`")
            return len(text)
        position = self._find(self.CLOSERS, start)
        if text.startswith(self.TAKES_BRACKETS, start):
            following = self._skip_blanks(position)
            if text.startswith("[", following):
                return self._find("]", following)
        return position

    def _find(self, closers: str, position: int) -> int:
        """The offset after the next of the `closers` outside strings and comments, or the end of the file."""
        text, depth = self.file.text, 0
        while found := _NOTABLE.search(text, position):
            token, start, position = found[0], found.start(), found.end()
            if len(token) == 1 and token in closers:
                return position
            if token in ("%", "#!"):
                position = self._comment_end(start)
            elif token == '"':
                position = self._string_end(start)
            elif token in "()":
                depth += 1 if token == "(" else -1
                if depth > limits.TERM_NESTING:
                    self._fail(start, position, TOO_DEEP)
            elif _is_odd_space(token):
                self._odd_spaces.append(start)
            elif token not in ("..", ".", "]", "?"):
                self._fail(start, position, _describe_character(token))
        return len(text)

    def _string_end(self, start: int) -> int:
        """A string with an error ends with its line, but for a final period."""
        text = self.file.text
        if found := _STRINGS.match(text, start):
            return found.end()
        rest = text[start : line_end(text, start)]
        if escape := next((one for one in re.finditer(r"\\.", rest) if one[0][1] not in '"\\n'), None):
            message = f'`{escape[0]}` is not an escape that clingo knows. It has \\", \\n, and \\\\ for a backslash.'
            self._fail(start + escape.start(), start + escape.end(), message)
        else:
            self._fail(start, start + 1, 'this string has no closing quote `"` on its line.')
        return start + len(rest.rstrip().removesuffix("."))

    def _replace_odd_spaces(self) -> None:
        if not self._odd_spaces:
            return
        first, characters = self._odd_spaces[0], list(self.file.text)
        name = unicodedata.name(characters[first], "control character").lower()
        for offset in self._odd_spaces:
            characters[offset] = " "
        self.file.text = "".join(characters)
        message = f"this {name} is read as a space. Plain clingo rejects it."
        self.warnings.append(self.file.problem(first, first + 1, message, "warning", "odd-space"))


TOO_DEEP = f"terms are nested deeper than the limit of {limits.TERM_NESTING} levels."


def _is_odd_space(character: str) -> bool:
    return character.isspace() or character in "\u200b\u200e\u200f\u2060\ufeff"


def _describe_character(character: str) -> str:
    if character in _QUOTES:
        return f'{character} is a typographic quote. Strings take straight double quotes: "text".'
    if character in _LOOKALIKES:
        return f"`{character}` is a typographic sign. Write `{_LOOKALIKES[character]}`."
    if character.isalpha() or unicodedata.combining(character):
        return (
            f"`{character}` cannot be part of a name: names have no accents, only the letters a-z and A-Z. "
            "Inside a string in double quotes it is allowed."
        )
    name = unicodedata.name(character, "a control character").lower()
    return f"the character U+{ord(character):04X} ({name}) is allowed only in strings and comments."
