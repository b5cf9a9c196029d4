"""Finds the input file that a launch may have left out: one nearby that defines what the program only reads."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.language.files.source_files import identity
from dap_asp.language.syntax.messages import without_strings_and_comments
from dap_asp.values.options import Options
from dap_asp.values.results import InputFile, MissingInput

_SUFFIXES = (".lp", ".asp", ".dl", ".dlv", ".hex")
_INPUT_FOLDER = re.compile(r"instanc|input|data|fact|case|example|benchmark", re.IGNORECASE)
_MOST_ENTRIES = 500  # of a folder
_MOST_FILES = 60
_BYTES_READ = 100_000  # at each end of a file
_HEAD = re.compile(r"(?:\A|(?<!\.)\.(?!\.))\s*(?:\w*\s*\{\s*)?(-?_*[a-z][\w']*)")
_LONGEST_ATOM = 1000


def missing_input(grounder: Grounder, options: Options) -> MissingInput | None:
    source, dependencies = grounder.source, grounder.dependencies
    if source.call or not source.files or not os.path.isfile(source.files[0].path):
        return None
    defined = grounder.defined
    wanted = set[str]().union(*dependencies.uses.values()) - defined
    if source.facts:  # then what #defined declares is more likely optional than left out
        wanted -= source.declared
    if not wanted:
        return None
    known, files = {identity(file.path) for file in source.files}, []
    own_names = {predicate.partition("/")[0] for predicate in defined}
    for path in islice(
        (one for one in _nearby(Path(source.files[0].path)) if identity(str(one)) not in known), _MOST_FILES
    ):
        with suppress(OSError):
            if defines := _supplied(_ends_of(path), wanted, own_names):
                files.append(InputFile(str(path), _name(path, options), defines))
    files.sort(key=lambda file: -len(file.defines))
    return MissingInput(sorted({one for file in files for one in file.defines}), files) if files else None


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
        yield from (one for one in _entries(place) if one.suffix.lower() in _SUFFIXES and os.path.isfile(one))


def _ends_of(path: Path) -> str:
    with path.open("rb") as file:
        data = file.read(_BYTES_READ)
        file.seek(max(len(data), path.stat().st_size - _BYTES_READ))
        return (data + file.read(_BYTES_READ)).decode("utf-8-sig", "replace")


def _supplied(text: str, wanted: Collection[str], own_names: set[str]) -> list[str]:
    """Nothing if the text has as much in common with the program: it is another version, or another instance."""
    names = {predicate.partition("/")[0] for predicate in wanted}
    if not any(name in text for name in names):
        return []
    code = without_strings_and_comments(text)
    heads = {found[1]: found.end() for found in _HEAD.finditer(code)}
    predicates = {f"{name}/{_arity(code[heads[name] : heads[name] + _LONGEST_ATOM])}" for name in names & heads.keys()}
    supplied = sorted(predicates.intersection(wanted))
    return supplied if len(supplied) > len(own_names & heads.keys() - names) else []


def _arity(after_name: str) -> int:
    """Of the first alternative, if there is a pool."""
    if not after_name.lstrip().startswith("("):
        return 0
    depth, arity = 0, 1
    for character in after_name.lstrip():
        depth += (character == "(") - (character == ")")
        if depth == 0 or (depth == 1 and character == ";"):
            break
        arity += depth == 1 and character == ","
    return arity


def _name(path: Path, options: Options) -> str:
    try:
        return os.path.relpath(path, options.cwd)
    except ValueError:  # on another drive
        return str(path)
