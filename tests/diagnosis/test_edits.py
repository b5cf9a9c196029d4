"""Edits are made on tokens, so they have to stay within the language and keep the layout."""

import pytest
from clingo import ast

from dap_asp.diagnosis.repairs.candidates import Target
from dap_asp.diagnosis.repairs.habits import Habits, Oddities
from dap_asp.diagnosis.repairs.wording import edit_of, in_words
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.syntax.outline import Outline
from dap_asp.language.syntax.signatures import Signature
from tests.programs import random_program, seeds

ODD = [
    '-p(X, "a, b") :- q(X), % why\n  not -r(X;1), |X| < 3.',
    ":~ p(X), not q(X). [X@1,X]",
    "#minimize { W@2,X : p(X), w(X,W); 1 : q }.",
    "#show (X,Y) : p(X), q(Y).",
    "#external e(X) : p(X). [true]",
    "a(X) : p(X); b | c :- q(Y) : r(Y), s; not 1 #sum { 2,Z : t(Z) } 3.",
    "1 = #count { X : p(X) : q(X) } :- r.",
    "a, b(X) :- c(X); d, #sum { W : w(X,Y,W); 1 } > X; e.",
    "#sum { 1 : p(1) : } > 0 :- q(2).",
    "a(1,2).",
    "#const n = 3.",
    "{}.",
    "#edge (X,Y) : p(X,Y).",
]


def changes(texts):
    outlines = list(map(Outline, texts))
    habits = Habits(
        outlines,
        {Signature("p", 1), Signature("q", 1), Signature("d", 1)},
        Oddities(
            {Signature("a", 1), Signature("a", 2)},
            {Signature("p", 1), Signature("-p", 2)},
            {"b"},
            {"b": "bb"},
            set(),
            {(Signature("a", 2), 1, "2"): 1},
        ),
    )
    for outline in outlines:
        yield from Target(0, SourceFile("", "", outline.text), 0, outline, habits, 0).changes()


def assert_sound(change):
    file, (place, text) = change.target.file, edit_of(change)
    edited = file.text[: file.offset(place.line, place.column)] + text + file.text[file.offset(*place[4:]) :]
    assert edited == change.splice.text
    ast.parse_string(edited, lambda _: None)
    assert not change.variant.text or in_words(change)


@pytest.mark.parametrize("seed", seeds(6))
def test_every_edit_of_a_random_rule_parses(seed):
    texts = [line for line in random_program(seed).splitlines() if line.replace("..", "").count(".") == 1]
    for change in changes(texts):
        assert_sound(change)


def test_every_edit_of_an_unusual_statement_parses():
    found = list(changes(ODD))
    for change in found:
        assert_sound(change)
    assert '-p(X, "a, b") :- q(X), % why\n  -r(X;1), |X| < 3.' in {change.variant.text for change in found}
