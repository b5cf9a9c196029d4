"""`dap-asp record`: run an application as it is, with its own output and exit status."""

import os
import signal
import sys
from argparse import Namespace
from contextlib import suppress

import psutil

from dap_asp.recorder import FORMAT
from dap_asp.recorder.starting import Application

_BAD_INPUT, _SIGNALLED = 2, 128
_ENDING = ("SIGTERM", "SIGHUP")
_FROM_KEYS = ("SIGINT", "SIGQUIT", "SIGBREAK")
_OTHERS = ("SIGUSR1", "SIGUSR2")


def record(flags: Namespace) -> int:
    if problem := _problem(flags.script, flags.output):
        print(problem, file=sys.stderr)
        return _BAD_INPUT
    before = _version_of(flags.output)
    try:
        application = Application(flags.python, flags.output, "script", [flags.script, *flags.args])
    except OSError as error:
        print(f"{flags.python or sys.executable} cannot be started: {error.strerror}.", file=sys.stderr)
        return _BAD_INPUT
    status = _wait(application)
    if _version_of(flags.output) == before:
        print(f"No recording was written to {flags.output}.", file=sys.stderr)
        status = status or _BAD_INPUT
    return _SIGNALLED - status if status < 0 else status


def _problem(script: str, output: str) -> str | None:
    """It is found before the application runs, so that neither its time nor another file is lost."""
    if not os.path.isfile(script):
        return f"{script}: there is no such file."
    folder = os.path.dirname(os.path.realpath(output))
    if not os.access(folder, os.W_OK) or (os.path.exists(output) and not os.path.isfile(output)):
        return f"{output} cannot be written."
    if not os.path.exists(output):
        return None
    if not os.access(output, os.R_OK | os.W_OK):
        return f"{output} cannot be written."
    with open(output, "rb") as stream:
        start = stream.read(200)
    if start.strip() and FORMAT.encode() not in start:
        return f"{output} exists and is not a recording. Choose another name, or delete it."
    return None


def _version_of(path: str) -> object:
    """A new recording replaces the file."""
    with suppress(OSError):
        status = os.stat(path)
        return status.st_ino, status.st_mtime_ns
    return None


def _wait(application: Application) -> int:
    """Signals are the application's. If one tells it to end, the processes that it has started end with it."""
    started: list[psutil.Process] = []

    def pass_on(number: int, _: object) -> None:
        name = signal.Signals(number).name
        if name in _ENDING:
            with suppress(psutil.Error):
                started.extend(psutil.Process(application.process.pid).children(recursive=True))
        if name not in _FROM_KEYS or not _has_keyboard():
            application.process.send_signal(number)

    for name in (*_ENDING, *_FROM_KEYS, *_OTHERS):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:  # as under nohup
            signal.signal(getattr(signal, name), pass_on)
    status = application.process.wait()
    for process in started:
        with suppress(psutil.Error):
            process.kill()
    application.release()
    return status


def _has_keyboard() -> bool:
    """Then the terminal has sent the signal to the application too."""
    if sys.platform == "win32":
        return True
    with suppress(OSError), open(os.ctermid(), "rb", buffering=0) as terminal:
        return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    return False
