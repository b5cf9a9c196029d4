"""Says what a program's rules cost the grounder, and which make solving slow."""

from contextlib import closing

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.solving.editing import is_editable
from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.hardness import hardness
from dap_asp.backend.trials.process import TrialProcess
from dap_asp.backend.trials.runs import EditableProgram
from dap_asp.values.options import Options
from dap_asp.values.results import Profile


def profile_of(grounder: Grounder, options: Options) -> Profile:
    profile = grounder.profile()
    if profile.unfinished or not is_editable(grounder):
        return profile
    editable, seconds = (
        EditableProgram.of(grounder.source, options, grounder.assigned),
        sum(one.seconds for one in profile.rules),
    )
    with closing(TrialProcess([editable], options, grounder.evaluator.monitor)) as process:
        return profile._replace(solving=hardness(grounder.source, process, Goal(), options.optimizes, seconds))
