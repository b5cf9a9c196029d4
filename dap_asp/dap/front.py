"""The front process: one client's connection, and the worker that serves it."""

import json
import re
from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Any

import anyio

from dap_asp.dap import messages
from dap_asp.dap.arguments import validated
from dap_asp.dap.channel import WorkerProcess, take_messages
from dap_asp.dap.framing import Deframer, FramingError, frame
from dap_asp.dap.pipes import PipeReader
from dap_asp.errors import DebuggerError

Receive = Callable[[], Awaitable[bytes]]  # empty at the end of the stream
Send = Callable[[bytes], Awaitable[None]]
Request = tuple[int, str, dict[str, Any]]


async def _messages_of(worker: WorkerProcess) -> AsyncIterator[tuple[Any, ...]]:
    reader, buffer = PipeReader(worker.output), bytearray()
    while data := await reader.read():
        buffer += data
        for message in take_messages(buffer):
            yield message


class Front:
    def __init__(self, send: Send, worker: WorkerProcess | None = None) -> None:
        self._send, self._worker = send, worker
        self._sending = anyio.Lock(fast_acquire=True)
        self._seq = 0
        self._has_disconnected = False
        self._progress: str | None = None
        self._client: dict[str, Any] = {}
        self._pending: list[Request] = []
        self._journal: list[bytes] = []

    async def serve(self, receive: Receive, is_strict: bool, is_last: bool = False) -> None:
        """A strict connection is dropped at the first thing that is not a DAP message.

        `is_last` says that the process exits when this client is gone.
        """
        try:
            async with anyio.create_task_group() as self._tasks:
                if self._worker:
                    self._tasks.start_soon(self._relay, self._worker)
                await self._read(receive, is_strict)
                self._tasks.cancel_scope.cancel()
        finally:
            if self._worker and is_last and self._has_disconnected:
                self._worker.abandon()
            elif self._worker:
                self._worker.end()

    async def _read(self, receive: Receive, is_strict: bool) -> None:
        deframer = Deframer()
        while data := await receive():
            for body in deframer.feed(data):
                if isinstance(body, FramingError):
                    if self._seq or not is_strict:
                        await self._complain(str(body))
                    if is_strict:
                        return
                elif not await self._handle(body):
                    return

    async def _write(self, message: bytes) -> None:
        async with self._sending:
            self._seq += 1
            try:
                await self._send(frame(messages.numbered(message, self._seq)))
            except (OSError, anyio.BrokenResourceError, anyio.ClosedResourceError):
                self._tasks.cancel_scope.cancel()

    async def _complain(self, text: str) -> None:
        await self._write(messages.output(f"{text}\n", "stderr"))

    async def _handle(self, body: bytes) -> bool:
        """False once the client has said goodbye."""
        try:
            message = json.loads(body)
        except (ValueError, RecursionError) as error:
            found = re.search(rb'"seq"\s*:\s*([1-9]\d{0,8})\b', body[:1000])
            text = f"A message is not valid JSON: {error}."
            await (self._write(messages.refusal(int(found[1]), "", text)) if found else self._complain(text))
            return True
        if not isinstance(message, dict) or type(seq := message.get("seq")) is not int:
            await self._complain("A message was ignored: it is not an object with a numeric `seq`.")
            return True
        command = message.get("command")
        try:
            if message.get("type") != "request" or not isinstance(command, str):
                raise DebuggerError("This is not a request: it needs the `type` request, and a `command`.")
            await self._dispatch(seq, command, validated(command, message.get("arguments")))
        except DebuggerError as error:
            await self._write(messages.refusal(seq, str(command), str(error), show=command == "launch"))
        self._has_disconnected = command == "disconnect"
        return not self._has_disconnected

    async def _dispatch(self, seq: int, command: str, arguments: dict[str, Any]) -> None:
        body = None
        if command == "initialize":
            self._client, body = arguments, messages.CAPABILITIES
        elif command == "threads":
            body = {"threads": [{"id": messages.THREAD, "name": "Computation"}]}
        elif command in ("pause", "cancel"):
            if self._worker:
                self._worker.send("interrupt", arguments.get("requestId"))
        elif command not in ("disconnect", "terminate"):
            self._pending.append((seq, command, arguments))
            (self._worker or self._start_worker()).send("request", self._pending[-1], self._client)
            return
        await self._write(messages.response(seq, command, body))
        if command == "terminate":
            if worker := self._worker:
                worker.send("interrupt", None)
            await self._write(messages.event("terminated"))

    def _start_worker(self) -> WorkerProcess:
        self._worker = WorkerProcess()
        self._tasks.start_soon(self._relay, self._worker)
        return self._worker

    async def _relay(self, worker: WorkerProcess) -> None:
        is_busy = is_lost = is_retired = False
        async for kind, *details in _messages_of(worker):
            if kind == "message":
                message, answered = details
                self._pending = [request for request in self._pending if request[0] != answered]
                await self._write(message)
            elif kind == "journal":
                entry, starts_anew = details
                self._journal[0 if starts_anew else len(self._journal) :] = [entry]
            elif kind == "progress":
                await self._switch_progress(details[0])
            elif kind == "unrestorable":
                is_lost = details[0]
            else:
                is_retired, is_busy = True, details[0]
        status, self._worker = worker.end(), None
        await self._switch_progress(None)
        await self._replace_worker(None if is_retired else status, is_lost, is_busy or not is_retired)

    async def _switch_progress(self, progress: str | None) -> None:
        """The front ends a progress report, so that none is left open by a worker that dies."""
        ended, self._progress = self._progress, progress
        if ended:
            await self._write(messages.event("progressEnd", {"progressId": ended}))

    async def _replace_worker(self, status: int | None, is_lost: bool, announce_stop: bool) -> None:
        """`status` is None if the worker ended on purpose, to get rid of a grounding."""
        can_restore = bool(self._journal) and not is_lost
        failed, waiting = ([], self._pending) if status is None else (self._pending[:1], self._pending[1:])
        if is_lost:
            failed, waiting, self._journal = self._pending, [], []
        self._pending = waiting
        if can_restore or waiting:
            worker = self._start_worker()
            if can_restore:
                worker.send("restore", self._journal, self._client, announce_stop)
            for request in waiting:
                worker.send("request", request, self._client)
        cause = f"signal {-status}" if status and status < 0 else f"exit status {status}"
        text = f"The worker process that runs clingo died ({cause})."
        if status is not None or is_lost:
            sequel = (
                " The computation is being restored." if can_restore else " It cannot be restored." if is_lost else ""
            )
            await self._complain(text + sequel)
        for seq, command, _ in failed:
            await self._write(messages.refusal(seq, command, text, show=True))
        if is_lost:
            await self._write(messages.event("terminated"))
