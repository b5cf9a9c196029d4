"""Parses the bits of clingo that users type outside files: conditions, filters, watches and values.

Callers put only the parsed result into generated programs, so such text can never add a statement.
"""

from dap_asp.language.dialect import Dialect
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.parser import parse, to_rule
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.tree import POSITIVE, Kind, Literal, Part, Rule, Term
from dap_asp.values.errors import DebuggerError, SourceError


def parse_body(text: str, dialect: Dialect | None = None) -> tuple[Part, ...]:
    """A rule body. Periods may separate its parts, as in SeaLion's filters: `X=1. Y=2`."""
    if dialect and (body := dialect.body(text)):
        return body
    try:
        file = SourceFile("", "", text.encode("utf-8", "replace").decode().replace("\r", "\n"))
        scanner = Scanner(file).scan()
        parts: list[Part] = []
        for start, end in zip(scanner.starts, scanner.ends, strict=True):
            piece = SourceFile("", "", f":- {file.text[start:end].removesuffix('.')}\n.")
            for tree in parse(piece, 0, len(piece.text)):
                parts += (to_rule(tree, piece, 0, len(piece.text)) or Rule(None)).body
    except SourceError as error:
        cause = error.problems[0].message.replace("unexpected `.`", "it ends too early")
        raise DebuggerError(f"`{_shortened(text)}` cannot be read: {cause}") from None
    if not parts:
        raise DebuggerError("There is nothing to evaluate.")
    return tuple(parts)


def parse_filter(text: str, dialect: Dialect | None) -> tuple[Part, ...]:
    return parse_body(text, dialect) if text.strip() else ()


def parse_literal(text: str, dialect: Dialect | None) -> Literal:
    """An atom without variables, with or without `not`."""
    first, *others = parse_body(text, dialect)
    if others or not isinstance(first, Literal) or not first.is_atom:
        raise DebuggerError(f"`{_shortened(text)}` is not an atom.")
    if first.term.variables:
        raise DebuggerError(f"`{_shortened(text)}` has the variable {first.term.variables[0]}; give it a value.")
    return first


def parse_term(text: str) -> Term:
    try:
        first, *others = parse_body(f"0 = {text}")
    except DebuggerError as error:
        raise DebuggerError(str(error).replace("`0 = ", "`", 1)) from None
    if others or not isinstance(first, Literal) or first.sign != POSITIVE or first.term[:2] != (Kind.COMPARISON, "="):
        raise DebuggerError(f"`{_shortened(text)}` is not a term.")
    return first.term.arguments[1]


def _shortened(text: str) -> str:
    return text if len(text) <= 80 else text[:77] + "..."
