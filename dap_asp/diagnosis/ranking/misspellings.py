"""The constants that are written nearly like another."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice, product

from dap_asp.language.program import Program
from dap_asp.language.syntax.outline import Outline
from dap_asp.language.syntax.similar_names import is_misspelling

_MOST_COMPARED = 50_000  # pairs of names
_MOST_WANTED = 100
_MOST_MISSPELT = 4  # a program with more has names that are alike on purpose


def misspelt_constants(source: Program, outlines: Sequence[Outline], wanted: Sequence[str]) -> dict[str, str]:
    """Those of one statement only, each with the one that may have been meant. The atoms `wanted` are spelt right."""
    right = {*source.consts, *source.const_statements, *_constants_of_atoms(wanted)}
    uses = [(name, outline) for outline in outlines for name in _constants_in(outline)]
    statements = Counter(name for name, _ in uses)
    lone = {name: outline for name, outline in uses if statements[name] == 1 and name not in right}
    known = [*sorted(right), *sorted(statements, key=lambda name: (-statements[name], name))]
    if len(lone) * len(known) > _MOST_COMPARED:
        return {}
    found = {}
    for name in sorted(lone):
        if meant := next((other for other in known if is_misspelling(name, other)), None):
            found[name] = meant
    if len(found) > _MOST_MISSPELT:
        return {}
    # Not all facts have an outline.
    return {name: meant for name, meant in found.items() if _uses_in(source, name) == _uses(name, lone[name].text)}


def spelt_otherwise(source: Program, outlines: Sequence[Outline], wanted: Sequence[str]) -> tuple[str, str] | None:
    """A constant of the atoms `wanted` that the program does not have, with one like it that it has."""
    if not wanted:
        return None
    known = sorted({name for outline in outlines for name in _constants_in(outline)})
    unknown = sorted(_constants_of_atoms(wanted).difference(known))
    pairs = islice(product(unknown, known), _MOST_COMPARED)
    alike = next(((name, other) for name, other in pairs if is_misspelling(name, other)), None)
    return alike if alike and not _uses_in(source, alike[0]) else None


def _constants_of_atoms(atoms: Sequence[str]) -> set[str]:
    return {name for atom in atoms[:_MOST_WANTED] for name in _constants_in(Outline(f"{atom}."))}


def _constants_in(outline: Outline) -> set[str]:
    if outline.words[0] in ("#show", "#defined", "#project") and "/" in outline.words:
        return set()
    return set(outline.constants)


def _uses(name: str, text: str) -> int:
    return len(re.findall(rf"(?<![\w']){re.escape(name)}(?![\w'])", text))


def _uses_in(source: Program, name: str) -> int:
    return sum(_uses(name, file.text) for file in source.files)
