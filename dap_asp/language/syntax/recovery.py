"""Finds the statements that parse in a text that does not, so that a half-typed file still has a tree."""

import re
from itertools import islice

from dap_asp.language.syntax.parser import parse_unchecked
from dap_asp.language.syntax.tokens import without_comments
from dap_asp.language.syntax.tree import Statement

_LINE_START = re.compile(r"^[ \t]*(?=\S)", re.MULTILINE)
_MOST_LINES = 50


def recovered(text: str) -> tuple[int, Statement] | None:
    """A statement without its period runs into the next one. Returns where that begins, and its tree."""
    code = without_comments(text)
    indents = [(len(found[0]), found.end()) for found in islice(_LINE_START.finditer(code), 1, _MOST_LINES)]
    # The lines of a body are mostly indented further than the statements are.
    for _, start in sorted(indents):
        if statement := parse_unchecked(text[start:]):
            return start, statement
    return None
