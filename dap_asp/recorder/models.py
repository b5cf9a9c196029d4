"""The first model of each solve call, as its difference to the model before it.

A Python object for each atom of each model would cost far more than solving. So symbols stay the numbers that clingo
has for them, and only those that have changed are printed, when the application has ended.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from typing import Any

import clingo
from clingo import _internal

# clingo's public way to the numbers is an object for each.
_ffi: Any = vars(_internal)["_ffi"]
_symbol_of: Callable[[int], clingo.Symbol] = clingo.Symbol

_CHUNK_BYTES = 4096
_BATCH = 20_000


class Models:
    """Those of one Control."""

    def __init__(self) -> None:
        self._chunks: dict[bytes, None] = {}
        self._changes: list[tuple[dict[str, Any], Sequence[int], Sequence[int], list[int]]] = []

    def keep(self, model: clingo.Model, event: dict[str, Any]) -> None:
        atoms: Any = model.symbols(atoms=True)
        data = bytes(_ffi.buffer(atoms._p_symbols))
        chunks = dict.fromkeys(data[start : start + _CHUNK_BYTES] for start in range(0, len(data), _CHUNK_BYTES))
        # Most of a large model is facts, which stay where they are. Equal chunks need no closer look.
        added = array("Q", b"".join(chunk for chunk in chunks if chunk not in self._chunks))
        removed = array("Q", b"".join(chunk for chunk in self._chunks if chunk not in chunks))
        if added and removed:
            now, before = set(added), set(removed)
            added, removed = array("Q", now - before), array("Q", before - now)
        self._chunks = chunks
        self._changes.append((event, added, removed, model.cost))

    def print_all(self) -> None:
        for event, added, removed, cost in self._changes:
            event["model"] = {"added": _printed(added), "removed": _printed(removed), "cost": cost}


def _printed(numbers: Sequence[int]) -> list[str]:
    """Printing one tuple is several times quicker than printing its members. No atom has a line end in it."""
    separator, texts = clingo.Function("\n"), list[str]()
    for start in range(0, len(numbers), _BATCH):
        members = [separator]
        for number in numbers[start : start + _BATCH]:
            members += _symbol_of(number), separator
        texts += str(clingo.Tuple_(members))[len("(\n,") : -len(",\n)")].split(",\n,")
    return sorted(texts)
