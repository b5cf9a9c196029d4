"""Programs beside what is reported for them."""

import pytest

from tests.language.lints.linting import everything, fixed, reported

# Each has one mistake, its code, and what the first fix writes.
MISTAKES = [
    ("country(UK).", "unsafe-variable", "country(uk)."),
    ("n(1). p(Node) :- n(Nod).", "unsafe-variable", "p(Nod) :- n(Nod)."),
    ("n(1). {in(X)} :- n(X). out(X) :- not in(X).", "unsafe-variable", "not in(X), n(X)."),
    ("n(1). t(1,2). load(S,N) :- N = #count { C : t(S,C) }. u(S) :- n(S), t(S,_).", "unsafe-variable", "}, n(S)."),
    ("a :- b\nb.", "missing-period", "a :- b.\nb."),
    ("n(1). s(1). f(B) :- n(B), -s(B).", "minus-for-not", "n(B), not s(B)."),
    ("c(r, g). {u(C)} :- c(C).", "commas-for-pool", "c(r; g)."),
    ("e(1,2,3). l(X,Y) :- e(X,Y).", "wrong-arity", ":- e(X,Y,_)."),
    ("{p(1,2)}. #show p/1. q.", "wrong-arity", "#show p/2."),
    ("e(1,2). e(2,3). e(3). r(X) :- e(X,_).", "wrong-arity", None),
    ("colour(r). ok :- color(r).", "misspelt-predicate", "ok :- colour(r)."),
    ("n(1). reachd(X) :- n(X). a :- reached(1). b :- reached(2).", "misspelt-predicate", "reached(X) :- n(X)"),
    ("edge(1,2). egde(2,3). r(X) :- edge(X,_).", "misspelt-predicate", "edge(2,3)."),
    ("#const size=3. n(1..siez).", "constant-without-value", "n(1..size)."),
    ("n(1..5). small(X) :- n(X), X < limit.", "constant-without-value", None),
    ("t(1..h). {p(T)} :- t(T). :- not p(h).", "constant-without-value", None),
    ("{p(1..3)} k.", "constant-without-value", None),
    ('l(1,high). u(N) :- l(N,L), L = "high".', "string-for-constant", "L = high."),
    ('l(1). u :- l("1").', "string-for-constant", "u :- l(1)."),
    ("n(1). m(1). p(X) :- n(X), m(x).", "lower-case-variable", "n(X), m(X)."),
    ("n(1). p(x) :- n(X).", "lower-case-variable", "p(X) :- n(X)."),
    ("p(john;mary;paul). l(jonh,1). l(mary,2). l(paul,3). h(P) :- p(P), l(P,_).", "misspelt-constant", "l(john,1)"),
    ("c(red;gren). {p(C)} :- c(C). :- p(green).", "misspelt-constant", None),
    ("m(a;b). w(x;y). l(a,x). ok :- m(M), w(W), l(W,M).", "wrong-kind", "l(M,W)."),
    ("n(a). d(1). ok(N) :- n(N), not d(N).", "wrong-kind", None),
    ("n(a). d(1). p(a,2). p(b,3). p(D,N) :- n(N), d(D).", "swapped-arguments", "p(N,D) :-"),
    ("n(1..5). o(X) :- n(X), X != 2..3.", "negated-pool", "not 2 <= X <= 3."),
    ("{p(a;b)}. ok :- not p(a;b).", "negated-pool", "ok :- not p(a), not p(b)."),
    ("n(a). p(X+1) :- n(X).", "not-a-number", None),
    ("n(1..9). b(X+1\\3) :- n(X).", "integer-division", "b((X+1)\\3)"),
    ("s(0..3). l((S-1)\\4) :- s(S).", "negative-remainder", "(S-1+4)\\4"),
    ("{p(1..3)}. #minimize { 1 : p(X) }.", "equal-tuples", "{ 1,X : p(X) }"),
    ("{p(1..3,1..2)}. :~ p(_,W). [W@2]", "equal-tuples", ":~ p(K,W). [W@2,K]"),
    ("{a;b}. :~ a. [1] :~ b. [1]", "equal-tuples", None),
    ("{p(1..3)}. :- #count { 1 : p(X) } > 2.", "equal-tuples", "{ 1,X : p(X) }"),
    ("{p(a;b)}. #maximize { X : p(X) }.", "weight-not-a-number", "{ 1,X : p(X) }"),
    ("3 { a; b }.", "impossible-bounds", None),
    ("n(1..2). c(r;b). 1 {h(N,C) : c(C)} 1 :- n(N), c(C).", "global-variable", "1 :- n(N)."),
    ("{p(1..3)}. :- p(X), #count { X : p(X) } > 2.", "global-variable", None),
    ("m(a). b(M) :- m(M). not b(M) :- m(M).", "not-in-head", ":- b(M), m(M)."),
    ("c. a, b :- c.", "comma-in-head", "a :- c.\nb :- c."),
    ("{a}. :- a, not a.", "never-fires", None),
    ("c(r;b). w(C) :- c(C), C = r, C = b.", "never-fires", None),
    ("{p(1..2)}. :- p(X), p(Y), X < Y, Y < X.", "never-fires", None),
    ("e(1,2). {i(1..2)}. :- e(X,Y), i(X), i(X).", "repeated-literal", "i(X), i(Y)."),
    ("n(1). a(X) :- n(X), b(X). b(X) :- a(X).", "no-base-case", None),
    ("#const a=b. #const b=1. #const b=2. p(a).", "redefined-constant", None),
    ("#const a=a+1.", "redefined-constant", None),
    ('#include "nowhere.lp". a :- b.', "missing-include", None),
    ("#include nowhere.", "syntax", None),
    ("p(1.5).", "decimal-number", None),
    ("p(99999999999).", "overflow", None),
]

