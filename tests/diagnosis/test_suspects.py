"""The ranking of suspects, their evidence, and questions."""

import json

import pytest

from dap_asp import Debugger, DebuggerError
from dap_asp.diagnosis.model.scores import WEIGHTS
from dap_asp.values.results import LIKELY
from tests import oracle
from tests.cli.test_command_line import run
from tests.conftest import EXAMPLES, assert_mentions, squeeze
from tests.diagnosis.programs import CHAIN, LONE_VARIABLES, SEATS, TWO_CULPRITS

CASES = {
    "a variable used once": (LONE_VARIABLES, {}, 3, ":- sit(G,C), sit(H,C), G != H."),
    "a bound": (SEATS.replace("1 {", "2 {") + ":- sit(G,C), sit(H,C), G < H.", {}, 2, SEATS.splitlines()[1]),
    "a spelling": ("ready(1..2).\ngo(X) :- raedy(X).\n:- not go(2).", {}, 2, "go(X) :- ready(X)."),
    "a missing not": (
        "n(1..3). odd(1;3).\neven(X) :- n(X), odd(X).",
        {"expect": ["even(2)", "not even(1)"]},
        2,
        "not odd(X)",
    ),
    "swapped arguments": (
        "age(ann,7). age(bob,40).\nchild(P) :- age(A,P), A < 18.",
        {"expect": ["child(ann)"]},
        2,
        "age(P,A)",
    ),
    "a rule for a choice": ("c(red;blue). r(1).\np(R,C) :- r(R), c(C).\n:- p(R,C), p(R,D), C < D.", {}, 2, "{ p(R,C)"),
    "a misspelt fact": ("skill(a,1).\nskil(b,2).\n1 { do(W,T) : skill(W,T) } 1 :- T = 1..2.", {}, 2, "skill(b,2)."),
    "a misspelt base case": (f"{CHAIN}\nraech(1).", {}, 4, "reach(1)."),
    "a name from a copied rule": (
        "n(1..2).\nin(X) :- n(X), not out(X).\nout(X) :- n(X), not out(X).",
        {},
        3,
        "out(X) :- n(X), not in(X).",
    ),
    "a variable in lower case": (
        "w(a,1;b,2).\nworse(X) :- w(X,C), w(_,D), c > D.\nbest(X) :- w(X,_), not worse(X).\n:- not best(_).",
        {},
        2,
        "C > D",
    ),
    "a misspelt constant": (
        "act(wait;go). 1 { do(A) : act(A) } 1.\nrest :- do(waits).\n:- not rest.",
        {},
        2,
        "do(wait).",
    ),
    "a misspelt #const": ("#const size = 3.\nslot(1..sise).\n2 { use(S) : slot(S) } 2.", {}, 2, "slot(1..size)."),
    "a misspelt constant in a fact": (
        "town(rome). town(oslo). town(bren).\nroad(rome,oslo). road(oslo,bern). road(bern,rome).\n"
        ":- town(T), not road(T,_).",
        {},
        1,
        "town(bern).",
    ),
    "a name in quotes": (
        'pet(rex). pet(tom).\nfed("rex").\nfed(tom). owner(ann,rex).\n:- pet(P), not fed(P).',
        {},
        2,
        "fed(rex).",
    ),
    "a constant that only the expectation spells right": (
        "n(1..2).\n1 { paint(X,red); paint(X,gren) } 1 :- n(X).",
        {"expect": ["paint(1,green)"]},
        2,
        "paint(X,green)",
    ),
    "a head that only the expectation spells right": (
        "firm(a).\nfrim(b).",
        {"expect": ["firm(b)", "not frim(b)"]},
        2,
        "firm(b).",
    ),
    "equal weights": (
        "coin(a,5;b,5). { use(C) } :- coin(C,_).\n:- #sum { V : use(C), coin(C,V) } != 10.",
        {},
        2,
        "V,C : use(C)",
    ),
    "a tuple that is too short": (
        "e(1,2). e(1,3).\nsize(N) :- N = #count { X : e(X,Y) }.\n:- not size(2).",
        {},
        2,
        "X,Y : e(X,Y)",
    ),
    "a comma in a head": ("rain.\nwet, cold :- rain.\n:- not wet.\n:- not cold.", {}, 2, "wet :- rain. cold :- rain."),
    "a semicolon for or": (
        "day(fri;sat;sun).\nfree(D) :- day(D), D = sat; D = sun.\n:- not free(sat).",
        {},
        2,
        "free(D) :- day(D), D = sat. free(D) :- day(D), D = sun.",
    ),
    "commas for a pool": ("colour(red,blue).\n1 { paint(C) : colour(C) } 1.", {}, 1, "colour(red;blue)."),
    "a global variable": ("{ p(1..3) }.\nok :- p(X), 2 { p(X) }.\n:- not ok.", {}, 2, "ok :- 2 { p(X)"),
    "a default without its exception": (
        "bird(tim;sam). penguin(sam).\nflies(X) :- bird(X).\n-flies(X) :- penguin(X).",
        {},
        2,
        "not -flies(X)",
    ),
    "a minus for not": ("n(1..2). odd(1).\neven(X) :- n(X), -odd(X).\n:- not even(2).", {}, 2, "n(X), not odd(X)."),
    "a small constant": ("#const n = 2.\nslot(1..n).\n3 { use(S) : slot(S) } 3.", {}, 1, "#const n = 3."),
}


