"""Each text marks the cursor with ‸."""

import pytest
from lsprotocol import types

from dap_asp.lsp.features.completion import completions
from dap_asp.lsp.features.diagnostics import code_actions, diagnostics
from dap_asp.lsp.features.hovers import hover
from dap_asp.lsp.features.navigation import definitions, references
from dap_asp.lsp.features.outline import outline
from dap_asp.lsp.features.renaming import rename
from dap_asp.values.errors import DebuggerError


def places(locations):
    return [(one.uri.rpartition("/")[2], one.range.start.line, one.range.start.character) for one in locations]


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ('p‸(1). p(1,2). q(p(1),"p") :- p(1). % p(1)', "r", 'r(1). p(1,2). q(p(1),"p") :- r(1). % p(1)'),
        ("p‸(1;2). -p(3). #show p/1. #defined -p/1.", "r", "r(1;2). -r(3). #show r/1. #defined -r/1."),
        (
            "{p‸(1)}. #heuristic p(1). [1,true] #external p(2).",
            "r",
            "{r(1)}. #heuristic r(1). [1,true] #external r(2).",
        ),
        (
            "p‸(1).\na :- p(X), X = p(1), p(1,2), p(\nb :- p(2).",
            "r",
            "r(1).\na :- r(X), X = p(1), p(1,2), r(\nb :- r(2).",
        ),
        ("#const n=1. #const m=n+1. p(n‸). n. q(1..n).", "k", "#const k=1. #const m=k+1. p(k). n. q(1..k)."),
        ("a(X‸) :- b(X), #count{Y:c(X,Y)}>0. d(X) :- b(X).", "N", "a(N) :- b(N), #count{Y:c(N,Y)}>0. d(X) :- b(X)."),
        (":- #count{X‸:a(X); X:b(X)}>1.", "N", ":- #count{N:a(N); X:b(X)}>1."),
        ("colour(1). a :- color‸(1).", "colour", "colour(1). a :- colour(1)."),
    ],
)
def test_rename(editing, text, name, expected):
    assert editing.applied(rename(*editing.open(text), name)) == {"program.lp": expected}


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        ("p‸(1).", "Q", "lower-case letter"),
        ("p‸(1).", "q. evil", "only letters"),
        ("p‸(1). q(2).", "q", "would merge"),
        ("p‸(1;2,3).", "q", "another number of arguments"),
        ("a :- b(X‸,Y).", "Y", "has a variable `Y`"),
        ("#const n‸=1. p(k).", "k", "has a constant `k`"),
        ('#include "lost.lp". p‸(1).', "q", "is missing"),
        ("p(1). % p‸", "q", "Put the cursor"),
    ],
)
def test_a_rename_that_would_change_the_meaning_is_refused(editing, text, name, reason):
    with pytest.raises(DebuggerError, match=reason):
        rename(*editing.open(text), name)


def test_a_script_with_the_old_name_is_pointed_out(editing):
    rename(*editing.open('p‸(1).\n#script (python)\nname = "p"\n#end.'), "q")
    assert editing.messages == ["A script has the old name too, and is not changed. Please look at it."]


def test_a_file_belongs_to_all_that_include_it(editing):
    for name in ("one.lp", "two.lp"):
        (editing.folder / name).write_text('#include "lib/shared.lp".\nbase(1). ok :- near(1).')
    (editing.folder / "lib").mkdir()
    workspace, document, position = editing.open("near‸(X) :- base(X).", "lib/shared.lp")
    assert diagnostics(workspace, document) == []
    assert sorted(editing.applied(rename(workspace, document, position, "close"))) == ["one.lp", "shared.lp", "two.lp"]


def test_what_a_file_nearby_defines_is_input(editing):
    (editing.folder / "instance.lp").write_text("edge(1,2).")
    (editing.folder / "program.lp").write_text("")
    workspace, document, _ = editing.open("start(1). r(X) :- start(X), edge(X,_), egde(_,X).")
    assert [one.message for one in diagnostics(workspace, document)] == ["Nothing defines egde/2. Did you mean `edge`?"]


def test_navigation_in_a_half_typed_rule(editing):
    arguments = editing.open("p(1).\np(X) :- q(X).\nr(X) :- p‸(X\ns :- p(2).")
    assert places(definitions(*arguments)) == [("program.lp", 1, 0), ("program.lp", 0, 0)]
    assert {line for _, line, _ in places(references(*arguments, False))} == {2, 3}


