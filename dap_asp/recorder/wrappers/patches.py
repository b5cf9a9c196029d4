"""Changes clingo's classes in place, so that subclasses and wrappers such as clorm's are recorded too."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import wraps
from types import ModuleType
from typing import Any

from dap_asp.recorder.recording import Recording

Function = Callable[..., Any]


def qualified(owner: Any, name: str) -> str:
    """Such as `Control.add`, or `ast.parse_string`."""
    return f"{owner.__name__.rpartition('.')[2]}.{name}"


class Patches:
    """A member that the application's version of clingo lacks is passed over."""

    def __init__(self, recording: Recording) -> None:
        self.recording = recording
        self.patched: set[str] = set()

    def wrap(self, owner: Any, name: str, replacement: Function) -> None:
        """The replacement gets the old function first. Of a property, it stands for the setter if there is one."""
        old = vars(owner).get(name)
        if old is None:
            return
        self.patched.add(qualified(owner, name))
        if isinstance(old, property) and old.fset:
            setattr(owner, name, old.setter(_wrapped(old.fset, replacement)))
        elif isinstance(old, property) and old.fget:
            setattr(owner, name, old.getter(_wrapped(old.fget, replacement)))
        elif isinstance(old, (staticmethod, classmethod)):
            setattr(owner, name, type(old)(_wrapped(old.__func__, replacement)))
        else:
            setattr(owner, name, _wrapped(old, replacement))
        package = sys.modules["clingo"]
        if isinstance(owner, ModuleType) and vars(package).get(name) is old:
            setattr(package, name, getattr(owner, name))

    def watch(self, owner: Any, name: str, note: Function) -> None:
        """After a call has succeeded, `note` gets its result and its arguments. Those it does not take are reported."""

        def call(old: Function, /, *arguments: Any, **keywords: Any) -> Any:
            result = old(*arguments, **keywords)
            try:
                note(result, *arguments, **keywords)
            except Exception as error:
                self.recording.log_of(arguments[0] if arguments else None).report_error(error)
            return result

        self.wrap(owner, name, call)


def _wrapped(old: Function, replacement: Function) -> Function:
    @wraps(old)  # clorm needs the documentation
    def call(*arguments: Any, **keywords: Any) -> Any:
        return replacement(old, *arguments, **keywords)

    return call
