"""Parses the command line. Each command imports what it needs late, for start-up time: it is felt at every F5."""

import gc
import os
import signal
import sys
from argparse import Namespace
from collections.abc import Callable
from typing import NoReturn

from dap_asp import __version__
from dap_asp.runtime.folders import ENDING_SIGNALS
from dap_asp.runtime.monitor import Monitor
from dap_asp.session.worker import Worker
from dap_asp.values.advice import set_front
from dap_asp.values.errors import DebuggerError

_BAD_INPUT, _SIGNALLED, _INTERRUPTED, _BROKEN_PIPE = 2, 128, 130, 141


def main() -> NoReturn:
    flags = _flags(sys.argv[1:])
    set_front(is_terminal=flags.command not in ("serve", "lsp"))
    if flags.command == "serve" and flags.port is not None:
        _serve_port(flags.port)
    if flags.command == "record":
        from dap_asp.cli.record import record

        sys.exit(record(flags))
    if flags.command == "lsp":
        from dap_asp.lsp.server import serve

        os._exit(serve(__version__))  # A thread may still be reading a large file.
    if flags.command == "lint":
        from dap_asp.cli.lint import run

        os._exit(_writing(lambda: run(flags)))
    for number in ENDING_SIGNALS:
        signal.signal(number, lambda number, _: sys.exit(_SIGNALLED + number))
    try:
        worker = Worker(Monitor())  # first, so that both processes import at the same time
    except DebuggerError as error:
        print(error, file=sys.stderr)
        sys.exit(_BAD_INPUT)
    if flags.command == "serve":
        _serve_stdio(worker)
    try:
        status = _run(flags, worker)
    finally:
        worker.close(waits=False)
    os._exit(status)  # a buffer that could not be written would be tried again


def _flags(words: list[str]) -> Namespace:
    if words == ["serve"]:
        return Namespace(command="serve", port=None)
    from dap_asp.cli.flags import parse

    return parse(words)


def _run(flags: Namespace, worker: Worker) -> int:
    if flags.command == "check":
        from dap_asp.cli.check import run
    elif flags.command in ("why", "whynot"):
        from dap_asp.cli.asking import run
    elif flags.command == "profile":
        from dap_asp.cli.profile import run
    elif flags.command == "test":
        from dap_asp.cli.testing import run
    else:
        from dap_asp.cli.terminal import run
    return _writing(lambda: run(flags, worker))


def _writing(command: Callable[[], int]) -> int:
    """Returns the command's exit status, or that for output which could not be written."""
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        status = command()
        sys.stdout.flush()
        sys.stderr.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return _BROKEN_PIPE
    except OSError as error:
        print(f"The output cannot be written: {error.strerror}.", file=sys.stderr, flush=True)
        return _BAD_INPUT
    return status


def _serve_stdio(worker: Worker) -> NoReturn:
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # looking for them reads every installed package
    gc.disable()
    import anyio

    from dap_asp.dap.transports import serve_stdio

    gc.freeze()
    gc.enable()
    anyio.run(serve_stdio, worker)
    sys.exit(0)


def _serve_port(port: int) -> NoReturn:
    import anyio

    from dap_asp.dap.transports import serve_port

    try:
        anyio.run(serve_port, port)
    except (OSError, OverflowError) as error:
        print(f"dap-asp cannot listen on port {port}: {getattr(error, 'strerror', error)}.", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        pass
    os._exit(0)
