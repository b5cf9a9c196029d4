"""A program's dialect, as the debugger uses it after loading."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import copy
from typing import Any

import clingo
from clingo import Symbol

from dap_asp.language.dialect import Dialect, Members
from dap_asp.language.dialects import parsing
from dap_asp.language.dialects.dlv import Dlv
from dap_asp.language.dialects.functions import FUNCTIONS
from dap_asp.language.dialects.gringo3_directives import Gringo3
from dap_asp.language.dialects.plugins.hosting import Plugins
from dap_asp.language.dialects.plugins.oracles import Oracle
from dap_asp.language.dialects.translator import Parsed
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.encoded_names import FUNCTION
from dap_asp.language.syntax.tree import Part
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.errors import SourceError


class Language(Dialect):
    is_translated = True

    def __init__(self, name: str, translator: Gringo3 | Dlv, plugins: Plugins) -> None:
        self.name, self.plugins = name, plugins
        self.translator, self.oracle = translator, Oracle(plugins)

    @property
    def has_plugins(self) -> bool:
        return bool(self.plugins.signatures)

    def body(self, text: str) -> tuple[Part, ...] | None:
        with suppress(SourceError):
            file, parts = SourceFile("", "", text), list[Part]()
            scanner = parsing.scan(self.name, file)
            for start, end in zip(scanner.starts, scanner.ends, strict=True):
                end -= file.text[end - 1] == "."
                tree = parsing.parse(self.name, file, start, end, "body")
                parts += copy(self.translator).typed(Parsed(tree, file, start, end))
            return tuple(parts)
        return None

    def functions(self, monitor: Monitor) -> Mapping[str, Callable[..., Any]]:
        self.plugins.report_to(monitor)
        functions: dict[str, Callable[..., Any]] = {**FUNCTIONS, "holds": self._holds, "outputs": self._outputs}
        return {FUNCTION + name: function for name, function in functions.items()}

    def _holds(self, call: Symbol) -> Symbol:
        return clingo.Number(int(self.decide(call, ())))

    def _outputs(self, name: Symbol, inputs: Symbol) -> list[Symbol]:
        found = sorted(self.plugins.outputs(name.string, inputs.arguments))
        return [clingo.Tuple_(list(map(clingo.parse_term, values))) for values in found]

    def decide(self, call: Symbol, members: Members) -> bool:
        return self.oracle.decide(call, members)

    def close(self) -> None:
        self.plugins.close()

    def result(self, call: Symbol, members: Members) -> str:
        return self.oracle.result(call, members)
