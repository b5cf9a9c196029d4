"""Parses the command line. Each command imports what it needs, because start-up time is felt at every F5."""

import gc
import os
import sys
from typing import NoReturn


def main() -> NoReturn:
    if sys.argv[1:] == ["serve"]:
        _serve_stdio()
    from dap_asp.cli.flags import parser

    flags = parser().parse_args()
    if flags.command == "serve":
        _serve_stdio() if flags.port is None else _serve_port(flags.port)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    gc.set_threshold(100_000)  # collections find little, and are slow with a million strings about
    if flags.command == "check":
        from dap_asp.cli.check import run
    else:
        from dap_asp.cli.terminal import run
    try:
        status = run(flags)
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = 130
    except BrokenPipeError:
        status = 141
    sys.stderr.flush()
    os._exit(status)  # clingo may still be at work in another thread


def _serve_stdio() -> NoReturn:
    from dap_asp.dap.channel import WorkerProcess

    worker = WorkerProcess()  # first, so that both processes import at the same time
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
