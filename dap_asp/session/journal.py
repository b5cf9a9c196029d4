"""What it takes to rebuild a launch in a new process, when the old one has died."""

import pickle

from dap_asp.backend.opening.inputs import Inputs
from dap_asp.backend.opening.starting import Started
from dap_asp.runtime.monitor import Monitor
from dap_asp.session.launch import Launch


class Journal:
    """Its first entry has the inputs. Each later one has new moves, the current node and the breakpoints."""

    def __init__(self) -> None:
        self._inputs: Inputs | None = None
        self._moves = 0
        self._cursor: object = None

    def write(self, launch: Launch) -> None:
        if self._inputs is not launch.inputs:
            launch.monitor.remember(pickle.dumps((launch.inputs, launch.given, launch.set_aside)), starts_anew=True)
            self._inputs, self._moves, self._cursor = launch.inputs, 0, None
        moves, cursor = launch.computation.journal, (launch.stepper.node.id, launch.breakpoints.settings())
        if len(moves) > self._moves or cursor != self._cursor:
            launch.monitor.remember(pickle.dumps((moves[self._moves :], *cursor)), starts_anew=False)
        self._moves, self._cursor = len(moves), cursor


def restored(journal: list[bytes], monitor: Monitor) -> Launch:
    (inputs, given, set_aside), *entries = map(pickle.loads, journal)
    launch = Launch(Started(inputs, monitor))
    launch.given, launch.set_aside = given, set_aside
    launch.computation.await_rules()
    for moves, _, _ in entries:
        for move in moves:
            launch.computation.repeat(move)
    _, node, breakpoints = entries[-1]
    launch.breakpoints.restore(breakpoints)
    launch.breakpoints.follow(launch.program)
    launch.stepper.goto(launch.node(node), "entry")
    return launch