# Each resembles a mistake, and is none.
CORRECT = [
    "#external e(1..2). a :- e(1).",
    "#defined extra/1. n(1). a(X) :- n(X), not extra(X).",
    "#defined reached/1. e(1,2). reached(Y) :- reached(X), e(X,Y).",
    "#include <incmode>. #program step(t). p(t-1). #program check(t). :- query(t), not p(t).",
    "#program more. q(1). #program base. p(X) :- q(X).",
    '#script (python)\ndef main(c): c.add("base", [], "given(1).")\n#end.\nn(1). p(X) :- given(X), n(X).',
    "n(1..3). p(X) :- 0 < X < 4, not n(X).",
    "p(X) :- q(X;X,1). q(1). q(2,1).",
    "n(1..9). e(X) :- n(X), (X-3)\\2 = 0.",
    "s(0..3). l((S-1)\\4) :- s(S), S > 0.",
    "s(0..3). l(((S-1)\\4+4)\\4) :- s(S).",
    "{p(1..3)}. :- not p(1;2).",
    "{a}. :- #sum { 2 : a } > 2. :- #sum { 2 : a } > 2.",
    "{p(1..3)}. a :- #count { 1 : p(X) } > 0.",
    "{p(1..3)}. :- #sum { X : p(X) } > 4.",
    "w(1,2000). w(2,3000). t(S) :- S = #sum { W,I : w(I,W) }.",
    "{p(1..3)}. m(M) :- M = #max { 0; X : p(X) }. d(M+1) :- m(M).",
    "n(1..3). {q(R,C) : n(C)} = 1 :- n(R). {X = Y; R = S} = 0 :- q(R,X), q(S,Y), (R,X) != (S,Y).",
    "n(1). a(X) :- n(X); n(X+1). b(X) :- n(X); a(X). c(X) :- a(X); b(X).",
    "{a}. :- a, not not a, not b. b :- not a.",
    "p(1..2). a :- p(1..2), not p(1..2).  % dap-asp: ignore negated-pool",
    "shelf(1). isShelf(S) :- shelf(S). #show shelf/1.",
    "name(anna; hanna). greet(N) :- name(N).",
    "#const a=1. #const a=2. [override] p(a).",
    "t(1). &diff { X-0 } <= n :- t(X).",
]


@pytest.mark.parametrize(("text", "code", "mended"), MISTAKES)
def test_a_mistake_is_reported_once(text, code, mended):
    (finding,) = [one for one in reported(text) if one.severity != "hint"]
    assert finding.code == code
    if mended:
        assert mended in fixed(text, finding)


@pytest.mark.parametrize("text", CORRECT)
def test_a_correct_program_is_left_alone(text):
    assert [str(one) for one in reported(text) if one.severity != "hint"] == []


