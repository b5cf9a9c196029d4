"""Messages on a pipe. Each has its length before it, so that half of one is never taken for the whole."""

import pickle
from collections.abc import Iterator
from typing import IO, Any

_PREFIX_BYTES = 8


def send(stream: IO[bytes], *message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    stream.writelines([len(data).to_bytes(_PREFIX_BYTES, "little"), data])
    stream.flush()


def received(stream: IO[bytes]) -> Iterator[tuple[Any, ...]]:
    """Until the other end is gone."""
    while len(prefix := stream.read(_PREFIX_BYTES)) == _PREFIX_BYTES:
        length = int.from_bytes(prefix, "little")
        if len(data := stream.read(length)) < length:
            return
        yield pickle.loads(data)
