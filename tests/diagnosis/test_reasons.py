"""Whole conflicts, blame, what-if, hard rules and single questions, against plain clingo."""

import random
from itertools import combinations

import clingo
import pytest

from dap_asp import Debugger
from dap_asp.values.errors import DebuggerError
from tests.conftest import assert_mentions

WANTS = "{ on(a); on(b) }.\n% What is wanted is on.\non(X) :- want(X).\n:- on(a), on(b).\nwant(a;b).\nother(1..9).\n"
BOATS = (
    "boat(1..14). berth(1..13).\n1 { moor(B,P) : berth(P) } 1 :- boat(B).\n{ red(B) } :- boat(B).\n"
    ":- red(B), red(B+1).\n:- moor(A,P), moor(B,P), A < B.\n"
)
MARKS = (
    "1 { mark(point;bar) } 1.\npref(small) :- mark(point).\npref(overlap) :- mark(bar).\n"
    "weight(small,1;overlap,9;always,4). pref(always).\n#minimize { W,F : pref(F), weight(F,W) }.\n"
)


def is_satisfiable(statements):
    control = clingo.Control(["--warn=none"])
    control.add("\n".join(statements))
    control.ground()
    return control.solve().satisfiable


def unsatisfiable_program(seed):
    dice = random.Random(seed)

    def statement():
        head, *others = dice.sample(["a", "b", "c", "d", "-a"], 3)
        body = ", ".join(dice.choice(["", "", "not "]) + atom for atom in others[: dice.randint(1, 2)])
        forms = [f"{head}.", f"{{ {head} }}.", f"{head} :- {body}.", f"1 {{ {head} : {body} }}.", f":- {body}."]
        return dice.choice(forms)

    while len(set(lines := [statement() for _ in range(7)])) < 7 or is_satisfiable(lines):
        pass
    subsets = [frozenset(one) for size in range(8) for one in combinations(range(1, 8), size)]
    return lines, subsets, [one for one in subsets if is_satisfiable([lines[number - 1] for number in one])]


def lines_in(tree):
    return {tree.get("line"), *(line for child in tree["children"] for line in lines_in(child))} - {None}


@pytest.mark.parametrize("seed", range(12))
def test_a_conflict_has_no_answer_set_whichever_other_statements_are_kept(debug, seed):
    lines, _, satisfiable = unsatisfiable_program(seed)
    shown = lines_in(debug("\n".join(lines)).conflict().to_dict())
    assert not any(shown <= one for one in satisfiable), lines


@pytest.mark.parametrize("seed", range(12, 20))
def test_reasons_and_corrections_are_as_defined(debug, seed):
    def least(sets):
        return {one for one in sets if not any(other < one for other in sets)}

    lines, subsets, satisfiable = unsatisfiable_program(seed)
    blame = debug("\n".join(lines), blame=["program.lp"]).blame()
    reasons, corrections = ({frozenset(one.place.line for one in each) for each in sets} for sets in blame[1:3])
    assert reasons == least([one for one in subsets if not any(one <= other for other in satisfiable)])
    assert corrections == least([subsets[-1] - one for one in satisfiable])


def test_a_conflict_shows_what_forces_it_with_the_authors_comment(debug):
    text = debug(WANTS).command("conflict")
    assert_mentions(text, "on(X) :- want(X).  program.lp:3", "% What is wanted is on.", "want(a;b).  program.lp:5")
    assert "other" not in text and "further, independent" not in text


def test_independent_conflicts_are_announced_and_listed(debug):
    debugger = debug("a. b. c.\n:- a.\n:- b.\n:- not c.")
    assert_mentions(
        debugger.command("conflict"), "There is a further, independent conflict. `conflict all` lists them."
    )
    assert_mentions(debugger.command("conflict all"), "2 independent conflicts", "program.lp:2", "program.lp:3")


def test_blame_splits_pools_and_trusts_the_other_files(debug, write):
    files = [write("{ on(X) } :- n(X).\non(X) :- want(X).\n:- on(1), on(3).\nn(1..9)."), write("want(1..3).", "in.lp")]
    text = debug(files, blame=["in.lp"]).command("conflict")
    assert_mentions(text, "in.lp: 1 reason.", "want(1). want(3).  in.lp:1", "If you remove one of these sets")
    assert "want(2)" not in text and "program.lp" not in text
    elsewhere = debug([write(":- not x.", "bad.lp"), files[1]], blame=["in.lp"]).command("conflict")
    assert_mentions(elsewhere, "Removing statements of in.lp does not help.", "bad.lp:1")
    write("a.", "other.lp")
    with pytest.raises(DebuggerError, match=r"`blame` names other\.lp, which is not a file of the program"):
        debug(files, blame=["other.lp"])