# Other edits cure these equally well, and nothing tells which is meant.
AMONG_OTHER_REPAIRS = {
    "a bound",
    "a comma in a head",
    "a rule for a choice",
    "a name from a copied rule",
    "a tuple that is too short",
}


@pytest.mark.parametrize("case", CASES)
def test_the_faulty_statement_is_first_and_its_repair_is_confirmed(case, debug):
    text, options, line, repaired = CASES[case]
    debugger = debug(text, **options)
    findings = debugger.findings()
    assert findings.suspects[0].line == line and len(findings.suspects) <= 5
    repairs = [squeeze(one.text) for one in (*findings.repairs, *findings.other_repairs)]
    number = next(number for number, one in enumerate(repairs, 1) if squeeze(repaired) in one)
    assert number == 1 or case in AMONG_OTHER_REPAIRS
    debugger.command("repairs all")
    debugger.command(f"repairs apply {number}")
    assert debugger.run().description.removeprefix("repaired, ") == "succeeded"


def test_either_end_of_a_doubled_letter_is_suspected_and_neither_is_called_likely(debug):
    suspects = debug("pp(1).\np(2).\nq(X) :- p(X).\n:- not q(1).").findings().suspects
    assert {one.line for one in suspects[:2]} == {1, 3} and suspects[0].probability < LIKELY
    assert "Did you mean `p`?" in next(one.reason for one in suspects if one.line == 1)


def test_a_similar_name_is_a_hint_only_if_it_has_the_atom_and_is_unread(debug):
    assert_mentions(debug("skill(a). skil(b).").command("whynot skill(b)"), "has skil(b), and nothing reads skil/1")
    for text in ("skil(c).", "skil(b). :~ skil(X). [1,X]", "skil(b). #show skil/1."):
        assert "Hint" not in debug(f"skill(a). {text}").command("whynot skill(b)")


def test_of_the_rules_without_instances_only_the_first_in_the_chain_is_called_so(debug):
    text = "n(1).\nbig(X) :- n(X), X > 1.\nhuge(X) :- big(X).\n:- not huge(1)."
    suspects = debug(text).findings().suspects
    assert suspects[0].line == 2 and not any("no instance" in one.reason for one in suspects[1:])


@pytest.mark.parametrize(("age", "words"), [('"7"', "every string is greater"), ("seven", "every name is greater")])
def test_comparing_a_number_with_something_else_gets_a_hint(age, words, debug):
    assert words in debug(f"age(bob,{age}). child(P) :- age(P,A), A < 18.").command("whynot child(bob)")
    assert "Hint" not in debug("#const old = 70. age(bob,80). child(P) :- age(P,A), A < old.").command(
        "whynot child(bob)"
    )


def test_with_two_faults_the_conflict_s_constraint_stays_a_suspect(debug):
    chain = " ".join(f"p{number} :- p{number + 1}." for number in range(8))
    debugger = debug(f":- p0.\n{chain} p8.\nq. :- q.")
    assert any(one.text.startswith(":-") for one in debugger.findings().suspects)


def test_a_rule_that_forces_an_atom_is_not_called_idle(debug):
    text = "1 { at(1..2) } 1.\nlate :- at(1).\n:- late.\n:- not at(1).\nlater :- at(2).\n:- later, late."
    conflict = debug(text).command("conflict")
    assert "late :- at(1)." in conflict and "late :- at(1).  (does not fire)" not in conflict


def test_the_answer_to_a_question_joins_the_expectation_and_narrows_the_list(write):
    with Debugger(write(TWO_CULPRITS)) as debugger:
        assert {2, 3} <= {suspect.line for suspect in debugger.suspects()}
        atom = debugger.ask()
        debugger.ask(True)
        line, other = (2, 3) if atom == "drink(tea)" else (3, 2)
        lines = [suspect.line for suspect in debugger.suspects()]
        assert line in lines and other not in lines
        assert all(repair.confirmed == "meets the expectation" for repair in debugger.repairs())


def test_without_a_symptom_there_are_no_suspects_and_an_atom_keeps_its_name(debug):
    with pytest.raises(DebuggerError, match="no symptom"):
        debug("a.").command("suspects")
    assert debug("ask.").command("ask") == "undecided"


def test_check_prints_them_and_its_json_has_edits():
    result = json.loads(run("check", "colouring.lp", "--json").stdout)
    assert (result["suspects"][0]["line"], result["suspects"][0]["path"]) == (17, str(EXAMPLES / "colouring.lp"))
    (edit,) = result["repairs"][0]["edits"]
    lines = (EXAMPLES / "colouring.lp").read_text().splitlines()
    line = lines[edit["line"] - 1]
    lines[edit["line"] - 1] = line[: edit["column"] - 1] + edit["text"] + line[edit["endColumn"] - 1 :]
    assert len(oracle.answer_sets("\n".join(lines))) == 6


