"""Whether a script can have a `main` function, which then decides what is grounded. Only running it tells for sure."""

import ast
import warnings
from collections.abc import Iterator

_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_BIND_ANY_NAME = {"globals", "locals", "vars", "exec", "setattr", "__main__"}


def may_bind_main(code: str) -> bool:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(code)
    except (SyntaxError, ValueError, RecursionError):  # it is reported when the script is run
        return False
    return any(map(_binds_main, _at_module_level(tree))) or any(map(_reaches_module_level, ast.walk(tree)))


def _at_module_level(tree: ast.AST) -> Iterator[ast.AST]:
    remaining = [tree]
    while remaining:
        node = remaining.pop()
        yield node
        if not isinstance(node, _SCOPES):
            remaining += ast.iter_child_nodes(node)


def _binds_main(node: ast.AST) -> bool:
    if isinstance(node, ast.Name):
        return node.id == "main" and isinstance(node.ctx, ast.Store)
    if isinstance(node, ast.alias):
        return (node.asname or node.name) == "main"
    if isinstance(node, ast.ImportFrom):
        return node.names[0].name == "*" and (node.module or "").partition(".")[0] != "clingo"
    return isinstance(node, (*_SCOPES, ast.MatchAs)) and node.name == "main"


def _reaches_module_level(node: ast.AST) -> bool:
    if isinstance(node, ast.Global):
        return "main" in node.names
    if isinstance(node, ast.Attribute):
        return node.attr == "main" and isinstance(node.ctx, ast.Store)
    return isinstance(node, ast.Name) and node.id in _BIND_ANY_NAME
