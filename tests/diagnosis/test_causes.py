"""Conflicts that reach their cause, choices that are judged, and answers that fit a screen."""

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.conftest import assert_mentions
from tests.explanation.test_explaining import with_constraints
from tests.programs import seeds

DESSERTS = "sweet(cake;pie).\n{ serve(S) } :- sweet(S).\n{ tea }.\n:- not serve(cake).\n:- serve(pie), serve(cake)."


def assert_fits(text):
    lines = text.splitlines()
    assert len(lines) <= 40 and max(map(len, lines)) <= 160, text


def test_a_conflict_shows_the_rules_and_facts_behind_an_error_atom(debug):
    text = "wants(ann,tea).\nout(tea).\ngets(P,D) :- wants(P,D).\nerror(D) :- gets(_,D), out(D).\n:- error(_).\nother."
    answer = debug(text).command("conflict")
    assert_mentions(
        answer,
        "out(D). program.lp:4 │ └─ error(tea) :- gets(ann,tea), out(tea).",
        "wants(ann,tea). (fact) program.lp:1",
    )
    assert "other" not in answer


def test_one_impossible_bound_among_thousands_is_named_alone(debug):
    answer = debug("day(1..3). shifts(1..3000,1).\nshifts(1700,4).\nN { on(P,D) : day(D) } :- shifts(P,N).").command(
        "conflict"
    )
    assert_mentions(
        answer, "These cannot all be satisfied:", "shifts(1700,4). (fact) program.lp:2", "needs 4, and has only 3"
    )


def test_a_disjunction_whose_conditions_can_fail_is_blamed_like_a_bound(debug):
    blamed = debug("{ open }.\nenter : open.\n:- enter.").conflict().children
    assert [entry.place.line for entry in blamed if entry.place] == [2, 3]
    assert_mentions(debug("enter : open.\nopen :- not open.").command("conflict"), "odd loop", "program.lp:2")
    assert_mentions(debug("a.\nnot a :- a.").command("conflict"), "nothing in its head `not a` holds")


def test_many_instances_are_summed_up_and_long_choices_are_counted(debug):
    debugger = debug("6 { on(X) : X = 1..60 }.\n:- on(X).")
    assert_mentions(answer := debugger.command("conflict"), "55 instances, with X = ", "… 5")
    assert_fits(answer)
    assert "more } " not in debugger.command("proposal") and "on(60)" in debugger.command("proposal")
    assert len(debugger.headline()) < 100


@pytest.mark.parametrize("seed", seeds(40))
def test_f5_stops_at_a_rule_that_the_conflict_blames(seed, debug):
    debugger = debug(with_constraints(seed) + "\n{ z1; z2 }.\n:- z1.\n:- not z1.")
    blamed = {entry.place.line for entry in debugger.conflict().children if entry.place}
    assert debugger.run().reason == "exception"
    assert debugger.arrow().place.line in blamed or "odd loop" in debugger.conflict().text


@pytest.mark.parametrize(
    ("text", "command", "parts"),
    [
        (DESSERTS, "why serve(cake)", ["forced: every answer set has serve(cake)", "program.lp:4"]),
        (DESSERTS, "whynot serve(pie)", ["forbidden: no answer set has serve(pie)", "program.lp:4", "program.lp:5"]),
        (DESSERTS, "whynot tea", ["free choice: another answer set has tea"]),
        ("p(1).\n#show (X,a) : p(X).", "why (1,a)", ["(1,a) is shown", "#show (1,a) : p(1).  program.lp:2"]),
        ("n(1..3).\nq(X) :- n(X), X != (1;2).", "why q(1)", ["`1 != 2` holds"]),
        ("at(1,0). road(1,2;8,9).\nat(Y,T+1) :- at(X,T), road(X,Y), T < 3.", "whynot at(9,1)", ["at(8,0)"]),
        ("p(a,X) :- q(X).\np(b,X) :- r(X).\nq(1). r(1).", "whynot p(b,2)", ["1 rule whose head cannot match"]),
        ("d(1..2). p(1..2). q(1).\nok(X) :- p(X), q(X) : d(X).", "whynot ok(2)", ["Only one literal stands before"]),
    ],
)
def test_answers(text, command, parts, debug):
    debugger = debug(text)
    oracle.finish(debugger)
    assert_mentions(answer := debugger.command(command), *parts)
    assert_fits(answer)


def test_the_nearest_rule_comes_first(debug):
    debugger = debug("{ a; b; c }. :- a. :- b. :- not c.\ngoal :- a, b.\ngoal :- c, a.")
    oracle.finish(debugger)
    assert debugger.whynot("goal").children[0].place.line == 3


def test_a_correct_rule_gets_no_hint(debug):
    debugger = debug(
        "t(1..2). e(1,a;1,b).\n2 { on(T,D,S) : D=1..2, S=1..2 } 2 :- t(T).\nn(N) :- N = #count { X : e(X,_) }."
    )
    state = oracle.finish(debugger)
    assert "Hint" not in "".join(debugger.command(f"why {atom}") for atom in state.true + state.false)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("lives(ann,Rome).", "write `rome` in lower case"),
        ("bag([pen, ink]).", "clingo has no lists"),
        ("{ a(X), b(X) : d(X) }.", "only one literal can stand before a colon"),
        ("d(1). ok :- not p(X), q(X) : d(X).", "Only one literal stands before a colon"),
        ("{ go }. #minimize { go }.", "begins with its weight"),
        ("{ bid(3) }. next(M-1) :- M = #max { B : bid(B) }.", "The #max of nothing is #inf"),
    ],
)
def test_messages_give_advice(text, advice, debug):
    try:
        message = debug(text).monitor.text
    except DebuggerError as error:
        message = str(error)
    assert advice in message


def test_a_narrow_tree_wraps_between_atoms_and_keeps_its_branches(debug):
    debugger = debug('word("a b c";"d e f").\nlong(X,Y) :- word(X), word(Y), word("a b c"), word("d e f").')
    oracle.finish(debugger)
    lines = debugger.why('long("a b c","d e f")').rendered(50).splitlines()
    assert max(map(len, lines)) <= 50 and all(line.count('"') % 2 == 0 for line in lines)
    assert all(line[0] in "└├│ " for line in lines[1:])
