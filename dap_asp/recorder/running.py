"""Runs the application as Python would, and writes the recording when it ends."""

from __future__ import annotations

import atexit
import builtins
import os
import sys
from importlib.machinery import SourceFileLoader
from types import ModuleType, TracebackType
from typing import NoReturn

from dap_asp.recorder import NO_MAIN
from dap_asp.recorder.writing import write

_BAD_INPUT = 2


def run(output: str, unfinished: str, kind: str, *arguments: str) -> None:
    # clingo's scripts live in the module that is `__main__` when it is imported.
    main = sys.modules["__main__"] = ModuleType("__main__")
    vars(main).update(__builtins__=builtins, __annotations__={})
    try:
        from dap_asp.recorder.recording import Recording
        from dap_asp.recorder.scripts import run_main
        from dap_asp.recorder.wrappers.installing import install  # late: only now may clingo be imported
    except ImportError as error:
        print(f"{sys.executable} cannot record: {error}.", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    recording, process, exit_at_once = Recording(), os.getpid(), os._exit
    install(recording)
    for name in [name for name in sys.modules if name.partition(".")[0] == "dap_asp"]:
        del sys.modules[name]  # the application may import the real package

    def finish() -> None:
        if os.getpid() == process:  # and not a fork of it
            write(output, unfinished, recording.saved)

    def finish_and_exit(status: int) -> NoReturn:
        finish()
        exit_at_once(status)

    atexit.register(finish)
    os._exit = finish_and_exit
    try:
        if kind == "script":
            _run_script(main, list(arguments))
        else:
            sys.path.insert(0, os.getcwd())
            if (status := run_main(recording, arguments)) == NO_MAIN:
                atexit.unregister(finish)
            sys.exit(status)
    except SystemExit as ending:
        if ending.code not in (None, 0):
            recording.end_with("the application", ending)
        raise
    except Exception as error:
        recording.end_with("the application" if kind == "script" else "the script's main", error)
        error.__traceback__ = _without_own_frames(error.__traceback__)
        sys.excepthook(type(error), error, error.__traceback__)
        sys.exit(1)


def _run_script(main: ModuleType, arguments: list[str]) -> None:
    sys.argv, path = arguments, os.path.abspath(arguments[0])
    sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
    vars(main).update(__file__=path, __cached__=None, __loader__=SourceFileLoader("__main__", path))
    with open(path, "rb") as stream:
        code = compile(stream.read(), path, "exec", dont_inherit=True)
    exec(code, vars(main))


def _without_own_frames(entry: TracebackType | None) -> TracebackType | None:
    entries = []
    while entry:
        if not entry.tb_frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
            entries.append(entry)
        entry = entry.tb_next
    for kept in reversed(entries):
        entry = TracebackType(entry, kept.tb_frame, kept.tb_lasti, kept.tb_lineno)
    return entry
