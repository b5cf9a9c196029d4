"""Everything that a launch reads from files."""

from contextlib import closing
from typing import NamedTuple

from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.opening.testing import Tested, has_checks, tested
from dap_asp.backend.solving.expectations import Expected, read_expected
from dap_asp.backend.trials.checks.checks import TOO_MANY
from dap_asp.backend.trials.process import TrialProcess
from dap_asp.language.files.source_files import SourceFile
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
    path = options.path(options.expect_file) if options.expect_file else None
    expected, source = read_expected(list(options.expect), path), open_program(options, monitor)
    blamed_files(source, options)
    assumptions = source.call.assumptions if source.call else ()
    return Inputs(options, source, expected._replace(literals=[*assumptions, *expected.literals])).tested_anew(monitor)


def blamed_files(source: Program, options: Options) -> list[SourceFile]:
    files = []
    for name in options.blame:
        if not (found := source.find_files(str(options.path(name)))):
            raise DebuggerError(
                f"{named('blame')} names {name}, which is not a file of the program. Add it to the program too."
            )
        files += found
    return list(dict.fromkeys(files))
