"""Everything that a launch reads from files."""

import os
from contextlib import closing, suppress
from typing import NamedTuple

from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.opening.testing import Tested, has_checks, tested
from dap_asp.backend.solving.expectations import Expected, read_expected
from dap_asp.backend.trials.checks.checks import TOO_MANY
from dap_asp.backend.trials.process import TrialProcess
from dap_asp.language.analysis.vacuous_literals import on_vacuous_literals
from dap_asp.language.files.decoding import no_such_file
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.fragments import parse_body
from dap_asp.language.program import Program
from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.watchdog import LimitPassed
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options


class Inputs(NamedTuple):
    options: Options
    source: Program
    expected: Expected
    tested: Tested | None = None

    def with_test(self, found: Tested | None) -> "Inputs":
        """What a case misses is expected."""
        missing = found and found.failure and found.failure.missing
        return self._replace(tested=found, expected=self.expected._replace(values=missing.values if missing else ()))

    def tested_anew(self, monitor: Monitor) -> "Inputs":
        if not has_checks(self.options):
            return self.with_test(None)
        with closing(TrialProcess([], self.options, monitor)) as trials:
            try:
                found = tested(self.source, self.options, trials, monitor)
            except LimitPassed as limit:
                raise DebuggerError(str(limit)) from None
        if not found.verdict.is_decided:
            raise DebuggerError(f"There is no verdict: {TOO_MANY}.")
        return self.with_test(found)


def read_inputs(options: Options, monitor: Monitor) -> Inputs:
    for text in options.expect:
        if "." in text.rstrip(".") and os.path.isfile(options.path(text)):
            raise DebuggerError(f"{text} is a file, but {named('expect')} takes literals. Use {named('expectFile')}.")
    path = options.path(options.expect_file) if options.expect_file else None
    expected, source = read_expected(list(options.expect), path), open_program(options, monitor)
    blamed_files(source, options)
    _warn_of_vacuous_expectations(source, options, monitor)
    assumptions = source.call.assumptions if source.call else ()
    return Inputs(options, source, expected._replace(literals=[*assumptions, *expected.literals])).tested_anew(monitor)


def _warn_of_vacuous_expectations(source: Program, options: Options, monitor: Monitor) -> None:
    """A misspelt atom under `not` is always met. Without `not`, the conflict says that nothing derives it."""
    with suppress(DebuggerError):  # The launch reports what is wrong with the literals.
        parts = [part for text in options.expect if "not" in text for part in parse_body(text, source.dialect)]
        for message in on_vacuous_literals(source, [part for part in parts if part.sign]):
            monitor.output(f"{named('expect')}: {message}", "warning")


def blamed_files(source: Program, options: Options) -> list[SourceFile]:
    files = []
    for name in options.blame:
        if not (found := source.find_files(str(options.path(name)))):
            if not options.path(name).exists():
                raise no_such_file(options.path(name))
            raise DebuggerError(
                f"{named('blame')} names {name}, which is not a file of the program. Add it to the program too."
            )
        files += found
    return list(dict.fromkeys(files))
