"""Records solve calls, with their results. Those arrive through clingo's callbacks, whichever way it solves."""

from __future__ import annotations

from collections.abc import Collection
from functools import partial
from typing import Any

import clingo

from dap_asp.recorder.callers import caller
from dap_asp.recorder.recording import Event, Log, Recording
from dap_asp.recorder.wrappers.patches import Function, Patches
from dap_asp.recorder.wrappers.settings import Settings


def patch_solves(patches: Patches, settings: Settings) -> None:
    patches.wrap(clingo.Control, "solve", partial(_solve, settings))
    patches.watch(clingo.Control, "cleanup", _cleanup)
    patches.watch(clingo.Control, "enable_cleanup", _enable_cleanup)
    patches.watch(clingo.Control, "enable_enumeration_assumption", _enable_enumeration_assumption)
    patches.watch(clingo.SolveHandle, "model", _pass_log_on)
    patches.watch(clingo.SolveHandle, "last", _pass_log_on)
    patches.watch(clingo.Model, "context", _pass_log_on)
    for name in ("add_clause", "add_nogood"):
        patches.watch(clingo.SolveControl, name, partial(_add_clause, patches.recording))


def note_solve(log: Log, assumptions: list[str], cleanup: bool) -> Event:
    number = log.recording.next_solve()
    event = log.note(
        "solve", number=number, result="UNKNOWN", assumptions=assumptions, cleanup=cleanup, model=None, without=[]
    )
    log.last_solve, log.recording.last_solving = event, log
    return event


def _leave_out(solve: Event, what: str) -> None:
    """It cannot be replayed, and concerns only this call."""
    if all(one["what"] != what for one in solve["without"]):
        solve["without"].append({"at": caller(), "what": what})


def _solve(
    settings: Settings,
    old: Function,
    control: Any,
    assumptions: Any = (),
    on_model: Function | None = None,
    on_unsat: Function | None = None,
    on_statistics: Function | None = None,
    on_finish: Function | None = None,
    *arguments: Any,
    **keywords: Any,
) -> Any:
    log = control._recorded_in
    literals, log.assumptions = log.assumptions, []
    left_out, cleanup = list[str](), True
    with log.reporting():
        # clingo refuses an iterator, which must not be used up here.
        for one in assumptions if isinstance(assumptions, Collection) else ():
            literals.append(_assumption(log, one))
        _release_undefined(log, control)
        left_out, cleanup = list(settings.unreplayable(control)), control.enable_cleanup
    event = note_solve(log, literals, cleanup)
    log.may_clean_up = True
    for what in left_out:
        _leave_out(event, what)
    on_model, on_finish = partial(_on_model, log, event, on_model), partial(_on_finish, event, on_finish)
    result = old(control, assumptions, on_model, on_unsat, on_statistics, on_finish, *arguments, **keywords)
    if isinstance(result, clingo.SolveHandle):
        _pass_log_on(result, control)
    return result


def _release_undefined(log: Log, control: clingo.Control) -> None:
    """They are replayed as external atoms, but are false for good once the step has ended."""
    undefined, log.undefined = log.undefined, {}
    for atom, symbol in undefined.items():
        entry = control.symbolic_atoms[symbol]
        if entry is None or not entry.is_external:
            log.note("assign", atom=atom, value="released")


def _assumption(log: Log, literal: Any) -> str:
    if isinstance(literal, int):
        return log.literals.text(literal)
    atom = log.names.atom(literal[0])
    return atom if literal[1] else f"not {atom}"


def _on_model(log: Log, event: Event, callback: Function | None, model: Any) -> Any:
    model._recorded_in = log
    if event["result"] != "SAT":
        event["result"] = "SAT"
        with log.recording.reading_models():
            if model.type == clingo.ModelType.StableModel:
                log.models.keep(model, event)
    return None if callback is None else callback(model)


def _on_finish(event: Event, callback: Function | None, result: clingo.SolveResult) -> None:
    if event["result"] == "UNKNOWN":
        event["result"] = str(result)
    if callback is not None:
        callback(result)


def _pass_log_on(result: Any, holder: Any) -> None:
    if result is not None and hasattr(holder, "_recorded_in"):
        result._recorded_in = holder._recorded_in


def _add_clause(recording: Recording, _: None, solve_control: Any, literals: object) -> None:
    """The model that an Application gets for printing has no log."""
    log = getattr(solve_control, "_recorded_in", recording.last_solving)
    what = "a clause or nogood that is added during the search"
    if log.last_solve:
        _leave_out(log.last_solve, what)
    else:
        recording.shared.report(what, is_fatal=False)


def _cleanup(_: None, control: Any) -> None:
    _enable_cleanup(None, control, True)
    control._recorded_in.may_clean_up = False


def _enable_cleanup(_: None, control: Any, value: bool) -> None:
    log = control._recorded_in
    if log.may_clean_up:
        log.last_solve["cleanup"] = bool(value)


def _enable_enumeration_assumption(_: None, control: Any, value: bool) -> None:
    if not value:
        control._recorded_in.report("keeping what one search has excluded for the next", is_fatal=False)
