"""One statement, parsed by clingo, to the values of `syntax`."""

import re
from collections.abc import Sequence

from clingo import SymbolType, ast
from clingo.ast import AST, ASTType

from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax import messages
from dap_asp.language.syntax.scanning import TOO_DEEP
from dap_asp.language.syntax.tree import (
    POSITIVE,
    Aggregate,
    Element,
    Function,
    Guard,
    Kind,
    Literal,
    Part,
    Role,
    Rule,
    Term,
)
from dap_asp.values import limits

# Indexed by the values of clingo's enumerations.
_BINARY = ("^", "?", "&", "+", "-", "*", "/", "\\", "**")
_UNARY = ("-", "~", "|")
_RELATIONS = (">", "<", "<=", ">=", "!=", "=")
_FUNCTIONS = (Function.COUNT, Function.SUM, Function.SUM_PLUS, Function.MIN, Function.MAX)
_ASPIF = re.compile(r"asp\s+\d+\s+\d+\s+\d+")
_UNCHECKED_LENGTH = 1000
MIRRORED = {">": "<", "<": ">", "<=": ">=", ">=": "<=", "!=": "!=", "=": "="}


class _Refused(Exception):
    """The statement parses, but the debugger does not take it."""


def parse(file: SourceFile, start: int, end: int) -> list[AST]:
    """The statement's syntax trees: several for `#minimize`."""
    if end - start > _UNCHECKED_LENGTH and _operator_depth(file.text[start:end]) > limits.TERM_NESTING:
        raise file.error(start, end, TOO_DEEP)
    if _ASPIF.match(file.text, start):  # clingo's parser would pass it over
        raise file.error(
            start, start + 3, "a ground program in aspif is not supported. Give the files it was made from."
        )
    trees: list[AST] = []
    logged: list[str] = []
    try:
        ast.parse_string(file.text[start:end], trees.append, logger=lambda _, message: logged.append(message))
    except RuntimeError:
        raise messages.syntax_error(file, start, end, logged[0] if logged else "") from None
    return [tree for tree in trees[1:] if tree.ast_type != ASTType.Comment]


def _operator_depth(text: str) -> int:
    """A long chain such as 1+1+...+1 is a deep tree, on which clingo overflows its stack."""
    chains, deepest = [0], 0
    for token in re.findall(r"\.\.|[-+*/\\^?&~(),;:]", messages.without_strings_and_comments(text)):
        if token == "(":
            chains.append(chains[-1])
        elif token == ")":
            chains = chains[:-1] or chains
        else:
            chains[-1] = (chains[-2] if chains[1:] else 0) if token in ",;:" else chains[-1] + 1
            deepest = max(deepest, chains[-1])
    return deepest


def to_rule(tree: AST, file: SourceFile, start: int, end: int) -> Rule | None:
    """The rule, or None for a statement that has no instances."""
    try:
        return _rule(tree)
    except _Refused as refusal:
        raise file.error(start, end, str(refusal)) from None


def _rule(tree: AST) -> Rule | None:
    kind = tree.ast_type
    if kind == ASTType.Rule:
        return Rule(_head(tree.head), _body(tree.body))
    if kind == ASTType.External:
        return Rule(Literal(POSITIVE, _atom(tree.atom.symbol)), _body(tree.body), Role.EXTERNAL)
    if kind == ASTType.Minimize:
        return Rule(None, _body(tree.body), Role.WEAK, _terms([tree.weight, tree.priority, *tree.terms]))
    if kind == ASTType.ShowTerm:
        return Rule(None, _body(tree.body), Role.SHOW, _terms([tree.term]))
    if kind == ASTType.Edge:
        return Rule(None, _body(tree.body), Role.EDGE, _terms([tree.node_u, tree.node_v]))
    return None


def _head(tree: AST) -> Part | None:
    kind = tree.ast_type
    if kind == ASTType.Literal:
        literal = _literal(tree)
        return None if literal == Literal(POSITIVE, Term(Kind.BOOLEAN, "#false")) else literal
    if kind == ASTType.Disjunction:
        return Aggregate(POSITIVE, Function.DISJUNCTION, tuple(map(_conditional, tree.elements)))
    return _aggregate(tree, POSITIVE)


