"""The solvers for theory atoms. Each is a package of its own, which is loaded only when it is named."""

import importlib
from collections.abc import Callable, Mapping

from clingo import Control, ast
from clingo.theory import Theory

from dap_asp.language.contents import Section
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError

_CLASSES = {
    "clingo-dl": ("clingodl", "ClingoDLTheory"),
    "clingcon": ("clingcon", "ClingconTheory"),
    "clingo-lpx": ("clingolpx", "ClingoLPXTheory"),
}
# With its translation of &distinct, clingcon hangs or stays unsatisfiable once constraints are switched on and off.
_SETTINGS = {"clingcon": {"translate-distinct": "0"}}


def new_theory(name: str, options: Mapping[str, str]) -> Theory:
    if name not in _CLASSES:
        raise DebuggerError(f"There is no theory `{name}`. {named('theory')} can be {', '.join(_CLASSES)}.")
    module, kind = _CLASSES[name]
    try:
        theory: Theory = getattr(importlib.import_module(module), kind)()
    except ImportError:
        raise DebuggerError(
            f"The theory {name} needs a package of that name. Install it with `pip install {name}`."
        ) from None
    for key, value in {**options, **_SETTINGS.get(name, {})}.items():
        try:
            theory.configure(key, value)
        except RuntimeError:
            raise DebuggerError(f"The theory {name} does not take the option {key}={value}.") from None
    return theory


def add_rewritten(theory: Theory, control: Control, section: Section, text: str, log: Callable[[str], None]) -> None:
    """A theory takes its atoms only after it has rewritten them."""
    statements: list[ast.AST] = []
    ast.parse_string(f"#program {section.name}({','.join(section.parameters)}).", statements.append)
    ast.parse_string(text, statements.append, logger=lambda _, message: log(message))
    with ast.ProgramBuilder(control) as builder:
        for statement in (statements[1], *statements[3:]):  # each parse begins with `#program base`
            theory.rewrite_ast(statement, builder.add)
