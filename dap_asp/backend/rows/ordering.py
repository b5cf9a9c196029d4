"""The order of proposals: by the ranks of the rules, and within a rule by the values of its variables."""

from collections.abc import Iterable, Sequence

import numpy as np

from dap_asp.backend.markers.layouts import Layout
from dap_asp.backend.rows.symbols import Symbols
from dap_asp.engine.arrays import NONE, Ints, join, offsets_of, where


def term_ranks(symbols: Symbols, layouts: Iterable[Layout], rows: Sequence[Ints], size: int) -> Ints:
    """Returns for each symbol that is the value of a variable its rank among those, in clingo's term order."""
    used = np.zeros(size, bool)
    for layout in layouts:
        used[rows[layout.marker.number][:, : len(layout.template.own)]] = True
        for element in (element for aggregate in layout.aggregates for element in aggregate.elements):
            used[rows[element.marker.number][:, list(element.variables.values())]] = True
    ranks = np.zeros(size, np.int32)
    ranks[symbols.sorted(where(used))] = np.arange(np.count_nonzero(used))
    return ranks


def first_positions(rule_ranks: Ints, counts: Ints) -> Ints:
    """Returns the position at which each rule's block begins. Directives come after the last rule."""
    by_rank = np.argsort(join([rule_ranks, np.arange(len(rule_ranks), len(counts))]))
    firsts = np.zeros(len(counts), np.int32)
    firsts[by_rank] = offsets_of(counts[by_rank])[:-1]
    return firsts


def positions_in_rule(layouts: Sequence[Layout], matrices: Sequence[Ints], rules: Ints, ranks: Ints) -> Ints:
    """Sorts by the values of the named variables, then by pool alternative, then by those of intervals and `_`."""
    names = list(dict.fromkeys(name for layout in layouts for name in layout.template.named))
    unnamed = max(len(layout.template.own) - len(layout.template.named) for layout in layouts)
    size = len(rules)
    criteria, end = np.full((len(names) + 1 + unnamed, size), NONE, np.int32), 0
    for index, (layout, matrix) in enumerate(zip(layouts, matrices, strict=True)):
        named = layout.template.named
        start, end = end, end + len(matrix)
        criteria[len(names), start:end] = index
        for column, name in enumerate(layout.template.own):
            criterion = names.index(name) if name in named else len(names) + 1 + column - len(named)
            criteria[criterion, start:end] = ranks[matrix[:, column]]
    positions = np.empty(size, np.int32)
    order = np.lexsort([*criteria[::-1], rules])
    positions[order] = np.arange(size) - rules[order].searchsorted(rules[order])
    return positions
