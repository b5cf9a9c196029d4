"""Bytes, as people's editors save them, to text with plain line ends."""

import codecs
import stat
from difflib import get_close_matches
from itertools import islice
from pathlib import Path

from dap_asp.values import limits
from dap_asp.values.errors import DebuggerError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF32_BE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF16_LE, "utf-16", "UTF-16"),
    (codecs.BOM_UTF16_BE, "utf-16", "UTF-16"),
    (codecs.BOM_UTF8, "utf-8-sig", "UTF-8 with a byte-order mark"),
]
_DOS_END_OF_FILE = "\x1a"
_MOST_NAMES = 2000
_LEAST_SIMILARITY = 0.85


def read_text(path: Path) -> tuple[str, list[str]]:
    """The file's text, and what plain clingo would stumble over in the way it is saved."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise DebuggerError(f"{path} is a folder, not a file.")
        data = b""
        if status.st_size <= limits.FILE_BYTES:
            with path.open("rb") as stream:
                # Devices and pipes do not know their size.
                data = stream.read() if stat.S_ISREG(status.st_mode) else stream.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise no_such_file(path) from None
    except (OSError, ValueError) as error:
        raise DebuggerError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.") from None
    if max(status.st_size, len(data)) > limits.FILE_BYTES:
        raise DebuggerError(f"{path} is larger than the limit of {limits.FILE_BYTES // limits.MEGABYTE} MB.")
    return decode(data, str(path))


def decode(data: bytes, name: str) -> tuple[str, list[str]]:
    codec, label = _detect(data)
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(codec, "replace").count("\n") + 1
        raise DebuggerError(f"{name}:{line}: this is not valid {label} text. Save the file as UTF-8.") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise DebuggerError(f"{name}:{line}: this is not a text file (it contains a NUL character).")
    remarks = [] if codec == "utf-8" else [f"it is saved as {label}"]
    text = text.replace("\r\n", "\n")
    if "\r" in text:
        remarks.append("its lines end in a bare carriage return")
        text = text.replace("\r", "\n")
    if text.endswith(_DOS_END_OF_FILE):
        remarks.append("it ends in a DOS end-of-file mark")
        text = text.rstrip(_DOS_END_OF_FILE)
    return text, remarks


def codec_and_mark(data: bytes) -> tuple[str, bytes]:
    """What it takes to write a file back as it was saved."""
    for mark, codec, _ in _MARKS:
        if data.startswith(mark):
            is_little = mark in (codecs.BOM_UTF32_LE, codecs.BOM_UTF16_LE)
            return "utf-8" if mark == codecs.BOM_UTF8 else f"{codec}-{'le' if is_little else 'be'}", mark
    return _detect(data)[0], b""


def _detect(data: bytes) -> tuple[str, str]:
    for mark, codec, label in _MARKS:
        if data.startswith(mark):
            return codec, label
    # Programs are mostly ASCII, so in unmarked UTF-16 every other byte is zero.
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, codec in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) * 2 > len(high) and low.count(0) * 4 < len(low):
            return codec, "UTF-16"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252", "Windows-1252"
    return "utf-8", "UTF-8"


def no_such_file(path: Path) -> DebuggerError:
    try:
        names = [one.name for one in islice(path.parent.iterdir(), _MOST_NAMES)]
    except OSError:
        names = []
    similar = get_close_matches(path.name, names, 1, _LEAST_SIMILARITY)
    return DebuggerError(f"{path}: there is no such file." + (f" Did you mean {similar[0]}?" if similar else ""))
