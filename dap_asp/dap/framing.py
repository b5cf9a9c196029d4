"""DAP's framing, without I/O."""

import re
from collections.abc import Iterator

from dap_asp.values import limits

_START = b"content-length:"
_HEADER = re.compile(rb"content-length:[ \t]*(\d{1,30})[ \t]*\r\n(?:[\w-]+:[^\r\n]*\r\n)*\r\n", re.IGNORECASE)
_NEXT_START = re.compile(_START, re.IGNORECASE)


class FramingError(Exception):
    pass


def frame(body: bytes) -> bytes:
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


class Deframer:
    """After an error it skips to the next header."""

    def __init__(self) -> None:
        self._buffer = bytearray()
        self._length: int | None = None
        self._is_skipping = False

    def feed(self, data: bytes) -> Iterator[bytes | FramingError]:
        buffer = self._buffer
        buffer += data
        while buffer or self._length == 0:
            if self._length is not None:
                if len(buffer) < self._length:
                    return
                body, self._length = bytes(buffer[: self._length]), None
                del buffer[: len(body)]
                yield body
            elif self._is_skipping:
                found = _NEXT_START.search(buffer)
                del buffer[: found.start() if found else max(len(buffer) - len(_START), 0)]
                if not found:
                    return
                self._is_skipping = False
            elif header := _HEADER.match(start := bytes(buffer[: limits.HEADER_BYTES])):
                del buffer[: header.end()]
                if (length := int(header[1])) <= limits.MESSAGE_BYTES:
                    self._length = length
                    continue
                self._is_skipping = True
                yield FramingError(
                    f"A message of {length:,} bytes is over the limit of {limits.MESSAGE_BYTES >> 20} MB."
                )
            elif (
                _START.startswith(start[: len(_START)].lower())
                and b"\r\n\r\n" not in start
                and len(start) < limits.HEADER_BYTES
            ):
                return
            else:
                self._is_skipping = True
                del buffer[:1]
                yield FramingError(f"Expected a Content-Length header, but got {start[:40]!r}.")
