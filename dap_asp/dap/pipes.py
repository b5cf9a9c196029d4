"""Reading a pipe from the event loop."""

import os

import anyio
import anyio.to_thread

_READ_BYTES = 1 << 18


class PipeReader:
    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._can_wait = os.name != "nt"

    async def read(self) -> bytes:
        """Empty at the end. Pipes on Windows and plain files cannot be waited for, and take a thread."""
        if self._can_wait:
            try:
                await anyio.wait_readable(self._descriptor)
                return self._read()
            except OSError:
                self._can_wait = False
        return await anyio.to_thread.run_sync(self._read, abandon_on_cancel=True)

    def _read(self) -> bytes:
        try:
            return os.read(self._descriptor, _READ_BYTES)
        except OSError:
            return b""
