"""Finds the atom whose intended value says most about which hypothesis is right.

Each hypothesis stands for the answer sets that the program has with its cure, or with its subject left open.
"""

import math
from collections import defaultdict
from collections.abc import Container, Sequence

from dap_asp.backend.trials.checks.relaxing import Relaxation, frequencies
from dap_asp.backend.trials.goals import Goal
from dap_asp.backend.trials.pool import TrialPool
from dap_asp.diagnosis.model.hypotheses import Hypothesis
from dap_asp.language.syntax.ground_terms import order_key, predicate_of
from dap_asp.language.syntax.signatures import Signature

_MOST_HYPOTHESES, _BATCH = 16, 4
_CONFLICTS = 5000
_LEAST_GAIN = 0.001


def _entropy(share: float) -> float:
    return -sum(one * math.log2(one) for one in (share, 1 - share) if one > 0)


def best_question(
    weighed: Sequence[tuple[Hypothesis, float]],
    goal: Goal,
    stated: Container[Signature],
    pool: TrialPool,
    most_work: float,
) -> str | None:
    """`weighed` has the likeliest first. The `stated` predicates have only facts, and are asked about last."""
    weights: dict[Relaxation, float] = defaultdict(float)
    for hypothesis, probability in weighed:
        relaxation = (
            Relaxation(tuple(hypothesis.cure.candidate.splices))
            if hypothesis.cure
            else hypothesis.subjects[0].relaxation
        )
        if relaxation and (relaxation in weights or len(weights) < _MOST_HYPOTHESES):
            weights[relaxation] += math.sqrt(probability)  # The ranking may be too sure of itself.
    relaxations, guesses = list(weights), list[tuple[dict[str, float], float]]()
    for start in range(0, len(relaxations), _BATCH):
        if start and not pool.has_room(most_work, _BATCH):
            break
        batch = relaxations[start : start + _BATCH]
        found = pool.map(frequencies, [(0, one, goal, _CONFLICTS) for one in batch], patience=8)
        guesses += [(shares, weights[one]) for one, shares in zip(batch, found, strict=True) if shares is not None]
    whole, answered = sum(weight for _, weight in guesses), {text for text, _ in goal.values}

    def gain(atom: str) -> float:
        pairs = [(shares.get(atom, 0), weight / whole) for shares, weight in guesses]
        mean = min(sum(share * weight for share, weight in pairs), 1)
        return round(_entropy(mean) - sum(_entropy(share) * weight for share, weight in pairs), 6)

    atoms = {atom for shares, _ in guesses for atom in shares} - answered
    gains = {atom: gain(atom) for atom in sorted(atoms, key=lambda atom: (len(atom), order_key(atom)))}
    telling = [atom for atom in gains if gains[atom] >= _LEAST_GAIN]
    return max(telling, key=lambda atom: (predicate_of(atom) not in stated, gains[atom]), default=None)
