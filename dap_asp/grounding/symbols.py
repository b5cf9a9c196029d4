"""Ground terms and atoms, numbered by their text. clingo's `Symbol` objects cost too much to make in bulk."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import count, islice, repeat

import numpy as np

from dap_asp.engine.arrays import NONE, Bools, Ints, distinct, where
from dap_asp.source.scanning import STRING

_TOKEN = re.compile(rf"{STRING}|-?[\w']*\(|[,)]|[^,()]+")
_INFIMUM, _NUMBER, _CONSTANT, _STRING, _FUNCTION, _SUPREMUM = range(6)
_OPEN, _CLOSE, _COMMA, _QUOTE, _NEWLINE = b'(),"\n'


class Symbols:
    """Numbers are never reassigned. Number 0 is the engine's atom that is always true."""

    def __init__(self) -> None:
        self._ids: defaultdict[str, int] = defaultdict(count().__next__)
        self._names: list[str] = []
        self.add("#true")

    def __len__(self) -> int:
        return len(self._ids)

    def add(self, name: str) -> int:
        return self._ids[name]

    def add_all(self, names: Collection[str]) -> Ints:
        return np.fromiter(map(self._ids.__getitem__, names), np.int32, len(names))

    def find(self, name: str) -> int | None:
        return self._ids.get(name)

    def find_all(self, names: Collection[str]) -> Ints:
        return np.fromiter(map(self._ids.get, names, repeat(NONE)), np.int32, len(names))

    @property
    def names(self) -> list[str]:
        if missing := len(self._ids) - len(self._names):
            self._names = self._names + list(islice(reversed(self._ids), missing))[::-1]
        return self._names

    def texts(self, ids: Ints) -> list[str]:
        return list(map(self.names.__getitem__, ids.tolist()))

    def sorted(self, ids: Ints) -> Ints:
        """In clingo's term order."""
        numbers, is_number = self.numbers(ids)
        others = ids[~is_number]
        keys = list(map(order_key, self.texts(others)))
        others = others[sorted(range(len(keys)), key=keys.__getitem__)]
        below = keys.count((_INFIMUM,))
        return np.concatenate([others[:below], ids[is_number][np.argsort(numbers[is_number])], others[below:]])

    def ranks(self, ids: Ints) -> Ints:
        """For each entry, how many different entries are smaller in term order."""
        members = distinct(ids)
        ranks = np.empty(len(members), np.int32)
        ranks[np.searchsorted(members, self.sorted(members))] = np.arange(len(members))
        return ranks[np.searchsorted(members, ids)]

    def numbers(self, ids: Ints) -> tuple[Ints, Bools]:
        """The values of those that are integers, and which these are."""
        members = distinct(ids)
        texts = self.texts(members)
        is_number = np.fromiter((text.lstrip("-").isdigit() for text in texts), bool, len(texts))
        values = np.zeros(len(texts), np.int64)
        values[is_number] = [int(texts[index]) for index in where(is_number).tolist()]
        position = np.searchsorted(members, ids)
        return values[position], is_number[position]


def order_key(text: str) -> tuple[object, ...]:
    """A key that sorts printed symbols as clingo does. It is flat, so that no depth of nesting is too much."""
    key: list[object] = []
    open_arities: list[int] = []
    arities: list[int] = []
    for token in _TOKEN.findall(text):
        if token == ",":
            continue
        if token == ")":
            position, arity = open_arities.pop(), arities.pop()
            key[position] = arity
            if not arity:
                key[position - 2 :] = _CONSTANT, key[position - 1], ""
            continue
        if arities:
            arities[-1] += 1
        if token[-1] == "(":
            key += _FUNCTION, token[0] == "-", 0, token[:-1].lstrip("-")
            open_arities.append(len(key) - 2)
            arities.append(0)
        elif token[0] == '"':
            key += _STRING, re.sub(r"\\(.)", lambda found: "\n" if found[1] == "n" else found[1], token[1:-1])
        elif token[0] == "#":
            key.append(_INFIMUM if token == "#inf" else _SUPREMUM)
        elif token.lstrip("-").isdigit():
            key += _NUMBER, int(token)
        else:
            key += _CONSTANT, token[0] == "-", token.lstrip("-")
    return tuple(key)


def in_term_order(texts: Iterable[str]) -> list[str]:
    return sorted(texts, key=order_key)


def split_arguments(data: bytes) -> tuple[list[str], Ints]:
    """The arguments of all outermost brackets in printed text, and the index after each bracket's last one."""
    characters = code = np.frombuffer(data, np.uint8)
    if b'"' in data:
        code = np.frombuffer(data.replace(b"\\\\", b"__").replace(b'\\"', b"__"), np.uint8)
        code = np.where(np.logical_xor.accumulate(code == _QUOTE), 0, code)
    opens, closes = code == _OPEN, code == _CLOSE
    depth = np.cumsum(opens.view(np.int8) - closes.view(np.int8), dtype=np.int32)
    inside, outermost = depth > 0, depth == 1
    ends = closes & ~inside
    separators = ends | (outermost & (code == _COMMA))
    characters = characters.copy()
    characters[separators] = _NEWLINE
    text = characters[ends | (inside & ~(opens & outermost))].tobytes().decode()
    return text.split("\n")[:-1], where(ends[separators]) + 1


def arguments_of(text: str) -> list[str]:
    return [argument for argument in split_arguments(text.encode())[0] if argument]


def predicate_of(atom: str) -> str:
    name, _, rest = atom.partition("(")
    if "(" in rest or '"' in rest:
        depth = arity = 0
        for token in _TOKEN.findall(rest):
            depth += (token[-1] == "(") - (token == ")")
            arity += token == "," and not depth
        return f"{name}/{arity + 1}"
    return f"{name}/{rest.count(',') + 1 if rest else 0}"
