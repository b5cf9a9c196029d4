"""Measures the ranking on mistakes of repositories that the weights were not fitted on."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from benchmarks.ranking.fitting import fit
from benchmarks.ranking.outcomes import Outcome, Row
from dap_asp.diagnosis.model.scores import probabilities
from dap_asp.diagnosis.repairs.offers import is_probable
from dap_asp.values.results import LIKELY

_FOLDS = 8
HEADINGS = "Mistakes | Count | First | Among three | Called likely | and right | Repair offered | and right | Loss"


class Result(NamedTuple):
    outcome: Outcome
    rank: int | None
    first_probability: float
    offered: bool | None  # whether the first offered repair is right
    loss: float  # the negated logarithm of the mended statements' probability


def result_of(outcome: Outcome, weights: Mapping[str, float]) -> Result:
    shares = probabilities(
        [sum(weights.get(name, 0) * value for name, value in row.features.items()) for row in outcome.rows]
    )
    totals: dict[int, float] = dict.fromkeys(outcome.listable, 0)
    for row, share in zip(outcome.rows, shares, strict=True):
        for statement in (one for one in row.statements if one in totals):
            totals[statement] += share
    order = sorted(totals, key=lambda one: -totals[one])
    rank = next((place for place, one in enumerate(order, 1) if one in outcome.mended), None)
    right = sum(
        share for row, share in zip(outcome.rows, shares, strict=True) if set(row.statements) & set(outcome.mended)
    )
    return Result(
        outcome,
        rank,
        totals[order[0]] if order else 0,
        _is_first_repair_right(outcome.rows, shares),
        -math.log(max(right, 0.01)),
    )


def _is_first_repair_right(rows: Sequence[Row], shares: Sequence[float]) -> bool | None:
    """Returns None if no repair is offered."""
    effects = defaultdict[int, list[tuple[float, Row]]](list)
    for row, share in zip(rows, shares, strict=True):
        if row.can_be_offered:
            effects[row.effect].append((share, row))
    offered = []
    for spellings in effects.values():
        own, row = max(spellings, key=lambda pair: pair[0])
        if is_probable(row.features, own, shared := sum(share for share, _ in spellings)):
            offered.append((shared, row.is_meant))
    return max(offered)[1] if offered else None


def cross_validated(outcomes: Sequence[Outcome], without: tuple[str, ...] = ()) -> list[Result]:
    """The repositories are dealt out to the folds, the largest first."""
    sizes = Counter((one.collection in ("planted", "slips", "exercises"), one.repository) for one in outcomes)
    order = sorted(sizes, key=lambda key: (key[0], -sizes[key], key[1]))
    folds = {repository: number % _FOLDS for number, (_, repository) in enumerate(order)}
    results = []
    for fold in range(_FOLDS):
        weights = fit([one for one in outcomes if folds[one.repository] != fold], without)
        results += [result_of(one, weights) for one in outcomes if folds[one.repository] == fold]
    return results


def _share(count: int, total: int) -> str:
    return f"{count} ({count / (total or 1):.0%})"


def summary(name: str, results: Sequence[Result]) -> list[str]:
    total, likely = len(results), [one for one in results if one.first_probability >= LIKELY]
    offered = [one.offered for one in results if one.offered is not None]
    return [
        name,
        str(total),
        *(_share(sum(one.rank is not None and one.rank <= most for one in results), total) for most in (1, 3)),
        _share(len(likely), total),
        _share(sum(one.rank == 1 for one in likely), len(likely)),
        _share(len(offered), total),
        _share(sum(offered), len(offered)),
        f"{sum(one.loss for one in results) / total:.2f}",
    ]


def _has_reference(outcome: Outcome) -> bool:
    return any(name.startswith("reference:") for row in outcome.rows for name in row.features)


def summaries(results: Sequence[Result]) -> Iterator[list[str]]:
    tried = [one for one in results if one.outcome.has_trials]
    for collection in sorted({one.outcome.collection for one in results}):
        yield summary(collection, [one for one in tried if one.outcome.collection == collection])
    real = [one for one in tried if one.outcome.collection == "real"]
    yield summary("real, without a reference", [one for one in real if not _has_reference(one.outcome)])
    yield summary("all, without trials", [one for one in results if not one.outcome.has_trials])
