"""Suspects, repairs and questions."""

import json

import psutil
import pytest

from dap_asp import Debugger, DebuggerError
from tests import oracle
from tests.cli.test_command_line import run
from tests.conftest import EXAMPLES, assert_mentions

SEATS = "guest(ann;bob;cem). chair(1..3).\n1 { sit(G,C) : chair(C) } 1 :- guest(G).\n"
TWO_CULPRITS = "1 { drink(tea); drink(milk) } 1.\n:- drink(tea).\n:- drink(milk).\n#show drink/1."

CASES = {
    "a variable used once": (SEATS + ":- sit(G,C), sit(H,C).", {}, 3, ":- sit(G,C), sit(H,C), G != H."),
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
    "a small constant": ("#const n = 2.\nslot(1..n).\n3 { use(S) : slot(S) } 3.", {}, 1, "#const n = 3."),
}


@pytest.mark.parametrize("case", CASES)
def test_the_faulty_statement_is_first_and_its_repair_is_confirmed(case, debug):
    text, options, line, repaired = CASES[case]
    debugger = debug(text, **options)
    suspects, repairs, *_ = debugger.findings()
    assert suspects[0].line == line and len(suspects) <= 5
    assert_mentions(repairs[0].text, repaired)
    debugger.command("repairs apply 1")
    assert (debugger.run().reason, debugger.state().status) == ("step", "succeeded")


def test_switching_a_rule_off_is_no_repair(debug):
    assert debug("a.\n:- a.").findings().repairs == []


def test_a_missing_input_is_a_suspect_without_a_place(debug):
    first = debug("{ pick(X) } :- item(X).\n:- not pick(_).").findings().suspects[0]
    assert (first.path, first.line) == (None, None) and "item/1" in first.reason


def test_an_edit_that_makes_grounding_endless_is_survived(debug):
    debugger = debug("t(0).\nt(T+1) :- t(T), T < 3.\n:- not t(9).", repair_timeout=3)
    assert debugger.findings().suspects
    debugger.close()
    assert not [child for child in psutil.Process().children() if child.status() != psutil.STATUS_ZOMBIE]


def test_the_search_can_be_turned_off_and_nothing_is_written_unasked(debug, write):
    path = write(text := CASES["a variable used once"][0])
    findings = debug([path], repair_timeout=0).findings()
    assert (findings.repairs, findings.suspects[0].line) == ([], 3) and "occur only once" in findings.suspects[0].reason
    assert debug([path]).findings().repairs and path.read_text() == text


def test_a_repair_keeps_the_files_encoding_and_is_refused_after_an_edit(debug, write):
    text = '% é 😀\r\nready(1..2).\r\nsay("😀"). go(X) :- raedy(X).\r\n:- not go(2).\r\n'
    debugger = debug([path := write(text.encode("utf-16"))])
    debugger.command("repairs apply 1")
    assert path.read_bytes() == text.replace("raedy", "ready").encode("utf-16")
    debugger = debug([write(text)])
    write(text + "more.")
    with pytest.raises(DebuggerError, match="has changed"):
        debugger.command("repairs apply 1")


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
    assert "time(T), go(G)" not in debug(program).findings().repairs[0].text


def test_what_only_another_case_defines_is_not_missing():
    cases = "--case", "exercise/cases", "--reference", "exercise/reference.lp"
    suspects = json.loads(run("test", "exercise/student.lp", *cases, "--json").stdout)["suspects"]
    assert suspects[0]["line"] == 4 and not [one for one in suspects if "rivals/2" in one["reason"]]
