"""Where breakpoints stop, and what they say there."""

import pytest

from dap_asp import DebuggerError
from tests.conftest import assert_mentions

COPY = "n(1..4).\nm(X) :- n(X).\n"


def test_step_out_logs_and_stops_at_an_atom_with_its_reason(debug):
    debugger = debug(COPY, skip_facts=True)
    for line in ("break 2 log seen {X}", "break 2", "watch m(3)"):
        debugger.command(line)
    stop = debugger.step_out()
    assert stop.text == "m(3) is now true. It was decided by `m(3) :- n(3).` (program.lp:2)."
    assert stop.description == "m(3) is now true, in progress"
    assert debugger.monitor.text == "seen 1\nseen 2\nseen 3\n"


@pytest.mark.parametrize("condition", ["", "if X > 0"])
def test_reverse_heeds_hit_counts(debug, condition):
    debugger = debug(COPY, skip_facts=True)
    debugger.command(f"break 2 {condition} hit 2")
    debugger.command("next 4")
    assert (debugger.reverse().reason, debugger.headline()) == ("breakpoint", "next: m(2) :- n(2).")
    assert debugger.reverse().reason == "entry"


@pytest.mark.parametrize(
    ("condition", "cause"),
    [("X == 4 && X > 1", "write a comma"), ("X < 2 or X > 3", "no `or`"), ("Y == 4, X > 1", "Y, which is not a var")],
)
def test_a_condition_from_another_language_or_rule_is_refused(debug, condition, cause):
    with pytest.raises(DebuggerError, match=cause):
        debug(COPY).command(f"break 2 if {condition}")


def test_a_watch_lists_a_predicate_and_names_an_unknown_one(debug):
    debugger = debug("n(1..2).\n1 { cycle(X,X) : n(X) } 1.", expect=["cycle(1,1)"])
    debugger.run()
    listed = debugger.watch("cycle/2", None)
    assert listed == ("1 true, 1 false: cycle(1,1)", ("cycle(1,1): true", "cycle(2,2): false"))
    assert debugger.watch("cylce(1,1)", None).text == "undecided: no rule mentions cylce/2"
    assert debugger.watch("cycle(1,2)", None).text == "undecided: no instance mentions this atom"


def test_the_stop_at_an_unfounded_set_is_at_its_loop_and_the_set_opens(debug):
    debugger = debug("a :- b.\nb :- not not a.\nb :- c.\n{ d } :- a.\n{ c } :- d.")
    debugger.command("catch unfounded")
    stop = debugger.step(debugger.instances(1)[0].id)
    assert (stop.title, debugger.headline()) == ("Unfounded set", "unfounded set: b :- not not a.")
    (scope,) = [row for row in debugger.scopes(None) if row.name == "Unfounded sets"]
    rows = debugger.rows(debugger.rows(scope.folder, slice(None))[0].folder, slice(None))
    assert [(row.name, row.value) for row in rows] == [("program.lp:1", "a :- b.  (it is not applied yet)")]


def test_a_conflict_of_the_theory_is_an_exception(debug):
    debugger = debug("a.\n&diff { x - y } <= -1.\n&diff { y - x } <= -1 :- a.", theory="clingo-dl")
    assert debugger.run().reason == "exception" and debugger.stop_view().place.line == 3
    assert_mentions(" ".join(debugger.exception()), "Theory conflict", "no values")
