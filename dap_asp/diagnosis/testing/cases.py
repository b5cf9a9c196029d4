"""Reads test cases: input files whose comments say what the program has to do."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from dap_asp.backend.trials.checks import Check, Cost, Count, Expect, Reject
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.fragments import parse_body
from dap_asp.language.syntax.tree import NOT_NOT, Literal
from dap_asp.values.errors import DebuggerError
from dap_asp.values.options import Options, PathLike

_NOTE = re.compile(r"^[ \t]*%+[ \t]*(expect|reject|count|cost)[ \t]*:[ \t]*(.*?)[ \t]*$", re.MULTILINE | re.IGNORECASE)
_SUFFIXES = (".lp", ".asp", ".dl", ".dlv", ".hex")


def case_files(options: Options, names: Sequence[PathLike]) -> list[Path]:
    paths = []
    for path in map(options.path, names):
        if not path.is_dir():
            paths.append(path)
        elif inside := sorted(one for one in path.iterdir() if one.suffix.lower() in _SUFFIXES and one.is_file()):
            paths += inside
        else:
            raise DebuggerError(f"The folder {path} has no case: no file in it ends in .lp.")
    return list(dict.fromkeys(Path(os.path.abspath(path)) for path in paths))


def checks_of(file: SourceFile) -> list[Check]:
    checks = []
    for note in _NOTE.finditer(file.text):
        try:
            checks.append(_check(note[1].lower(), note[2]))
        except DebuggerError as error:
            raise file.error(*note.span(2), str(error)) from None
    return checks


def _check(kind: str, text: str) -> Check:
    if kind == "count":
        if not re.fullmatch(r"[0-9]{1,18}", text):
            raise DebuggerError("`count` takes the number of answer sets, such as `% count: 3`.")
        return Count(int(text))
    if kind == "cost":
        if not re.fullmatch(r"-?[0-9]{1,18}(?:[ ,]+-?[0-9]{1,18})*", text):
            raise DebuggerError("`cost` takes one number for each level, the highest first, such as `% cost: 7 0`.")
        return Cost(list(map(int, text.replace(",", " ").split())))
    literals = parse_body(text)
    for part in literals:
        if not isinstance(part, Literal) or not part.is_atom or part.term.variables or part.sign == NOT_NOT:
            raise DebuggerError(f"`{part}` is not an atom without variables, or `not` and one.")
    return (Expect if kind == "expect" else Reject)(list(map(str, literals)))
