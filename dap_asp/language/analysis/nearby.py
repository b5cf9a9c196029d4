"""Finds the input file that a launch may have left out: one nearby that defines what the program only reads."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from pathlib import Path

from dap_asp.language.files.source_files import SourceFile, Stamp, identity, stamp_of
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.parser import parse_unchecked
from dap_asp.language.syntax.scanning import Scanner
from dap_asp.language.syntax.signatures import Signature
from dap_asp.values.options import PathLike
from dap_asp.values.results import InputFile, MissingInput

SUFFIXES = (".lp", ".asp", ".dl", ".dlv", ".hex")
_INPUT_FOLDER = re.compile(r"instanc|input|data|fact|case|example|benchmark", re.IGNORECASE)
_MOST_ENTRIES = 500  # of a folder
_MOST_FILES = 60
_BYTES_READ = 100_000  # at each end of a file
_MOST_STATEMENTS = 300


def inputs_near(
    paths: Sequence[str], wanted: Collection[Signature], defined: Collection[Signature], cwd: PathLike
) -> MissingInput | None:
    """The program has the files `paths`. The search starts at the first one."""
    if not wanted or not paths or not os.path.isfile(paths[0]):
        return None
    known, files = set(map(identity, paths)), []
    own_names = {predicate.name for predicate in defined}
    for path in islice((one for one in _nearby(Path(paths[0])) if identity(str(one)) not in known), _MOST_FILES):
        with suppress(OSError):
            if defines := _supplied(path, wanted, own_names):
                files.append(InputFile(str(path), _name(path, cwd), defines))
    files.sort(key=lambda file: -len(file.defines))
    return MissingInput(sorted({one for file in files for one in file.defines}), files) if files else None


def programs_in(folder: Path) -> list[Path]:
    return [one for one in _entries(folder) if one.suffix.lower() in SUFFIXES and os.path.isfile(one)]


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(islice(folder.iterdir(), _MOST_ENTRIES))
    except OSError:
        return []


def _nearby(first: Path) -> Iterator[Path]:
    """In its folder, in the folders there, and in those beside it whose names suggest inputs."""
    folder = first.parent
    below = [one for one in _entries(folder) if not one.name.startswith(".") and os.path.isdir(one)]
    beside = [one for one in _entries(folder.parent) if _INPUT_FOLDER.search(one.name) and one != folder]
    for place in (folder, *sorted(below, key=lambda one: not _INPUT_FOLDER.search(one.name)), *beside):
        yield from programs_in(place)


@lru_cache(maxsize=2 * _MOST_FILES)
def _ends_of(path: Path, stamp: Stamp) -> str:
    """An editor asks after each keystroke. The stamp tells whether what is kept here still holds."""
    with path.open("rb") as file:
        data = file.read(_BYTES_READ)
        file.seek(max(len(data), path.stat().st_size - _BYTES_READ))
        return (data + file.read(_BYTES_READ)).decode("utf-8-sig", "replace").replace("\r\n", "\n")


def _supplied(path: Path, wanted: Collection[Signature], own_names: set[str]) -> list[str]:
    """Returns nothing if the file has as much in common with the program: it is another version or instance."""
    names, text = {predicate.name for predicate in wanted}, _ends_of(path, stamp_of(path))
    if not any(_has_word(text, name) for name in names):
        return []
    heads = _defined_in(text)
    supplied = sorted(heads.intersection(wanted))
    shared = own_names & {predicate.name for predicate in heads} - names
    return list(map(str, supplied)) if len(supplied) > len(shared) else []


def _has_word(text: str, name: str) -> bool:
    """The pattern begins with the name, which makes the search quick."""
    escaped = re.escape(name)
    return bool(re.search(rf"{escaped}(?![\w'])(?<![\w']{escaped})", text))


@lru_cache(maxsize=2 * _MOST_FILES)
def _defined_in(text: str) -> frozenset[Signature]:
    scanner = Scanner(SourceFile("", "", text)).scan()
    heads = set(map(predicate_of, filter(None, scanner.facts)))
    spans = zip(scanner.starts, scanner.ends, scanner.facts, strict=True)
    others = (parse_unchecked(scanner.file.text[start:end]) for start, end, fact in spans if not fact)
    for statement in filter(None, islice(others, _MOST_STATEMENTS)):
        heads.update(atom.predicate for rule in statement.rules for atom in rule.derived_atoms())
    return frozenset(heads)


def _name(path: Path, cwd: PathLike) -> str:
    try:
        return os.path.relpath(path, cwd)
    except ValueError:  # on another drive
        return str(path)
