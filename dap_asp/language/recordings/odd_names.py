"""Texts that ground to symbols whose names clingo would misread, such as new-york, or Upper."""

import re
from collections.abc import Set

from clingo import String

from dap_asp.language.syntax.tokens import STRING
from dap_asp.recorder import ODD_NAME

CONSTRUCTOR = "function'"  # the `@` function that makes them; no function in Python can have this name
_IN_TERMS = re.compile(rf"{STRING}|@{CONSTRUCTOR}|({ODD_NAME})(\(?)")
_IN_ARGUMENTS = re.compile(rf"{STRING}|(?:(?<=[(,])|(?<=[(,]-))({ODD_NAME})(\(?)")


def writable_term(printed: str, names: Set[str]) -> str:
    return _constructed(_IN_TERMS, printed, names)


def writable_rules(text: str, names: Set[str]) -> str:
    """For rules with atoms as clingo prints them, and with a space after each comma between those."""
    return _constructed(_IN_ARGUMENTS, text, names)


def _constructed(pattern: re.Pattern[str], text: str, names: Set[str]) -> str:
    def constructed(token: re.Match[str]) -> str:
        if token[1] not in names:
            return token[0]
        return f"@{CONSTRUCTOR}({String(token[1])}{',' if token[2] else ')'}"

    return pattern.sub(constructed, text) if names else text
