"""Makes clingo `Control` objects that know the program's constants and functions, and report errors in place."""

from collections.abc import Sequence

import clingo

from dap_asp.errors import DebuggerError
from dap_asp.grounding.scripts import Context, Scripts
from dap_asp.source.files import SourceError
from dap_asp.source.program import Program
from dap_asp.source.syntax import RESERVED, Term

_MOST_MESSAGES = 1000


class Grounding:
    def __init__(self, source: Program, scripts: Scripts, options: Sequence[str] = ()) -> None:
        self.messages: list[str] = []
        self._source, self._scripts = source, scripts
        self._extensions = 0
        messages = self.messages  # a logger that held `self` would keep the Control alive until a collection
        consts = [f"--const={name}={value}" for name, value in source.consts.items()]
        self.control = clingo.Control([*options, *consts], lambda _, text: messages.append(text), _MOST_MESSAGES)

    def ground_program(self, defining_only: bool = False, extra: str = "") -> None:
        """The user's files. Each starts on a line of its own, so that messages can be traced back to it."""
        source, lines = self._source, 0
        try:
            for file, unit in zip(source.files, source.units, strict=True):
                text = unit.defining_text if defining_only else unit.text
                self.control.add(unit.section.name, unit.section.parameters, "\n" * lines + text)
                lines += file.line_count
            self.control.add("base", [], extra)
            parts = [(name, list(map(clingo.parse_term, values))) for name, values in source.parts]
            self.control.ground(parts, Context(self._scripts))
        except RuntimeError as error:
            problems = [one for one in map(source.problem, self.messages) if one and one.severity == "error"]
            raise SourceError(list(dict.fromkeys(problems))[:5]) if problems else self._failure(error) from None
        except MemoryError:
            raise DebuggerError("Grounding ran out of memory.") from None

    def define_constants(self) -> None:
        self.control.add("base", [], "".join(self._source.const_statements.values()))

    def ground(self, text: str) -> None:
        """Generated statements, on top of what has been grounded."""
        self._extensions += 1
        part = f"{RESERVED}part{self._extensions}"
        try:
            self.control.add(part, [], text)
            self.control.ground([(part, [])], Context(self._scripts, lenient=True))
        except RuntimeError as error:
            raise self._failure(error) from None

    def rows(self, name: str, arity: int, most: int | None = None) -> list[list[str]]:
        found = []
        for atom in self.control.symbolic_atoms.by_signature(name, arity):
            found.append(list(map(str, atom.symbol.arguments)))
            if len(found) == most:
                break
        return found

    def values_of(self, term: Term) -> list[str]:
        """Evaluated by grounding, because `clingo.parse_term` kills the process on `1\\0`."""
        name = f"{RESERVED}value{self._extensions}"
        self.ground(f"{name}({term}).")
        return [value for (value,) in self.rows(name, 1)]

    def _failure(self, error: RuntimeError) -> DebuggerError:
        text = "".join(self.messages)
        unsafe = [line.split("note: '")[1].rpartition("'")[0] for line in text.splitlines() if "note: '" in line]
        if names := [name for name in dict.fromkeys(unsafe) if not name.startswith(("#", RESERVED))]:
            return DebuggerError(f"Variable {names[0]} is unsafe: no positive literal gives it a value.")
        if unsafe:
            return DebuggerError("`_` is unsafe here: it can stand only for a whole argument of an atom.")
        return DebuggerError(f"clingo failed: {error}. {text}".strip())
