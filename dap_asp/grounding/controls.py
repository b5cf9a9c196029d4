"""Makes clingo `Control` objects that know the program's constants and functions, and report errors in place."""

import os
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain

import clingo

from dap_asp.errors import DebuggerError, SourceError
from dap_asp.grounding.scripts import Context, Scripts
from dap_asp.source.program import Program, Section
from dap_asp.source.syntax import RESERVED, Term

OVERFLOW = "The weights of a sum overflow clingo's 32-bit integers, so its solver cannot go on. Scale them down."
_MOST_MESSAGES = 1000
_SEAL = b"3 0"  # an empty #project statement


class Grounding:
    def __init__(self, source: Program, scripts: Scripts, options: Sequence[str] = ()) -> None:
        self.messages: list[str] = []
        self._source, self._scripts = source, scripts
        self._extensions = 0
        messages = self.messages  # a logger that held `self` would keep the Control alive until a collection
        consts = [f"--const={name}={value}" for name, value in source.consts.items()]
        try:
            self.control = clingo.Control([*options, *consts], lambda _, text: messages.append(text), _MOST_MESSAGES)
        except RuntimeError as error:
            raise DebuggerError(f"clingo refuses its options: {str(error).rpartition('>: ')[2].strip()}.") from None

    def write_to(self, path: str) -> None:
        """Sends the ground program to a file in aspif, instead of to the solver."""
        self.control.register_backend(clingo.BackendType.Aspif, path, True)
        self.control.enable_cleanup = False

    def flush(self) -> None:
        """Ends a step of that file."""
        self.control.solve()

    def seal(self, path: str) -> None:
        """Adds a last step with a known line, and looks whether it arrived: clingo does not report a failed write."""
        start = os.path.getsize(path)
        with self.control.backend() as backend:
            backend.add_project([])
        self.flush()
        with open(path, "rb") as stream:
            stream.seek(start)
            lines = stream.read().splitlines(keepends=True)
        if _SEAL not in map(bytes.strip, lines) or lines[-1] not in (b"0\n", b"0\r\n"):
            raise DebuggerError(f"The ground program could not be written whole to {path}. Is the disk full?")

    def ground_program(self, extra: str = "") -> None:
        """The user's files. Each starts on a line of its own, so that messages can be traced back to it."""
        source = self._source
        lines = accumulate((file.line_count for file in source.files), initial=0)
        units = ((unit.section, "\n" * before + unit.text) for unit, before in zip(source.units, lines, strict=False))
        try:
            self.ground_units(chain(units, [(Section(), extra)]))
        except DebuggerError:
            if problems := [one for one in map(source.problem, self.messages) if one and one.severity == "error"]:
                raise SourceError(list(dict.fromkeys(problems))[:5]) from None
            raise

    def ground_units(self, units: Iterable[tuple[Section, str]]) -> None:
        try:
            for section, text in units:
                self.control.add(section.name, section.parameters, text)
            parts = [(name, list(map(self._scripts.symbol, values))) for name, values in self._source.parts]
            self.control.ground(parts, Context(self._scripts))
        except RuntimeError as error:
            raise self._failure(error) from None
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
        return clingo_failure(error, text)


def clingo_failure(error: RuntimeError, messages: str = "") -> DebuggerError:
    is_overflow = "overflow" in str(error).lower() or "too large" in str(error)
    return DebuggerError(OVERFLOW if is_overflow else f"clingo failed: {error}. {messages}".strip())
