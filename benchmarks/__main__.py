"""Prints the tables of docs/performance.md."""

import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks import applications, rivals
from benchmarks.editor import Editor, plain_clingo, time_command, timed
from benchmarks.sampling import MemorySampler
from benchmarks.tables import table
from benchmarks.workloads import WORKLOADS, Workload, colouring, propositional, written_out

TOUR = Path(__file__).parent.parent / "examples" / "tour.lp"
_STEPS = 100
_LAUNCHES = 3


class Result(NamedTuple):
    instances: int
    clingo: float
    clingo_memory: float
    first_stop: float
    answer_set: float
    memory: float
    steps: list[float]
    back: float
    choice: float
    why: float
    conflict: float  # as a multiple of clingo's time to find that there is no answer set


def measure(workload: Workload, path: Path, with_conflict: bool) -> Result:
    path.write_text(workload.text)
    launches = [_launch(path) for _ in range(_LAUNCHES)]
    clingo, clingo_memory, first_stop, answer_set = map(median, zip(*launches, strict=True))
    with ExitStack() as stack:
        with MemorySampler() as sampler:  # it takes time itself, and so has a launch of its own
            (editor := stack.enter_context(Editor(path))).succeed()
            sampler.sample()
        memory = sampler.megabytes
        why = timed(lambda: editor.ask("evaluate", expression=f"why {workload.derived}"))
        editor.move("asp/goto", node=0)
        editor.run_to_first_line()
        steps = [timed(lambda: editor.move_and_refresh("next")) for _ in range(_STEPS)]
        back = median(timed(lambda: editor.move_and_refresh("stepBack")) for _ in range(_STEPS))
        atom = editor.ask("asp/assignment")["atoms"][0]
        against = {"false" if atom["value"] else "true": [atom["atom"]]}
        choice = timed(lambda: editor.move("asp/step", instance=editor.ask("asp/arrow")["instance"], **against))
        instances = editor.ask("asp/rules", count=1)["instances"]
    conflict = float("nan")
    if with_conflict:
        path.write_text(workload.text + workload.contradiction)
        conflict = (
            time_command([sys.executable, "-m", "dap_asp", "check", path, "--repair-timeout=0"], [1])
            / plain_clingo(path)[0]
        )
    return Result(instances, clingo, clingo_memory, first_stop, answer_set, memory, steps, back, choice, why, conflict)


def _launch(path: Path) -> tuple[float, float, float, float]:
    clingo = plain_clingo(path)
    with Editor(path) as editor:
        return *clingo, editor.first_stop, editor.first_stop + timed(editor.succeed)


def row(name: str, result: Result) -> list[str]:
    ratios = [
        result.first_stop / result.clingo,
        result.answer_set / result.clingo,
        result.memory / result.clingo_memory,
    ]
    milliseconds = [1000 * median(result.steps), 1000 * quantiles(result.steps, n=20)[-1], 1000 * result.back]
    questions = [result.choice / result.clingo, result.why / result.clingo, result.conflict]
    figures = [f"{figure:.1f}" for figure in (*ratios, *milliseconds, *questions)]
    return [name, f"{result.instances:,}", f"{result.clingo:.1f} s, {result.clingo_memory:.0f} MB", *figures]


def responsiveness(path: Path) -> Iterator[list[str]]:
    yield ["First stop on `examples/tour.lp`", _first_stop(TOUR, 15)]
    for text, name in (
        (written_out(90_000), "90,000 source rules without variables"),
        (propositional(90_000), "90,000 propositional source rules"),
    ):
        path.write_text(text)
        yield [f"First stop on {name}", _first_stop(path, _LAUNCHES)]
    for nodes in (400, 40_000):
        path.write_text(colouring(nodes))
        with Editor(path) as editor:
            editor.run_to_first_line()
            yield [f"F10 with refresh, colouring {nodes:,} nodes", _step_time(editor)]
            if nodes > 10_000:
                editor.move("evaluate", expression="next 10000")
                yield ["The same after 10,000 further steps", _step_time(editor)]


def _first_stop(path: Path, runs: int) -> str:
    def launch() -> float:
        with Editor(path) as editor:
            return editor.first_stop

    pairs = [(launch(), time_command([sys.executable, "-m", "clingo", path])) for _ in range(runs)]
    ours, clingo = map(median, zip(*pairs, strict=True))
    return f"{ours:.2f} s, {ours / clingo:.1f} times clingo"


def _step_time(editor: Editor) -> str:
    return f"{1000 * median(timed(lambda: editor.move_and_refresh('next')) for _ in range(_STEPS)):.1f} ms"


def main() -> None:
    parts = ["shapes", *WORKLOADS, "responsiveness", "rivals"]
    parser = ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("--only", nargs="*", choices=parts, default=parts)
    parser.add_argument("--scales", nargs="+", type=int, default=[10])
    parser.add_argument("--no-conflict", action="store_true")
    parser.add_argument("--applications", type=Path, metavar="FILE", help="a JSON list of further programs")
    flags = parser.parse_args()
    results: dict[str, list[Result]] = {name: [] for name in WORKLOADS if name in flags.only}

    def rows(path: Path) -> Iterator[list[str]]:
        for name, measured in results.items():
            for scale in flags.scales:
                measured.append(measure(WORKLOADS[name](scale), path, not flags.no_conflict))
                yield row(name, measured[-1])

    with TemporaryDirectory() as folder:
        path = Path(folder, "program.lp")
        if flags.applications:
            listed = list(applications.listed_in(flags.applications))
            table(applications.HEADINGS, map(applications.row, listed))
            table(applications.BROKEN_HEADINGS, (applications.broken_row(one) for one in listed if one.broken))
        if "shapes" in flags.only:
            table(applications.HEADINGS, map(applications.row, applications.shapes(Path(folder))))
        headings = "First stop | Answer set | Memory | F10 ms | 95% ms | Back ms | Choice | why | conflict"
        table(f"Program | Instances | clingo | {headings}", rows(path))
        if "responsiveness" in flags.only:
            table("Case | Time", responsiveness(path))
        if "rivals" in flags.only:
            table("Job | clingo | dap-asp | Other tool", rivals.compare(Path(folder)))


main()
