"""Programs as they come: the shapes that real applications have, and any application that the caller names."""

import json
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.editor import Editor, plain_clingo, timed
from benchmarks.sampling import MemorySampler
from benchmarks.workloads import improving, settled_closure, settled_filters, settled_join, with_variables

HEADINGS = "Program | clingo | First stop | Answer set | Memory | Question"
_LAUNCHES = 3


class Application(NamedTuple):
    name: str
    files: list[Path]
    flags: list[str]
    optimize: bool
    question: str


def shapes(folder: Path) -> Iterator[Application]:
    for name, text, question in (
        ("A settled join of ten million instances", settled_join(400), "why apart(1,400)"),
        ("Settled joins with negation and a count", settled_filters(200), "whynot between(1,200,7)"),
        ("A settled transitive closure, and sums over it", settled_closure(200), "why route(1,200)"),
        ("4,000 improving answer sets", improving(4000), "why take(1)"),
        ("15,000 source rules with variables", with_variables(15_000), "whynot p9000(3)"),
    ):
        (path := folder / "shape.lp").write_text(text)
        yield Application(name, [path], [], "#maximize" in text, question)


def listed_in(path: Path) -> Iterator[Application]:
    """A JSON list of objects with the fields of `Application`. Paths start at that file."""
    for one in json.loads(path.read_text()):
        yield Application(**{**one, "files": [path.parent / name for name in one["files"]]})


def row(application: Application) -> list[str]:
    name, (first, *others), flags, optimize, question = application
    clingo_args = [*map(str, others), *flags]
    runs = []
    for _ in range(_LAUNCHES):
        seconds, megabytes = plain_clingo(first, *clingo_args, *([] if optimize else ["--opt-mode=ignore"]))
        with Editor(first, clingoArgs=clingo_args, optimize=optimize) as editor:
            end = editor.first_stop + timed(editor.succeed)
            asking = timed(lambda: editor.ask("evaluate", expression=question))
        runs.append((seconds, editor.first_stop, end, asking))
    with MemorySampler() as sampler, Editor(first, clingoArgs=clingo_args, optimize=optimize) as editor:
        editor.succeed()
        sampler.sample()
    clingo, first_stop, end, asking = map(median, zip(*runs, strict=True))
    ratios = first_stop / clingo, end / clingo, sampler.megabytes / megabytes, asking / clingo
    return [name, f"{clingo:.1f} s, {megabytes:.0f} MB", *(f"{ratio:.1f}" for ratio in ratios)]
