"""xclingo and clingexplaid, in an environment of their own, on the jobs that dap-asp does too."""

import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.editor import Editor, time_command, timed
from benchmarks.workloads import colouring

_PACKAGES = ["xclingo", "clingexplaid"]
_RUNS = 3
_UNSATISFIABLE_CONSTRAINTS = """import sys
from clingexplaid.unsat_constraints import UnsatConstraintComputer
computer = UnsatConstraintComputer()
computer.parse_files([sys.argv[1]])
assert computer.get_unsat_constraints()"""


def environment() -> Path:
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "dap-asp", "rivals")
    if not (folder / "ready").exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin/python", "-m", "pip", "install", "--quiet", *_PACKAGES], check=True)
        (folder / "ready").touch()
    return folder / "bin"


def compare(folder: Path) -> Iterator[list[str]]:
    """Whole processes, each the median of three runs."""
    tools, path, traced = environment(), folder / "colouring.lp", folder / "traced.lp"

    def why() -> None:
        with Editor(path) as editor:
            editor.move("continue")
            editor.ask("evaluate", expression="why edge(1,2)")

    for nodes in (200, 2000):
        path.write_text(colouring(nodes))
        traced.write_text(colouring(nodes) + "%!show_trace edge(1,2).\n")
        clingo = median(time_command([sys.executable, "-m", "clingo", path]) for _ in range(_RUNS))
        ours = median(timed(why) for _ in range(_RUNS))
        command = [tools / "xclingo", "-n", "1", "1", "--auto-tracing", "all", traced]
        theirs = median(time_command(command) for _ in range(_RUNS))
        yield [f"why, {nodes} nodes", f"{clingo:.2f} s", f"{ours / clingo:.1f}", f"xclingo {theirs / clingo:.1f}"]

        path.write_text(colouring(nodes, colours=2))
        clingo = median(time_command([sys.executable, "-m", "clingo", path]) for _ in range(_RUNS))
        check = [sys.executable, "-m", "dap_asp", "check", "--repair-timeout=0", path]
        ours = median(time_command(check, [1]) for _ in range(_RUNS))
        theirs = median(time_command([tools / "python", "-c", _UNSATISFIABLE_CONSTRAINTS, path]) for _ in range(_RUNS))
        yield [
            f"conflict, {nodes} nodes",
            f"{clingo:.2f} s",
            f"{ours / clingo:.1f}",
            f"clingexplaid {theirs / clingo:.1f}",
        ]
