"""Parses the bits of clingo that users type outside files: conditions, filters, watches and values.

Callers put only the parsed result into generated programs, so such text can never add a statement.
"""

from dap_asp.language.dialect import CLINGO, Dialect
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.parser import parse
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.terms import is_equation
from dap_asp.language.syntax.tree import Aggregate, Function, Literal, Part, Term
from dap_asp.values.errors import DebuggerError, SourceError
from dap_asp.values.words import shortened

_LONGEST_QUOTE = 80


def parse_body(text: str, dialect: Dialect = CLINGO) -> tuple[Part, ...]:
    """Periods may separate the parts of the body, as in SeaLion's filters: `X=1. Y=2`."""
    return dialect.body(text) or _parts(text, "")


def _parts(text: str, prefix: str) -> tuple[Part, ...]:
    quoted = f"`{shortened(text, _LONGEST_QUOTE)}`"
    file = SourceFile("", "", prefix + text.encode("utf-8", "replace").decode().replace("\r", "\n"))
    parts: list[Part] = []
    try:
        scanner = Scanner(file).scan().checked()
        for start, end in zip(scanner.starts, scanner.ends, strict=True):
            piece = SourceFile("", "", f":- {file.text[start:end].removesuffix('.')}\n.")
            parts += parse(piece, 0, len(piece.text)).rules[0].body
    except SourceError as error:
        problem = error.problems[0]
        # The period in the second line is not the user's.
        cause = "it ends too early." if problem.code == "syntax" and problem.place.line > file.line_count else ""
        raise DebuggerError(f"{quoted} cannot be read: {cause or problem.message}") from None
    if not parts:
        raise DebuggerError("There is nothing to evaluate.")
    if any(isinstance(part, Aggregate) and part.function is Function.THEORY for part in parts):
        raise DebuggerError(f"{quoted} cannot be read: a theory atom cannot stand here.")
    return tuple(parts)


def parse_filter(text: str, dialect: Dialect) -> tuple[Part, ...]:
    return parse_body(text, dialect) if text.strip() else ()


def parse_literal(text: str, dialect: Dialect) -> Literal:
    """Reads an atom without variables, with or without `not`."""
    first, *others = parse_body(text, dialect)
    quoted = f"`{shortened(text, _LONGEST_QUOTE)}`"
    if others or not isinstance(first, Literal) or not first.is_atom:
        raise DebuggerError(f"{quoted} is not an atom.")
    if first.term.variables:
        raise DebuggerError(f"{quoted} has the variable {first.term.variables[0]}; give it a value.")
    return first


def parse_term(text: str) -> Term:
    first, *others = _parts(text, "0 = ")
    if others or not isinstance(first, Literal) or not is_equation(first):
        raise DebuggerError(f"`{shortened(text, _LONGEST_QUOTE)}` is not a term.")
    return first.term.arguments[1]
