"""What is reported as violated, and when."""

import random

import pytest

from tests import oracle
from tests.conftest import assert_mentions
from tests.programs import seeds

ARCS = "arc(1,2). arc(2,3). arc(3,4).\n{ arc(3,1) }.\n#edge (A,B) : arc(A,B).\n"


def test_a_violation_waits_for_the_facts_that_it_counts(debug):
    debugger = debug("cook(a;b). day(1).\non(C,D) :- cook(C), day(D).\n:- day(D), #count { C : on(C,D) } != 1.")
    assert debugger.run().reason == "exception"
    assert {"on(a,1)", "on(b,1)"} <= set(debugger.state().true)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("n(1..2).\n3 { p(X) : n(X) }.\nq :- p(1).\n:- not q.\n:- not p(2).", 2),
        ("{ x }.\n:- not x.\na :- not a.", 3),
    ],
)
def test_what_only_the_debuggers_own_steps_violate_is_not_reported(text, line, debug):
    assert [one.place.line for one in debug(text).check().violated] == [line]
    debugger = debug(text)
    oracle.finish(debugger)
    assert debugger.monitor.text.count("this instance is violated") == 1


def test_a_cycle_of_edges_is_named_at_the_stop_and_in_the_conflict(debug):
    debugger = debug(ARCS, expect=["arc(3,1)"])
    assert debugger.run().text == "Violated: #edge (1,2) : arc(1,2)."
    assert_mentions(debugger.exception()[1], "cycle 1 → 2 → 3 → 1, by arc(1,2), arc(2,3), arc(3,1)")
    assert_mentions(answer := debugger.command("conflict"), "program.lp:3", "cycle", "arc(3,1)")
    assert "arc(3,4)" not in answer


@pytest.mark.parametrize("seed", seeds(15))
def test_a_state_with_edges_succeeds_if_and_only_if_clingo_has_it(seed, debug):
    chance = random.Random(seed)
    text = "{ e(1..3,1..3) }.\n#edge (A,B) : e(A,B), A != B.\n#edge (1,2; 3,3) : e(1,1), not e(2,2)."
    true = {f"e({a},{b})" for a in (1, 2, 3) for b in (1, 2, 3) if chance.random() < 0.35}
    debugger = debug(text)
    undecided = debugger.proposal().instance.undecided
    debugger.step(0, true, set(undecided) - true)
    assert (oracle.finish(debugger).status == "succeeded") == (frozenset(true) in oracle.answer_sets(text))
