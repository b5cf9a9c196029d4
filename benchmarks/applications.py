"""Programs as they come: the shapes that real applications have, and any application that the caller names."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.editor import Editor, plain_clingo, timed
from benchmarks.sampling import MemorySampler
from benchmarks.workloads import improving, settled_closure, settled_filters, settled_join, with_variables

HEADINGS = "Program | clingo | check | First stop | Answer set | Memory | Question"
BROKEN_HEADINGS = "With a mistake | clingo | Verdict | Conflict | Suspects and repairs"
_LAUNCHES = 3


class Application(NamedTuple):
    name: str
    files: list[Path]
    flags: list[str]
    optimize: bool
    question: str
    broken: Sequence[Path] = ()  # the files of a version that has no answer set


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
        files = {key: [path.parent / name for name in one.get(key, ())] for key in ("files", "broken")}
        yield Application(**{**one, **files})


def _check(*arguments: str | Path) -> tuple[float, float]:
    """Returns the seconds until `dap-asp check` prints its first line, and until it ends."""
    start, command = time.perf_counter(), [sys.executable, "-m", "dap_asp", "check", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        process.stdout.readline()
        first = time.perf_counter() - start
        process.stdout.read()
    if process.returncode not in (0, 1):
        raise subprocess.CalledProcessError(process.returncode, command)
    return first, time.perf_counter() - start


def broken_row(application: Application) -> list[str]:
    first, *others = application.broken
    arguments = [*map(str, others), *application.flags]
    runs = []
    for _ in range(_LAUNCHES):
        clingo = plain_clingo(first, *arguments, "--opt-mode=ignore")[0]
        verdict, whole = _check(first, *arguments)
        runs.append((clingo, verdict, _check(first, *arguments, "--repair-timeout=0")[1], whole))
    return [application.name, *(f"{median(each):.1f} s" for each in zip(*runs, strict=True))]


def row(application: Application) -> list[str]:
    name, (first, *others), flags, optimize, question, _ = application
    clingo_args = [*map(str, others), *flags]
    runs = []
    for _ in range(_LAUNCHES):
        seconds, megabytes = plain_clingo(first, *clingo_args, *([] if optimize else ["--opt-mode=ignore"]))
        check = _check(first, *clingo_args, *["--optimize"] * optimize)[1]
        with Editor(first, clingoArgs=clingo_args, optimize=optimize) as editor:
            end = editor.first_stop + timed(editor.succeed)
            asking = timed(lambda: editor.ask("evaluate", expression=question))
        runs.append((seconds, check, editor.first_stop, end, asking))
    with MemorySampler() as sampler, Editor(first, clingoArgs=clingo_args, optimize=optimize) as editor:
        editor.succeed()
        sampler.sample()
    clingo, check, first_stop, end, asking = map(median, zip(*runs, strict=True))
    ratios = check / clingo, first_stop / clingo, end / clingo, sampler.megabytes / megabytes, asking / clingo
    return [name, f"{clingo:.1f} s, {megabytes:.0f} MB", *(f"{ratio:.1f}" for ratio in ratios)]
