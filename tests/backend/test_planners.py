"""#include <incmode>, against clingo's own loop."""

import subprocess
import sys

import pytest

from dap_asp import DebuggerError
from dap_asp.backend.grounding import listings
from dap_asp.backend.markers.assembly import marker_batches
from tests import oracle
from tests.conftest import EXAMPLES, assert_mentions

COUNTER = """#include <incmode>.
at(0,0).
#program step(t).
{ up(t) }.
at(X+1,t) :- at(X,t-1), up(t).
at(X,t) :- at(X,t-1), not up(t).
#program check(t).
:- query(t), not at(3,t).
"""
CLINGO = "import sys, clingo\nclass A(clingo.Application): pass\ndel clingo.Application.main\n"
CLINGO += "A.__abstractmethods__ = ()\nclingo.clingo_main(A(), sys.argv[1:])"


@pytest.mark.parametrize("consts", [{}, {"imin": 6}, {"imax": 3}, {"imin": 6, "imax": 5}, {"istop": '"UNSAT"'}])
def test_the_horizon_is_where_clingo_stops(debug, write, consts):
    flags = [f"--const={name}={value}" for name, value in consts.items()]
    command = [sys.executable, "-c", CLINGO, str(write(COUNTER)), *flags]
    output = subprocess.run(command, capture_output=True, text=True).stdout
    verdict = debug(COUNTER, consts=consts).check()
    assert verdict.horizon == output.count("Solving...") - 1
    assert (verdict.answer_set is None) == ("UNSATISFIABLE" in output)


def test_another_horizon_is_opened_by_argument_and_by_command(debug):
    debugger = debug(COUNTER, horizon=2)
    assert debugger.state().failed
    assert debugger.command("horizon 4") == "The horizon is 4."
    assert "at(3,4)" in oracle.finish(debugger).true


def test_a_goal_that_is_out_of_reach(debug):
    debugger = debug([EXAMPLES / "planner.lp"], ground_timeout=8)  # horizon 8 has to ground in that time too
    assert_mentions(debugger.check().planner_remark, "groundTimeout", "out of reach")
    findings = debugger.findings()
    assert 18 in [one.line for one in findings.suspects[:3]]
    repairs = [one.text for one in (*findings.repairs, *findings.other_repairs)]
    assert "parcel(P,t) :- parcel(P,t-1), not carried(t)." in repairs


def test_steps_that_are_inconsistent(debug):
    verdict = debug(COUNTER + "#program step(t).\n:- t = 2.").check()
    assert (verdict.horizon, "inconsistent" in verdict.planner_remark) == (2, True)


def test_an_external_that_a_later_step_defines_is_waited_for(debug):
    text = "#include <incmode>.\n#external e.\n:- not e.\n#program step(t).\ne :- t = 2."
    assert debug(text).check().horizon == 2


def test_a_horizon_needs_a_planner(debug):
    with pytest.raises(DebuggerError, match="incmode"):
        debug("a.", horizon=1)


def test_the_steps_of_a_planner_share_one_text_of_markers(debug, monkeypatch):
    """A text for each step would take quadratic time."""
    texts = []

    def recording(*arguments):
        batches = marker_batches(*arguments)
        texts.extend(one.text for batch in batches for one in batch)
        return batches

    monkeypatch.setattr(listings, "marker_batches", recording)
    debug("#include <incmode>. at(0). #program step(t). { at(t) } :- at(t-1). #program check(t).", horizon=9)
    assert len(texts) == 10 and len(set(texts)) == 2
