"""Records the calls that give a Control its program."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

import clingo

from dap_asp.recorder.names import Names
from dap_asp.recorder.recording import Event, Log
from dap_asp.recorder.wrappers.functions import Calls, Context, receiving
from dap_asp.recorder.wrappers.patches import Function, Patches
from dap_asp.recorder.wrappers.texts import files_event, text_event


def patch_controls(patches: Patches) -> None:
    names = patches.recording.names
    patches.wrap(clingo.Control, "add", _add)
    patches.wrap(clingo.Control, "load", _load)
    patches.wrap(clingo.Control, "ground", _ground)
    patches.wrap(clingo.Control, "assign_external", _assign_external)
    patches.wrap(clingo.Control, "release_external", _release_external)
    patches.watch(clingo.Control, "register_observer", _register_observer)
    patches.watch(clingo.Control, "register_backend", _register_backend)
    patches.watch(clingo.SymbolicAtom, "literal", partial(_literal, names))
    patches.watch(clingo.symbol, "Function", partial(_function, names))


def _literal(names: Names, literal: int, atom: clingo.SymbolicAtom) -> None:
    """This saves a search through all atoms when the application comes back with the number."""
    names.last_read[literal] = atom.symbol


def _function(names: Names, _: object, name: str, arguments: object = (), positive: bool = True) -> None:
    names.notice(name)


def _add(old: Function, control: Any, *arguments: Any, **keywords: Any) -> None:
    log = control._recorded_in

    def event() -> Event:
        if len(arguments) + len(keywords) == 1:
            return text_event(log.recording.origins, *arguments, *keywords.values())
        return _part_event(log, *arguments, **keywords)

    _parse(log, partial(old, control, *arguments, **keywords), event)


def _part_event(log: Log, name: str, parameters: Sequence[str], program: str) -> Event:
    return text_event(log.recording.origins, program, name, parameters)


def _load(old: Function, control: Any, path: str) -> None:
    _parse(control._recorded_in, partial(old, control, path), lambda: files_event([path]))


def _parse(log: Log, call: Function, event: Function) -> None:
    """A text that clingo refuses is recorded too. Other errors come before clingo has seen the text."""
    try:
        call()
    except RuntimeError as error:
        with log.reporting():
            log.append(event())
        log.fail("reading the program", error, by_clingo=True)
        raise
    with log.reporting():
        log.append(event())


def _ground(old: Function, control: Any, parts: Any = (("base", ()),), context: Any = None) -> None:
    log, calls = control._recorded_in, Calls()
    log.may_clean_up = False
    log.literals.check_again()
    try:
        with receiving(calls):
            old(control, parts, Context(context, calls) if context else context)
    except BaseException as error:
        calls.note(log, parts, error)
        raise
    calls.note(log, parts, None)


def _assign_external(old: Function, control: Any, external: Any, truth: bool | None) -> None:
    is_negated = isinstance(external, int) and external < 0
    value = "free" if truth is None else "true" if bool(truth) != is_negated else "false"
    _assign(control, external, value, partial(old, control, external, truth))


def _release_external(old: Function, control: Any, external: Any) -> None:
    _assign(control, external, "released", partial(old, control, external))


def _assign(control: Any, external: Any, value: str, call: Function) -> None:
    call()
    log = control._recorded_in
    log.may_clean_up = False
    with log.reporting():
        if isinstance(external, int) and external:
            atom = log.literals.text(abs(external))
        elif external in control.symbolic_atoms:
            atom = log.names.atom(external)
        else:  # clingo ignores an atom that it does not know
            return
        log.undefined.pop(atom, None)
        log.note("assign", atom=atom, value=value)


def _register_observer(_: None, control: Any, observer: object, replace: bool = False) -> None:
    if replace:
        control._recorded_in.report("an observer that replaces the solver", is_fatal=False)


def _register_backend(
    _: None,
    control: Any,
    type: object,
    file: str,
    replace: bool = False,
    reify_sccs: bool = False,
    reify_steps: bool = False,
) -> None:
    if replace:
        control._recorded_in.report("an output file that replaces the solver", is_fatal=False)
