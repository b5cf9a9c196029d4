"""The whole text that lists a program's instances."""

from collections.abc import Collection, Mapping, Sequence

from dap_asp.backend.markers.layouts import SHADOW
from dap_asp.backend.markers.rules import Markers
from dap_asp.language.families import stand_in_for, with_stand_ins
from dap_asp.language.program import Program
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import most_general

_MOST_BATCHES = 10
_MANY_PREDICATES = 1000  # clingo goes through all of them again for each batch


def marker_batches(
    source: Program, markers: Markers, predicates: int, extras: Mapping[str, Signature], held_back: Collection[int]
) -> list[list[str]]:
    """For each call of the grounder, its markers in batches, so that some are read while others are made.

    `extras` has atoms beyond the real grounding, with their predicates. The rules `held_back` are left out.
    """
    general = map(most_general, sorted(set(extras.values())))
    shadows = [*(f"{SHADOW}({atom}) : {atom}" for atom in general), *(f"{SHADOW}({atom})" for atom in extras)]
    given = [
        "".join(f"{stand_in_for(atom)} :- {atom}." for atom in with_stand_ins(source.families)),
        *(f"#external {shadow}." for shadow in shadows),
        *(family.as_facts() for family in source.families),
    ]
    if source.is_ordered:
        batches = [list(given) for _ in source.groundings]
        for layout, text in zip(markers.layouts, markers.texts, strict=True):
            batches[layout.template.call].append(text)
        return [["".join(texts)] for texts in batches]
    # The largest rules tend to come last in a program. Their rows are read while the others are grounded.
    pairs = zip(reversed(markers.layouts), reversed(markers.texts), strict=True)
    texts = [*given, *(text for layout, text in pairs if layout.template.number not in held_back)]
    return [in_batches(texts, _MOST_BATCHES if predicates < _MANY_PREDICATES else 1)]


def in_batches(texts: Sequence[str], count: int = _MOST_BATCHES) -> list[str]:
    size = len(texts) // count + 1
    return ["".join(texts[start : start + size]) for start in range(0, len(texts), size)]
