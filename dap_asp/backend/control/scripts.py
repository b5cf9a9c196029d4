"""The `@` functions of `#script (python)` blocks."""

import os
import re
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from clingo import Control, Function, Symbol, SymbolType, parse_term

from dap_asp.language.program import Program
from dap_asp.language.recordings.odd_names import CONSTRUCTOR, writable_term
from dap_asp.language.syntax.tokens import NAME
from dap_asp.language.syntax.tree import RESERVED
from dap_asp.recorder import ODD_NAME
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError, PluginError
from dap_asp.values.options import PathLike


def _settle_in(folder: str, caller_path: list[str]) -> None:
    """As under clingo, scripts open files and import modules from the working directory. Edited ones are read anew."""
    os.chdir(folder)
    sys.path = list(dict.fromkeys([folder, *sys.path, *filter(None, caller_path)]))
    sys.path_importer_cache.pop(folder, None)
    for name, module in list(sys.modules.items()):
        path, top = getattr(module, "__dict__", {}).get("__file__") or "", os.path.join(folder, name.partition(".")[0])
        if path.startswith((f"{top}.", top + os.sep)) and not name.startswith("dap_asp"):
            del sys.modules[name]


class Scripts:
    """Each call is made once and remembered, so that every grounding of the program sees the same values."""

    def __init__(self, source: Program, monitor: Monitor, builtins: Mapping[str, Any] | None = None) -> None:
        self._scripts, self._recorded = source.scripts, source.results
        self._monitor = monitor
        self._namespace: dict[str, Any] = {"__name__": "__main__", **(builtins or {})}
        self._namespace.update(source.dialect.functions(monitor))
        self._results: dict[tuple[str, tuple[Symbol, ...]], list[Symbol]] = {}
        self._lock = threading.RLock()  # a recorded result with an odd name is made by a further call
        self._namespace[CONSTRUCTOR] = lambda name, *arguments: Function(name.string, arguments)
        self.odd_names = set(source.odd_names)  # those that scripts have made and clingo cannot read, such as Upper

    def writable(self, printed: str) -> str:
        """A text that grounds to the symbol that was printed so."""
        return writable_term(printed, self.odd_names)

    def symbol(self, printed: str) -> Symbol:
        """It also takes a text that is writable already."""
        if f"@{CONSTRUCTOR}(" not in (text := self.writable(printed)):
            return parse_term(printed)
        control = Control(["--warn=none"])
        control.add("base", [], f"it({text}).")
        control.ground([("base", [])], Context(self))
        return next(iter(control.symbolic_atoms)).symbol.arguments[0]

    def load(self, cwd: PathLike) -> None:
        if self._scripts:
            _settle_in(os.path.abspath(cwd), self._monitor.caller_path)
        for script in self._scripts:
            try:
                exec(compile("\n" * (script.place.line - 1) + script.code, script.place.path, "exec"), self._namespace)
            except (Exception, SystemExit) as error:
                raise self._failure("the script", error) from None
        if callable(self._namespace.get("main")):
            self._monitor.output(f"The script's main function is not run, as {named('parts')} is given.", "warning")

    def call(self, name: str, arguments: tuple[Symbol, ...]) -> list[Symbol]:
        with self._lock:
            if (name, arguments) not in self._results:
                self._results[name, arguments] = self._evaluate(name, arguments)
            return self._results[name, arguments]

    def _evaluate(self, name: str, arguments: tuple[Symbol, ...]) -> list[Symbol]:
        if name in self._recorded:
            if (known := self._recorded[name].get(tuple(map(str, arguments)))) is None:
                raise DebuggerError(f"The application never called @{name}({','.join(map(str, arguments))}).")
            return list(map(self.symbol, known))
        if name not in self._namespace:
            self._monitor.output(f"No script defines @{name}, so clingo drops the instances that call it.", "warning")
            self._namespace[name] = lambda *_: []
        try:
            result = self._namespace[name](*arguments)
            values = list(result) if isinstance(result, Iterable) else [result]
            if not all(isinstance(value, Symbol) for value in values):
                raise TypeError(f"it returned {result!r}, which is neither a clingo.Symbol nor a list of them")
            self._note_names(values)
        except PluginError:
            raise
        except (Exception, SystemExit) as error:
            raise self._failure(f"@{name}({','.join(map(str, arguments))})", error) from None
        return values

    def _note_names(self, values: list[Symbol]) -> None:
        stack = list(values)
        while stack:
            if (symbol := stack.pop()).type != SymbolType.Function:
                continue
            stack += symbol.arguments
            if (name := symbol.name) == "not" or (name and not re.fullmatch(NAME, name.removeprefix(RESERVED))):
                if not re.fullmatch(ODD_NAME, name):
                    raise ValueError(f"the name {name!r} cannot be told from other terms once printed; use String")
                self.odd_names.add(name)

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