def _body(trees: Sequence[AST]) -> tuple[Part, ...]:
    parts: list[Part] = []
    for tree in trees:
        if tree.ast_type == ASTType.ConditionalLiteral:
            parts.append(Aggregate(POSITIVE, Function.CONDITIONAL, (_conditional(tree),)))
        elif (atom := tree.atom).ast_type in (ASTType.SymbolicAtom, ASTType.Comparison, ASTType.BooleanConstant):
            parts.append(_literal(tree))
        else:
            parts.append(_aggregate(atom, int(tree.sign)))
    return tuple(parts)


def _aggregate(tree: AST, sign: int) -> Aggregate:
    kind = tree.ast_type
    if kind == ASTType.TheoryAtom:
        raise _Refused("a theory atom cannot stand here.")
    if kind == ASTType.Aggregate:
        elements = [_conditional(element) for element in tree.elements]
    elif kind == ASTType.HeadAggregate:
        elements = [_conditional(element.condition)._replace(terms=_terms(element.terms)) for element in tree.elements]
    else:
        elements = [Element(_terms(one.terms), None, tuple(map(_literal, one.condition))) for one in tree.elements]
    left, right = (
        Guard(_RELATIONS[guard.comparison], _term(guard.term)) if guard else None
        for guard in (tree.left_guard, tree.right_guard)
    )
    if left and not right and tree.left_guard.term.location.end == tree.location.end:
        right, left = Guard(MIRRORED[left.relation], left.term), None  # the parser moved it to the left
    function = Function.SET if kind == ASTType.Aggregate else _FUNCTIONS[tree.function]
    return Aggregate(sign, function, tuple(elements), left, right)


def _conditional(tree: AST) -> Element:
    return Element((), _literal(tree.literal), tuple(map(_literal, tree.condition)))


def _literal(tree: AST) -> Literal:
    atom = tree.atom
    kind = atom.ast_type
    if kind == ASTType.SymbolicAtom:
        term = _atom(atom.symbol)
    elif kind == ASTType.BooleanConstant:
        term = Term(Kind.BOOLEAN, "#true" if atom.value else "#false")
    else:
        guards = list(atom.guards)
        relations = " ".join(_RELATIONS[guard.comparison] for guard in guards)
        term = Term(Kind.COMPARISON, relations, _terms([atom.term, *(guard.term for guard in guards)]))
    return Literal(int(tree.sign), term)


def _atom(tree: AST) -> Term:
    return _with_sign(_term(tree), "")


def _with_sign(term: Term, sign: str) -> Term:
    if term.kind is Kind.UNARY:
        return _with_sign(term.arguments[0], "" if sign else "-")
    if term.kind is Kind.POOL:
        return term._replace(arguments=tuple(_with_sign(option, sign) for option in term.arguments))
    return term._replace(name=sign + term.name)


def _terms(trees: Sequence[AST]) -> tuple[Term, ...]:
    return tuple(map(_term, trees))


def _term(tree: AST, depth: int = 0) -> Term:
    if depth > limits.TERM_NESTING:
        raise _Refused(TOO_DEEP)
    kind = tree.ast_type
    if kind == ASTType.Variable:
        return Term(Kind.VARIABLE, tree.name)
    if kind == ASTType.SymbolicTerm:
        symbol = tree.symbol
        return Term(Kind.FUNCTION if symbol.type == SymbolType.Function else Kind.VALUE, str(symbol))
    if kind == ASTType.Function:
        term, children = Term(Kind.CALL if tree.external else Kind.FUNCTION, tree.name), tree.arguments
    elif kind == ASTType.UnaryOperation:
        term, children = Term(Kind.UNARY, _UNARY[tree.operator_type]), [tree.argument]
    elif kind == ASTType.BinaryOperation:
        term, children = Term(Kind.BINARY, _BINARY[tree.operator_type]), [tree.left, tree.right]
    elif kind == ASTType.Interval:
        term, children = Term(Kind.BINARY, ".."), [tree.left, tree.right]
    else:
        term, children = Term(Kind.POOL, ""), tree.arguments
    return term._replace(arguments=tuple([_term(child, depth + 1) for child in children]))
