"""Records which theory a Control has, and how it is configured."""

from __future__ import annotations

from typing import Any

import clingo.theory

from dap_asp.recorder.names import Unreplayable
from dap_asp.recorder.wrappers.patches import Patches

_THEORIES = {"clingodl": "clingo-dl", "clingcon": "clingcon", "clingolpx": "clingo-lpx"}


def patch_theories(patches: Patches) -> None:
    patches.watch(clingo.theory.Theory, "configure", _configure)
    patches.watch(clingo.theory.Theory, "register", _register)


def options_of(theory: Any) -> dict[str, str]:
    options: dict[str, str] = vars(theory).setdefault("_recorded_options", {})
    return options


def _configure(_: None, theory: Any, key: str, value: str) -> None:
    if hasattr(theory, "_recorded_in"):
        theory._recorded_in.report(f"the theory's setting {key}={value} after its registration", is_fatal=False)
    else:
        options_of(theory)[key] = value


def _register(_: None, theory: Any, control: Any) -> None:
    log = theory._recorded_in = control._recorded_in
    packages = [kind.__module__.partition(".")[0] for kind in type(theory).__mro__]
    names = [_THEORIES[package] for package in packages if package in _THEORIES]
    if not names:
        raise Unreplayable(f"the theory {type(theory).__name__}")
    if log.theory:
        raise Unreplayable(f"{names[0]} as a second theory beside {log.theory}")
    log.theory, log.theory_options = names[0], dict(options_of(theory))
    log.end_statements()
    log.is_in_base = True  # the theory has added its grammar there
