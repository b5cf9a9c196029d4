"""The plain facts of a program, as arrays."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from dap_asp.backend.rows import printed
from dap_asp.backend.rows.symbols import Symbols
from dap_asp.engine.arrays import EMPTY, Ints, join
from dap_asp.language.program import Program
from dap_asp.language.syntax.signatures import Signature
from dap_asp.values.limits import MEGABYTE


class Facts(NamedTuple):
    """The plain facts, which need no marker."""

    rules: Ints = EMPTY
    atoms: Ints = EMPTY
    predicates: Ints = EMPTY
    predicate_names: tuple[Signature, ...] = ()


def facts_of(source: Program, symbols: Symbols) -> Facts:
    text, start, parts = "".join(source.facts), 0, []
    while start < len(text):  # in parts, which keeps the temporary arrays small
        end = text.find("\n", start + MEGABYTE) + 1 or len(text)
        parts.append(text[start:end].encode())
        start = end
    atoms = join([symbols.add_all(printed.lines(data)) for data in parts])
    return Facts(np.array(source.fact_rules, np.int32), atoms, *predicates_of(parts))


def predicates_of(parts: Iterable[bytes]) -> tuple[Ints, tuple[Signature, ...]]:
    """For atoms, one on each line: the number of each one's predicate, and the names of these."""
    spellings, signatures = Symbols(), [np.zeros(0, np.int64)]
    for names, arities in map(printed.signatures, parts):
        signatures.append(spellings.add_all(names).astype(np.int64) << 32 | arities)
    kinds, predicates = np.unique(join(signatures), return_inverse=True)
    return predicates.astype(np.int32), tuple(
        Signature(spellings[kind >> 32], kind & 0xFFFFFFFF) for kind in kinds.tolist()
    )
