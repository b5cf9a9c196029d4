"""Runs the application as Python would, and writes the recording when it ends."""

from __future__ import annotations

import atexit
import builtins
import json
import os
import sys
import traceback
import types

from dap_asp.recorder import FORMAT

_BAD_INPUT = 2


def run(output: str, kind: str, *arguments: str) -> None:
    _check_output(output)
    # clingo's scripts live in the module that is `__main__` when it is imported.
    main = sys.modules["__main__"] = types.ModuleType("__main__")
    vars(main)["__builtins__"] = builtins
    folder = os.path.dirname(os.path.realpath(arguments[0])) if kind == "script" else os.getcwd()
    try:
        from dap_asp.recorder.patches import Recorder  # late: only now may clingo be imported
    except ImportError as error:
        print(f"{sys.executable} cannot record: {error}.", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    sys.path.insert(0, folder)
    recorder, process = Recorder(), os.getpid()

    @atexit.register
    def finish() -> None:
        if os.getpid() == process:  # and not a fork of it
            _write(output, recorder.recording())

    try:
        if kind == "script":
            _run_script(main, list(arguments))
        else:
            recorder.run_main(main, arguments)
    except Exception as error:
        own = os.path.dirname(__file__)
        frames = [
            frame for frame in traceback.extract_tb(error.__traceback__) if os.path.dirname(frame.filename) != own
        ]
        lines = ["Traceback (most recent call last):\n", *traceback.format_list(frames)]
        sys.stderr.writelines([*lines, *traceback.format_exception_only(type(error), error)])
        sys.exit(1)


def _run_script(main: types.ModuleType, arguments: list[str]) -> None:
    sys.argv, main.__file__ = arguments, os.path.abspath(arguments[0])
    with open(main.__file__, "rb") as stream:
        code = compile(stream.read(), main.__file__, "exec", dont_inherit=True)
    exec(code, vars(main))


def _check_output(path: str) -> None:
    """Before the application runs, so that neither its time nor another file is lost."""
    if not os.access(os.path.dirname(path), os.W_OK) or os.path.isdir(path):
        print(f"{path} cannot be written.", file=sys.stderr)
        sys.exit(_BAD_INPUT)
    if os.path.isfile(path):
        with open(path, "rb") as stream:
            if (start := stream.read(200)).strip() and FORMAT.encode() not in start:
                print(f"{path} exists and is not a recording. Choose another name, or delete it.", file=sys.stderr)
                sys.exit(_BAD_INPUT)


def _write(path: str, recording: object) -> None:
    temporary = f"{path}.{os.getpid()}.part"
    try:
        with open(temporary, "w", encoding="utf-8") as stream:
            json.dump(recording, stream)
        os.replace(temporary, path)
    except OSError as error:
        print(f"The recording cannot be written to {path}: {error.strerror}.", file=sys.stderr)
