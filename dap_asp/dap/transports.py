"""Serving on stdio or on a loopback port."""

import asyncio
import os
import signal
import sys
from contextlib import suppress

import anyio
from anyio.abc import SocketAttribute, SocketStream

from dap_asp.dap.front import Front
from dap_asp.dap.pipes import PipeReader
from dap_asp.runtime.folders import ENDING_SIGNALS
from dap_asp.runtime.monitor import Monitor
from dap_asp.runtime.waking import keep_awake
from dap_asp.session.worker import Worker

_LOOPBACK = "127.0.0.1"


async def _until_terminated(scope: anyio.CancelScope) -> None:
    with suppress(NotImplementedError), anyio.open_signal_receiver(*ENDING_SIGNALS, signal.SIGINT) as signals:
        await anext(signals)
        scope.cancel()


async def serve_stdio(worker: Worker) -> None:
    keep_awake(asyncio.get_running_loop())
    sink = sys.stdout.buffer

    async def send(data: bytes) -> None:
        sink.write(data)
        sink.flush()

    async with anyio.create_task_group() as tasks:
        tasks.start_soon(_until_terminated, tasks.cancel_scope)
        await Front(send, worker).serve(PipeReader(sys.stdin.fileno()).read, is_strict=False, is_last=True)
        tasks.cancel_scope.cancel()
    os._exit(0)  # a thread may still be blocked on stdin


async def serve_port(port: int) -> None:
    async def serve(stream: SocketStream) -> None:
        async def receive() -> bytes:
            with suppress(anyio.EndOfStream, anyio.BrokenResourceError):
                return await stream.receive()
            return b""

        async with stream:
            await Front(stream.send, Worker(Monitor())).serve(receive, is_strict=True)

    keep_awake(asyncio.get_running_loop())
    listener = await anyio.create_tcp_listener(local_host=_LOOPBACK, local_port=port)
    print(f"Listening on {_LOOPBACK}:{listener.extra(SocketAttribute.local_port)}", flush=True)
    async with listener, anyio.create_task_group() as tasks:
        tasks.start_soon(_until_terminated, tasks.cancel_scope)
        await listener.serve(serve)