def test_an_include_leads_to_its_file(editing):
    (editing.folder / "data.lp").write_text("")
    assert places(definitions(*editing.open('#include "da‸ta.lp".'))) == [("data.lp", 0, 0)]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        (
            "p.dl",
            "in(X) v out(X) :- n‸(X).\nn(1).\nbad :- n(X), ,\n",
            "in(X) v out(X) :- m(X).\nm(1).\nbad :- m(X), ,\n",
        ),
        ("p.hex", "n(1).\nq(Y) :- n‸(X), &f[X](Y).", "m(1).\nq(Y) :- m(X), &f[X](Y)."),
    ],
)
def test_rename_in_a_dialect(editing, name, text, expected):
    assert editing.applied(rename(*editing.open(text, name), "m")) == {name: expected}


def test_rename_in_the_directives_of_gringo3(editing):
    editing.workspace.programs.configure(
        {"programs": [{"program": str(editing.folder / "p.lp"), "dialect": "gringo3"}]}
    )
    edit = rename(*editing.open("n‸(1). #domain n(X). { p(X), q(X) }. #hide n/1.", "p.lp"), "m")
    assert editing.applied(edit) == {"p.lp": "m(1). #domain m(X). { p(X), q(X) }. #hide m/1."}


def test_the_hover_has_the_comment_the_origin_and_the_kinds(editing):
    text = "nurse(ann;bob). day(1..7).\n% Who works when.\n{ on(N,D) } :- nurse(N), day(D).\n:- o‸n(N,7)."
    assert hover(*editing.open(text), False).contents.value == (
        "on(N, D)\n\nWho works when.\n\nChosen: the solver decides which atoms are true.\n\n"
        "N: names such as ann and bob; the same kind as nurse/1\nD: numbers from 1 to 7; the same kind as day/1"
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("p‸(1).", "Input: facts"),
        ("a :- p‸(1).", "No file of the program defines it"),
        ("% p(Town): it is near.\np‸(X) :- q(X).", "p(Town)\n\np(Town): it is near."),
        ("#external p‸.", "#external"),
        ("q. p‸ :- q.", "Derived by rules."),
        ("{q}. p‸ :- q.", "It depends on what is chosen."),
        ("p‸ :- not q. q :- not p.", "Chosen"),
        ("% The size.\n#const n = 2+1.\np(n‸).", "#const n = 2+1.\n\nThe size."),
    ],
)
def test_hovers(editing, text, words):
    assert words in hover(*editing.open(text), False).contents.value


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("a :- ed‸", ["edge(${1:From},${2:To})", "edge(${1:From})", "size"]),
        ("a :- ed‸(1,2).", ["edge", "edge", "size"]),
        ("#show e‸", ["edge/1", "edge/2"]),
        ("a(Node) :- edge(N‸", ["Node", "size", "north"]),
        ("% ed‸", []),
        ('a("ed‸', []),
    ],
)
def test_completion(editing, typed, expected):
    text = f"#const size=1. edge(north). edge(From,To) :- edge(From), edge(To).\n{typed}"
    assert sorted(one.text_edit.new_text for one in completions(*editing.open(text), True).items) == sorted(expected)


def test_the_outline_joins_the_statements_of_one_predicate(editing):
    workspace, document, _ = editing.open("#const n=1.\np(1).\np(2).\nq(X) :- p(X).\nbroken(\n:- q(2).")
    entries = [(one.name, one.range.start.line, one.range.end.line) for one in outline(workspace, document)]
    assert entries == [("#const n=1.", 0, 0), ("p/1", 1, 2), ("q/1", 3, 3), (":- q(2).", 5, 5)]


@pytest.mark.parametrize("text", ["a.\n  p(2..1‸).", "a. p(2..1‸).", "{a}. :~ a, 2..1‸ = 1. [1]"])
def test_the_action_that_silences_a_lint_does_so(editing, text):
    workspace, document, position = editing.open(text)
    *_, action = code_actions(workspace, document, types.Range(position, position))
    assert diagnostics(*editing.open(editing.applied(action.edit)["program.lp"])[:2]) == []
