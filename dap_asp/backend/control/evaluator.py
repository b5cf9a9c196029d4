"""Small groundings with a program's constants and functions, for what users type."""

from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.scripts import Scripts
from dap_asp.language.fragments import parse_literal, parse_term
from dap_asp.language.program import Program
from dap_asp.language.recordings.odd_names import writable_rules
from dap_asp.language.syntax.tree import Term
from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.watchdog import LimitPassed, Limits, Watchdog
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError, Runaway
from dap_asp.values.options import Options


def grounding_limits(options: Options) -> Limits:
    seconds, setting = min((options.ground_timeout, named("groundTimeout")), (options.clingo.seconds, "--time-limit"))
    return Limits(seconds, options.memory_limit, "Grounding", setting, named("memoryLimit"))


class Evaluator:
    def __init__(self, source: Program, options: Options, monitor: Monitor) -> None:
        """Runs the program's scripts."""
        self.monitor = monitor
        self.scripts = Scripts(source, monitor)
        self._source = source
        self._limits = grounding_limits(options)
        if source.scripts:
            try:
                self.watchdog().run(lambda: self.scripts.load(options.cwd))
            except LimitPassed as error:
                raise Runaway(f"{source.scripts[0].place}: error: the script was stopped {error.when}.") from None

    def watchdog(self) -> Watchdog:
        return Watchdog(self._limits, self.monitor)

    def scratch(self) -> Grounding:
        """An empty program with the user's constants and functions."""
        grounding = Grounding(self._source, self.scripts)
        grounding.define_constants()
        return grounding

    def evaluate(self, term: Term) -> list[str]:
        return self.watchdog().run(lambda: self.scratch().values_of(term))

    def values_of(self, term: Term) -> list[str]:
        """At least one."""
        if not (values := self.evaluate(term)):
            raise DebuggerError(f"`{term}` is undefined: it has no value.")
        return values

    def value_of(self, text: str) -> str:
        value, *others = self.values_of(parse_term(text))
        if others:
            raise DebuggerError(f"`{text}` has several values, and one is needed here.")
        return value

    def atom(self, text: str) -> str:
        """One ground atom that a user typed, as clingo prints it."""
        literal = parse_literal(writable_rules(text, self.scripts.odd_names), self._source.dialect)
        if literal.sign:
            raise DebuggerError(f"`{text}` is not an atom: leave out `not`.")
        return self.value_of(str(literal.term)) if literal.term.arguments else literal.term.name
