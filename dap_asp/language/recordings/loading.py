"""Opens a recording at one of its solve calls, or where the application failed. No code is run."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from dap_asp.language.files.decoding import read_text
from dap_asp.language.loading import consts_of
from dap_asp.language.log import Outcome, SolveCall
from dap_asp.language.program import Program
from dap_asp.language.recordings.events import Event, place_of, texts, texts_by_name, typed
from dap_asp.language.recordings.replays import Replay, failure_of
from dap_asp.recorder import FORMAT, VERSION
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options

_START = re.compile(rb'[\xef\xbb\xbf\xfe\xff]*\s*\{\s*"format"\s*:\s*"%s"' % FORMAT.encode())


class _Position(NamedTuple):
    """An event of one Control."""

    control: Event
    number: int

    @property
    def event(self) -> Event:
        return typed(self.control["events"][self.number], dict)


def is_recording(path: Path) -> bool:
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as stream:
                return bool(_START.match(stream.read(400).replace(b"\0", b"")))  # also in UTF-16
    return False


def load_recording(path: Path, options: Options, name: str) -> Program:
    """`name` is what was recorded, for messages."""
    try:
        data = json.loads(read_text(path)[0])
        if (version := typed(data["version"], int)) > VERSION:
            raise DebuggerError(
                f"{name} has format version {version}, which is newer than this dap-asp's ({VERSION}). "
                "Upgrade dap-asp to open it."
            )
        return _opened(_from_version_1(data) if version < 2 else data, options, name, path)
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise DebuggerError(f"{name} is a damaged recording: {cause}.") from None


def _from_version_1(data: Event) -> Event:
    solves = len(list(_positions(data, "solve")))
    failure = {"do": "failed", "what": "grounding", "error": "an error", "by_clingo": True, "solves": solves}
    for control in data["controls"]:
        control["theory_options"], events = {}, control["events"]
        for event in events:
            if event["do"] == "load":
                event["paths"] = [event["path"]]
            elif event["do"] == "solve":
                event.update(model=None, without=[])
        if events and events[-1].get("failed"):
            events.append({**failure, "at": events[-1]["at"]})
    return {**data, "names": [], "events": []}


def _positions(data: Event, kind: str) -> Iterator[_Position]:
    for control in typed(data["controls"], list):
        for number, event in enumerate(control["events"]):
            if event["do"] == kind:
                yield _Position(control, number)


def _opened(data: Event, options: Options, name: str, path: Path) -> Program:
    solves = sorted(_positions(data, "solve"), key=lambda one: typed(one.event["number"], int))
    chosen = _chosen(data, solves, options.solve_call, name)
    control, last = chosen.control, chosen.event
    as_recorded = replace(options, consts=texts_by_name(control["consts"]), clingo_args=())
    theory = control["theory"] and typed(control["theory"], str)
    program = Program(
        consts={**consts_of(as_recorded), **consts_of(options)},
        calls=[_call(one.event) for one in solves],
        odd_names=set(texts(data["names"])),
        theory=options.theory or theory,
        theory_options=texts_by_name(control["theory_options"]) if options.theory in (None, theory) else {},
    )
    replay = Replay(program, options, path, Path(typed(data["cwd"], str)))
    shared = [event for event in data["events"] if event["do"] == "other"]
    for event in [*shared, *control["events"][: chosen.number]]:
        replay.take(event)
    if last["do"] == "failed":
        replay.take(last)
        return replay.end()
    replay.take_last_solve(last)
    index = [one.event is last for one in solves].index(True)
    program.call = program.calls[index] = _call(last)._replace(assumptions=replay.assumptions(last))
    if program.consts == consts_of(as_recorded) and program.theory == theory and not options.externals:
        program.outcome = _outcome(chosen)
    return replay.end()


def _chosen(data: Event, solves: list[_Position], wanted: int | None, name: str) -> _Position:
    """A failure after the last solve call comes first: that call is not what the application was about to do."""
    if wanted is not None:
        if not 0 < wanted <= len(solves):
            raise DebuggerError(f"There is no solve call {wanted}: {name} makes {len(solves)}.")
        return solves[wanted - 1]
    failures = list(_positions({"controls": [*data["controls"], data]}, "failed"))  # the last has the outer events
    for position in reversed(failures):
        if position.event["solves"] < len(solves):
            continue
        if position.event["by_clingo"]:
            return position
        advice = f" An earlier solve call can be opened with {named('solveCall')}." if solves else ""
        raise DebuggerError(failure_of(position.event) + advice)
    if not solves:
        raise DebuggerError(f"{name} makes no solve call that could be recorded.")
    return solves[-1]


def _call(event: Event) -> SolveCall:
    return SolveCall(event["number"], place_of(event), typed(event["result"], str), texts(event["assumptions"]))


def _outcome(solve: _Position) -> Outcome:
    """Each model is recorded as its difference to the one before it."""
    result, model = solve.event["result"], solve.event["model"]
    if model is None:
        return Outcome(result)
    atoms: set[str] = set()
    for event in solve.control["events"][: solve.number + 1]:
        if event["do"] == "solve" and event["model"] is not None:
            atoms.difference_update(texts(event["model"]["removed"]))
            atoms.update(texts(event["model"]["added"]))
    return Outcome(result, atoms, [typed(one, int) for one in model["cost"]])
