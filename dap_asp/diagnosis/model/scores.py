"""The ranking's model. A hypothesis has named features, and its probability grows with their weighted sum.

`python -m benchmarks.ranking fit` writes the weights. A feature that they do not name counts for nothing.
"""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

Features = dict[str, float]

WEIGHTS_FILE = Path(__file__).with_name("weights.json")
WEIGHTS: Mapping[str, float] = json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))


def score(features: Mapping[str, float]) -> float:
    return sum(WEIGHTS.get(name, 0) * value for name, value in features.items())


def total(scores: Iterable[float]) -> float:
    """Returns the score of one hypothesis that is as likely as all these together."""
    scores = list(scores)
    best = max(scores, default=-math.inf)
    return best + math.log(sum(math.exp(one - best) for one in scores)) if scores else best


def probabilities(scores: Sequence[float]) -> list[float]:
    whole = total(scores)
    return [math.exp(one - whole) for one in scores]
