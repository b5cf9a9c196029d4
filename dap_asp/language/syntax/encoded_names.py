"""What other dialects can write and clingo cannot, as terms of clingo's, and the way back."""

import re

from dap_asp.language.syntax.tokens import NAME, STRING
from dap_asp.language.syntax.tree import RESERVED, Kind, Term

CELL, NIL = f"{RESERVED}list", f"{RESERVED}nil"
FUNCTION = f"{RESERVED}do_"  # begins the names of the dialects' @ functions
EXTERNAL = f"{RESERVED}external"  # wraps the name, the inputs and the outputs of an external atom
_PREDICATE = f"{RESERVED}name_"

_TOKEN = re.compile(rf"{STRING}|{_PREDICATE}([0-9a-f]*)|{NIL}\b|{CELL}\(|[(),]")


def predicate_name(written: str) -> str:
    """For one that may have a capital, or be a string."""
    return written if re.fullmatch(NAME, written) and written != "not" else _PREDICATE + written.encode().hex()


def is_respelt(text: str) -> bool:
    return _PREDICATE in text or NIL in text or CELL in text


def readable(text: str) -> str:
    """With predicates and lists as their author writes them."""
    if not is_respelt(text):
        return text
    pieces, brackets, position = list[str](), list[str](), 0  # `brackets` has what closes each open one
    for found in _TOKEN.finditer(text):
        word, is_in_list = found[0], brackets[-1:] in (["]"], [""])
        is_rest = is_in_list and text[found.start() - 1] == ","
        if found[1] is not None:
            word = bytes.fromhex(found[1]).decode(errors="replace")
        elif word == f"{CELL}(":
            brackets.append("" if is_rest else "]")
            word = "," if is_rest else "["
        elif word == NIL:
            word = "" if is_rest else "[]"
        elif word == "," and is_in_list:
            word = "" if text.startswith((CELL, NIL), found.end()) else "|"
        elif word == "(":
            brackets.append(")")
        elif word == ")" and brackets:
            word = brackets.pop()
        pieces += [text[position : found.start()], word]
        position = found.end()
    return "".join([*pieces, text[position:]])


def as_written(term: Term) -> str:
    """A comparison that stands for a built-in or an external atom reads like that."""
    calls = [one for one in term.arguments if one.kind is Kind.CALL and one.name.startswith(FUNCTION)]
    if term.kind is not Kind.COMPARISON or not calls:
        return str(term)
    name, arguments, result = calls[0].name.removeprefix(FUNCTION), calls[0].arguments, term.arguments[0]
    if name == "order":
        return f"{arguments[0]} {term.name} {arguments[1]}"
    if name == "holds":
        return f"{'not ' if term.arguments[1].name == '0' else ''}{_external(*arguments[0].arguments)}"
    if name in ("outputs", "invented"):
        return _external(arguments[0], arguments[1], result)
    values = [result, *arguments] if name == "member" else [*arguments, result]
    return f"#{name}({','.join(map(str, values))})"


def _external(name: Term, inputs: Term, outputs: Term) -> str:
    given, returned = (",".join(map(str, one.arguments)) for one in (inputs, outputs))
    return f"&{name.name[1:-1]}[{given}]({returned})"
