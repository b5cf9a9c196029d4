"""The range of values that the guards of an aggregate allow."""

import math

from dap_asp.language.analysis.analysis import Analysis
from dap_asp.language.analysis.statements import Located
from dap_asp.language.syntax.tree import MIRRORED, Aggregate


def bounds_of(analysis: Analysis, statement: Located, aggregate: Aggregate) -> tuple[float, float]:
    """Only guards with one known number count."""
    least, most = -math.inf, math.inf
    for guard in aggregate.guards:
        values = analysis.domains.of(guard.term, statement)
        if not values.has_only_numbers or values.low != values.high:
            continue
        relation = MIRRORED[guard.relation] if guard is aggregate.left else guard.relation
        if relation in (">", ">=", "="):
            least = max(least, values.low + (relation == ">"))
        if relation in ("<", "<=", "="):
            most = min(most, values.low - (relation == "<"))
    return least, most
