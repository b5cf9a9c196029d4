"""Array idioms that the engine is built from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

Ints: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Bools: TypeAlias = np.ndarray[Any, np.dtype[Any]]

NONE = -1
EMPTY: Ints = np.zeros(0, np.int32)
_CHUNK = 1 << 15  # keeps temporary arrays small and in the cache


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int32)


def join(arrays: Sequence[Ints]) -> Ints:
    return np.concatenate(arrays) if arrays else EMPTY


def where(mask: Bools) -> Ints:
    return mask.nonzero()[0].astype(np.int32)


def first_true(mask: Bools, start: int = 0) -> int | None:
    if start >= len(mask):
        return None
    index = start + int(mask[start:].argmax())  # stops at the first True
    return index if mask[index] else None


def mask_of(members: Ints, size: int) -> Bools:
    mask = np.zeros(size, bool)
    mask[members] = True
    return mask


def padded(values: Ints, size: int) -> Ints:
    """Returns a copy with zeros up to this size."""
    result = np.zeros(size, values.dtype)
    result[: len(values)] = values
    return result


def distinct(values: Ints) -> Ints:
    """The values, sorted and without repetition. They have to be indices."""
    if len(values) < 2:
        return values
    if len(values) > _CHUNK:
        return where(mask_of(values, int(values.max()) + 1))
    ordered = np.sort(values)
    return ordered[starts_of_runs(ordered)]


def starts_of_runs(values: Ints) -> Bools:
    starts = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=starts[1:])
    return starts


def any_per(owners: Ints, flags: Bools, size: int) -> Bools:
    return mask_of(owners[flags], size)


def all_per(owners: Ints, flags: Bools, size: int) -> Bools:
    return ~mask_of(owners[~flags], size)


def chunks(values: Ints) -> Iterator[Ints]:
    return (values[start : start + _CHUNK] for start in range(0, len(values), _CHUNK))


def offsets_of(lengths: Ints) -> Ints:
    offsets = np.zeros(len(lengths) + 1, np.int32)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def spans(offsets: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """For every position in the rows' ranges: the index into `rows`, and the position."""
    starts = offsets[rows]
    lengths = offsets[rows + 1] - starts
    owners = np.arange(len(rows), dtype=np.int32).repeat(lengths)
    shifts = starts + lengths - lengths.cumsum(dtype=offsets.dtype)
    return owners, np.arange(len(owners), dtype=offsets.dtype) + shifts.repeat(lengths)


class Ragged(NamedTuple):
    """A list of integer lists: row i is `values[offsets[i]:offsets[i + 1]]`."""

    offsets: Ints
    values: Ints

    @staticmethod
    def grouped(rows: Ints, values: Ints, size: int) -> Ragged:
        """Value i goes into row `rows[i]`, in the given order."""
        # Sorting numbers that hold both a row and a position is several times quicker than a stable `argsort`.
        order = np.sort(rows.astype(np.int64) << 32 | np.arange(len(rows))) & 0xFFFFFFFF
        return Ragged(offsets_of(np.bincount(rows, minlength=size)), values.astype(np.int32, copy=False)[order])

    @property
    def lengths(self) -> Ints:
        return self.offsets[1:] - self.offsets[:-1]

    @property
    def owners(self) -> Ints:
        return np.arange(len(self.offsets) - 1, dtype=np.int32).repeat(self.lengths)

    def row(self, index: int) -> list[int]:
        return list(self.values[self.offsets[index] : self.offsets[index + 1]].tolist())

    def is_empty(self, rows: Ints) -> Bools:
        empty: Bools = self.offsets[rows] == self.offsets[rows + 1]
        return empty

    def gather(self, rows: Ints) -> tuple[Ints, Ints]:
        """The rows' values, each with its index into `rows`."""
        if not len(self.values):
            return EMPTY, EMPTY
        owners, positions = spans(self.offsets, rows)
        return owners, self.values[positions]

    def select(self, rows: Ints) -> Ragged:
        lengths = self.offsets[rows + 1] - self.offsets[rows]
        return Ragged(offsets_of(lengths), join([self.gather(part)[1] for part in chunks(rows)]))

    def followed_by(self, other: Ragged) -> Ragged:
        offsets = join([self.offsets, other.offsets[1:] + self.offsets[-1]])
        return Ragged(offsets, join([self.values, other.values]) if len(self.values) else other.values)
