"""Fits the weights by penalised maximum likelihood: the right statement and its right edit are to be probable."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse

from benchmarks.ranking.outcomes import Outcome, Row

Floats = NDArray[np.float64]

# Real mistakes are few, and are what the ranking is for.
IMPORTANCE = {"real": 3.0, "real, by reject": 1.5, "students": 2.0, "exercises": 2.0, "slips": 1.0, "planted": 0.5}
PENALTY = 0.5
_SHARES = (0.5, 0.2, 0.3)  # of the three kinds of being right
_WITHOUT_TRIALS = 0.4
_LEAST_MISTAKES = 3  # A feature that fewer have would be a rule for those cases.


def _importance(outcome: Outcome) -> float:
    return IMPORTANCE[outcome.collection] * (1 if outcome.has_trials else _WITHOUT_TRIALS)


def _right_rows(outcome: Outcome) -> tuple[list[bool], list[bool], list[bool]]:
    """Returns which rows have the right suspect, which are right as a whole, and which are also spelt as the fix is."""
    mended, rows = set(outcome.mended), outcome.rows
    right = [row.is_meant for row in rows]
    if not any(right):
        right = [row.is_at_fault and not row.is_cure for row in rows]
    exact = [row.is_exact for row in rows]
    return [not mended.isdisjoint(row.statements) for row in rows], right, exact if any(exact) else right


def fit(outcomes: Sequence[Outcome], without: tuple[str, ...] = ()) -> dict[str, float]:
    """The features whose names begin with one of `without` get no weight."""
    outcomes = [one for one in outcomes if any(row.is_at_fault for row in one.rows)]
    uses = {(one.name, name) for one in outcomes for row in one.rows for name in row.features}
    counts = Counter(name for _, name in uses)
    names = sorted(name for name, count in counts.items() if count >= _LEAST_MISTAKES and not name.startswith(without))
    matrix = feature_matrix([row for one in outcomes for row in one.rows], names)
    owners = np.repeat(np.arange(len(outcomes)), [len(one.rows) for one in outcomes])
    importance = np.array(list(map(_importance, outcomes)))
    masks = [np.concatenate(each) for each in zip(*map(_right_rows, outcomes), strict=True)]

    def loss(weights: Floats) -> tuple[float, Floats]:
        odds = np.exp(matrix @ weights)
        totals = np.bincount(owners, odds)
        value, pull = PENALTY / 2 * weights @ weights, np.zeros(len(odds))
        for share, mask in zip(_SHARES, masks, strict=True):
            right = np.bincount(owners, odds * mask)
            value += share * importance @ np.log(totals / right)
            pull += share * importance[owners] * odds * (1 / totals[owners] - mask / right[owners])
        return float(value), matrix.T @ pull + PENALTY * weights

    weights = optimize.minimize(loss, np.zeros(len(names)), jac=True, method="L-BFGS-B").x
    return {name: round(float(weight), 2) for name, weight in zip(names, weights, strict=True) if round(weight, 2)}


def feature_matrix(rows: Sequence[Row], names: Sequence[str]) -> sparse.csr_array:
    columns = {name: number for number, name in enumerate(names)}
    cells = [
        (number, columns[name], value)
        for number, row in enumerate(rows)
        for name, value in row.features.items()
        if name in columns
    ]
    row_numbers, column_numbers, values = zip(*cells, strict=True)
    return sparse.csr_array((values, (row_numbers, column_numbers)), shape=(len(rows), len(names)))
