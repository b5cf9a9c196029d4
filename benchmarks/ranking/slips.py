"""The changes that plant a mistake in one statement. They use clingo's syntax tree, and not the debugger's edits."""

from collections.abc import Callable, Iterator
from itertools import combinations

from clingo import SymbolType, ast
from clingo.ast import AST, ASTType, ComparisonOperator

Change = tuple[AST, str]  # a node, and the text that takes its place
Slip = Callable[[AST, list[AST]], Iterator[Change]]  # It gets the statement, and all statements.

_CONFUSED = {
    ComparisonOperator.LessThan: (ComparisonOperator.LessEqual, ComparisonOperator.GreaterThan),
    ComparisonOperator.LessEqual: (ComparisonOperator.LessThan, ComparisonOperator.GreaterEqual),
    ComparisonOperator.GreaterThan: (ComparisonOperator.GreaterEqual, ComparisonOperator.LessThan),
    ComparisonOperator.GreaterEqual: (ComparisonOperator.GreaterThan, ComparisonOperator.LessEqual),
    ComparisonOperator.Equal: (ComparisonOperator.NotEqual,),
    ComparisonOperator.NotEqual: (ComparisonOperator.Equal, ComparisonOperator.LessThan),
}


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


def _variables(*parts: AST) -> list[AST]:
    return [one for part in parts for one in _nodes(part, ASTType.Variable) if one.name != "_"]


def _numbers(node: AST) -> list[AST]:
    return [one for one in _nodes(node, ASTType.SymbolicTerm) if one.symbol.type == SymbolType.Number]


def _misspelt(name: str) -> str:
    return name[:-2] + name[-1] if len(name) > 3 else name + name[-1]


def _body(rule: AST) -> list[AST]:
    return list(rule.body) if rule.ast_type == ASTType.Rule else []


def is_constraint(rule: AST) -> bool:
    return rule.ast_type == ASTType.Rule and not _atoms(rule.head)


def misspelt_predicate(rule: AST, _: list[AST]) -> Iterator[Change]:
    for atom in _atoms(rule):
        yield atom, str(atom.update(name=_misspelt(atom.name)))


def misspelt_constant(rule: AST, _: list[AST]) -> Iterator[Change]:
    for term in _nodes(rule, ASTType.SymbolicTerm):
        if term.symbol.type == SymbolType.Function and term.symbol.name:
            yield term, _misspelt(term.symbol.name)
            yield term, f'"{term.symbol.name}"'


def wrong_predicate(rule: AST, rules: list[AST]) -> Iterator[Change]:
    defined = {
        (atom.name, len(atom.arguments)) for one in rules if one.ast_type == ASTType.Rule for atom in _atoms(one.head)
    }
    for atom in _atoms(*_body(rule)):
        for name, arity in sorted(defined):
            if arity == len(atom.arguments) and name != atom.name:
                yield atom, str(atom.update(name=name))


def foreign_name(rule: AST, _: list[AST]) -> Iterator[Change]:
    for atom in _atoms(*_body(rule)):
        yield atom, str(atom.update(name=f"x{atom.name[::-1]}".lower()))


def wrong_arity(rule: AST, _: list[AST]) -> Iterator[Change]:
    for atom in (one for one in _atoms(rule) if len(one.arguments) > 1):
        yield atom, str(atom.update(arguments=atom.arguments[:-1]))


def lower_case(rule: AST, _: list[AST]) -> Iterator[Change]:
    for variable in _variables(*_atoms(*_body(rule))):
        yield variable, variable.name.lower()


def wrong_variable(rule: AST, _: list[AST]) -> Iterator[Change]:
    variables = _variables(rule)
    for variable in variables:
        yield from ((variable, name) for name in sorted({one.name for one in variables} - {variable.name}))


def joined_variables(rule: AST, _: list[AST]) -> Iterator[Change]:
    names = sorted({one.name for one in _variables(rule)})
    for variable in (one for one in _nodes(rule, ASTType.Variable) if one.name == "_"):
        yield from ((variable, name) for name in names)


def swapped_arguments(rule: AST, _: list[AST]) -> Iterator[Change]:
    for atom in _atoms(rule) if _body(rule) else ():
        for first, second in combinations(range(len(atom.arguments)), 2):
            arguments = list(atom.arguments)
            arguments[first], arguments[second] = arguments[second], arguments[first]
            yield atom, str(atom.update(arguments=arguments))


