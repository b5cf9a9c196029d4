"""Replays of seeded random calls of clingo's API have the answer sets that the application itself has found."""

import json
from pathlib import Path

import pytest

from tests import oracle
from tests.programs import seeds
from tests.recorder.test_applications import run

SEEDS = seeds(50)
APPLICATION = Path(__file__).parent / "random_application.py"
_AT_ONCE = 50  # seeds in one recording, as starting a process takes longer than replaying


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    runs = {}

    def recorded(seed):
        if seed not in runs:
            folder, batch = tmp_path_factory.mktemp("calls"), range(seed, seed + _AT_ONCE)
            done = run("record", "-o", "run.json", APPLICATION, *batch, cwd=folder)
            assert done.returncode == 0, done.stderr
            for one, line in zip(batch, done.stdout.splitlines(), strict=True):
                runs[one] = folder / "run.json", json.loads(line)
        return runs[seed]

    return recorded


@pytest.mark.parametrize("seed", SEEDS)
def test_a_replay_has_the_applications_answer_sets(debug, recorded, seed):
    path, own = recorded(seed)
    debugger = debug([path], solve_call=own["number"], clingo_args=["0"])
    state, calls = oracle.finish(debugger), "\n".join(own["calls"])
    meets_assumptions = not debugger.stepper.stop.title
    assert (state.status == "succeeded" and meets_assumptions) == bool(own["answers"]), calls
    for word in ("replay", "disagree"):
        assert word not in debugger.monitor.text, f"{calls}\n{debugger.monitor.text}"
    if own["answers"]:
        assert sorted(atom for atom in state.true if " (" not in atom) in own["answers"], calls
        assert sorted(sorted(atoms) for atoms, _ in debugger.enumerate()[0]) == sorted(own["answers"]), calls
