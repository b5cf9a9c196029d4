"""A mistake with its symptom and its fix. A listing is a JSON list of these."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path


@dataclass
class Mistake:
    name: str
    collection: str  # such as "planted" or "real"
    repository: str  # Cross-validation keeps the mistakes of one together.
    files: list[str]
    lines: list[list[int]]  # The fix changes these ranges of the file `faulty`.
    adds: bool  # The fix adds a statement.
    faulty: int = 0
    mended: list[str] = field(default_factory=list)  # the files after the fix, if that is known
    consts: dict[str, str] = field(default_factory=dict)
    expect_file: str | None = None
    expect: list[str] = field(default_factory=list)
    reject: list[str] = field(default_factory=list)
    cases: list[str] = field(default_factory=list)
    reference: list[str] = field(default_factory=list)


def read_listing(path: Path) -> list[Mistake]:
    return [Mistake(**one) for one in json.loads(path.read_text(encoding="utf-8"))]


def write_listing(path: Path, mistakes: Sequence[Mistake]) -> None:
    path.write_text(json.dumps(list(map(asdict, mistakes)), indent=1), encoding="utf-8")
