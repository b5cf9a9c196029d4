"""The whole text that lists a program's instances."""

from collections.abc import Mapping, Sequence

from dap_asp.backend.control.marker_writer import MarkerText
from dap_asp.backend.markers.layouts import SHADOW
from dap_asp.backend.markers.rules import Markers
from dap_asp.backend.markers.summaries import positive_atoms
from dap_asp.backend.markers.templates import Template
from dap_asp.language.families import stand_in_for, with_stand_ins
from dap_asp.language.program import Program
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.terms import most_general

_MOST_BATCHES = 10
_MANY_PREDICATES = 1000  # clingo goes through all of them again for each batch


def marker_batches(
    source: Program, markers: Markers, predicates: int, extras: Mapping[str, Signature], chosen: Sequence[int]
) -> list[list[MarkerText]]:
    """Returns for each call of the grounder its markers in batches, so that some are read while others are made.

    `extras` has atoms beyond the real grounding, with their predicates. `chosen` are indices of layouts. Where there
    is only one call, the first batch has those that can apply in the empty state.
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
        for index in chosen:
            batches[markers.layouts[index].template.call].append(markers.texts[index])
        return [[MarkerText("".join(texts), tuple(markers.values[call]))] for call, texts in enumerate(batches)]
    initial = {index for index in chosen if is_initial(markers.layouts[index].template)}
    # The largest rules tend to come last in a program. Their rows are read while the others are grounded.
    others = [markers.texts[index] for index in reversed(chosen) if index not in initial]
    first = "".join([*given, *(markers.texts[index] for index in sorted(initial))])
    later = in_batches(others, _MOST_BATCHES if predicates < _MANY_PREDICATES else 1)
    return [[MarkerText(text) for text in (first, *later)]]


def is_initial(template: Template) -> bool:
    """Says whether an instance can apply in the empty state, as it needs no true atom."""
    return not positive_atoms(template.hidden if template.is_summary else template.rule.body)


def in_batches(texts: Sequence[str], count: int = _MOST_BATCHES) -> list[str]:
    size = len(texts) // count + 1
    return ["".join(texts[start : start + size]) for start in range(0, len(texts), size)]
