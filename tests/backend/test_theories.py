"""Theory atoms, with the theory's own verdict."""

import sys

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.conftest import EXAMPLES, assert_mentions

AT_MOST = {"clingo-dl": "&diff {{ x - 0 }} <= {}", "clingcon": "&sum {{ x }} <= {}", "clingo-lpx": "&sum {{ x }} <= {}"}
AT_LEAST = {
    "clingo-dl": "&diff {{ 0 - x }} <= -{}",
    "clingcon": "&sum {{ x }} >= {}",
    "clingo-lpx": "&sum {{ x }} >= {}",
}


@pytest.mark.parametrize("theory", AT_MOST)
def test_success_failure_and_values_are_the_theorys(debug, theory):
    text = (
        f"{{ low }}.\n{AT_LEAST[theory].format(5)}.\n{AT_MOST[theory].format(5)}.\n{AT_MOST[theory].format(2)} :- low."
    )
    debugger = debug(text, theory=theory)
    state = oracle.finish(debugger)
    assert (state.status, state.false, debugger.shown()) == ("succeeded", ["low"], [])
    assert AT_MOST[theory].format(5) in state.true
    scope = debugger.scopes(None)[-1]
    assert [row[:2] for row in debugger.rows(scope.folder, slice(None))] == [("x", "5")]
    debugger.goto(0), debugger.command("step 1 with low")
    assert debugger.state().failed
    assert_mentions(debugger.conflict(), "program.lp:2", "program.lp:4", "low is true")
    assert oracle.finish(debugger).status != "succeeded"


@pytest.mark.parametrize(("bound", "holds"), [(3, True), (1, False)])
def test_an_atom_in_a_body_is_true_exactly_if_its_constraint_holds(debug, bound, holds):
    text = f"&diff {{ x - 0 }} <= 2. &diff {{ 0 - x }} <= -2. small :- &diff {{ x - 0 }} <= {bound}."
    assert ("small" in oracle.finish(debug(text, theory="clingo-dl")).true) == holds


def test_the_example_leads_to_its_bug(debug):
    debugger = debug([EXAMPLES / "schedule.lp"], theory="clingo-dl")
    assert_mentions(debugger.conflict(), "&diff { saw - glue } <= -3", "schedule.lp:8")
    assert 8 in [suspect.line for suspect in debugger.findings().suspects[:3]]


def test_a_theory_without_a_solver_runs_as_in_clingo(debug):
    text = "#theory t { term { }; &a/0 : term, any }.\n&a { 1 }.\nb :- &a { 2 }.\n:- not b."
    debugger = debug(text)
    assert (oracle.finish(debugger).status, debugger.shown()) == ("succeeded", ["b"])


def test_advice_for_a_missing_theory_and_a_missing_package(debug, monkeypatch):
    with pytest.raises(DebuggerError, match=r"program\.lp:1:.*with `theory`"):
        debug("&diff { x - 0 } <= 2.")
    monkeypatch.setitem(sys.modules, "clingodl", None)
    with pytest.raises(DebuggerError, match="pip install clingo-dl"):
        debug("&diff { x - 0 } <= 2.", theory="clingo-dl")
