"""Each public member of clingo's API is modelled by a patch, or is known to be harmless, or is reported when used."""

from __future__ import annotations

import importlib
import inspect
import pkgutil
from collections.abc import Iterator
from functools import partial
from typing import Any

import clingo
from clingo import ast

from dap_asp.recorder.recording import Recording
from dap_asp.recorder.wrappers.patches import Patches, qualified

# They only read, or steer a search whose result is recorded, or make values that reach clingo through other members.
_HARMLESS = {
    "Application": "logger main print_model register_options validate_options",
    "Control": "configuration get_const interrupt is_conflicting statistics symbolic_atoms theory_atoms",
    "Model": "contains cost extend is_consequence is_true number optimality_proven priority symbols thread_id type",
    "Script": "call callable execute main",
    "SolveControl": "symbolic_atoms",
    "SolveHandle": "cancel core get resume wait",
    "SymbolicAtom": "is_external is_fact match symbol",
    "SymbolicAtoms": "by_signature signatures",
    "Theory": """
        assignment get_symbol get_value has_value lookup_symbol on_model on_statistics prepare validate_options version
    """,
    "ast": " ".join(kind.name for kind in ast.ASTType),
    "core": "version",
    "script": "enable_python",
    "symbol": "Number String Tuple_ parse_term",
}
_HARMLESS_CLASSES = {
    "They are values, which cannot reach a Control.": """
        AST ASTSequence Flag SolveResult StatisticsArray StatisticsMap StrSequence Symbol TheoryAtom TheoryElement
        TheoryTerm Transformer Slice SlicedMutableSequence SlicedSequence
    """,
    "Its values are read at each solve call.": "Configuration",
    "It only listens, unless it replaces the solver, which is reported.": "Observer",
    "They serve a propagator, which is reported.": "Assignment PropagateControl PropagateInit Propagator Trail",
}
_THEORY_STATEMENTS = """
    add_theory_atom add_theory_atom_with_guard add_theory_element add_theory_term_function add_theory_term_number
    add_theory_term_sequence add_theory_term_string add_theory_term_symbol
"""
# What cannot be replayed, and whether the program makes no sense without it.
_REPORTED = {
    "Control.load_aspif": ("a ground program in aspif", True),
    "Control.register_propagator": ("a propagator in Python", False),
    "Control.remove_minimize": ("the removal of #minimize statements", False),
    "Control.add_project": ("a change of the projection", False),
    "Control.replace_project": ("a change of the projection", False),
    "Control.remove_project": ("a change of the projection", False),
    **{f"Backend.{name}": ("theory atoms from the backend", True) for name in _THEORY_STATEMENTS.split()},
}


def report_the_rest(patches: Patches) -> list[str]:
    """After all other patches. Returns the members that are in no list, such as those of a later clingo."""
    unlisted = []
    for owner, name in list(_members()):
        member = qualified(owner, name)
        if member in _REPORTED:
            patches.watch(owner, name, partial(_report, *_REPORTED[member]))
        elif member not in patches.patched and not _is_harmless(member):
            patches.watch(owner, name, partial(_report_unlisted, patches.recording, member))
            unlisted.append(member)
    return unlisted


def _report(what: str, is_fatal: bool, _: object, holder: Any, /, *arguments: Any, **keywords: Any) -> None:
    holder._recorded_in.report(what, is_fatal)


def _report_unlisted(recording: Recording, member: str, /, *arguments: Any, **keywords: Any) -> None:
    """Nothing is known of what it affects, so it is reported for every solve call."""
    recording.shared.report(f"clingo's {member}", is_fatal=False)


def _is_harmless(member: str) -> bool:
    owner, name = member.split(".")
    is_listed = name in _HARMLESS.get(owner, "").split()
    return is_listed or any(owner in classes.split() for classes in _HARMLESS_CLASSES.values())


def _members() -> Iterator[tuple[Any, str]]:
    for found in pkgutil.iter_modules(clingo.__path__):
        if found.name.startswith("_"):
            continue
        module = importlib.import_module(f"clingo.{found.name}")
        for name, value in _public(module):
            if getattr(value, "__module__", None) != module.__name__:
                continue
            if inspect.isfunction(value):
                yield module, name
            elif inspect.isclass(value):
                for member, code in _public(value):
                    if inspect.isfunction(code) or isinstance(code, (property, staticmethod, classmethod)):
                        yield value, member


def _public(owner: Any) -> list[tuple[str, Any]]:
    return [(name, value) for name, value in vars(owner).items() if not name.startswith("_")]
