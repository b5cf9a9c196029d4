"""Asks which input file a launch may have left out."""

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.language.analysis.nearby import inputs_near
from dap_asp.language.syntax.signatures import Signature
from dap_asp.values.options import Options
from dap_asp.values.results import MissingInput


def missing_input(grounder: Grounder, options: Options) -> MissingInput | None:
    source = grounder.source
    if source.call:
        return None
    wanted = set[Signature]().union(*grounder.dependencies.uses.values()) - grounder.defined
    if source.facts:  # then what #defined declares is more likely optional than left out
        wanted -= source.declared
    return inputs_near([file.path for file in source.files], wanted, grounder.defined, options.cwd)
