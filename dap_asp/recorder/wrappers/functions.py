"""The `@` functions of contexts and scripts. What they return is recorded, so that a replay runs no code."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any

import clingo
import clingo.script

from dap_asp.recorder.recording import Log
from dap_asp.recorder.wrappers.patches import Function, Patches

Parts = Sequence[tuple[str, Sequence[clingo.Symbol]]]


class Calls:
    """Those of one call of the grounder."""

    def __init__(self) -> None:
        self._results: list[tuple[str, Sequence[clingo.Symbol], list[clingo.Symbol]]] = []
        self._failure: tuple[str, BaseException] | None = None

    def call(self, name: str, arguments: Sequence[clingo.Symbol], function: Function) -> list[clingo.Symbol]:
        try:
            result = function()
            values = list(result) if isinstance(result, Iterable) else [result]
        except BaseException as error:
            self._failure = _call_text(name, arguments), error
            raise
        if all(isinstance(value, clingo.Symbol) for value in values):
            self._results.append((name, arguments, values))
        else:  # clingo is about to raise an error that does not name the function
            cause = f"it returned {result!r}, which is neither a clingo.Symbol nor a list of them"
            self._failure = _call_text(name, arguments), TypeError(cause)
        return values

    def note(self, log: Log, parts: Parts, error: BaseException | None) -> None:
        """Notes the call of the grounder, which has ended with the error."""
        with log.reporting():
            term = log.names.term
            calls = [[name, list(map(term, given)), list(map(term, got))] for name, given, got in self._results]
            log.note("ground", parts=[[name, list(map(term, values))] for name, values in parts], calls=calls)
        if error and self._failure:
            log.fail(*self._failure)
        elif error:
            log.fail("grounding", error, by_clingo=type(error) is RuntimeError)


def _call_text(name: str, arguments: Sequence[clingo.Symbol]) -> str:
    return f"@{name}({','.join(map(str, arguments))})"


_current: ContextVar[Calls] = ContextVar("calls")


@contextmanager
def receiving(calls: Calls) -> Iterator[None]:
    """A script does not learn which Control calls it."""
    token = _current.set(calls)
    try:
        yield
    finally:
        _current.reset(token)


class Context:
    """Stands for the application's context."""

    def __init__(self, context: object, calls: Calls) -> None:
        self.__context, self.__calls = context, calls

    def __getattr__(self, name: str) -> Function:
        def call(*arguments: clingo.Symbol) -> list[clingo.Symbol]:
            return self.__calls.call(name, arguments, lambda: getattr(self.__context, name)(*arguments))

        return call


class _Script:
    """Stands for a script that the application registers."""

    def __init__(self, script: Any) -> None:
        self._script = script

    def __getattr__(self, name: str) -> Any:
        return getattr(self._script, name)

    def call(self, location: object, name: str, arguments: Sequence[clingo.Symbol]) -> list[clingo.Symbol]:
        return _call(type(self._script).call, self._script, location, name, arguments)


def _call(old: Function, script: object, location: object, name: str, arguments: Any) -> list[clingo.Symbol]:
    return _current.get(Calls()).call(name, list(arguments), partial(old, script, location, name, arguments))


def _register(old: Function, name: str, script: object, *arguments: Any, **keywords: Any) -> None:
    old(name, _Script(script), *arguments, **keywords)


def patch_scripts(patches: Patches) -> None:
    patches.wrap(clingo.script, "register_script", _register)
    patches.wrap(clingo.script._PythonScript, "call", _call)
