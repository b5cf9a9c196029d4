"""Saved computations, and carrying one across an edit."""

import json
import os
from pathlib import Path

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.conftest import assert_mentions
from tests.programs import random_program, seeds

FIXTURES = Path(__file__).parent / "fixtures"


def all_states(debugger):
    current = debugger.state().node
    return current, [debugger.goto(node.id) and debugger.state() for node in debugger.computation.tree.nodes]


def test_a_version_1_file_opens_whole(debug):
    debugger = debug([FIXTURES / "saved.lp"], resume="version-1.json")
    current, states = all_states(debugger)
    assert (current, [state.applied for state in states]) == (6, [0, 1, 2, 3, 4, 5, 10])
    assert states[3].true == ["mark(a)", "n(1)", "top(1)"]
    assert (states[6].status, states[6].false) == ("succeeded", ["n(4)", "pick(1)"])


@pytest.mark.parametrize("seed", seeds(25))
def test_a_tree_survives_saving_and_a_new_layout(seed, debug):
    first = debug(text := random_program(seed))
    first.next()
    oracle.finish(first)
    first.goto(0)
    last = [one for rule in first.rules() for one in first.instances(rule.id) if one.applicable][-1]
    first.step(last.id)
    first.next()
    first.save("saved.json")
    second = debug("% moved\n" + text.replace(" :- ", ":- % why\n  "), resume="saved.json")
    assert all_states(second) == all_states(first)


def test_a_jump_that_derives_an_atom_and_then_assumes_its_negation_is_replayed(debug):
    debugger = debug("p.\nq :- not not -p.\n:- not q.")
    before = oracle.finish(debugger)
    assert before.true == ["-p", "p", "q"]
    debugger.restart()
    assert debugger.state() == before


EDITS = [
    (
        "a(1..3).\nb(X) :- a(X).\nc :- b(4).",
        ["a(1)", "a(2)", "a(3)", "b(1)", "b(2)", "b(3)"],
        "`c :- b(1).` is no longer",
    ),
    (
        "#const n=2.\na(1..3).\nb(X) :- a(X), X <= n.\nc :- b(1).",
        ["a(1)", "a(2)", "a(3)", "b(1)", "b(2)", "c"],
        "`b(X) :- a(X).` is no longer",
    ),
    (
        "a(1..3).\nb(X) :- a(X).\nc :- b(1).\n-c.",
        ["a(1)", "a(2)", "a(3)", "b(1)", "b(2)", "b(3)", "c"],
        "Replayed 1 of 1",
    ),
]


@pytest.mark.parametrize(("edited", "true", "report"), EDITS)
def test_restart_keeps_the_part_of_a_jump_that_fits(edited, true, report, debug, write):
    debugger = debug("a(1..3).\nb(X) :- a(X).\nc :- b(1).")
    debugger.run()
    write(edited)
    debugger.restart()
    assert debugger.state().true == true
    assert_mentions(debugger.monitor.text, report)


def test_a_step_whose_values_no_longer_fit_is_named_with_the_reason(debug):
    first = debug(text := "#const most = 2.\n{ a; b } most.")
    first.command("step with a, b")
    first.save("saved.json")
    second = debug(text, consts={"most": 1}, resume="saved.json")
    assert second.state().applied == 0
    assert_mentions(second.monitor.text, "Move 1", "program.lp:2", "above the upper bound 1")


GOOD = json.loads((FIXTURES / "version-1.json").read_text())
DAMAGED = [
    (json.dumps(GOOD)[:70], "damaged"),
    ("[]", "not a computation"),
    (json.dumps({**GOOD, "version": 2}), "newer"),
    (json.dumps({**GOOD, "current": 99}), "damaged"),
    (json.dumps({**GOOD, "moves": [{**move, "parent": 5} for move in GOOD["moves"]]}), "move 1 is malformed"),
    ("[" * 100_000, "damaged"),
]


@pytest.mark.parametrize(("text", "cause"), DAMAGED, ids=range(len(DAMAGED)))
def test_a_damaged_or_newer_file_is_refused(text, cause, debug, write):
    with pytest.raises(DebuggerError, match=rf"saved\.json.*{cause}"):
        debug("a.", resume=write(text, "saved.json"))


def test_text_in_a_saved_file_is_only_looked_up(debug, write):
    code = "p(@run()). #script (python)\nraise SystemExit\n#end."
    move = {
        "parent": 0,
        "rules": [{"text": code, "copy": 0, "alternative": 0, "values": [[code]]}],
        "true": [code],
        "false": [],
    }
    debugger = debug(
        "a.", allow_scripts=True, resume=write(json.dumps({**GOOD, "current": 1, "moves": [move]}), "s.json")
    )
    assert (debugger.state().applied, "no longer in the program" in debugger.monitor.text) == (0, True)


def test_saving_loses_nothing(debug, tmp_path, monkeypatch):
    debugger = debug("a.")
    with pytest.raises(DebuggerError, match="not a saved computation"):
        debugger.save("program.lp")
    debugger.save("saved.json")
    before = (tmp_path / "saved.json").read_bytes()
    debugger.next()

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(DebuggerError, match="No space"):
        debugger.save("saved.json")
    assert (tmp_path / "saved.json").read_bytes() == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["program.lp", "saved.json"]
