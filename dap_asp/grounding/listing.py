"""Runs the markers through clingo and reads their rows in bulk, from its intermediate format (aspif)."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import clingo
import numpy as np

from dap_asp.engine.arrays import EMPTY, Ints, join, starts_of_runs, where
from dap_asp.grounding import printed
from dap_asp.grounding.markers import Markers
from dap_asp.grounding.symbols import Symbols

_CHUNK_BYTES = 1 << 20
_LITERAL = re.compile(rb"\n4 .* (\d+)")
_EXTERNAL = re.compile(rb"\n5 (\d+) (\d)")
_EXTERNAL_VALUES = ("free", "true", "false", "false")


class Domain(NamedTuple):
    """What the grounder found out about the real program's atoms."""

    possible: Ints = EMPTY
    facts: Ints = EMPTY


class Listing:
    """The output of one `Control`, which goes to a file instead of the solver."""

    def __init__(self, folder: str) -> None:
        self._path = Path(folder, "ground.aspif")
        self._step_end = 0

    def attach(self, control: clingo.Control) -> None:
        control.register_backend(clingo.BackendType.Aspif, str(self._path), True)
        control.enable_cleanup = False

    def end_step(self) -> None:
        """What has been written so far is the real program. A call to `solve` has to have flushed it."""
        self._step_end = self._path.stat().st_size

    def _chunks(self, start: int, end: int) -> Iterator[bytes]:
        """Whole lines."""
        with self._path.open("rb") as stream:
            stream.seek(start)
            while chunk := stream.read(min(_CHUNK_BYTES, end - stream.tell())):
                yield chunk if chunk.endswith(b"\n") else chunk + stream.readline()

    def read_atoms(self, symbols: Symbols, with_externals: bool) -> tuple[Domain, dict[int, str]]:
        """The shown atoms, and the declared values of the external ones among them."""
        possible, facts = [], []
        values: dict[bytes, bytes] = {}
        externals: dict[int, str] = {}
        for chunk in self._chunks(0, self._step_end):
            atoms, is_fact = printed.shown_atoms(chunk)
            possible.append(ids := symbols.add_all(atoms))
            facts.append(ids[is_fact])
            if with_externals:
                values.update(_EXTERNAL.findall(b"\n" + chunk))
                pairs = zip(ids.tolist(), _LITERAL.findall(b"\n" + chunk), strict=True)
                externals.update({atom: _EXTERNAL_VALUES[int(values[one])] for atom, one in pairs if one in values})
        return Domain(join(possible), join(facts)), externals

    def read_rows(self, markers: Markers, symbols: Symbols) -> list[Ints]:
        """For each marker, a matrix of symbols."""
        pieces: list[list[Ints]] = [[] for _ in markers.all]
        for chunk in self._chunks(self._step_end, self._path.stat().st_size):
            if b"(" not in chunk:
                continue
            texts, ends = printed.arguments(chunk)
            cells, starts = symbols.add_all(texts), np.concatenate([[0], ends[:-1]])
            runs = starts[where(starts_of_runs(cells[starts]))].tolist()
            for start, end in pairwise([*runs, len(cells)]):
                number = int(symbols[cells[start]])
                pieces[number].append(cells[start:end].reshape(-1, len(markers.all[number].columns) + 1)[:, 1:])
        matrices = []
        for marker, parts in zip(markers.all, pieces, strict=True):
            matrices.append(np.concatenate([np.zeros((0, len(marker.columns)), np.int32), *parts]))
            parts.clear()
            for column, atom in marker.constants.items():
                matrices[-1][:, column] = symbols.add(atom)
        return matrices


@contextmanager
def listing() -> Iterator[Listing]:
    with TemporaryDirectory(prefix="dap-asp-", ignore_cleanup_errors=True) as folder:
        yield Listing(folder)
