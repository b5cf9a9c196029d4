"""Everything that a launch reads from files."""

from typing import NamedTuple

from dap_asp.backend.opening.programs import open_program
from dap_asp.backend.solving.expectations import Expected, read_expected
from dap_asp.language.program import Program
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.options import Options


class Inputs(NamedTuple):
    options: Options
    source: Program
    expected: Expected


def read_inputs(options: Options, monitor: Monitor) -> Inputs:
    path = options.path(options.expect_file) if options.expect_file else None
    expected, source = read_expected(list(options.expect), path), open_program(options, monitor)
    assumptions = source.call.assumptions if source.call else ()
    return Inputs(options, source, expected._replace(literals=[*assumptions, *expected.literals]))
