"""Ground terms and atoms, numbered by their text. clingo's `Symbol` objects cost too much to make in bulk."""

from collections.abc import Collection

import numpy as np

from dap_asp.backend.rows.printed import WORD, Pieces, Words
from dap_asp.engine.arrays import EMPTY, NONE, Bools, Ints, distinct, spans, starts_of_runs, where
from dap_asp.language.syntax.ground_terms import order_key

_RECENT = 1 << 19
EXTREMES = ("#inf", "#sup")
_MINUS, _ZERO, _NINE = b"-09"


class Symbols:
    """A hash table in arrays. Numbers are never reassigned, and 0 is the engine's atom that is always true.

    One thread may add while others look up.
    """

    def __init__(self) -> None:
        self._data, self._offsets = np.zeros(WORD, np.uint8), np.zeros(1, np.int64)
        self._index: tuple[Ints, Ints] = np.zeros(0, np.uint64), EMPTY  # sorted keys, and their symbols
        self._found: dict[str, int] = {}
        self._aliases: dict[int, str] = {}
        self._aliased: dict[str, int] = {}
        self._recent = np.zeros(_RECENT, np.int32)
        self._under((top := Pieces.of(["#true"])).hashes(), top, True)
        self.add_all(EXTREMES)

    def alias(self, symbol: int, name: str) -> None:
        """From now on, users see the symbol under this name. clingo knows it only by its raw text."""
        if symbol not in self._aliases:
            while self.find(name) is not None:
                name += "'"
            self._aliases[symbol], self._aliased[name], self._found[name] = name, symbol, symbol

    def raw_texts(self, ids: Ints) -> list[str]:
        return self._pieces(ids).texts()

    def lines(self, ids: Ints) -> bytes:
        """The raw texts, each with a line end."""
        _, starts, lengths = self._pieces(ids)
        edges = np.column_stack([starts, starts + lengths + 1]).ravel()
        data = self._data[spans(edges, np.arange(0, len(edges), 2))[1]]
        data[(lengths + 1).cumsum() - 1] = ord("\n")
        return data.tobytes()

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __getitem__(self, symbol: int) -> str:
        if symbol in self._aliases:
            return self._aliases[symbol]
        start, end = self._offsets.data[symbol : symbol + 2]
        return str(self._data.data[start:end], "utf-8", "surrogatepass")

    def _pieces(self, ids: Ints) -> Pieces:
        starts = self._offsets[ids]
        return Pieces(self._data, starts, self._offsets[ids + 1] - starts)

    def texts(self, ids: Ints) -> list[str]:
        texts = self.raw_texts(ids)
        return list(map(self._aliases.get, ids.tolist(), texts)) if self._aliases else texts

    def rows_of_texts(self, matrix: Ints) -> list[list[str]]:
        symbols, positions = np.unique(matrix, return_inverse=True)
        rows: list[list[str]] = np.array(self.texts(symbols), object)[positions].reshape(matrix.shape).tolist()
        return rows

    def add(self, name: str) -> int:
        return self.find(name) or int(self.add_all([name])[0])

    def find(self, name: str) -> int | None:
        if name not in self._found and (symbol := int(self.find_all([name])[0])) != NONE:
            self._found[name] = symbol
        return self._found.get(name)

    def add_all(self, names: Pieces | Collection[str]) -> Ints:
        return self._look_up(names, True)

    def find_all(self, names: Pieces | Collection[str]) -> Ints:
        ids = self._look_up(names, False)
        if self._aliased and not isinstance(names, Pieces):
            return np.fromiter(map(self._aliased.get, names, ids.tolist()), np.int32, len(ids))
        return ids

    def _look_up(self, names: Pieces | Collection[str], may_add: bool) -> Ints:
        pieces = names if isinstance(names, Pieces) else Pieces.of(names)
        words = Words(pieces)
        keys = words.hashes()
        slots = (keys & np.uint64(_RECENT - 1)).astype(np.int32)
        ids = self._recent[slots]  # most texts have been met shortly before, which spares the sorting
        rows = where(~words.equals(self._pieces(ids)))
        missed, keys = rows, keys[rows]
        while len(rows):
            ids[rows] = self._under(keys, pieces.at(rows), may_add)
            occupied = where(ids[rows] != NONE)
            # Where two texts have one hash, the later one tries the next key.
            others = occupied[~Words(pieces.at(rows[occupied])).equals(self._pieces(ids[rows[occupied]]))]
            rows, keys = rows[others], keys[others] + np.uint64(1)
        self._recent[slots[missed]] = np.maximum(ids[missed], 0)
        return ids

    def _under(self, keys: Ints, pieces: Pieces, may_add: bool) -> Ints:
        """The symbol that has each key. A free key goes to one of the pieces that ask for it."""
        order = keys.argsort()
        is_first = starts_of_runs(keys[order])
        askers = order[is_first]
        wanted, (known, symbols) = keys[askers], self._index
        positions = known.searchsorted(wanted)
        found, inside = np.full(len(wanted), NONE, np.int32), where(positions < len(known))
        present = inside[known[positions[inside]] == wanted[inside]]
        found[present] = symbols[positions[present]]
        if may_add and len(new := where(found == NONE)):
            as_written = new[askers[new].argsort()]
            found[as_written] = np.arange(len(self), len(self) + len(new))
            self._append(pieces.at(askers[as_written]))
            self._index = np.insert(known, positions[new], wanted[new]), np.insert(symbols, positions[new], found[new])
        ids = np.empty(len(keys), np.int32)
        ids[order] = found[is_first.cumsum() - 1]
        return ids

    def _append(self, pieces: Pieces) -> None:
        edges = np.column_stack([pieces.starts, pieces.starts + pieces.lengths]).ravel()
        added = pieces.data[spans(edges, np.arange(0, len(edges), 2))[1]]
        start, data = int(self._offsets[-1]), self._data
        if start + len(added) + WORD > len(data):
            data = np.concatenate([data, np.zeros(start // 2 + len(added), np.uint8)])
        data[start : start + len(added)] = added
        self._data = data
        self._offsets = np.concatenate([self._offsets, self._offsets[-1] + pieces.lengths.cumsum()])

    def sorted(self, ids: Ints) -> Ints:
        """In clingo's term order."""
        numbers, is_number = self.numbers(ids)
        others = ids[~is_number]
        texts = self.texts(others)
        keys = list(map(order_key, texts))
        others, below = others[sorted(range(len(keys)), key=keys.__getitem__)], texts.count("#inf")
        return np.concatenate([others[:below], ids[is_number][np.argsort(numbers[is_number])], others[below:]])

    def ranks(self, ids: Ints) -> Ints:
        """For each entry, how many different entries are smaller in term order."""
        members = distinct(ids)
        ranks = np.empty(len(members), np.int32)
        ranks[np.searchsorted(members, self.sorted(members))] = np.arange(len(members))
        return ranks[np.searchsorted(members, ids)]

    def numbers(self, ids: Ints) -> tuple[Ints, Bools]:
        """The values of those that are integers, and which these are."""
        data, starts, lengths = self._pieces(ids)
        is_negative = data[starts] == _MINUS
        positions, ends = starts + is_negative, starts + lengths
        is_number = (data[positions] >= _ZERO) & (data[positions] <= _NINE)
        values, rows = np.zeros(len(ids), np.int64), where(is_number)
        while len(rows):
            values[rows] = 10 * values[rows] + data[positions[rows]] - _ZERO
            positions[rows] += 1
            rows = rows[positions[rows] < ends[rows]]
        return np.where(is_negative, -values, values), is_number
