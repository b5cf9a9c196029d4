"""Writes files so that a failure loses nothing."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

from dap_asp.values.errors import DebuggerError


def write_atomically(path: Path, data: bytes) -> None:
    """The file has either its old content or the new one, whatever happens."""
    temporary = None
    try:
        path = Path(os.path.realpath(path))
        with tempfile.NamedTemporaryFile(dir=path.parent, prefix=f".{path.name}.", delete=False) as stream:
            temporary = stream.name
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        os.chmod(temporary, path.stat().st_mode if path.exists() else 0o644)
        os.replace(temporary, path)
    except (OSError, ValueError) as error:
        if temporary:
            with suppress(OSError):
                os.remove(temporary)
        raise DebuggerError(f"{path} cannot be written: {getattr(error, 'strerror', error)}.") from None
