"""Plays an editor's part against the real adapter, and times whole processes."""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

_CLINGO = """import atexit, runpy, sys
from benchmarks.memory import own_peak
atexit.register(lambda: print(own_peak(), file=sys.stderr))
runpy.run_module("clingo", run_name="__main__")"""


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def time_command(command: Sequence[object], statuses: Sequence[int] = (0,)) -> float:
    start = time.perf_counter()
    done = subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if done.returncode not in statuses:
        raise RuntimeError(f"{command} failed: {done.stderr[-500:]}")
    return time.perf_counter() - start


def plain_clingo(path: Path, *arguments: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of `python -m clingo`."""
    start = time.perf_counter()
    command = [sys.executable, "-c", _CLINGO, str(path), *arguments]
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    return time.perf_counter() - start, float(done.stderr.split()[-1])


class Editor:
    def __init__(self, path: Path, **arguments: object) -> None:
        """Starts the adapter, and returns at its first stop."""
        start = time.perf_counter()
        command = [sys.executable, "-m", "dap_asp", "serve"]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._seq, self.path = 0, path
        self.ask("initialize", adapterID="asp")
        self.ask("launch", program=str(path), solveTimeout=600, groundTimeout=600, **arguments)
        self.move("configurationDone")
        self.first_stop = time.perf_counter() - start

    def __enter__(self) -> "Editor":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.communicate()

    def _until(self, key: str, value: object) -> Any:
        assert self._process.stdout
        while True:
            length = int(self._process.stdout.readline().split(b":")[1])
            if (message := json.loads(self._process.stdout.read(length + 2))).get(key) == value:
                if message.get("success") is False:
                    raise RuntimeError(message["message"])
                return message.get("body")

    def ask(self, command: str, **arguments: object) -> Any:
        assert self._process.stdin
        self._seq += 1
        body = json.dumps({"seq": self._seq, "type": "request", "command": command, "arguments": arguments}).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self._process.stdin.flush()
        return self._until("request_seq", self._seq)

    def move(self, command: str, **arguments: object) -> Any:
        self.ask(command, **arguments)
        return self._until("event", "stopped")

    def succeed(self) -> None:
        if not (status := self.move("continue")["description"]).startswith("succeeded"):
            raise RuntimeError(f"F5 ended {status}")

    def move_and_refresh(self, command: str) -> None:
        """What an editor asks after a stop, with all six scopes open."""
        self.move(command)
        self.ask("threads")
        frame = self.ask("stackTrace", levels=20)["stackFrames"][0]
        for scope in self.ask("scopes", frameId=frame["id"])["scopes"]:
            self.ask("variables", variablesReference=scope["variablesReference"], start=0, count=100)

    def run_to_first_line(self) -> None:
        self.ask("setBreakpoints", source={"path": str(self.path)}, breakpoints=[{"line": 1}])
        self.move("continue")
        self.ask("setBreakpoints", source={"path": str(self.path)}, breakpoints=[])
