"""The constants that are written in one statement only, and nearly like another."""

import re
from collections import Counter
from collections.abc import Sequence

from dap_asp.explain.spelling import is_misspelling
from dap_asp.source.outline import Outline, is_constant
from dap_asp.source.program import Program

_MOST_COMPARED = 50_000  # pairs of names
_MOST_MISSPELT = 4  # a program with more has names that are alike on purpose


def misspelt_constants(source: Program, outlines: Sequence[Outline]) -> dict[str, str]:
    """Each with the one that may have been meant."""
    defined = {*source.consts, *source.const_statements}
    statements = Counter(name for outline in outlines for name in _constants_in(outline))
    lone = {name: one for one in outlines for name in _constants_in(one) - defined if statements[name] == 1}
    known = [*sorted(defined), *sorted(statements, key=lambda name: (-statements[name], name))]
    if len(lone) * len(known) > _MOST_COMPARED:
        return {}
    found = {}
    for name in sorted(lone):
        if meant := next((other for other in known if is_misspelling(name, other)), None):
            found[name] = meant
    if len(found) > _MOST_MISSPELT:
        return {}
    # Not all facts have an outline.
    return {name: meant for name, meant in found.items() if _stands_only_in(lone[name], name, source)}


def _constants_in(outline: Outline) -> set[str]:
    if outline.words[0] in ("#show", "#defined", "#project") and "/" in outline.words:
        return set()
    functions = {atom.name for atom in outline.atoms} | {opening - 1 for opening in outline.partners}
    return {word for index, word in enumerate(outline.words) if is_constant(word) and index not in functions}


def _stands_only_in(outline: Outline, name: str, source: Program) -> bool:
    word = re.compile(rf"(?<![\w']){re.escape(name)}(?![\w'])")
    return sum(len(word.findall(file.text)) for file in source.files) == len(word.findall(outline.text))
