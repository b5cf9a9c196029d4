"""The child's side of a profile: it grounds a program piece by piece, into a file. It does not import numpy."""

import time

from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.control.scripts import Scripts
from dap_asp.language.program import Program
from dap_asp.runtime.monitor import Monitor

_CHOICE_OF_ONE = b"\n1 1 1 "  # in aspif
_CHUNK_BYTES = 1 << 22


class Profiler:
    def __init__(self, monitor: Monitor) -> None:
        self._monitor = monitor

    def begin(self, settings: Program, text: str, cwd: str, path: str) -> None:
        scripts = Scripts(settings, self._monitor)
        scripts.load(cwd)
        self._grounding, self._path, self._position = Grounding(settings, scripts, ["--warn=none"]), path, 0
        self._grounding.write_to(path)
        self.ground(f"#show.{text}")

    def ground(self, text: str) -> tuple[float, int]:
        """The processor's seconds for it, and how many choices of one atom it has made."""
        start = time.process_time()
        self._grounding.ground(text)
        seconds, choices, tail = time.process_time() - start, 0, b"\n"
        self._grounding.flush()
        with open(self._path, "rb") as stream:
            stream.seek(self._position)
            while chunk := stream.read(_CHUNK_BYTES):
                choices += (tail + chunk).count(_CHOICE_OF_ONE)
                tail = chunk[1 - len(_CHOICE_OF_ONE) :]
            self._position = stream.tell()
        return seconds, choices