def wrong_sign(rule: AST, _: list[AST]) -> Iterator[Change]:
    for index, literal in enumerate(body := _body(rule)):
        if literal.ast_type == ASTType.Literal and literal.atom.ast_type == ASTType.SymbolicAtom:
            changed = literal.update(sign=ast.Sign.NoSign if literal.sign else ast.Sign.Negation)
            yield rule, str(rule.update(body=[*body[:index], changed, *body[index + 1 :]]))


def wrong_relation(rule: AST, _: list[AST]) -> Iterator[Change]:
    for literal in _nodes(rule, ASTType.Literal):
        if literal.atom.ast_type == ASTType.Comparison and len(guards := literal.atom.guards) == 1:
            for other in _CONFUSED[ComparisonOperator(guards[0].comparison)]:
                yield (
                    literal,
                    str(literal.update(atom=literal.atom.update(guards=[guards[0].update(comparison=other)]))),
                )


def off_by_one(rule: AST, _: list[AST]) -> Iterator[Change]:
    for term in _numbers(rule) if _variables(rule) else ():
        yield from ((term, str(one)) for one in (term.symbol.number - 1, term.symbol.number + 1) if one >= 0)
    for term in _nodes(rule, ASTType.BinaryOperation):
        if term.operator_type in (ast.BinaryOperator.Plus, ast.BinaryOperator.Minus) and _numbers(term.right):
            yield term, str(term.left)
            yield term, f"{term.left}{'-' if term.operator_type == ast.BinaryOperator.Plus else '+'}{term.right}"


def wrong_fact(rule: AST, _: list[AST]) -> Iterator[Change]:
    for term in _numbers(rule) if rule.ast_type == ASTType.Rule and not _variables(rule) else ():
        yield term, str(term.symbol.number + 1)


def small_constant(rule: AST, _: list[AST]) -> Iterator[Change]:
    for term in _numbers(rule) if rule.ast_type == ASTType.Definition else ():
        yield term, str(term.symbol.number - 1)


def forgotten_literal(rule: AST, _: list[AST]) -> Iterator[Change]:
    for index in range(len(body) if len(body := _body(rule)) > 1 else 0):
        yield rule, str(rule.update(body=[*body[:index], *body[index + 1 :]]))


def extra_literal(rule: AST, rules: list[AST]) -> Iterator[Change]:
    names = {one.name for one in _variables(*_body(rule))}
    borrowed = {
        str(atom)
        for other in rules
        for atom in _atoms(*_body(other))
        if _variables(atom) and {one.name for one in _variables(atom)} <= names
    }
    literals = [f"{one} < {other}" for one, other in combinations(sorted(names), 2)][:2]
    for literal in (*literals, *sorted(borrowed), *(f"not {one}" for one in sorted(borrowed))):
        if literal.removeprefix("not ") not in str(rule):
            yield rule, f"{str(rule).removesuffix('.')}; {literal}."


def short_tuple(rule: AST, _: list[AST]) -> Iterator[Change]:
    for index, literal in enumerate(body := _body(rule)):
        if literal.ast_type == ASTType.Literal and literal.atom.ast_type == ASTType.BodyAggregate:
            elements = [one.update(terms=one.terms[:-1] or one.terms) for one in literal.atom.elements]
            if (changed := literal.update(atom=literal.atom.update(elements=elements))) != literal:
                yield rule, str(rule.update(body=[*body[:index], changed, *body[index + 1 :]]))


def wrong_choice(rule: AST, _: list[AST]) -> Iterator[Change]:
    if rule.ast_type == ASTType.Rule and rule.head.ast_type == ASTType.Aggregate and len(rule.head.elements) == 1:
        (element,) = rule.head.elements
        yield rule, str(rule.update(head=element.literal, body=[*element.condition, *rule.body]))
        yield rule, str(rule.update(head=rule.head.update(left_guard=None, right_guard=None)))
        yield (
            rule,
            f"1 {str(rule.update(head=rule.head.update(left_guard=None, right_guard=None))).replace('}', '} 1', 1)}",
        )


ONE_TOKEN: list[Slip] = [wrong_variable, joined_variables, swapped_arguments, wrong_sign, wrong_relation, off_by_one]
NAMES: list[Slip] = [misspelt_predicate, misspelt_constant, wrong_predicate, foreign_name, wrong_arity, lower_case]
LITERALS: list[Slip] = [forgotten_literal, forgotten_literal, extra_literal, wrong_choice, short_tuple]
INPUT: list[Slip] = [wrong_fact, small_constant, small_constant]
