"""`dap-asp profile`: the rules by what they cost the grounder."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from dap_asp.cli.check import FOUND, NONE, reporting, show
from dap_asp.cli.flags import options_of
from dap_asp.cli.parsers import PROFILE_SECONDS
from dap_asp.cli.progress import line_width
from dap_asp.cli.reports import place_json
from dap_asp.session.worker import Worker


def run(flags: Namespace, worker: Worker) -> int:
    return reporting(flags, worker, _profile)


def _profile(flags: Namespace, worker: Worker) -> tuple[int, dict[str, Any]]:
    profile = worker.debugger.runs.profile(
        replace(options_of(flags), ground_timeout=flags.ground_timeout or PROFILE_SECONDS)
    )
    show(flags, worker, profile.tree().rendered(line_width()))
    rules = [
        {**place_json(one.place), "text": one.text, "instances": one.instances, "seconds": one.seconds}
        for one in profile.rules
    ]
    unfinished = [{**place_json(one.place), "text": one.text, "reason": one.remark} for one in profile.unfinished]
    solving = profile.solving and {
        "phase": profile.solving.phase.value,
        "easyWithout": [
            [{**place_json(one.place), "text": one.text} for one in some] for some in profile.solving.easy_without
        ],
    }
    return NONE if unfinished else FOUND, {
        "rules": rules,
        "unfinished": unfinished,
        "solving": solving,
        "tree": profile.tree().to_dict(),
    }
