"""`python -m benchmarks.ranking` makes the ranking's weights. docs/architecture.md describes the method."""

import json
import sys
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.ranking import measuring
from benchmarks.ranking.exercises import exercises
from benchmarks.ranking.fitting import fit
from benchmarks.ranking.mistakes import read_listing, write_listing
from benchmarks.ranking.outcomes import Outcome, outcomes_of, read_outcomes, write_outcomes
from benchmarks.ranking.planting import planted
from benchmarks.tables import table
from dap_asp.diagnosis.model.scores import WEIGHTS_FILE

_GROUPS = {
    "the conflict": ("in the conflict", "needed for the conflict"),
    "the instances around the symptom": ("states a", "derives an", "fails to", "should derive", "nearly forbids"),
    "what lies outside the trace": ("is not traced",),
    "what stands in for the exact check": ("unchecked",),
    "the exact check": ("relaxing", "removing", "is among the fewest", "making the rule", "missing: more atoms"),
    "the comparison with the reference": ("reference:",),
    "the lints": ("lint", "edit: fix of", "edit: where a lint", "missing: what a lint"),
    "the kind and place of a statement": ("is a ", "is long", "is in a file", "is one of many"),
    "statements without effect": ("has no instance", "can never apply", "forbids nothing"),
    "the style of a statement": ("style:",),
    "the style of an edit": ("edit gives",),
    "the kind of an edit": ("edit: ",),
    "the effects of an edit": ("effect:",),
}


def _collect(listings: Sequence[Path]) -> Iterator[Outcome]:
    for mistake in (one for listing in listings for one in read_listing(listing)):
        print(mistake.name, file=sys.stderr)
        yield from outcomes_of(mistake)


def _ablations(outcomes: Sequence[Outcome]) -> Iterator[list[str]]:
    for name, prefixes in {"nothing": (), **_GROUPS}.items():
        yield measuring.summary(name, measuring.cross_validated(outcomes, prefixes))


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.ranking")
    commands = parser.add_subparsers(dest="command", required=True)
    plant = commands.add_parser("plant", help="plant mistakes, and write their listing into the folder")
    plant.add_argument("programs", type=Path, help="a JSON list of objects with `repository`, `files` and `consts`")
    plant.add_argument("folder", type=Path)
    plant.add_argument("--count", type=int, default=400)
    plant.add_argument("--seed", type=int, default=1)
    written = commands.add_parser("exercises", help="write the small exercises and their listing into the folder")
    written.add_argument("folder", type=Path)
    collect = commands.add_parser("collect", help="diagnose the mistakes, and replace the cached outcomes")
    collect.add_argument("listings", type=Path, nargs="+")
    commands.add_parser("fit", help="write the weights, and print the cross-validated figures")
    commands.add_parser("ablate", help="print the cross-validated figures without each group of features")
    flags = parser.parse_args()
    if flags.command == "plant":
        programs, folder = json.loads(flags.programs.read_text(encoding="utf-8")), flags.folder.absolute()
        write_listing(folder / "listing.json", list(planted(programs, folder, flags.count, flags.seed)))
    elif flags.command == "exercises":
        write_listing(flags.folder / "listing.json", list(exercises(flags.folder.absolute())))
    elif flags.command == "collect":
        write_outcomes(list(_collect(flags.listings)))
    elif flags.command == "fit":
        WEIGHTS_FILE.write_text(json.dumps(fit(read_outcomes()), indent=2) + "\n", encoding="utf-8")
        table(measuring.HEADINGS, measuring.summaries(measuring.cross_validated(read_outcomes())))
    else:
        table(measuring.HEADINGS.replace("Mistakes", "Without"), _ablations(read_outcomes()))


main()
