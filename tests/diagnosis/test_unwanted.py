"""`reject`: literals that no answer set should have together."""

import json

import pytest

from dap_asp import Debugger, DebuggerError
from tests.cli.test_command_line import run
from tests.conftest import assert_mentions
from tests.diagnosis.programs import SEATS

TOGETHER = "sit(G,C), sit(H,C), G != H"


def test_check_shows_the_answer_set_and_writes_the_constraint_out(write):
    done = run("check", write(SEATS), "--reject", TOGETHER)
    assert done.returncode == 1
    assert_mentions(done.stdout, "An answer set has sit(", "A constraint may be missing.", f"add :- {TOGETHER}.")


def test_the_json_has_the_answer_set_and_its_rejected_literals(write):
    result = json.loads(run("check", write(SEATS), "--reject", "sit(ann,1), sit(bob,1)", "--json").stdout)
    assert (result["status"], result["rejected"]) == ("failed", ["sit(ann,1)", "sit(bob,1)"])
    assert set(result["rejected"]) <= set(result["unwanted"])


def test_it_passes_if_no_answer_set_has_the_literals(write):
    done = run("check", write(f"{SEATS}:- {TOGETHER}."), "--reject", TOGETHER)
    assert done.returncode == 0 and done.stdout.startswith(f"No answer set has {TOGETHER}.")


def test_a_constraint_that_nearly_applies_is_the_first_suspect(write):
    text = "guest(ann;bob). foes(ann,bob).\n{ in(G) } :- guest(G).\n:- in(G), in(H), foes(G,G)."
    with Debugger(write(text)) as debugger:
        debugger.reject(["in(ann)", "in(bob)"])
        assert debugger.suspects()[0].line == 3
        debugger.run()
        assert debugger.evaluate("in(ann)") == debugger.evaluate("in(bob)") == "true"


def test_an_unsafe_variable_is_refused(debug):
    with pytest.raises(DebuggerError, match="X"):
        debug(SEATS, reject=["not sit(X,1)"])


def test_no_repair_does_away_with_all_the_rejected_atoms(debug):
    findings = debug(SEATS, reject=[TOGETHER]).findings()
    repairs = [one.text for one in (*findings.repairs, *findings.other_repairs)]
    assert repairs and not any("sit(C,G)" in text or text.startswith("remove") for text in repairs)


def test_a_misspelt_constant_in_a_rejection_is_pointed_out(write):
    done = run("check", write(SEATS), "--reject", "sit(anne,C)")
    assert "`anne` occurs nowhere in the program, so no atom has it." in done.stderr


def test_arguments_in_the_wrong_order_are_pointed_out(write):
    warning = "`sit(1,ann)` is false in every answer set, because argument 1 of sit/2 has only names such as `ann`."
    assert warning in run("check", write(SEATS), "--reject", "sit(1,ann)").stderr
    assert warning in run("check", write(SEATS), "--expect", "not sit(1,ann)").stderr


def test_after_a_repair_the_debugger_stands_at_an_answer_set_that_is_allowed(debug):
    debugger = debug("1 { in(a,1..2) } 1. 1 { in(b,1..2) } 1.", reject=["in(a,1), in(b,1)"])
    assert debugger.run().description == "succeeded, but unwanted"
    debugger.command("repairs apply 1")
    assert_mentions(debugger.command("status"), "repaired, succeeded")


def test_the_literal_that_lets_the_rejected_atoms_through_is_edited_first(debug):
    text = "act(a;b). loud(a). hall(1..2).\n1 { in(A,H) : hall(H) } 1 :- act(A).\n:- in(a,H), in(b,H), loud(b)."
    findings = debug(text, reject=["in(a,1), in(b,1)"]).findings()
    assert "loud(b)" not in findings.repairs[0].text and findings.repairs[0].place.line == 3
