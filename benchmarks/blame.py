"""How often `dap-asp check` suspects a planted mistake: `python -m benchmarks.blame PROGRAMS.json`."""

import json
import random
import shutil
import subprocess
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.mistakes import DELETED, KINDS, Mistake, possible_in
from benchmarks.tables import table

_CLINGO_SECONDS = 3
_TRIES_PER_PROGRAM = 4


class Program(NamedTuple):
    path: Path
    flags: list[str]
    answer: list[str]


def answer_sets(text: str, flags: list[str]) -> list[list[str]] | None:
    """At most one. None if clingo refuses the program or needs long."""
    command = [sys.executable, "-m", "clingo", "--outf=2", "--opt-mode=ignore", "-Wnone", "1", *flags]
    try:
        output = subprocess.run(command, input=text.encode(), capture_output=True, timeout=_CLINGO_SECONDS).stdout
        result = json.loads(output)
    except (subprocess.TimeoutExpired, json.JSONDecodeError):
        return None
    if result["Result"] == "UNKNOWN":
        return None
    return [witness["Value"] for witness in result["Call"][-1].get("Witnesses", [])]


def satisfiable_programs(listing: Path) -> Iterator[Program]:
    """A JSON list of objects with a `file` and its `flags`. Paths start at the list."""
    for one in json.loads(listing.read_text()):
        path = listing.parent / one["file"]
        if found := answer_sets(path.read_text(), one["flags"]):
            yield Program(path, one["flags"], found[0])


def lost_atoms(program: Program, text: str) -> list[str] | None:
    """What to expect so that the mistake shows: nothing if there is no answer set. None if it does not show."""
    found = answer_sets(text, program.flags)
    if not found:
        return None if found is None else []
    expectation = "".join(f"\n:- not {atom}." for atom in program.answer)
    before, after = (answer_sets(each + expectation, program.flags) for each in (program.path.read_text(), text))
    return program.answer if before and after == [] else None


def visible_mistakes(
    programs: list[Program], kind: str, rng: random.Random
) -> Iterator[tuple[Program, Mistake, list[str]]]:
    """At most one in each program."""
    for program in rng.sample(programs, len(programs)):
        original = program.path.read_text()
        possible = possible_in(original, kind)
        for mistake in rng.sample(possible, min(_TRIES_PER_PROGRAM, len(possible))):
            if (expected := lost_atoms(program, mistake.planted_in(original))) is not None:
                yield program, mistake, expected
                break


def rank(program: Program, mistake: Mistake, expected: list[str], folder: Path) -> int | None:
    """The place of the mistake among the suspects, from 1. The folder keeps what was run."""
    folder.mkdir(parents=True)
    planted, flags = folder / program.path.name, list(program.flags)
    planted.write_text(mistake.planted_in(program.path.read_text()))
    shutil.copyfile(program.path, folder / "original.txt")
    if expected:
        (answer := folder / "expected.txt").write_text(f"Answer: 1\n{' '.join(expected)}\nSATISFIABLE\n")
        flags += ["--expect-file", str(answer)]
    command = [sys.executable, "-m", "dap_asp", "check", "--json", str(planted), *flags]
    suspects = json.loads(subprocess.run(command, capture_output=True).stdout)["suspects"]
    lines = range(mistake.rule.begin.line, mistake.rule.end.line + 1)
    for place, suspect in enumerate(suspects, 1):
        if suspect.get("line") in lines or (mistake.kind == DELETED and "line" not in suspect):
            return place
    return None


def counts(ranks: list[int | None]) -> list[str]:
    found = [place for place in ranks if place]
    return [str(len(ranks)), str(found.count(1)), str(sum(place <= 3 for place in found))]


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.blame")
    parser.add_argument("programs", type=Path, help="a JSON list of objects with a `file` and its `flags`")
    parser.add_argument("--each", type=int, default=8, help="how many mistakes of each kind")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder for the changed programs")
    flags = parser.parse_args()
    programs = list(satisfiable_programs(flags.programs))

    def rows(folder: Path) -> Iterator[list[str]]:
        everything: list[int | None] = []
        for number, kind in enumerate(KINDS):
            cases = islice(visible_mistakes(programs, kind, random.Random(f"{flags.seed} {kind}")), flags.each)
            ranks = [rank(*case, folder / f"{number}-{index}") for index, case in enumerate(cases)]
            everything += ranks
            yield [kind, *counts(ranks), " ".join(str(place or "-") for place in ranks)]
        yield ["all", *counts(everything), ""]

    with TemporaryDirectory() as scratch:
        table("Mistake | Planted | First | Among three | Places", rows(flags.keep or Path(scratch)))


if __name__ == "__main__":
    main()