def test_try_says_what_would_change_and_changes_nothing(debug):
    debugger = debug(MARKS + "#show mark/1.", optimize=True)
    before = debugger.state()
    text = debugger.command("try with :- mark(point)")
    assert_mentions(text, "The cost is 13 (optimal), and was 5.", "Gained: mark(bar)", "Lost: mark(point)")
    assert_mentions(debugger.command("try with :- mark(_)."), "there is no answer set.")
    assert debugger.state() == before
    assert_mentions(debug(WANTS).command("try without 4"), "Without program.lp:4, there is an answer set.", "on(a)")
    assert_mentions(debug(WANTS).command("try without 1 6"), "there is still no answer set.")


def test_without_a_constraint_a_new_answer_set_is_shown_or_none_is_said_to_exist(debug):
    debugger = debug("{ a }. b.\n:- a.\n:- not b.")
    assert_mentions(debugger.command("try without 2"), "from before is still one", "new ones too", "Gained: a")
    assert "violated" not in debugger.command("try without 2")
    assert_mentions(debugger.command("try without 3"), "There is no new one")


@pytest.mark.parametrize(
    ("command", "message"),
    [("try with #include <incmode>.", "not #include"), ("try with p(X).", "unsafe"), ("try it", "Write `try without")],
)
def test_try_refuses_what_it_cannot_do(debug, command, message):
    with pytest.raises(DebuggerError, match=message):
        debug(WANTS).command(command)


def test_the_rules_that_make_solving_hard_are_named(debug):
    debugger = debug(BOATS, solve_timeout=0.1)
    text = str(debugger.computation.hardness().tree())
    assert_mentions(text, "goes into finding an answer set", "program.lp:2", "program.lp:5")
    assert "program.lp:4" not in text


def test_the_optimisers_decision_is_no_free_choice(debug):
    tree, fits = debug(MARKS, optimize=True).explain("mark(point)", True)
    assert fits and "always" not in str(tree)
    assert_mentions(
        tree, "The optimiser decided that.", "it costs 13 against 5", "It costs 9 more with", "It costs 1 less without"
    )


def test_a_question_is_about_an_answer_set_that_fits_it(debug):
    debugger = debug("{ a }.\nb :- a.\nc.\nd :- not c.")
    assert [debugger.explain(atom, value)[1] for atom in "bcd" for value in (True, False)] == [1, 1, 1, 0, 0, 1]
    assert_mentions(debugger.explain("d", True)[0], "No answer set has d.", "not c fails")
    assert_mentions(debugger.explain("b", False)[0], "b is false in this answer set", "another answer set has b")


def test_questions_take_patterns(debug):
    debugger = debug('agent(a;b). level(1,"high").\ncarries(a).\ndrop(A,1..2) :- agent(A), carries(A).')
    debugger.run()
    assert_mentions(debugger.command("why drop(A,_)"), "2 true atoms match drop(A,_)")
    assert_mentions(debugger.command("whynot drop(b,_)"), "No atom can match drop(b,_)", "carries(b)")
    assert_mentions(debugger.command("whynot level(_,high)"), 'there is level(1,"high"), but a string')


def test_whynot_on_a_constraint_begins_with_the_near_match(debug):
    debugger = debug("gig(owls,1,loud). gig(foxes,1,quiet).\n:- gig(A,T,Y), gig(B,T,Y), A != B.")
    debugger.run()
    first = debugger.whynot(2).children[0].text
    assert first == "gig(foxes,1,quiet) and gig(owls,1,loud) nearly match, but Y would have to be both quiet and loud"


def test_the_api_takes_text_and_symbols():
    with Debugger(text="n(1..2). m(X) :- n(X).") as debugger:
        debugger.run()
        tree = debugger.why(clingo.Function("m", [clingo.Number(2)]))
        assert debugger.query("m(X), X > 1") == [{"X": "2"}]
        assert tree.to_dict()["children"][0]["text"] == "m(2) :- n(2)."
        assert repr(tree).startswith("m(2) is true\n")
