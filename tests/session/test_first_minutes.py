"""What a newcomer meets first: a forgotten instance, the facts, and the first violation."""

import re

import pytest

from dap_asp import DebuggerError
from tests.conftest import assert_mentions

ENCODING = "1 { colour(N,1..2) } 1 :- node(N).\n:- edge(N,M), colour(N,C), colour(M,C).\n"
GRAPH = "% edge(0,0,0).\nnode(1..3).\nedge(1,2; 2,3).\n"


@pytest.fixture
def tmp_path(tmp_path):
    """Neighbouring folders are searched too, and must not be those of other tests."""
    (folder := tmp_path / "project").mkdir()
    return folder


def offered(debugger):
    missing = debugger.launch.missing_input
    return missing and [(file.name.replace("\\", "/"), file.defines) for file in missing.files]


@pytest.mark.parametrize("name", ["src/graph.lp", "src/small/graph.asp", "instances/graph.lp"])
def test_a_nearby_file_that_defines_what_is_read_is_named(debug, write, tmp_path, name):
    write(GRAPH, name)
    debugger = debug([write(ENCODING, "src/encoding.lp")], cwd=tmp_path)
    assert offered(debugger) == [(name, ["edge/2", "node/1"])]
    assert_mentions(debugger.monitor.text, "does not define edge/2 and node/1, but", "graph")


@pytest.mark.parametrize(
    "other",
    [
        "node(1,2). edge(1).",
        'note("node(1). edge(1,2)."). % node(2).',
        "reached(N) :- node(N), edge(N,_).",
        "node(1). 1 { colour(N,1..3) } 1 :- node(N).",
    ],
)
def test_files_that_only_look_alike_are_not(debug, write, other):
    write(other, "other.lp")
    assert offered(debug(ENCODING)) is None


def test_another_instance_is_not_offered_for_an_optional_predicate(debug, write):
    write(GRAPH + "banned(1,2).", "second.lp")
    files = write(ENCODING + ":- colour(N,C), banned(N,C)."), write(GRAPH, "first.lp")
    assert offered(debug(files)) is None


def test_facts_are_one_jump_that_back_undoes(debug):
    debugger = debug("a. p(1..2; 5). b :- a. { c }. d :- not c.", skip_facts=True)
    assert (debugger.state().node, debugger.state().true) == (1, ["a", "p(1)", "p(2)", "p(5)"])
    assert debugger.current_stop().reason == "entry"
    with pytest.raises(DebuggerError, match="No fact is left"):
        debugger.command("facts")
    debugger.back()
    assert debugger.state().true == []
    debugger.command("facts")
    assert debugger.state().node == 1


def test_a_fact_with_a_breakpoint_is_left(debug):
    debugger = debug("a.\nb.\nc.\n")
    debugger.command("break 2")
    debugger.command("facts")
    assert debugger.state().true == ["a", "c"]


@pytest.mark.parametrize("program", ["{ a }.", "a. -a."])
def test_without_a_jump_through_facts_it_begins_in_the_empty_state(debug, program):
    assert debug(program, skip_facts=True).state().node == 0


def test_a_summary_has_the_last_move_and_the_sizes(debug):
    debugger = debug("a.\nb :- a, not c.\n", skip_facts=True)
    debugger.next()
    glance = debugger.summary(None)
    assert (glance.move.label, glance.move.true.first, glance.move.false.first) == ("step 2", ["b"], ["c"])
    assert (glance.place.line, glance.true, glance.false, glance.unfounded) == (2, 2, 1, 0)


def test_moves_that_left_no_choice_are_marked(debug):
    debugger = debug("a. n(N) :- N = #count { 1 : a }. { b }. c :- not d, n(1). d :- not c. e :- a, not f.")
    debugger.command("next 9")
    moves = debugger.branch(0, slice(1, None))[0]
    assert [move.forced for move in moves] == [True, True, False, False, True]


@pytest.mark.parametrize(
    ("program", "reason"),
    [
        ("n(1).\nm(X) :- n(X), not k.\n:- n(X), not mm(X).", "because nothing can derive mm(1)."),
        ("1 { a } 1.\n:- a.", "because a is true since step 1 (program.lp:1)."),
        ("p(1..3).\n:- #count { X : p(X) } > 2.", "because its count is 3."),
    ],
)
def test_the_box_at_a_violation_gives_the_reason_and_the_first_suspect(debug, program, reason):
    debugger = debug(program)
    assert debugger.run().description == "rule violated, no answer set ahead"
    box = debugger.exception()[1]
    assert_mentions(box, reason)
    # The box does not wait for the trials, and before them a missing rule may come first.
    assert re.search(r"^(Likely suspect|Best guess): (program\.lp:|A rule .* missing)", box, re.MULTILINE)


def test_a_choice_of_the_user_says_what_is_meant(debug):
    debugger = debug("{ a }.\n:- a.")
    debugger.command("step 1 with a")
    assert_mentions(
        debugger.exception()[1], "program.lp:2 :- a.", "Without this constraint, the wanted answer set exists."
    )


async def test_an_error_with_a_place_opens_no_dialog_and_other_errors_have_no_links(client, write):
    async def refusal(**arguments):
        seq = client.send("launch", **arguments)
        await client.until(lambda: seq in client._responses)
        return client._responses[seq]["body"]["error"]

    await client.initialize()
    error = await refusal(program=str(write("a :- b c.")))
    assert not error["showUser"] and "program.lp:1:8" in error["format"]
    error = await refusal(program=str(write("a.")), theory="[x](command:y)")
    assert error["showUser"] and "command:y" in error["format"] and "](" not in error["format"]


def test_a_warning_quotes_the_atom_as_it_was_written(debug):
    assert_mentions(debug("a(G) :- guest(G,_).").monitor.text, "in any rule head: guest(G,_).")
