"""What clingo prints, taken apart as arrays of bytes. A Python string for each piece would cost more than grounding."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import Bools, Ints, where

WORD = 8
_OPEN, _CLOSE, _COMMA, _QUOTE, _NEWLINE, _SPACE, _ZERO, _SHOW = b'(),"\n 04'
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(WORD + 1)], np.uint64)
_ODD = np.uint64(0x9E3779B97F4A7C15)


class Pieces(NamedTuple):
    """Ranges of a buffer, which has `WORD` spare bytes at its end."""

    data: Ints
    starts: Ints
    lengths: Ints

    @staticmethod
    def of(texts: Collection[str]) -> Pieces:
        encoded = [text.encode("utf-8", "surrogatepass") for text in texts]
        lengths = np.fromiter(map(len, encoded), np.int64, len(encoded))
        return Pieces(_padded(b"".join(encoded)), lengths.cumsum() - lengths, lengths)

    def at(self, rows: Ints) -> Pieces:
        return Pieces(self.data, self.starts[rows], self.lengths[rows])

    def followed_by(self, other: Pieces) -> Pieces:
        starts = np.concatenate([self.starts, other.starts + len(self.data)])
        return Pieces(np.concatenate([self.data, other.data]), starts, np.concatenate([self.lengths, other.lengths]))

    def joined(self, counts: Ints) -> Pieces:
        """So many consecutive pieces each, as one."""
        ends = self.lengths.cumsum()
        shifts = (self.starts + self.lengths - ends).astype(np.int32)
        data = np.zeros(ends[-1] + WORD, np.uint8)
        data[:-WORD] = self.data[np.arange(ends[-1], dtype=np.int32) + shifts.repeat(self.lengths)]
        ends = ends[counts.cumsum() - 1]
        lengths = np.diff(ends, prepend=0)
        return Pieces(data, ends - lengths, lengths)

    def texts(self) -> list[str]:
        data, spans = self.data.data, zip(self.starts.tolist(), (self.starts + self.lengths).tolist(), strict=True)
        return [str(data[start:end], "utf-8", "surrogatepass") for start, end in spans]

    def hashes(self) -> Ints:
        return Words(self).hashes()


class Words:
    """Pieces, eight bytes at a time. Each has at least one word, and its last is filled up with zeros."""

    def __init__(self, pieces: Pieces) -> None:
        self._lengths = pieces.lengths
        self._counts = np.maximum((pieces.lengths + WORD - 1) // WORD, 1)
        self._ends = self._counts.cumsum()
        self._firsts = self._ends - self._counts
        self._masks = _MASKS[pieces.lengths - WORD * (self._counts - 1)]
        self._offsets = WORD * (np.arange(self._counts.sum()) - self._firsts.repeat(self._counts))
        self._words = self._read(pieces)

    def _read(self, pieces: Pieces) -> Ints:
        """As far as the own pieces reach."""
        everywhere: Ints = np.ndarray(len(pieces.data) - WORD + 1, "<u8", pieces.data, strides=(1,))
        words: Ints = everywhere[np.minimum(pieces.starts.repeat(self._counts) + self._offsets, len(everywhere) - 1)]
        words[self._ends - 1] &= self._masks
        return words

    def hashes(self) -> Ints:
        mixed = (self._words + self._offsets.view(np.uint64) * _ODD) * _ODD
        mixed ^= mixed >> np.uint64(32)
        mixed *= _ODD
        sums: Ints = np.diff(mixed.cumsum()[self._ends - 1], prepend=np.uint64(0))
        sums ^= sums >> np.uint64(32)
        return sums

    def equals(self, other: Pieces) -> Bools:
        same: Bools = self._lengths == other.lengths
        different = where(self._words != self._read(other))
        same[np.arange(len(same), dtype=np.int32).repeat(self._counts)[different]] = False
        return same


def _padded(data: bytes) -> Ints:
    return np.frombuffer(data + bytes(WORD), np.uint8)


def lines(data: bytes) -> Pieces:
    """The last line has to end too."""
    buffer = _padded(data)
    ends = (buffer == _NEWLINE).nonzero()[0]
    lengths = np.diff(ends, prepend=-1) - 1
    return Pieces(buffer, ends - lengths, lengths)


def arguments(data: bytes) -> tuple[Pieces, Ints]:
    """The arguments of all outermost brackets, and the index after each bracket's last one."""
    buffer = code = _padded(data)
    if b"\\" in data:
        code = _padded(data.replace(b"\\\\", b"__").replace(b'\\"', b"__"))
    positions = ((code == _OPEN) | (code == _CLOSE) | (code == _COMMA) | (code == _QUOTE)).nonzero()[0]
    signs = code[positions]
    if (is_quote := signs == _QUOTE).any():
        is_code = ~(np.logical_xor.accumulate(is_quote) | is_quote)
        positions, signs = positions[is_code], signs[is_code]
    closes = signs == _CLOSE
    is_outermost = np.cumsum((signs == _OPEN).view(np.int8) - closes.view(np.int8), dtype=np.int32) + closes == 1
    positions, closes = positions[is_outermost], closes[is_outermost]
    firsts = where(~closes)
    return Pieces(buffer, positions[firsts] + 1, np.diff(positions)[firsts] - 1), where(closes[firsts + 1]) + 1


def signatures(data: bytes) -> tuple[Pieces, Ints]:
    """The name and the arity of the atom on each line."""
    atoms, starts = lines(data), np.append(arguments(data)[0].starts, len(data) + 1)
    firsts = starts.searchsorted(atoms.starts)
    lengths = np.minimum(starts[firsts] - 1 - atoms.starts, atoms.lengths)
    return atoms._replace(lengths=lengths), starts.searchsorted(atoms.starts + atoms.lengths) - firsts


def shown_atoms(data: bytes) -> tuple[Pieces, Bools]:
    """The atoms of aspif's lines `4 LENGTH ATOM COUNT LITERALS`, and which are facts: those without literals."""
    buffer, starts, _ = lines(data)
    positions = starts[buffer[starts] == _SHOW] + 2
    lengths = np.zeros(len(positions), np.int64)
    while len(rows := where(buffer[positions] != _SPACE)):
        lengths[rows] = 10 * lengths[rows] + buffer[positions[rows]] - _ZERO
        positions[rows] += 1
    return Pieces(buffer, positions + 1, lengths), buffer[positions + lengths + 2] == _ZERO
