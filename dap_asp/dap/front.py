"""One client's connection. It answers at once what needs no debugger, and hands the rest to the server's thread."""

import asyncio
import json
import math
import re
import threading
from collections.abc import Awaitable, Callable
from contextlib import suppress
from itertools import count
from typing import Any

import anyio

from dap_asp.dap import messages, requests
from dap_asp.dap.arguments import validated
from dap_asp.dap.client import Client
from dap_asp.dap.framing import Deframer, FramingError, frame
from dap_asp.dap.schedule import Job
from dap_asp.session.worker import Worker
from dap_asp.values.errors import DebuggerError

Receive = Callable[[], Awaitable[bytes]]  # empty at the end of the stream
Send = Callable[[bytes], Awaitable[None]]


class Front:
    def __init__(self, send: Send, worker: Worker) -> None:
        self._send, self._worker = send, worker
        self._loop = asyncio.get_running_loop()
        self._outbox, self._outgoing = anyio.create_memory_object_stream[bytes](math.inf)
        self._server = requests.Server(self._post_from_thread, worker)
        self._has_greeted = self._has_disconnected = False

    async def serve(self, receive: Receive, is_strict: bool, is_last: bool = False) -> None:
        """A strict connection is dropped at the first thing that is not a DAP message.

        `is_last` says that the process exits when this client is gone.
        """
        threading.Thread(target=self._server.serve, daemon=True).start()
        try:
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(self._write, tasks.cancel_scope)
                with self._outbox:
                    await self._read(receive, is_strict)
        finally:
            self._server.schedule.add(Job(0, "disconnect"))
            self._worker.retire(waits=not (is_last and self._has_disconnected))

    async def _read(self, receive: Receive, is_strict: bool) -> None:
        deframer = Deframer()
        while data := await receive():
            for body in deframer.feed(data):
                if not isinstance(body, FramingError):
                    self._has_greeted = True
                    self._handle(body)
                elif self._has_greeted or not is_strict:
                    self._complain(str(body))
                if self._has_disconnected or (is_strict and isinstance(body, FramingError)):
                    return

    async def _write(self, connection: anyio.CancelScope) -> None:
        numbers = count(1)
        with self._outgoing, suppress(OSError, anyio.BrokenResourceError, anyio.ClosedResourceError):
            async for message in self._outgoing:
                await self._send(frame(messages.numbered(message, next(numbers))))
        connection.cancel()

    def _post(self, message: bytes) -> None:
        with suppress(anyio.BrokenResourceError, anyio.ClosedResourceError):  # the client is gone
            self._outbox.send_nowait(message)

    def _post_from_thread(self, message: bytes) -> None:
        with suppress(RuntimeError):  # the loop has ended
            self._loop.call_soon_threadsafe(self._post, message)

    def _complain(self, text: str) -> None:
        self._post(messages.output(f"{text}\n", "stderr"))

    def _handle(self, body: bytes) -> None:
        try:
            message = json.loads(body)
        except (ValueError, RecursionError) as error:
            text = f"A message is not valid JSON: {error}."
            if found := re.search(rb'"seq"\s*:\s*([1-9]\d{0,8})\b', body[:1000]):
                self._post(messages.refusal(int(found[1]), "", text))
            else:
                self._complain(text)
            return
        if not isinstance(message, dict) or type(seq := message.get("seq")) is not int:
            self._complain("A message was ignored: it is not an object with a numeric `seq`.")
            return
        command = message.get("command")
        try:
            if message.get("type") != "request" or not isinstance(command, str):
                raise DebuggerError("This is not a request: it needs the `type` request, and a `command`.")
            self._dispatch(seq, command, validated(command, message.get("arguments")))
        except DebuggerError as error:
            self._post(messages.refusal(seq, str(command), str(error), show=command == "launch"))
        self._has_disconnected = command == "disconnect"

    def _dispatch(self, seq: int, command: str, arguments: dict[str, Any]) -> None:
        body, schedule = None, self._server.schedule
        if command in ("terminate", "disconnect") and (ending := self._server.indicator.end(for_good=True)):
            self._post(ending)
        if command == "initialize":
            self._server.client, body = Client.of(arguments), messages.CAPABILITIES
        elif command == "threads":
            body = {"threads": [{"id": messages.THREAD, "name": "Computation"}]}
        elif command in ("pause", "terminate"):
            schedule.pause()
        elif command == "cancel":
            self._cancel(arguments)
        elif command != "disconnect":
            schedule.add(Job(seq, command, arguments))
            return
        self._post(messages.response(seq, command, body))
        if command == "terminate":
            self._post(messages.event("terminated"))

    def _cancel(self, arguments: dict[str, Any]) -> None:
        """The id of a progress report is the `seq` of its request."""
        schedule = self._server.schedule
        if "requestId" in arguments and (job := schedule.cancel(arguments["requestId"], with_progress=False)):
            self._post(messages.cancelled(job.seq, job.command))
        if re.fullmatch(r"[1-9][0-9]{0,17}", progress := arguments.get("progressId", "")):
            schedule.cancel(int(progress), with_progress=True)
