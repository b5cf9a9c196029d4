"""Reads exercises.txt. Small programs have many chance cures, and the weights have to know such programs too."""

import re
from collections.abc import Iterator
from pathlib import Path

from benchmarks.ranking.mistakes import Mistake

_FILE = Path(__file__).with_name("exercises.txt")
_CHANGE = re.compile(r"«([^¦»]*)¦([^»]*)»")


def exercises(folder: Path) -> Iterator[Mistake]:
    """The folder gets each program, with its mistake and without."""
    for section in _FILE.read_text(encoding="utf-8").split("\n= ")[1:]:
        heading, _, text = section.partition("\n")
        title, _, symptom = heading.partition("; ")
        kind, _, literals = symptom.partition(" ")
        (own := folder / re.sub(r"\W+", "-", title)).mkdir(parents=True, exist_ok=True)
        written, meant = own / "program.lp", own / "mended.lp"
        written.write_text(_CHANGE.sub(r"\1", text), encoding="utf-8")
        meant.write_text(_CHANGE.sub(r"\2", text), encoding="utf-8")
        ((number, line),) = [(number, line) for number, line in enumerate(text.splitlines(), 1) if "«" in line]
        adds = not _CHANGE.sub(r"\1", line)
        yield Mistake(
            own.name,
            "exercises",
            own.name,
            [str(written)],
            [] if adds else [[number, number]],
            adds,
            mended=[str(meant)],
            expect=[literals] if kind == "expect" else [],
            reject=[literals] if kind == "reject" else [],
        )
