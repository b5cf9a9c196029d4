"""What can be told from a ground term's printed text: its place in clingo's order, and an atom's predicate."""

import re
from collections.abc import Iterable

from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tokens import STRING

_TOKEN = re.compile(rf"{STRING}|-?[\w']*\(|[,)]|[^,()]+")
_INFIMUM, _NUMBER, _CONSTANT, _STRING, _FUNCTION, _SUPREMUM = range(6)


def order_key(text: str) -> tuple[object, ...]:
    """A key that sorts printed symbols as clingo does. It is flat, so that no depth of nesting is too much."""
    key: list[object] = []
    open_arities: list[int] = []
    arities: list[int] = []
    for token in _TOKEN.findall(text):
        if token == ",":
            continue
        if token == ")":
            position, arity = open_arities.pop(), arities.pop()
            key[position] = arity
            if not arity:
                key[position - 2 :] = _CONSTANT, key[position - 1], ""
            continue
        if arities:
            arities[-1] += 1
        if token[-1] == "(":
            key += _FUNCTION, token[0] == "-", 0, token[:-1].lstrip("-")
            open_arities.append(len(key) - 2)
            arities.append(0)
        elif token[0] == '"':
            key += _STRING, _unescaped(token[1:-1]) if "\\" in token else token[1:-1]
        elif token[0] == "#":
            key.append(_INFIMUM if token == "#inf" else _SUPREMUM)
        elif token.lstrip("-").isdigit():
            key += _NUMBER, int(token)
        else:
            key += _CONSTANT, token[0] == "-", token.lstrip("-")
    return tuple(key)


def _unescaped(text: str) -> str:
    return re.sub(r"\\(.)", lambda found: "\n" if found[1] == "n" else found[1], text)


def in_term_order(texts: Iterable[str]) -> list[str]:
    return sorted(texts, key=order_key)


def predicate_of(atom: str) -> Signature:
    name, _, rest = atom.partition("(")
    if "(" in rest or '"' in rest:
        depth = arity = 0
        for token in _TOKEN.findall(rest):
            depth += (token[-1] == "(") - (token == ")")
            arity += token == "," and not depth
        return Signature(name, arity + 1)
    return Signature(name, rest.count(",") + 1 if rest else 0)


def arguments_of(atom: str) -> list[str]:
    inside = atom.partition("(")[2][:-1]
    if "(" not in inside and '"' not in inside:
        return inside.split(",") if inside else []
    arguments, depth = [""], 0
    for token in _TOKEN.findall(inside):
        depth += (token[-1] == "(") - (token == ")")
        if token == "," and not depth:
            arguments.append("")
        else:
            arguments[-1] += token
    return arguments
