"""Reads the markers' rows in bulk, from clingo's intermediate format (aspif)."""

import re
import shutil
import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from dap_asp.backend.markers.rules import Markers
from dap_asp.backend.rows import printed
from dap_asp.backend.rows.columns import rows_in
from dap_asp.backend.rows.symbols import Symbols
from dap_asp.engine.arrays import EMPTY, Ints, join
from dap_asp.language.families import unwrapped
from dap_asp.runtime.folders import new_folder
from dap_asp.runtime.tasks import Task
from dap_asp.values.errors import DebuggerError

_CHUNK_BYTES = 1 << 20
_POLL_SECONDS = 0.005
_STEP_ENDS = (b"\n0\n", b"\n0\r\n")  # on Windows, clingo ends lines with CRLF
_LITERAL = re.compile(rb"\n4 .* (\d+)")
_EXTERNAL = re.compile(rb"\n5 (\d+) (\d)")
_EXTERNAL_VALUES = ("free", "true", "false", "false")


class Domain(NamedTuple):
    """What the grounder found out about the real program's atoms."""

    possible: Ints = EMPTY
    facts: Ints = EMPTY


class Listing:
    """A file that is read while it is being written. Each call of the grounder has a step of atoms, then rows."""

    def __init__(self, path: Path, writer: Task[None], written: Sequence[threading.Event] = ()) -> None:
        """For the first steps, the writer may say when each is written. Then its end is not awaited."""
        self._path, self._writer = path, writer
        self._position = 0
        self._unsplit = bytearray()
        self._written = iter(written)
        self._pieces: defaultdict[int, list[Ints]] = defaultdict(list)

    def _chunks(self, is_one_step: bool) -> Iterator[bytes]:
        """Whole lines. Where they are cut does not depend on timing, and so the symbols' numbers do not."""
        written = next(self._written, self._writer.done) if is_one_step else self._writer.done
        with self._path.open("rb") as stream:
            stream.seek(self._position)
            while chunk := self._read(stream, written):
                end = max(map((b"\n" + chunk).find, _STEP_ENDS)) if is_one_step else -1
                if end >= 0:
                    self._position = stream.tell() - len(chunk) + chunk.index(b"\n", end) + 1
                    yield _with_plain_line_ends(chunk[:end])
                    return
                yield _with_plain_line_ends(chunk)

    def _read(self, stream: BinaryIO, written: threading.Event) -> bytes:
        start = stream.tell()
        while True:
            if is_written := self._writer.done.is_set():
                self._writer.result()
            is_written = is_written or written.is_set()
            chunk = stream.read(_CHUNK_BYTES)
            if len(chunk) == _CHUNK_BYTES and (rest := stream.readline()).endswith(b"\n"):
                return chunk + rest
            if is_written:
                return chunk
            stream.seek(start)
            self._writer.done.wait(_POLL_SECONDS)

    def read_atoms(self, symbols: Symbols, with_externals: bool) -> tuple[Domain, dict[int, str]]:
        """The shown atoms, and the declared values of the external ones among them."""
        possible, facts = [], []
        values: dict[bytes, bytes] = {}
        externals: dict[int, str] = {}
        for chunk in self._chunks(is_one_step=True):
            atoms, is_fact = printed.shown_atoms(chunk)
            possible.append(ids := symbols.add_all(atoms))
            facts.append(ids[is_fact])
            if with_externals:
                values.update(_EXTERNAL.findall(b"\n" + chunk))
                pairs = zip(ids.tolist(), _LITERAL.findall(b"\n" + chunk), strict=True)
                externals.update({atom: _EXTERNAL_VALUES[int(values[one])] for atom, one in pairs if one in values})
        return Domain(join(possible), join(facts)), externals

    def read_rows(self, markers: Markers, symbols: Symbols, is_one_step: bool = False) -> None:
        """Small steps are put together, because splitting rows pays only in bulk."""
        for chunk in self._chunks(is_one_step):
            self._unsplit += chunk
            if len(self._unsplit) >= _CHUNK_BYTES:
                self._split_rows(markers, symbols)

    def _split_rows(self, markers: Markers, symbols: Symbols) -> None:
        if b"(" in self._unsplit:
            for number, matrix in rows_in(bytes(self._unsplit), markers, symbols):
                self._pieces[number].append(matrix)
        self._unsplit.clear()

    def matrices(self, markers: Markers, symbols: Symbols, is_one_step: bool = False) -> list[Ints]:
        """Reads one step, or to the end. Returns for each marker a matrix with the rows not handed out before."""
        self.read_rows(markers, symbols, is_one_step)
        self._split_rows(markers, symbols)
        matrices = []
        for marker in markers.all:
            parts = self._pieces[marker.number]
            matrices.append(np.concatenate([np.zeros((0, len(marker.columns)), np.int32), *parts]))
            parts.clear()
            for column in marker.stand_ins if len(matrices[-1]) else ():
                wrapped, inverse = np.unique(matrices[-1][:, column], return_inverse=True)
                matrices[-1][:, column] = symbols.add_all(list(map(unwrapped, symbols.raw_texts(wrapped))))[inverse]
        return matrices


def _with_plain_line_ends(data: bytes) -> bytes:
    return data.replace(b"\r\n", b"\n") if b"\r" in data else data


@contextmanager
def listing_file() -> Iterator[Path]:
    folder = new_folder()
    try:
        (path := Path(folder, "ground.aspif")).touch()
        yield path
    except OSError as error:
        raise DebuggerError(f"The temporary folder {folder} cannot be used: {error.strerror}.") from None
    finally:
        shutil.rmtree(folder, ignore_errors=True)
