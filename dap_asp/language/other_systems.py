"""Recognises the programs of systems that extend clingo. They parse, but clingo would give them another meaning."""

import re
from collections.abc import Iterable, Sequence

from dap_asp.language.loaded_files import LoadedFile
from dap_asp.language.program import Program
from dap_asp.language.syntax.tokens import without_strings_and_comments
from dap_asp.values.errors import SourceError

_TEMPORAL_PARTS = {"initial", "dynamic", "always", "final"}
_TELINGO_ATOMS = {"&tel", "&del", "&initial", "&final"}
_PLINGO_ATOMS = {"&weight", "&problog", "&log", "&evidence", "&query", "&pr", "&random", "&obs", "&do"}
_EARLIER_STATE = re.compile(r"(?<![\w'])'+[a-z]")


def refuse_other_systems(program: Program, loaded_files: Sequence[LoadedFile]) -> None:
    for atom in program.theory_atoms:
        if atom.name in _TELINGO_ATOMS | _PLINGO_ATOMS:
            system = "telingo" if atom.name in _TELINGO_ATOMS else "plingo"
            raise SourceError([atom.problem._replace(message=_refusal(system))])
    for loaded in loaded_files:
        parts = {section: statement for statement, section in loaded.sections if section.name in _TEMPORAL_PARTS}
        if len(parts) > 1 or (parts and _EARLIER_STATE.search(without_strings_and_comments(loaded.file.text))):
            raise loaded.file.error(*loaded.span(min(parts.values())), _refusal("telingo"))


def is_temporal(parts: Iterable[str]) -> bool:
    """Says whether the program parts with these names are telingo's."""
    return not _TEMPORAL_PARTS.isdisjoint(parts)


def _refusal(system: str) -> str:
    return f"this is a program for {system}, which is not supported. Run it with {system} itself."
