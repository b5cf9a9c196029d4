"""The `@` functions of `#script (python)` blocks."""

import threading
import traceback
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from clingo import Symbol

from dap_asp.errors import DebuggerError
from dap_asp.monitor import Monitor
from dap_asp.source.program import Script


class Scripts:
    """Each call is made once and remembered, so that every grounding of the program sees the same values."""

    def __init__(self, scripts: list[Script], monitor: Monitor, builtins: Mapping[str, Any] | None = None) -> None:
        self._scripts = scripts
        self._monitor = monitor
        self._namespace: dict[str, Any] = {"__name__": "__main__", **(builtins or {})}
        self._results: dict[tuple[str, tuple[Symbol, ...]], list[Symbol]] = {}
        self._lock = threading.Lock()

    def load(self) -> None:
        for script in self._scripts:
            try:
                exec(compile("\n" * (script.place.line - 1) + script.code, script.place.path, "exec"), self._namespace)
            except (Exception, SystemExit) as error:
                raise self._failure("the script", error) from None
        if "main" in self._namespace:
            self._monitor.output("The script's main function is not run. Use `parts` and `externals`.", "warning")

    def call(self, name: str, arguments: tuple[Symbol, ...]) -> list[Symbol]:
        with self._lock:
            if (name, arguments) not in self._results:
                self._results[name, arguments] = self._evaluate(name, arguments)
            return self._results[name, arguments]

    def _evaluate(self, name: str, arguments: tuple[Symbol, ...]) -> list[Symbol]:
        if name not in self._namespace:
            self._monitor.output(f"No script defines @{name}, so clingo drops the instances that call it.", "warning")
            self._namespace[name] = lambda *_: []
        try:
            result = self._namespace[name](*arguments)
            values = list(result) if isinstance(result, Iterable) else [result]
            if not all(isinstance(value, Symbol) for value in values):
                raise TypeError(f"it returned {result!r}, which is neither a clingo.Symbol nor a list of them")
        except (Exception, SystemExit) as error:
            raise self._failure(f"@{name}({','.join(map(str, arguments))})", error) from None
        return values

    def _failure(self, what: str, error: BaseException) -> DebuggerError:
        names = {script.place.path: script.place.name for script in self._scripts}
        lines = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
        if isinstance(error, SyntaxError):
            lines.append((error.filename or "", error.lineno))
        places = [str(self._scripts[0].place), *(f"{names[path]}:{line}" for path, line in lines if path in names)]
        return DebuggerError(f"{places[-1]}: error: {what} failed with {type(error).__name__}: {error}")


class Context:
    """What clingo looks functions up in. A lenient one drops the instance when a function fails.

    Markers need that: they leave out the negative literals that may guard a call.
    """

    def __init__(self, scripts: Scripts, lenient: bool = False) -> None:
        self.__scripts, self.__lenient = scripts, lenient

    def __getattr__(self, name: str) -> Callable[..., list[Symbol]]:
        def call(*arguments: Symbol) -> list[Symbol]:
            try:
                return self.__scripts.call(name, arguments)
            except DebuggerError:
                if self.__lenient:
                    return []
                raise

        return call
