"""`dap-asp record`: run an application as it is, with its own output and exit status."""

import os
import signal
import subprocess
import sys
from argparse import Namespace

from dap_asp.recorder.starting import command

_BAD_INPUT, _SIGNALLED = 2, 128


def record(flags: Namespace) -> int:
    if not os.path.isfile(flags.script):
        print(f"{flags.script}: there is no such file.", file=sys.stderr)
        return _BAD_INPUT
    try:
        process = subprocess.Popen(command(flags.python, flags.output, "script", [flags.script, *flags.args]))
    except OSError as error:
        print(f"{flags.python or sys.executable} cannot be started: {error.strerror}.", file=sys.stderr)
        return _BAD_INPUT
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the application's
    status = process.wait()
    return _SIGNALLED - status if status < 0 else status
