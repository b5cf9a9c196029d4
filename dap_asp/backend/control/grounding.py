"""Makes clingo `Control` objects that know the program's constants and functions, and report errors in place."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, islice

import clingo
from clingo.theory import Theory

from dap_asp.backend.control.scripts import Context, Scripts
from dap_asp.backend.control.search import clingo_failure, solve
from dap_asp.backend.control.shown_terms import ShownTerms
from dap_asp.backend.control.theories import add_rewritten, new_theory
from dap_asp.language.contents import Section
from dap_asp.language.log import Action, Assign, Fail, Ground, Solve
from dap_asp.language.program import Program
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.tokens import one_line
from dap_asp.language.syntax.tree import RESERVED, Role, Term
from dap_asp.values.errors import DebuggerError, SourceError
from dap_asp.values.options import TRUTH_VALUES

_REDEFINITION = re.compile(r"redefinition of atom <'(.*)',(\d+)>")
_CONFLICTS_IN_EARLIER_CALLS = 1000
_MOST_MESSAGES = 1000
_SEAL = b"3 0"  # an empty #project statement


def parameter(position: int) -> str:
    """Returns the name of a parameter of a generated part."""
    return f"{RESERVED}p{position}"


class Grounding:
    def __init__(self, source: Program, scripts: Scripts, options: Sequence[str] = ()) -> None:
        self.messages: list[str] = []
        self._source, self._scripts = source, scripts
        self._extensions = self._calls = 0
        self.theory: Theory | None = None
        self.terms = ShownTerms()
        self.assigned: dict[str, str] = {}  # the external atoms that have been given a value
        self._released: set[int] = set()  # by their literals, as a later atom may have the same name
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

    def use_theory(self) -> None:
        """For a Control that is going to solve."""
        if self._source.theory:
            self.theory = new_theory(self._source.theory, self._source.theory_options)
            self.theory.register(self.control)

    def observe_terms(self) -> None:
        """Has `terms` filled as the program is grounded."""
        if self._source.has_shown_terms:
            self.control.register_observer(self.terms)

    def ground_program(self, extra: str = "", before_call: Callable[[int], None] = lambda _: None) -> None:
        """The user's files. Each starts on a line of its own, so that messages can be traced back to it."""
        source = self._source
        lines = accumulate(source.line_counts, initial=0)
        units = ((unit.section, "\n" * before + unit.text) for unit, before in zip(source.units, lines, strict=False))
        self.use_theory()
        self.observe_terms()
        self.add(Section(), extra)
        try:
            for call, _ in enumerate(self.replay(units, source.log), 1):
                before_call(call)
        except DebuggerError:
            if problems := [one for one in map(source.problem, self.messages) if one and one.severity == "error"]:
                raise SourceError(list(dict.fromkeys(problems))[:5]) from None
            raise
        self.prepare()

    def lasting_messages(self) -> list[str]:
        """Without the remarks on predicates that a later call of the grounder has defined."""
        messages = list(dict.fromkeys(self.messages))
        if not self._source.is_ordered:
            return messages
        signatures = self.control.symbolic_atoms.signatures
        defined = {f"{'' if positive else '-'}{name}/{arity}" for name, arity, positive in signatures}
        return [text for text in messages if "no atoms over" not in text or text.split()[-1] not in defined]

    def prepare(self) -> None:
        if self.theory:
            with self._translated_errors():
                self.theory.prepare(self.control)

    def add(self, section: Section, text: str) -> None:
        with self._translated_errors():
            if self.theory and "&" in text:
                add_rewritten(self.theory, self.control, section, text, self.messages.append)
            else:
                self.control.add(section.name, section.parameters, text)

    def replay(
        self, units: Iterable[tuple[Section, str]], log: Iterable[Action], solve: Callable[[Solve], bool] | None = None
    ) -> Iterator[None]:
        """Yields between two calls of the grounder. `solve` stands in for a solve call, and says whether to stop."""
        remaining, added = iter(units), 0
        for action in log:
            with self._translated_errors():
                if isinstance(action, Ground):
                    if self._calls:
                        yield
                    for section, text in islice(remaining, action.units - added):
                        self.add(section, text)
                    added, self._calls = action.units, self._calls + 1
                    parts = [(name, list(map(self._scripts.symbol, values))) for name, values in action.parts]
                    self.control.ground(parts, Context(self._scripts))
                elif isinstance(action, Assign):
                    self.assign(*action)
                elif isinstance(action, Fail):
                    raise DebuggerError(action.message)
                elif (solve or self._end_step)(action):
                    return

    def assign(self, atom: str, value: str) -> None:
        """As in clingo, it is ignored unless the atom is external now."""
        entry = self.control.symbolic_atoms[symbol := self._scripts.symbol(atom)]
        if entry is None or not entry.is_external or entry.literal in self._released:
            return
        self.assigned[atom] = value
        if value == "released":
            self._released.add(entry.literal)
            self.control.release_external(symbol)
        else:
            self.control.assign_external(symbol, TRUTH_VALUES[value])

    def _end_step(self, call: Solve) -> bool:
        """Its answer does not matter any more, but what it lets clingo forget does."""
        self.verdict(call, _CONFLICTS_IN_EARLIER_CALLS)
        return False

    def verdict(self, call: Solve, limit: int | None = None, assumptions: Sequence[int] = ()) -> str:
        self.prepare()
        self.control.enable_cleanup = call.cleans_up
        result = solve(self.control, assumptions, solve_limit=str(limit or "umax"), models="1")
        return "SAT" if result.satisfiable else "UNSAT" if result.unsatisfiable else "UNKNOWN"

    @contextmanager
    def _translated_errors(self) -> Iterator[None]:
        try:
            yield
        except RuntimeError as error:
            raise self._failure(error) from None
        except MemoryError:
            raise DebuggerError("Grounding ran out of memory.") from None

    def ground_base(self) -> None:
        with self._translated_errors():
            self.control.ground([("base", [])], Context(self._scripts, lenient=True))

    def define_constants(self) -> None:
        self.control.add("base", [], "".join(self._source.const_statements.values()))

    def ground(self, text: str) -> None:
        """Generated statements, on top of what has been grounded."""
        self.ground_part(self.new_part(text))

    def new_part(self, text: str, parameters: int = 0) -> str:
        """Adds generated statements, and returns the name of their part."""
        self._extensions += 1
        part = f"{RESERVED}part{self._extensions}"
        try:
            self.control.add(part, list(map(parameter, range(parameters))), text)
        except RuntimeError as error:
            raise self._failure(error) from None
        return part

    def ground_part(self, part: str, values: Iterable[str] = ()) -> None:
        try:
            self.control.ground([(part, list(map(self._scripts.symbol, values)))], Context(self._scripts, lenient=True))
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

    def _redefinition(self, name: str, literal: int) -> DebuggerError:
        source, call = self._source, self._calls - 1
        symbol = next((atom.symbol for atom in self.control.symbolic_atoms if atom.literal == literal), None)
        message = (
            f"{symbol or name} is defined again here, after a solve call has settled its rules. "
            "Define it in one step, or declare it #external until then."
        )
        predicate = predicate_of(str(symbol or name))
        for rule, (written, section, unit, *_) in source.statements.items():
            heads = (atom.predicate for atom in written.derived_atoms())
            if written.role is Role.RULE and call in source.values_of(section, unit) and predicate in heads:
                return SourceError([source.problem_at(rule, message)])
        for rule in reversed(source.fact_rules):
            if one_line(source.text(rule), compact=True) == f"{symbol}.":
                return SourceError([source.problem_at(rule, message)])
        return DebuggerError(message.replace(" here,", ","))

    def _failure(self, error: RuntimeError) -> DebuggerError:
        if found := _REDEFINITION.search(str(error)):
            return self._redefinition(found[1], int(found[2]))
        text = "".join(self.messages)
        unsafe = [line.split("note: '")[1].rpartition("'")[0] for line in text.splitlines() if "note: '" in line]
        if names := [name for name in dict.fromkeys(unsafe) if not name.startswith(("#", RESERVED))]:
            return DebuggerError(f"Variable {names[0]} is unsafe: no positive literal gives it a value.")
        if unsafe:
            return DebuggerError("`_` is unsafe here: it can stand only for a whole argument of an atom.")
        return clingo_failure(error, text)
