"""What is said about a program when it has been read and grounded."""

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.values.options import Options
from dap_asp.values.results import MissingInput


def report_warnings(grounder: Grounder, options: Options, missing: MissingInput | None) -> None:
    unused = [f"No effect here: {' '.join(options.clingo.unused)}"] if options.clingo.unused else []
    for warning in (*unused, *filter(None, [missing]), *grounder.source.remarks, *grounder.warnings):
        grounder.evaluator.monitor.output(str(warning), "warning")
