"""Joins the warnings of the lints with those of clingo."""

from collections.abc import Sequence

from dap_asp.values.places import Place, Problem


def with_lints(warnings: Sequence[Problem], lints: Sequence[Problem]) -> list[Problem]:
    """Where both point at the same text, the lint says more."""

    def overlap(one: Place, other: Place) -> bool:
        return one.path == other.path and one[2:4] < other[4:6] and other[2:4] < one[4:6]

    return [*lints, *(one for one in warnings if not any(overlap(one.place, lint.place) for lint in lints))]
