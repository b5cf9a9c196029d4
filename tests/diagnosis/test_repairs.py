"""Which repairs are offered, how they are worded, and how they are applied."""

import psutil
import pytest

from dap_asp import DebuggerError
from dap_asp.diagnosis.model.hypotheses import effect_of
from tests.conftest import assert_mentions
from tests.diagnosis.programs import LONE_VARIABLES


def all_repairs(debugger):
    findings = debugger.findings()
    return [*findings.repairs, *findings.other_repairs]


def test_no_repair_turns_one_tuple_of_a_pool_against_the_others(debug):
    text = "size(a,10;b,20;c,130).\n:- size(_,N), N > 25, N < 777, N != 5.\n"
    repairs = debug(text + ":- not size(a,10).").findings().repairs
    assert not any("130,c" in repair.text for repair in repairs)
    repairs = all_repairs(debug("size(a,10;b,20;30,c).\n:- not size(c,30)."))
    assert "size(a,10;b,20;c,30)." in [repair.text for repair in repairs]


def test_an_edit_in_a_long_pool_is_named_by_its_number(debug):
    sizes = ";".join(f"room{number},20" for number in range(12))
    repairs = all_repairs(debug(f"size({sizes};hall,21).\n:- size(_,N), N \\ 2 = 1."))
    assert "writing `20` for `21`" in [repair.change for repair in repairs]


@pytest.mark.parametrize("pool", ["hall,130;a,10;b,20", "a,10;hall,130;b,20", "a,10;b,20;hall,130"])
def test_a_tuple_of_a_pool_can_be_left_out(pool, debug):
    repairs = all_repairs(debug(f"size({pool}). room(100).\n:- size(_,N), room(C), N > C."))
    assert ("size(a,10;b,20).", "leaving out `hall,130`") in [(repair.text, repair.change) for repair in repairs]


def test_switching_a_rule_off_is_no_repair(debug):
    assert {one.text for one in all_repairs(debug("a.\n:- a."))} == {"remove :- a.", "remove a."}


def test_an_edit_that_makes_grounding_endless_is_survived(debug):
    debugger = debug("t(0).\nt(T+1) :- t(T), T < 3.\n:- not t(9).", repair_timeout=3)
    assert debugger.findings().suspects
    debugger.close()
    assert not [child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE]


def test_the_search_can_be_turned_off_and_nothing_is_written_unasked(debug, write):
    path = write(LONE_VARIABLES)
    findings = debug([path], repair_timeout=0).findings()
    assert (findings.repairs, findings.suspects[0].line) == ([], 3) and "occurs only once" in findings.suspects[
        0
    ].reason
    assert debug([path]).findings().repairs and path.read_text() == LONE_VARIABLES


def test_a_repair_keeps_the_files_encoding_and_is_refused_after_an_edit(debug, write):
    text = '% é 😀\r\nready(1..2).\r\nsay("😀"). go(X) :- raedy(X).\r\n:- not go(2).\r\n'
    debugger = debug([path := write(text.encode("utf-16"))])
    debugger.command("repairs apply 1")
    assert path.read_bytes() == text.replace("raedy", "ready").encode("utf-16")
    debugger = debug([write(text)])
    write(text + "more.")
    with pytest.raises(DebuggerError, match="has changed"):
        debugger.command("repairs apply 1")


def test_no_repair_makes_a_rule_a_copy_of_another(debug):
    text = "e(1,2).\nn(X) :- e(X,_).\nn(X) :- e(_,X).\n:- n(X), X > 1."
    repairs = [repair.text for repair in all_repairs(debug(text))]
    assert repairs and "n(X) :- e(X,_)." not in repairs


def test_an_edit_in_a_long_atom_is_named_by_its_word(debug):
    text = "dish(pineapple_cheesecae,500,1000,2000,3000,4000,5000).\n:- not dish(pineapple_cheesecake,_,_,_,_,_,_)."
    changes = [repair.change for repair in all_repairs(debug(text))]
    assert "writing `pineapple_cheesecake` for `pineapple_cheesecae`" in changes


BOXES = "box(1..2). ball(1..5).\n1 { put(B,X) : box(X) } 1 :- ball(B).\n"
SHIFTS = (
    "nurse(ida;omar;wen). day(1..3). shift(early;late).\n1 { works(N,D,S) : nurse(N) } 1 :- day(D), shift(S).\n"
    ":- nurse(N), #count { D : works(N,D,_) } < 3.\n"
)
LUGGAGE = (
    "weight(tent,5;stove,3;rope,2). needed(tent;stove).\n{ pack(I) } :- weight(I,_).\n:- needed(I), not pack(I).\n"
)
JOBS = "job(a;b;c;d). slot(1..n). before(a,b;b,c;c,d).\n{ at(J,T) : slot(T) } = 1 :- job(J).\n#const n=3.\n"


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        (SHIFTS, "} < 2."),
        (BOXES + ":- box(X), #count { B : put(B,X) } > 2.", "} > 3."),
        (LUGGAGE + ":- #sum { W,I : pack(I), weight(I,W) } > 6.", "} > 8."),
        (JOBS + ":- before(J,K), at(J,T), at(K,U), T >= U.", "n=4."),
    ],
)
def test_a_tight_limit_is_loosened_before_a_constraint_is_reversed(text, ending, debug):
    assert all_repairs(debug(text))[0].text.endswith(ending)