async def test_an_editor_gets_what_is_known_so_far_and_can_cancel(client, write):
    await client.launch(write("t(0).\nt(T+1) :- t(T), T < 3.\n:- not t(9)."), repairTimeout=600)
    assert (first := await client.ask("asp/diagnosis"))["searching"] and first["suspects"]
    assert not (await client.ask("asp/diagnosis", cancel=True))["searching"]


def test_one_action_at_most_is_not_loosened_first(debug):
    program = """go(a;b;c). time(1..2).
        { do(G,T) : go(G) } 1 :- time(T).
        done(G) :- do(G,_).
        :- go(G), not done(G)."""
    findings = debug(program).findings()
    assert "time(T), go(G)" not in [*findings.repairs, *findings.other_repairs][0].text


def test_unread_predicates_of_a_family_or_with_a_common_prefix_are_no_typos(debug):
    text = "error(1). error(1,2). error(1,2,3). node_name(1). node_name_length(1).\n:- error(X), node_name(X)."
    assert not any("reads" in one.reason for one in debug(text, repair_timeout=0).findings().suspects)


def test_a_fact_with_an_argument_too_few_stands_out(debug):
    text = "cost(a,1). cost(b,2). cost(d,4).\ncost(c).\nitem(a;b;c;d).\n:- item(I), not cost(I,_)."
    reasons = {suspect.line: suspect.reason for suspect in debug(text).findings().suspects}
    assert_mentions(reasons[2], "This defines cost/1, which nothing reads. All other statements have cost/2.")


def test_the_variables_that_a_body_counts_are_not_called_lone(debug):
    suspects = debug("{ q(1..2,1..2) }.\n:- not { q(I,J) } = 9.").findings().suspects
    assert suspects and not any("only once" in suspect.reason for suspect in suspects)


@pytest.mark.parametrize("choice", ["1 { sit(G,C) } 1", "{ sit(G,C) } = 1"])
def test_a_choice_of_one_atom_out_of_one(choice, debug):
    text = f"guest(ann;bob). chair(1..2).\n{choice} :- guest(G), chair(C).\n:- sit(G,C), sit(H,C), G != H."
    findings = debug(text).findings()
    assert findings.suspects[0].line == 2 and "one atom out of one" in findings.suspects[0].reason
    assert "sit(G,C) : " in (*findings.repairs, *findings.other_repairs)[0].text


def test_only_a_suspect_with_a_high_probability_is_called_likely(debug):
    sure, unsure = debug(LONE_VARIABLES).findings(), debug(TWO_CULPRITS).findings()
    assert sure.suspects[0].probability >= 0.7 > unsure.suspects[0].probability
    assert "likely the cause" in sure.heading
    assert unsure.heading == "Suspects. The evidence does not decide, so these are guesses:"


def test_where_the_rules_alone_have_no_answer_set_no_body_is_said_never_to_hold(debug):
    text = "bird(tim;sam). penguin(sam).\nflies(X) :- bird(X).\n-flies(X) :- penguin(X)."
    assert not any("never hold" in one.reason for one in debug(text).findings().suspects)


def test_the_weights_are_those_that_the_cached_outcomes_give():
    pytest.importorskip("scipy")
    from benchmarks.ranking.fitting import fit
    from benchmarks.ranking.outcomes import read_outcomes

    fitted = fit(read_outcomes())
    assert all(abs(fitted.get(name, 0) - WEIGHTS.get(name, 0)) < 0.1 for name in {*fitted, *WEIGHTS})


PARTS = (
    "part(cpu,slow,2). part(cpu,fast,3).\n1 { pick(P) : part(_,P,_) } 1.\n"
    "#minimize { C,P : pick(P), part(_,P,C) }.\n:- budget(B), #sum { C,P : pick(P), part(_,P,C) } > B.\n"
)


def test_a_suspicion_whose_fix_does_not_help_is_no_reason_and_a_cost_is_no_suspect(debug):
    suspects = debug(PARTS + "budget(1).").findings().suspects
    assert suspects and not any("Equal tuples" in one.reason or one.line == 3 for one in suspects)


def test_why_does_not_credit_the_optimiser_with_an_atom_that_no_optimum_has(write):
    printed = run("why", "pick(fast)", write(PARTS + "budget(9)."), "--optimize").stdout
    assert "That makes this answer set worse than the optimum." in printed and "decided" not in printed


def test_a_fact_is_not_called_a_rule(debug):
    suspects = debug("closed. {go}.\n:- closed, go.\n:- not go.").findings().suspects
    (reason,) = [one.reason for one in suspects if one.text == "closed."]
    assert "If this fact does not have to hold, there is an answer set." in reason
