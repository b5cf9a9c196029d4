"""From launch arguments to a program: files, a planner, a script's `main`, a Python application, or a recording."""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from dap_asp.backend.control.evaluator import grounding_limits
from dap_asp.backend.opening.dialects import read_files
from dap_asp.backend.opening.planning import planned
from dap_asp.language.loading import consts_of
from dap_asp.language.program import Program
from dap_asp.language.recordings.loading import is_recording, load_recording
from dap_asp.language.recordings.mains import may_bind_main
from dap_asp.recorder import NO_MAIN
from dap_asp.recorder.starting import Application
from dap_asp.runtime.folders import new_folder
from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.tasks import Task
from dap_asp.runtime.watchdog import LimitPassed, Watchdog
from dap_asp.values.advice import given, named
from dap_asp.values.errors import DebuggerError, Died
from dap_asp.values.options import Options

_LAST_LINES = 6


def open_program(options: Options, monitor: Monitor) -> Program:
    if options.semantics not in (None, "clingo", "flp"):
        raise DebuggerError(f"There is no semantics `{options.semantics}`. {named('semantics')} can be clingo or flp.")
    source = _read(options, monitor)
    if options.semantics:
        source.is_flp = options.semantics == "flp"
    if options.clingo.theory and not source.theory:
        raise DebuggerError(
            f"--{min(options.clingo.theory)} is an option of a theory. Name one with {named('theory')}."
        )
    source.theory_options.update(options.clingo.theory)
    if source.increments:
        return planned(source, options, monitor)
    if options.horizon is not None and source.horizon is None:
        raise DebuggerError(
            f"{named('horizon')} is for a program with #include <incmode> and without {named('parts')}, "
            "or with #cumulative."
        )
    if options.solve_call is not None and not source.calls:
        raise DebuggerError(
            f"{named('solveCall')} is for a recording, a Python application, or a script with a main function."
        )
    return source


def _read(options: Options, monitor: Monitor) -> Program:
    paths = list(map(options.path, options.files))
    hosts = [path for path in paths if path.suffix.lower() == ".py" or is_recording(path)]
    if hosts and len(paths) > 1:
        raise DebuggerError(
            f"{hosts[0].name} has to be the only program file. Pass an application's files with {named('args')}."
        )
    if hosts and is_recording(hosts[0]):
        return _waited_for(lambda: load_recording(hosts[0], options, hosts[0].name), monitor)
    if hosts:
        if not hosts[0].is_file():
            raise DebuggerError(f"{hosts[0]}: there is no such file.")
        if not options.allow_scripts:
            raise DebuggerError(f"{hosts[0].name} would run as Python code. If you trust it, {given('allowScripts')}.")
        source = _recorded("script", [str(hosts[0]), *options.args], hosts[0].name, options, monitor)
        assert source
        return source
    source = _waited_for(lambda: read_files(options, monitor), monitor)
    if options.parts is not None or not any(may_bind_main(script.code) for script in source.scripts):
        return source
    consts = [f"--const={name}={value}" for name, value in consts_of(options).items()]
    arguments = [*map(str, paths), *consts, *options.clingo.as_given]
    return _recorded("main", arguments, "The script's main", options, monitor) or source


def _waited_for(read: Callable[[], Program], monitor: Monitor) -> Program:
    reading = Task(read)
    monitor.wait(reading.done.wait, "Reading")
    return reading.result()


def _recorded(kind: str, arguments: list[str], name: str, options: Options, monitor: Monitor) -> Program | None:
    """None if the scripts of a program turn out to have no `main`."""
    folder = new_folder()
    try:
        path = Path(folder, "recording.json")
        status, output, errors = _run(_started(kind, arguments, path, options), name, options, monitor)
        if kind == "main" and status == NO_MAIN and not path.exists():
            return None
        monitor.printed(output, False)
        monitor.printed("" if "Traceback (most recent call last)" in errors else errors, True)
        lines = [line for line in errors.strip().splitlines() if not line.startswith("Traceback")]
        last_words = " It last wrote:\n" + "\n".join(lines[-_LAST_LINES:]) if lines else ""
        ending = f"{name} ended with exit status {status}"
        if not path.exists():
            raise Died(f"{ending}, and left no recording.{last_words}")
        try:
            source = _waited_for(lambda: load_recording(path, options, name), monitor)
        except DebuggerError as error:
            is_said = not lines or lines[-1].removesuffix(".") in str(error)
            if status and type(error) is DebuggerError and not is_said:
                raise DebuggerError(f"{error}{last_words}") from None
            raise
        if lines and status and source.call:
            source.remarks.append(f"{ending}. It last wrote: {lines[-1]}")
        return source
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _started(kind: str, arguments: list[str], output: Path, options: Options) -> Application:
    python = os.fspath(options.python) if options.python else None
    if python and os.path.dirname(python):
        python = str(options.path(python))
    try:
        return Application(
            python,
            str(output),
            kind,
            arguments,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=options.cwd,
            env={**os.environ, "PYTHONIOENCODING": "utf-8"},
            start_new_session=True,  # so that its processes can be found when their parents have ended
        )
    except OSError as error:
        raise DebuggerError(f"{python or sys.executable} cannot be started: {error.strerror}.") from None


def _run(application: Application, name: str, options: Options, monitor: Monitor) -> tuple[int, str, str]:
    """Its exit status, its standard output and its standard error."""
    process, watchdog = application.process, Watchdog(grounding_limits(options)._replace(activity=name), monitor)
    try:
        try:
            reading, running = Task(process.communicate), Task(process.wait)
            watchdog.wait_for_helper(running.done, f"Running {name}")
        finally:
            application.end()  # a process that it has left behind would keep the pipes open
        watchdog.wait_for_helper(reading.done, f"Running {name}")
    except LimitPassed as error:
        raise DebuggerError(f"{error} Raise the limit, or debug a recording of a shorter run.") from None
    output, errors = (data.decode(errors="replace").replace("\r\n", "\n") for data in reading.result())
    return running.result(), output, errors
