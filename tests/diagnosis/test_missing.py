"""The suspects that have no place."""

import json

import pytest

from tests.cli.test_command_line import run
from tests.conftest import assert_mentions
from tests.diagnosis.programs import CHAIN


@pytest.mark.parametrize("text", ["{ pick(X) } :- item(X).\n:- not pick(_).", ":- not item(1).\n:- not item(2)."])
def test_a_missing_input_is_a_suspect_without_a_place(text, debug):
    first = debug(text).findings().suspects[0]
    assert (first.path, first.line) == (None, None) and "item/1" in first.reason


@pytest.mark.parametrize(
    ("text", "added"),
    [
        (CHAIN, "reach(1)."),
        (f"{CHAIN} start(2).", "reach(X) :- start(X)."),
        ("e(a,b;b,c).\np(X,Z) :- p(X,Y), e(Y,Z).\n:- not p(a,c).", "p(X,Y) :- e(X,Y)."),
    ],
)
def test_a_recursion_without_a_base_case(text, added, debug):
    debugger = debug(text)
    findings = debugger.findings()
    assert "A base case may be missing." in [one.text for one in findings.suspects[:2]]
    assert f"add {added}" in [one.text for one in (*findings.repairs, *findings.other_repairs)]
    assert debugger.command("conflict").count("Nothing starts the recursion") == 1


@pytest.mark.parametrize("start", ["reach(X) :- start(X).", "reach(7).", "#defined reach/1.", "#external reach(7)."])
def test_a_base_case_that_does_not_reach_the_goal_is_not_missing(start, debug):
    debugger = debug(f"{CHAIN} {start}", repair_timeout=0)
    text = debugger.command("conflict") + debugger.command("suspects")
    assert "base case" not in text and "Nothing starts the recursion" not in text


def test_an_expected_atom_that_no_rule_has_in_its_head(debug):
    first = debug("cell(1,5). cell(2,7).", expect=["cell(4,1)"]).findings().suspects[0]
    assert first.line is None and "No rule can derive cell(4,1)" in first.reason


@pytest.mark.parametrize(
    "text", ["row(1..size).\n:- not row(1).", "{ buy(3) }. :- not buy(3).\n:- buy(X), X < size.", "size { a }."]
)
def test_a_name_where_a_number_is_needed_lacks_its_const(text, debug):
    first = debug(text).findings().suspects[0]
    assert first.text == "A #const may be missing." and "`-c size=3`" in first.reason


@pytest.mark.parametrize(
    ("text", "options"),
    [("row(1..size). :- row(1).", {"consts": {"size": 2}}), ("day(mon;tue). :- day(D), D < tue.", {})],
)
def test_a_given_constant_and_a_name_among_names_are_not_missing(text, options, debug):
    assert all(one.line for one in debug(text, repair_timeout=0, **options).findings().suspects)


def test_missing_inertia_is_added(debug):
    text = """time(1..2). off(a,0;b,0). 1 { toggle(a,T); toggle(b,T) } 1 :- time(T).
        on(L,T) :- toggle(L,T), off(L,T-1).  off(L,T) :- toggle(L,T), on(L,T-1).
        off(L,T) :- off(L,T-1), not toggle(L,T), time(T)."""
    repairs = debug(text, expect=["toggle(a,1)", "on(a,2)", "on(b,2)"]).findings().repairs
    assert repairs[0].text.removesuffix(".").removesuffix(", not toggle(L,T)") == "add on(L,T) :- on(L,T-1), time(T)"


def test_what_only_another_case_defines_is_not_missing():
    cases = "--case", "exercise/cases", "--reference", "exercise/reference.lp"
    suspects = json.loads(run("test", "exercise/student.lp", *cases, "--json").stdout)["suspects"]
    assert suspects[0]["line"] == 4 and not [one for one in suspects if "rivals/2" in one["reason"]]


def test_a_misspelt_const_is_not_called_missing(debug):
    suspects = debug("#const n = 3.\nslot(1..nn).\n2 { use(S) : slot(S) } 2.").findings().suspects
    assert_mentions(suspects[0].reason, "`nn`", "`n`")
    assert suspects[0].line == 2


def test_a_missing_case_of_a_defined_predicate_is_a_suspect(debug):
    suspects = debug("step(1).\nat(home,T) :- step(T).", expect=["at(work,2)"]).findings().suspects
    assert suspects[0].text == "A rule may be missing."
    assert_mentions(suspects[0].reason, "No rule can derive at(work,2)")


def test_a_slip_in_the_expectation_is_not_taken_for_a_missing_rule(debug):
    debugger = debug("room(studio). free(studio).\n{ at(R) } :- room(R), free(R).", expect=["at(stduio)"])
    first, *others = debugger.findings().suspects
    assert_mentions(first.reason, "It has studio, but the expectation has stduio")
    assert all(suspect.line for suspect in others[:2])


def test_optional_input_that_the_conflict_does_not_lead_to_is_not_suspected(debug):
    text = "slot(1..2). need(3).\nN { use(S) : slot(S) } N :- need(N).\n:- use(S), closed(S).\nlate(S) :- after(S)."
    suspects = debug(text, repair_timeout=0).findings().suspects
    assert suspects[0].line in (1, 2) and not any("input file" in one.text for one in suspects)


def test_a_needed_atom_is_followed_to_the_one_that_its_rule_lacks(debug):
    text = "age(kim,18). paid(kim).\nadult(P) :- age(P,A), A > 18.\nmember(P) :- adult(P), paid(P)."
    first = debug(text, expect=["member(kim)"]).findings().suspects[0]
    assert first.line == 2 and "The atom adult(kim) is needed, and this rule cannot derive it." in first.reason