def test_a_goal_that_is_out_of_reach_is_not_repaired_by_forbidding_it(debug):
    repairs = all_repairs(debug("{ a }.\ngoal :- a, not a.\n:- not goal."))
    assert repairs and not {":- goal.", ":- not not goal."} & {repair.text for repair in repairs}


def test_a_demand_becomes_a_ban_where_that_rules_something_out(debug):
    repairs = all_repairs(debug("{ late }.\n:- not late.", expect=["not late"]))
    assert repairs[0].text == ":- late."


def test_no_rule_is_added_that_has_numbers_and_names_change_places(debug):
    repairs = all_repairs(debug(SHIFTS))
    assert repairs and not any("works(N,S,D)" in repair.text for repair in repairs)


def test_a_count_that_is_banned_where_it_should_be_demanded(debug):
    text = "n(1..3).\n{ pick(X) : n(X) }.\n:- { pick(X) } = 2."
    repairs = all_repairs(debug(text, expect=["pick(1)", "pick(2)", "not pick(3)"]))
    assert {":- not { pick(X) } = 2.", ":- { pick(X) } != 2."} & {repair.text for repair in repairs}


def test_an_undefined_atom_is_not_negated(debug):
    repairs = all_repairs(debug("move(1).\nfar :- moves(2).\n:- not far."))
    assert not any("not moves" in repair.text for repair in repairs)


def test_the_same_edit_is_made_in_sibling_rules(debug):
    text = "n(1..2). :- not n(1).\nup(X) :- nn(X), X > 1.\ndown(X) :- nn(X), X < 2.\n:- not up(2).\n:- not down(1)."
    assert debug(text).findings().repairs[0].text.count(":- n(X)") == 2


def test_unlikely_repairs_are_listed_only_on_request(debug):
    debugger = debug(LONE_VARIABLES)
    assert_mentions(debugger.command("repairs"), "G != H", "`repairs all`")
    assert "10. " not in debugger.command("repairs") and "10. " in debugger.command("repairs all")


def test_an_unlikely_repair_is_not_written_before_it_was_listed(debug, write):
    debugger = debug([path := write(LONE_VARIABLES)])
    number = len(debugger.findings().repairs) + 1
    with pytest.raises(DebuggerError, match=f"No repair has been listed with the number {number}"):
        debugger.command(f"repairs apply {number}")
    assert path.read_text() == LONE_VARIABLES
    debugger.command("repairs all")
    assert_mentions(debugger.command(f"repairs apply {number}"), "The repair is written to program.lp:", "now")
    assert path.read_text() != LONE_VARIABLES


def test_edits_with_the_same_answer_sets_share_their_probability(debug):
    diagnosis = debug(LONE_VARIABLES).examiner.diagnosis()
    diagnosis.findings(waits=True)
    effects = {one.cure.candidate.words: effect_of(one) for one, _ in diagnosis.hypotheses() if one.cure}
    assert effects.pop("adding `G != H`") == effects.pop("adding `G < H`")
    assert len(set(effects.values())) > 1


def test_a_lint_that_is_reported_several_times_is_fixed_at_once(debug):
    text = (
        'n(1..3). 1 { pick(X) : n(X) } 1.\n{ X = "1"; X = "2" } = 1 :- pick(X).\n{ X = "2"; X = "3" } = 1 :- pick(X).'
    )
    assert '"' not in debug(text).findings().repairs[0].text


def test_an_aggregate_gets_another_function(debug):
    text = "age(3;9).\nyoungest(A) :- A = #max { X : age(X) }."
    assert debug(text, expect=["youngest(3)"]).findings().repairs[0].change == "writing `#min` for `#max`"


def test_inertia_is_added_with_the_action_that_ends_it(debug):
    text = "time(1..3). { grab(T); drop(T) } 1 :- time(T).\nholding(T) :- grab(T), time(T)."
    expected = ["grab(1), not grab(2), not drop(2), drop(3), holding(2), not holding(3)"]
    repairs = [one.text for one in all_repairs(debug(text, expect=expected))]
    assert "add holding(T) :- holding(T-1), time(T), not drop(T)." in repairs


def test_a_variable_becomes_the_constant_of_its_name(debug):
    text = "#const n = 3. size(1..3). { pick(X) } :- size(X). :- not pick(1).\n:- pick(X), size(N), X = N."
    repairs = all_repairs(debug(text))
    assert ":- pick(X), size(n), X = n." in [one.text for one in repairs]


def test_a_count_gets_the_variable_that_tells_its_elements_apart(debug):
    text = "day(1..3). { work(D,early) } :- day(D).\n:- #count { S : work(D,S) } < 2."
    repairs = [one.text for one in all_repairs(debug(text))]
    assert repairs[0] == ":- #count { S,D : work(D,S) } < 2."
    assert not any("{ S }" in one for one in repairs)


def test_a_constraint_is_not_given_up_on_a_guess(debug):
    findings = debug("closed. { go }.\n:- closed, go.\n:- not go.").findings()
    assert not findings.repairs and ":- go." in [one.text for one in findings.other_repairs]


def test_a_horizon_is_raised_before_a_name_in_use_is_replaced(debug):
    text = """#const h = 2. time(1..h). act(load;lead). at(0,0).
        { do(A,T) : act(A) } 1 :- time(T).
        at(X+1,T) :- at(X,T-1), do(lead,T).
        at(X,T) :- at(X,T-1), not do(lead,T), time(T).
        full :- do(load,_).
        :- not at(2,h).
        :- not full."""
    assert all_repairs(debug(text))[0].text == "#const h = 3."
