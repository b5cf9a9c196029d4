"""Mistakes that can be planted in a program's text."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from clingo import SymbolType, ast
from clingo.ast import AST, ASTType


class Mistake(NamedTuple):
    kind: str
    rule: ast.Location
    place: ast.Location
    text: str

    def planted_in(self, original: str) -> str:
        lines = original.encode().splitlines(keepends=True)  # clingo counts bytes
        start, end = (sum(map(len, lines[: at.line - 1])) + at.column - 1 for at in self.place)
        whole = b"".join(lines)
        line_ends = b"\n" * whole[start:end].count(b"\n")  # so that no other rule moves
        return (whole[:start] + self.text.encode() + line_ends + whole[end:]).decode()


Change = tuple[AST, str]
DELETED = "rule deleted"


def _nodes(node: AST, kind: ASTType) -> Iterator[AST]:
    if node.ast_type == kind:
        yield node
    for key in node.child_keys:
        child = getattr(node, key)
        for each in [child] if isinstance(child, AST) else child or []:
            yield from _nodes(each, kind)


def _atoms(*parts: AST) -> list[AST]:
    symbols = (atom.symbol for part in parts for atom in _nodes(part, ASTType.SymbolicAtom))
    return [symbol for symbol in symbols if symbol.ast_type == ASTType.Function]


def _variables(rule: AST) -> list[AST]:
    return [one for atom in _atoms(*rule.body) for one in _nodes(atom, ASTType.Variable) if one.name != "_"]


def _misspelt(name: str) -> str:
    return name[:-2] + name[-1] if len(name) > 3 else name + name[-1]


def _misspelt_head(rule: AST, _: list[AST]) -> Iterator[Change]:
    for atom in _atoms(rule.head)[:1]:
        yield atom, str(atom.update(name=_misspelt(atom.name)))


def _misspelt_body(rule: AST, _: list[AST]) -> Iterator[Change]:
    for atom in _atoms(*rule.body):
        yield atom, str(atom.update(name=_misspelt(atom.name)))


def _misspelt_constant(rule: AST, _: list[AST]) -> Iterator[Change]:
    for term in _nodes(rule, ASTType.SymbolicTerm):
        if term.symbol.type == SymbolType.Function and term.symbol.name:
            yield term, _misspelt(term.symbol.name)


def _wrong_predicate(rule: AST, rules: list[AST]) -> Iterator[Change]:
    defined = {(atom.name, len(atom.arguments)) for other in rules for atom in _atoms(other.head)}
    for atom in _atoms(*rule.body):
        for name, arity in sorted(defined):
            if arity == len(atom.arguments) and name != atom.name:
                yield atom, str(atom.update(name=name))


def _wrong_arity(rule: AST, _: list[AST]) -> Iterator[Change]:
    for atom in _atoms(rule):
        if len(atom.arguments) > 1:
            yield atom, str(atom.update(arguments=atom.arguments[:-1]))


def _wrong_case(rule: AST, _: list[AST]) -> Iterator[Change]:
    for variable in _variables(rule):
        yield variable, variable.name.lower()


def _extra_not(rule: AST, _: list[AST]) -> Iterator[Change]:
    for literal in rule.body:
        if literal.ast_type == ASTType.Literal and literal.sign == ast.Sign.NoSign:
            yield literal, f"not {literal}"


def _extra_comparison(rule: AST, _: list[AST]) -> Iterator[Change]:
    names = sorted({variable.name for variable in _variables(rule)})
    if len(names) > 1:
        yield rule, f"{str(rule).removesuffix('.')}; {names[0]} < {names[1]}."


def _choice_as_rule(rule: AST, _: list[AST]) -> Iterator[Change]:
    if rule.head.ast_type == ASTType.Aggregate and len(rule.head.elements) == 1:
        (element,) = rule.head.elements
        yield rule, str(rule.update(head=element.literal, body=[*element.condition, *rule.body]))


def _deletion(rule: AST, _: list[AST]) -> Iterator[Change]:
    if rule.body and _atoms(rule.head):
        yield rule, ""


KINDS: dict[str, Callable[[AST, list[AST]], Iterator[Change]]] = {
    "head misspelt": _misspelt_head,
    "body misspelt": _misspelt_body,
    "constant misspelt": _misspelt_constant,
    "wrong predicate": _wrong_predicate,
    "argument missing": _wrong_arity,
    "variable in lower case": _wrong_case,
    "a `not` too many": _extra_not,
    "a comparison too many": _extra_comparison,
    "choice made a rule": _choice_as_rule,
    DELETED: _deletion,
}


def possible_in(text: str, kind: str) -> list[Mistake]:
    statements: list[AST] = []
    ast.parse_string(text, statements.append, logger=lambda *_: None)
    rules = [statement for statement in statements if statement.ast_type == ASTType.Rule]
    return [
        Mistake(kind, rule.location, node.location, new) for rule in rules for node, new in KINDS[kind](rule, rules)
    ]
