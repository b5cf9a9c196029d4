"""Makes the list of lints in docs/lints.md from their docstrings."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from dap_asp.language.lints.catalogue import LINTS
from dap_asp.language.lints.lint import Lint

_EXAMPLE = re.compile(r"^```(wrong|right) ?(.*)\n((?:.*\n)*?)```\n", re.MULTILINE)


class Example(NamedTuple):
    text: str
    flags: list[str]


def examples_of(lint: Lint) -> dict[str, Example]:
    """The keys are `wrong` and `right`."""
    return {kind: Example(text, flags.split()) for kind, flags, text in _EXAMPLE.findall(lint.documentation or "")}


def manual() -> str:
    lints = sorted(LINTS, key=lambda lint: lint.code)
    rows = [f"| [`{one.code}`](#{one.code}) | {one.severity.value} | {_summary(one)} |" for one in lints]
    table = "\n".join(["| Code | Severity | What it finds |", "|---|---|---|", *rows])
    return "\n\n".join([table, *(paragraph for lint in lints for paragraph in _entry(lint))]) + "\n"


def _summary(lint: Lint) -> str:
    return (lint.documentation or "").partition("\n")[0]


def _entry(lint: Lint) -> Iterator[str]:
    yield f"### {lint.code}"
    yield _EXAMPLE.sub("", lint.documentation or "").strip()
    for kind, (text, flags) in examples_of(lint).items():
        run_with = f", with {' '.join(flags)}" if flags else ""
        yield f"```clingo\n% {kind.capitalize()}{run_with}:\n{text}```"