def test_all_errors_are_reported_at_once():
    text = "a(1).\nb(X :- a(X).\nc(Y) :- a(_).\nd(“2”).\ne(X) :- a(X)\nf(Z) :- not a(Z).\n"
    assert [(one.place.line, one.severity) for one in reported(text)] == [(line, "error") for line in range(2, 7)]


def test_what_a_broken_statement_may_define_is_not_called_undefined():
    assert [one.code for one in reported("n(1).\nbig(X :- n(X).\nok :- big(1).")] == ["unclosed-bracket"]


def test_a_literal_before_a_colon_is_named_as_the_cause():
    (finding,) = reported("g(a). l(a,b). c(D) :- l(G,D) : g(G).")
    assert "`l(G,D)` does not, because it stands before a colon" in finding.message


@pytest.mark.parametrize(
    ("text", "is_silenced"),
    [
        ("% dap-asp: ignore empty-interval\np(2..1).", True),
        ("% dap-asp: ignore shown-term, empty-interval\n% More words.\np(2..1).", True),
        ("p(2..1). % dap-asp: ignore empty-interval", True),
        ("p(2..1 %* dap-asp: ignore empty-interval *%).", True),
        ("% dap-asp: ignore empty-interval\n\np(2..1).", False),
        ("q. % dap-asp: ignore empty-interval\np(2..1).", False),
        ("% dap-asp: ignore shown-term\np(2..1).", False),
        ('p(2..1,"% dap-asp: ignore empty-interval").', False),
        ("p(X). % dap-asp: ignore unsafe-variable", False),
    ],
)
def test_a_comment_silences_one_code_for_one_statement(text, is_silenced):
    assert (reported(text) == []) == is_silenced


def test_a_single_variable_is_a_hint_only_for_an_author_who_writes_underscores():
    text = "e(1,2). t(Y) :- e(X,Y)."
    assert reported(text) == []
    assert [(one.code, one.severity) for one in everything(text)] == [("single-use-variable", "suspicion")]
    assert [one.severity for one in reported(text + " s(X) :- e(X,_).")] == ["hint"]


def test_an_encoding_by_itself_gets_no_warning_where_its_input_is_not_known():
    text = "t(1..horizon). {at(N,T)} :- node(N), t(T). r(Y) :- r(X), edge(X,Y). nodes(N) :- node(N). #show N : r(N)."
    assert {one.severity for one in reported(text, is_whole=False)} == {"hint"}
    assert "missing-input" in [one.code for one in reported(text) if one.severity == "warning"]


def test_a_constant_from_the_command_line_counts():
    assert reported("p(1..n).", consts={"n": 3}) == []
    assert [one.code for one in reported("m { p(1..5) } n.", consts={"m": 3, "n": 2})] == ["impossible-bounds"]


@pytest.mark.parametrize(
    ("dialect", "text", "expected"),
    [
        (
            "dlv",
            "a v b.\nc(X) :- a.\nd :- , a.\ne :- #int(X), X > 1.",
            [(2, "unsafe-variable"), (3, "syntax"), (4, "syntax")],
        ),
        ("gringo3", "n(1). #domain n(X).\n{ p(X), q(X) }.\nr(Y).\n#hide.", [(3, "unsafe-variable")]),
        ("hex", "n(1).\np(Y) :- n(X), &next[X](Y).\nq(Z) :- not n(Z).", [(3, "unsafe-variable")]),
        ("dlv", "colour(r).\nok v no :- color(r).", [(2, "misspelt-predicate")]),
    ],
)
def test_dialects(dialect, text, expected):
    assert [(one.place.line, one.code) for one in reported(text, dialect=dialect)] == expected


def test_a_fix_that_would_make_a_rule_unsafe_is_not_offered():
    (finding,) = reported("m(a,t). large(T) :- m(P,T), #count { P : m(P,T) } >= 2.")
    assert [fix.title for fix in finding.fixes] == ["Rename `P` to `P1` in this element"]


def test_what_is_not_examined_is_pointed_out_and_may_define_anything():
    pool = ";".join(f"town{number}" for number in range(2000))
    assert [one.code for one in reported(f"n({pool}). ok :- n(town7).")] == ["not-examined"]
