"""The worker process: takes the front's requests one at a time, and keeps it supplied with a journal."""

import gc
import io
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Iterator
from typing import Any

from dap_asp.dap import channel, messages
from dap_asp.dap.requests import HANDLERS
from dap_asp.dap.server import Client, Server
from dap_asp.debugger.debugger import Debugger, Recovery
from dap_asp.errors import DebuggerError, Interrupted, Runaway
from dap_asp.monitor import Category, Monitor
from dap_asp.source.files import SourceError

_READ_BYTES = 1 << 16
_QUIET_SECONDS = 0.4
_UPDATE_SECONDS = 0.25
_UNNOTICED_SECONDS = 3
_CATEGORIES = {"console": "stdout", "warning": "console", "stdout": "stdout"}  # editors tint "console" as a warning
_SILENT = ("evaluate", "variables", "scopes", "stackTrace", "completions", "dataBreakpointInfo")


class _Printed(io.TextIOBase):
    """Takes what scripts print to the console."""

    def __init__(self, worker: "Worker", category: str) -> None:
        self._worker, self._category = worker, category

    def write(self, text: str) -> int:
        if text:
            self._worker.post(messages.output(text, self._category))
        return len(text)


class Worker(Monitor):
    def __init__(self) -> None:
        super().__init__()
        # Nothing that a script or a library reads or prints may touch the channel.
        self._inbox, self._outbox = os.fdopen(os.dup(0), "rb", 0), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        sys.stdout, sys.stderr = _Printed(self, "stdout"), _Printed(self, "stderr")
        self._server = Server(self, self.post, self._respond)
        self._sending, self._arrived = threading.Lock(), threading.Condition()
        self._queue: deque[tuple[Any, ...]] = deque()
        self._cancelled: set[int] = set()
        self._current: tuple[int, str] | None = None
        self._is_answered = self._shows_progress = False
        self._started = self._updated = 0.0
        self._journalled: tuple[object, int, object] = None, 0, None

    def _send(self, *item: object) -> None:
        with self._sending:
            try:
                channel.send(self._outbox, *item)
            except OSError:
                os._exit(0)

    def post(self, message: bytes) -> None:
        self._send("message", message, None)

    def output(self, text: str, category: Category = "console") -> None:
        self.post(messages.output(f"{text}\n", _CATEGORIES[category]))

    def progress(self, message: str) -> None:
        now = time.monotonic()
        if now - self._started < _QUIET_SECONDS or now - self._updated < _UPDATE_SECONDS or not self._current:
            return
        self._updated, body = now, {"progressId": str(self._current[0]), "message": message}
        if not self._server.client.shows_progress:
            if now - self._started > _UNNOTICED_SECONDS and not self._shows_progress:
                self._shows_progress = True
                self.output(f"{message}…")
        elif self._shows_progress:
            self.post(messages.event("progressUpdate", body))
        else:
            self._shows_progress = True
            self._send("progress", body["progressId"])
            self.post(messages.event("progressStart", {**body, "title": "dap-asp", "cancellable": True}))

    def _received(self) -> Iterator[tuple[Any, ...]]:
        buffer = bytearray()
        while data := self._inbox.read(_READ_BYTES):
            buffer += data
            yield from channel.take_messages(buffer)

    def _listen(self) -> None:
        for item in self._received():
            with self._arrived:
                if item[0] != "interrupt":
                    self._queue.append(item)
                    self._arrived.notify()
                elif item[1] is None or (self._current and self._current[0] == item[1]):
                    if self._current or self._queue:
                        self.interrupt.set()
                elif any(queued[0] == "request" and queued[1][0] == item[1] for queued in self._queue):
                    self._cancelled.add(item[1])
        os._exit(0)  # the front is gone

    def run(self) -> None:
        threading.Thread(target=self._listen, daemon=True).start()
        while True:
            with self._arrived:
                self._current = None
                if not self._queue:
                    self.interrupt.clear()
                self._arrived.wait_for(lambda: self._queue)
                kind, *details = self._queue.popleft()
                self._current = details[0][:2] if kind == "request" else (0, kind)
            self._server.client = Client.of(details[1])
            self._started, self._is_answered, self._shows_progress = time.monotonic(), False, False
            if kind == "request":
                self._serve(*details[0])
            else:
                self._restore(details[0], details[2])
            if self._shows_progress and self._server.client.shows_progress:
                self._send("progress", None)

    def _respond(self, body: messages.Body | None) -> None:
        if self._current and not self._is_answered:
            self._is_answered = True
            self._send("message", messages.response(*self._current, body), self._current[0])

    def _serve(self, seq: int, command: str, arguments: dict[str, Any]) -> None:
        server = self._server
        if command == "launch" and arguments.get("noDebug"):
            self._send("unrestorable", True)
        try:
            if seq in self._cancelled:
                raise Interrupted("cancelled")
            body = HANDLERS[command](server, arguments)
            self._journal()
            self._respond(body)
        except Exception as error:
            self._refuse(seq, command, error)
        try:
            server.announce_stop()
        except Exception as error:
            self._refuse(seq, command, error)

    def _refuse(self, seq: int, command: str, error: Exception) -> None:
        text, was_running = str(error), self._is_answered
        if not isinstance(error, DebuggerError):
            traceback.print_exception(error, file=sys.__stderr__)
            text = f"dap-asp has a bug: {type(error).__name__}: {error}. The adapter's standard error has the details."
        if isinstance(error, SourceError):
            self._server.publish(error.problems)
        if was_running:
            self.output(text, "warning")
        else:
            self._is_answered = True
            self._send(
                "message", messages.refusal(seq, command, text, show=command not in _SILENT and "/" not in command), seq
            )
        self._journal()
        if isinstance(error, Runaway):
            self._send("retiring", was_running)
            os._exit(0)
        if was_running:
            self._server.stop_again()

    def _journal(self) -> None:
        """The front only stores the entries. They are read by the next worker."""
        if (debugger := self._server.launched) is None:
            return
        inputs, length, cursor = self._journalled
        if inputs is not debugger.inputs:
            self._send("journal", pickle.dumps((debugger.options, debugger.inputs)), True)
            length, cursor = 0, None
        journal, new_cursor = debugger.computation.journal, (debugger.stepper.node.id, debugger.breakpoints.snapshot())
        if len(journal) > length or new_cursor != cursor:
            self._send("journal", pickle.dumps((journal[length:], *new_cursor)), False)
        self._journalled = debugger.inputs, len(journal), new_cursor

    def _restore(self, journal: list[bytes], announce_stop: bool) -> None:
        self._send("unrestorable", True)  # a second death would only repeat itself
        try:
            (options, inputs), *entries = map(pickle.loads, journal)
            moves = [move for entry in entries for move in entry[0]]
            debugger = Debugger.for_front(options, self, Recovery(inputs, moves, entries[-1][1]))
            debugger.breakpoints.restore(entries[-1][2])
            debugger.breakpoints.follow(debugger.program)
            debugger.stepper.goto(debugger.stepper.node, "entry")
        except Exception as error:
            self.output(str(error), "warning")
            os._exit(1)
        self._server.adopt(debugger, announce_stop)
        self._send("unrestorable", False)
        self._server.announce_stop()


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the front decides what Ctrl-C means
    gc.freeze()
    gc.enable()
    gc.set_threshold(100_000)  # collections find little, and are slow with a million strings about
    Worker().run()
