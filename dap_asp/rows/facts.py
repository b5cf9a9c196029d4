"""The plain facts of a program, as arrays."""

from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import EMPTY, Ints, join
from dap_asp.limits import MEGABYTE
from dap_asp.rows import printed
from dap_asp.rows.symbols import Symbols
from dap_asp.source.program import Program


class Facts(NamedTuple):
    """The plain facts, which need no marker."""

    rules: Ints = EMPTY
    atoms: Ints = EMPTY
    predicates: Ints = EMPTY
    predicate_names: tuple[str, ...] = ()


def facts_of(source: Program, symbols: Symbols) -> Facts:
    text, start, spellings = "".join(source.facts), 0, Symbols()
    atoms, signatures = [], [np.zeros(0, np.int64)]
    while start < len(text):  # in parts, which keeps the temporary arrays small
        end = text.find("\n", start + MEGABYTE) + 1 or len(text)
        data, start = text[start:end].encode(), end
        names, arities = printed.signatures(data)
        atoms.append(symbols.add_all(printed.lines(data)))
        signatures.append(spellings.add_all(names).astype(np.int64) << 32 | arities)
    kinds, predicates = np.unique(join(signatures), return_inverse=True)
    predicate_names = tuple(f"{spellings[kind >> 32]}/{kind & 0xFFFFFFFF}" for kind in kinds.tolist())
    return Facts(np.array(source.fact_rules, np.int32), join(atoms), predicates.astype(np.int32), predicate_names)
