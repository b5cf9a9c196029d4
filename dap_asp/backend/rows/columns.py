"""From the cells that clingo prints for a marker to its columns: atoms and terms are put together as bytes."""

from itertools import pairwise

import numpy as np

from dap_asp.backend.markers.layouts import Recipe
from dap_asp.backend.markers.rules import Markers
from dap_asp.backend.rows import printed
from dap_asp.backend.rows.printed import Pieces
from dap_asp.backend.rows.symbols import Symbols
from dap_asp.engine.arrays import Ints, join, starts_of_runs, where

_FEW_ROWS = 40  # looking for equal ones among them costs more than spelling all
_ODD = 0x1E3779B97F4A7C15


def rows_in(chunk: bytes, markers: Markers, symbols: Symbols) -> list[tuple[int, Ints]]:
    """For each run of one marker's rows: its number, and a matrix of symbols."""
    texts, ends = printed.arguments(chunk)
    cells, starts = symbols.add_all(texts), np.concatenate([[0], ends[:-1]])
    runs = starts[where(starts_of_runs(cells[starts]))].tolist()
    speller, found = _Speller(texts, cells), []
    for start, end in pairwise([*runs, len(cells)]):
        marker = markers.all[int(symbols[cells[start]])]
        firsts = np.arange(start + 1, end + 1, len(marker.cells) + 1)  # a row begins with the marker's number
        matrix = np.empty((len(firsts), len(marker.recipes)), np.int32)
        for column, recipe in enumerate(marker.recipes):
            speller.order(recipe, firsts, len(marker.cells), matrix[:, column])
        found.append((marker.number, matrix))
    speller.deliver(symbols)
    return found


class _Speller:
    """Collects the columns of a chunk, so that all are spelt and looked up at once."""

    def __init__(self, texts: Pieces, cells: Ints) -> None:
        self._texts, self._cells = texts, cells
        self._fixed: dict[str, int] = {}  # the recipes' own pieces, numbered after the cells
        self._parts: list[Ints] = []  # for each column, a row of pieces for each different value
        self._columns: list[tuple[Ints, Ints | slice]] = []  # each with the value that each of its rows has

    def order(self, recipe: Recipe, firsts: Ints, cell_count: int, column: Ints) -> None:
        """`firsts` has the first cell of each row. `column` is filled by `deliver` at the latest."""
        if len(recipe) == 1 and isinstance(recipe[0], int):
            column[:] = self._cells[firsts + recipe[0]]
            return
        used = sorted({part for part in recipe if isinstance(part, int)})
        values: Ints | slice = slice(None)
        if len(firsts) > _FEW_ROWS and len(used) < cell_count:
            different, values = _different([self._cells[firsts + cell] for cell in used], len(firsts))
            firsts = firsts[different]
        is_cell = np.array([isinstance(part, int) for part in recipe])
        numbers = [part if isinstance(part, int) else self._number(part) for part in recipe]
        self._parts.append(firsts[:, None] * is_cell + numbers)
        self._columns.append((column, values))

    def _number(self, text: str) -> int:
        return self._fixed.setdefault(text, len(self._cells) + len(self._fixed))

    def deliver(self, symbols: Symbols) -> None:
        if not self._parts:
            return
        pieces = self._texts.followed_by(Pieces.of(self._fixed)).at(join([parts.ravel() for parts in self._parts]))
        counts = [len(parts) for parts in self._parts]
        ids = symbols.add_all(pieces.joined(np.repeat([parts.shape[1] for parts in self._parts], counts)))
        for (column, values), own in zip(self._columns, np.split(ids, np.cumsum(counts[:-1])), strict=True):
            column[:] = own[values]


def _different(columns: list[Ints], size: int) -> tuple[Ints, Ints]:
    """Some rows that have all values between them, and for each row the position of its like among those."""
    keys = np.zeros(size, np.int64)
    for column in columns:
        keys = (keys + column) * _ODD
    order = keys.argsort()
    is_new = np.zeros(size, bool)
    is_new[0] = True
    for column in columns:  # the keys only bring equal rows together
        is_new |= starts_of_runs(column[order])
    positions = np.empty(size, np.int32)
    positions[order] = is_new.cumsum() - 1
    return order[is_new], positions
