"""Writes a recording whole, or not at all."""

from __future__ import annotations

import json
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress


def write(path: str, unfinished: str, contents: Callable[[], object]) -> None:
    """The process that has started this one sees from the file whether it worked."""
    with suppress(ValueError):  # only the main thread may
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # a second Ctrl-C must not lose the run
    try:
        with open(unfinished, "w", encoding="utf-8") as stream:
            stream.write(json.dumps(contents()))
        os.replace(unfinished, path)
    except OSError as error:
        with suppress(OSError):
            os.remove(unfinished)
        print(f"The recording cannot be written to {path}: {error.strerror}.", file=sys.stderr)
