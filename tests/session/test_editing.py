"""Stepping, editing and restarting loses nothing."""

import random

import pytest

from dap_asp.values.options import Options
from tests import oracle
from tests.conftest import assert_mentions
from tests.programs import random_program, seeds

CHOICE = "1 { at(X,1..3) } 1 :- n(X)."
TEXT = f"n(1..3).\n{CHOICE}\nused(Y) :- at(_,Y).\n:- at(X,Y), at(Z,Y), X < Z.\n"


@pytest.fixture
def stepped(debug):
    debugger = debug(TEXT)
    for line in ("next 3", "step with at(1,3)", "step with at(2,1)", "next 4"):
        debugger.command(line)
    assert debugger.state().status == "succeeded"
    return debugger


def restarted(debugger, write, old, new):
    write(TEXT.replace(old, new))
    debugger.monitor.text = ""
    debugger.restart()
    return debugger.state()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (CHOICE, "1 { at(X,1..3) } 1 :- n(X), X > 0."),
        (CHOICE, "{ at(Row,C) : n(C) } = 1 :- n(Row)."),
        (CHOICE, "{ at(X,Y) } :- n(X), n(Y).\n:- n(X), not at(X,_)."),
        ("n(1..3).", "n(1). n(2). n(3)."),
        ("used(Y) :- at(_,Y).", "used(C) :- at(R,C), not closed(R)."),
    ],
)
def test_a_harmless_edit_keeps_every_move(stepped, write, old, new):
    before = stepped.state()
    after = restarted(stepped, write, old, new)
    assert (after.true, after.status) == (before.true, "succeeded")
    assert "Replayed 9 of 9 moves.\n" in stepped.monitor.text


def test_a_step_that_decides_nothing_is_known_by_its_values(debug, write):
    debugger = debug("n(1..3).\nsome :- n(X).")
    debugger.command("next 5")
    write("n(1..3).\nsome :- n(Y), Y > 0.")
    debugger.restart()
    assert [one.text for one in debugger.instances(1)] == ["some :- n(3), 3 > 0."]


def test_only_the_moves_that_need_an_unfit_one_are_set_aside(stepped, write):
    before = stepped.state()
    after = restarted(stepped, write, "at(X,1..3)", "at(X,Y) : n(Y), X+Y != 4")
    assert {"at(2,1)", "at(3,2)", "used(1)"} <= set(after.true) and "used(3)" not in after.true
    assert_mentions(stepped.monitor.text, "Replayed 7 of 9 moves", "Move 4", "derives at(1,3)", "set aside")
    assert restarted(stepped, write, "", "") == before
    assert len(stepped.computation.tree.nodes) == 10


def test_moves_made_after_an_edit_stay_current_and_the_old_ones_return_as_a_branch(stepped, write):
    restarted(stepped, write, "at(X,1..3)", "at(X,Y) : Y = 1..4, X+Y != 4")
    stepped.run()
    new = set(stepped.state().true)
    assert "used(4)" in new and set(restarted(stepped, write, "at(X,1..3)", "at(X,1..4)").true) == new
    forks = [fork for node in stepped.branch(0, slice(None))[0] for fork in node.branches]
    assert [(fork.choice, fork.ending) for fork in forks] == [("at(1,3)", "answer set")]


def test_an_edit_that_leaves_no_answer_set_and_its_undoing_keep_the_moves(stepped, write):
    before = stepped.state()
    assert restarted(stepped, write, "X < Z", "X <= Z").failed
    assert restarted(stepped, write, "", "") == before


def test_a_repair_shows_an_answer_set_that_keeps_the_users_choice(debug, write):
    debugger = debug(TEXT.replace("X < Z", "X <= Z"))
    for line in ("next 3", "step with at(1,2)", "continue"):
        debugger.command(line)
    write(TEXT)
    assert debugger.restart().description == "repaired, succeeded"
    assert "at(1,2)" in debugger.state().true
    assert_mentions(debugger.monitor.text, "Repaired: the program now has an answer set.", "Answer set: ")
    assert not any(node.branches for node in debugger.branch(0, slice(None))[0])


def test_a_restart_without_an_edit_is_no_repair(debug):
    debugger = debug("{ a }. b :- a. :- b.")
    debugger.command("step with a")
    debugger.run()
    assert "repaired" not in debugger.restart().description and debugger.state().failed


def test_the_expectation_outlasts_a_restart_unless_the_launch_arguments_change_it(debug, write):
    debugger = debug(TEXT)
    given = debugger.launch.options
    debugger.expect(["at(1,2)"])
    debugger.restart(given)
    assert "at(1,2)" in oracle.finish(debugger).true
    debugger.goto(0)
    debugger.restart(Options(given.program, given.cwd, expect=["at(1,1)"]))
    assert "at(1,1)" in oracle.finish(debugger).true


def test_continuing_after_a_new_expectation_at_the_end_leads_to_it(stepped):
    stepped.expect(["at(2,2)"])
    assert stepped.run().description == "succeeded"
    assert {"at(2,2)", "n(3)"} <= set(stepped.state().true)


@pytest.mark.parametrize("seed", seeds(25))
def test_undoing_any_edit_restores_the_state(seed, debug, write):
    dice, text = random.Random(seed), random_program(seed)
    debugger = debug(text)
    for _ in range(dice.randint(1, 8)):
        debugger.command(dice.choice(["next", "next", "out", "back"]))
    before, lines = debugger.state(), text.splitlines()
    if before.failed:
        return
    lines[dice.randrange(len(lines))] = dice.choice(random_program(seed + 1).splitlines())
    write("\n".join(lines))
    debugger.restart()
    write(text)
    debugger.restart()
    assert set(debugger.state().true) == set(before.true)
