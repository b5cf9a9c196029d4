"""Costs, and the other answer sets."""

import json

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.cli.test_command_line import run
from tests.conftest import assert_mentions
from tests.programs import random_program, seeds

LUNCH = """item(soup,2,9; cake,2,1; tea,5,1).
2 { buy(I) : item(I,_,_) } 2.
#minimize { P@2 : buy(I), item(I,P,_) }.
:~ buy(I), item(I,_,W). [W@1,I]
:~ buy(tea). [0@0]
#show buy/1.
"""


@pytest.fixture
def lunch(debug):
    debugger = debug(LUNCH, optimize=True)
    oracle.finish(debugger)
    return debugger


def test_why_cost_gives_levels_statements_and_tuples(lunch):
    answer = lunch.command("why cost")
    assert_mentions(
        answer, "The cost is 2 10 0", "@2: 2", "program.lp:3", "[2@2] (equal tuple, counted once)", "[9@1,soup] (9)"
    )
    assert lunch.description() == "succeeded, cost 2@2 10@1"


def test_weak_constraints_are_rules_to_ask_about(lunch):
    assert_mentions(lunch.command("why 4 I = soup"), "1 instance whose body holds", "buy(soup) is chosen")
    assert_mentions(lunch.command("whynot 5"), "charges nothing", "not buy(tea)")


def test_whynot_compares_with_the_best_answer_set_that_has_the_atom(lunch, debug):
    assert_mentions(lunch.command("whynot buy(tea)"), "loses at level @2: it costs 7 against 2", "program.lp:3")
    tie = debug("1 { a; b } 1. :~ a. [1] :~ b. [1]", optimize=True)
    assert "same cost" in tie.command(f"whynot {oracle.finish(tie).false[0]}")


def test_a_breakpoint_on_a_weak_constraint_stops_when_it_is_charged(debug):
    debugger = debug("n(1..3).\np(X) :- n(X).\n:~ p(X). [X]")
    debugger.command("break 3 if X > 1")
    assert [debugger.run().text for _ in range(2)] == ["Charged: :~ p(2). [2@0]", "Charged: :~ p(3). [3@0]"]


async def test_the_cost_has_a_scope_after_the_six(client, write):
    await client.launch(write(LUNCH), optimize=True, stopOnEntry=False)
    assert await client.pane("Cost") == {"@2": "2", "@1": "10", "@0": "0"}
    (statement,) = await client.children((await client.children(await client.scope("Cost")))[0])
    assert [row["value"] for row in await client.children(statement)] == ["2", "equal tuple, counted once"]


def test_answers_that_look_alike_name_what_is_hidden(debug):
    assert_mentions(debug("{ h(1..2) }. a. #show a/0.").command("answers"), "4 answer sets", "look alike", "h/1")
    assert_mentions(debug("{ h(1..9) }.", expect=["h(1)"]).command("answers 2"), "256 answer sets", "2: ")
    assert "At least" in debug("{ h(1..60) }.", solve_timeout=1).command("answers")


def test_follow_goes_back_only_as_far_as_it_must(debug):
    debugger = debug("fact.\n1 { p(1..3) } 1.")
    debugger.command("next 2")
    reached = []
    for number in (1, 2, 3):
        debugger.command(f"follow {number}")
        assert debugger.state().applied >= 1
        reached += oracle.finish(debugger).true[1:]
    assert sorted(reached) == ["p(1)", "p(2)", "p(3)"]
    with pytest.raises(DebuggerError, match="no answer set 4"):
        debugger.command("follow 4")


@pytest.mark.parametrize("seed", seeds(25))
def test_enumeration_agrees_with_clingo(seed, debug):
    text = "\n".join(line for line in random_program(seed).splitlines() if "#show" not in line)
    found = debug(text, clingo_args=["-n", "0"]).enumerate()
    assert found.is_exhausted and {frozenset(one.atoms) for one in found.answer_sets} == oracle.answer_sets(text)


@pytest.mark.parametrize(
    ("flags", "count", "is_exhausted"),
    [(["0"], 12, True), (["-n", "5"], 5, False), (["-n0", "--project"], 3, True), (["--opt-mode=optN"], 8, True)],
)
def test_check_enumerates(flags, count, is_exhausted, write):
    path = write("1 { a; b; c } 1. { h(1..2) }. :~ c. [1] #show a/0. #show b/0. #show c/0.")
    result = json.loads(run("check", path, "--json", *flags).stdout)
    assert (len(result["answerSets"]), result["exhausted"]) == (count, is_exhausted)
    assert all(one["cost"] == [int(one["atoms"] == ["c"])] for one in result["answerSets"])


def test_a_single_answer_set_is_listed_whole(debug):
    assert debug("a. b :- a.").command("answers").splitlines()[:2] == ["1 answer set", "└─ 1: a b"]
