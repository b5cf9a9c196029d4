"""Each construct that clingo 5 lacks or reads otherwise."""

import random

import pytest

from dap_asp import DebuggerError
from dap_asp.backend.opening.dialects import read_files
from dap_asp.runtime.monitor import Monitor
from dap_asp.values.errors import SourceError
from dap_asp.values.options import Options
from tests import oracle
from tests.conftest import EXAMPLES, assert_mentions
from tests.programs import seeds

GRINGO3 = [
    ("p(1,2;3). q(a,b;;c).", ["p(1,2) p(1,3) q(a,b) q(c)"]),
    ("q(1). a :- q(1;2). b :- q(1..2). c :- not q(1;2).", ["q(1) b"]),
    ("n(1..3). c(X) :- n(X), X != 1;3. #hide n/1.", ["c(2)"]),
    ("n(1). z. a :- p(X):n(X), z. p(1). #hide. #show a.", ["a"]),
    ("n(1..2). a. b :- 2[a:n(X)]. c :- 2{a:n(X)}. #hide n(X).", ["a b"]),
    ("3 [x=2,y,z] 3.", ["x y", "x z"]),
    ("w(1,4). w(2,4). s(S) :- S = #sum[w(_,W)=W]. m(M) :- M = #min[v(X)=X]. #hide w/2.", ["s(8) m(#sup)"]),
    ("{a,b}. :- #odd{a,b}.", ["", "a b"]),
    ("{a,b}. :- not 2 #avg[a=1,b=3] 2.", ["", "a b"]),
    ("a :- 0 [a=1,b=-1] 0. a :- b. b :- a.", []),
    ("d(1..2). #domain d(X). p(X). #hide d/1.", ["p(1) p(2)"]),
    ("p(k). #const k=1. #const k=2. q(k).", ["p(k) q(1)"]),
    ("p(7 #mod 4, #abs(-2), 7 #div 2, 2 #pow 3, |1-3|).", ["p(3,2,3,8,2)"]),
    ('t(f(1);"s"). less(X) :- t(X;Y), X < Y. #hide t/1.', ["less(f(1))"]),
    ("n(1). m(2). { p(X,Y) : n(X), m(Y) }. #hide. #show p/2.", ["", "p(1,2)"]),
    ("#external e.", ["", "e"]),
    ("{a,b}. #compute{a, not b}.", ["a"]),
    ("p(1..2). q(2). #hide p(X):q(X).", ["p(1) q(2)"]),
    ("p. q. #show p.", ["p q"]),
    ("p(1,a;b). #hide. #show p(X,a).", ["p(1,a)"]),
    ("1{a,b}1. #minimize{b}. #minimize{a}.", ["b"]),
    ("n(1..3). 1{a,b}1. #maximize[a:n(X), b=2]. #hide n/1.", ["a"]),
]
DLV = [
    ("a v v.", ["a", "v"]),
    ("#maxint=2. n(0). n(Y) :- n(X), Y=X+1.", ["n(0) n(1) n(2)"]),
    ("#maxint=2. s(X,Y) :- #succ(X,Y). d(X) :- #int(X), *(X,2,2), <>(X,0).", ["s(0,1) s(1,2) d(1)"]),
    ("a :- #min{X : p(X)} > 0. b :- not #max{X : p(X)} < 9.", ["b"]),
    ("#maxint=6. n(2) v n(1). n(3). p(X) :- X = #times{N : n(N)}.", ["n(2) n(3) p(6)", "n(1) n(3) p(3)"]),
    ("n(1). n(2). a v b. :~ a, n(_). [1:] :~ b. [3:1]", ["n(1) n(2) a"]),
    ("a v b. :~ a. [9:1] :~ b. [:2]", ["a"]),
    ('P(a). "x y"(b) :- P(a), non Q.', ['P(a) "x y"(b)']),
    ("l([a,[b]]). m(X) :- l(L), #member(X,L). t(T) :- l([_|T]).", ["l([a,[b]]) m(a) m([b]) t([[b]])"]),
    ("j(L,N) :- #append([a],[],L), &length(L;N).", ["j([a],1)"]),
    ("s(5). p(2). x(X) | y :- s(Y), p(Z), Y=Z+X. :- y.", ["s(5) p(2) x(3)"]),
    ("{a; b} = 1. :~ a. [1@1]", ["b"]),
    ("%*** a line\na :- not #count{1:a} = 0.", [""]),
]
HEX = [("n(a). X(b) :- n(X). c(P) :- P(b).", ["n(a) a(b) c(a)"]), ("a v b. :~ a. [1@1] :~ a. [1@1] :~ b. [1@1]", ["b"])]
CASES = [(dialect, *case) for dialect, cases in (("gringo3", GRINGO3), ("dlv", DLV), ("hex", HEX)) for case in cases]


@pytest.mark.parametrize(("dialect", "text", "expected"), CASES)
def test_answer_sets(debug, dialect, text, expected):
    debugger = debug(text, dialect=dialect, clingo_args=["0", "--opt-mode=optN"])
    found = [" ".join(one.atoms) for one in debugger.enumerate().answer_sets]
    assert sorted(map(sorted, map(str.split, found))) == sorted(map(sorted, map(str.split, expected)))
    state = oracle.finish(debugger)
    assert (state.status == "succeeded") == bool(expected)
    assert not expected or " ".join(debugger.shown()) in found
    assert "_'" not in str(state) + debugger.command("applied")


def test_cumulative_and_volatile_parts(debug):
    text = "p(0).\n#cumulative t.\np(t) :- p(t-1).\n#volatile t.\nlast(t)."
    verdict = debug(text, dialect="gringo3", horizon=2).check()
    assert (verdict.answer_set, verdict.horizon) == (["last(2)", "p(0)", "p(1)", "p(2)"], 2)
    with pytest.raises(DebuggerError, match="horizon"):
        debug(text, dialect="gringo3")


@pytest.mark.parametrize(
    ("query", "brave", "cautious"),
    [("p(X)?", [{"X": "1"}, {"X": "2"}], [{"X": "1"}]), ("p(1), not q?", [{}], []), (":- p(1). q?", [], [{}])],
)
def test_queries(debug, query, brave, cautious):
    assert debug(f"p(1). p(2) v q. {query}", dialect="dlv").query()[1:] == (brave, cautious)


def test_everything_is_shown_and_typed_in_the_users_syntax(debug, write):
    debugger = debug(
        [write("N([1]). N([2]).\nin(X) v out(X) :- N(X).\n:- #count{X : in(X)} < 2.\n:- in([2]).", "p.dl")]
    )
    debugger.command("jump 1")
    assert [one.text for one in debugger.instances(2, "X <> [1], N(X)")] == ["in([2]) v out([2]) :- N([2])."]
    assert debugger.evaluate("N([X])") == "X=1; X=2"
    assert_mentions(debugger.why("N([1])"), "N([1]).  (fact)")
    assert_mentions(debugger.command("whynot N([3])"), "N([3]) is not true")
    assert_mentions(debugger.conflict(), ":- #count{X : in(X)} < 2.", "p.dl:3")
    assert {suspect.line for suspect in debugger.findings().suspects} >= {3, 4}


def test_a_dialect_is_taken_from_a_suffix_only_if_clingo_cannot_parse_the_file(debug, write):
    assert debug([write("a v b.", "p.dlv")]).program.source.dialect.name == "dlv"
    assert debug([write("a; b.", "p.dl")]).program.source.dialect.name == "clingo"
    with pytest.raises(SourceError, match="set `dialect` to dlv"):
        debug("a v b.")
    with pytest.raises(SourceError, match="set `dialect` to gringo3"):
        debug("#hide.")


@pytest.mark.parametrize(
    ("dialect", "text", "words"),
    [
        ("dlv", "a.\nb v :- a.", "program.lp:2:5: error: syntax error in DLV: unexpected `:-`"),
        ("dlv", "a. p(Long) v q :- a.", "program.lp:1:6: error: Variable Long is unsafe"),
        ("dlv", "p(X) :- #int(X).", "`maxint`"),
        ("hex", "a :- &g[a].", "`plugins`"),
        ("gringo3", "a :- b", "period"),
    ],
)
def test_errors_are_at_the_users_columns(debug, dialect, text, words):
    with pytest.raises(SourceError) as raised:
        debug(text, dialect=dialect)
    assert words in str(raised.value)


@pytest.mark.parametrize("seed", seeds(12))
@pytest.mark.parametrize("dialect", ["gringo3", "dlv", "hex"])
def test_random_bytes_give_only_clean_errors(write, dialect, seed):
    rng, texts, outcomes = random.Random(seed), [text.encode() for _, text, _ in CASES], set()
    for _ in range(60):
        text, other = bytearray(rng.choice(texts)), rng.choice(texts)
        for _ in range(rng.randint(0, 3)):
            at, start = rng.randrange(len(text) + 1), rng.randrange(len(other))
            text[at : at + rng.randint(0, 4)] = rng.choice([rng.randbytes(2), b"", other[start : start + 4]])
        try:
            outcomes.add(read_files(Options([write(bytes(text))], dialect=dialect), Monitor()).dialect.name)
        except DebuggerError:
            outcomes.add("refused")
    assert outcomes == {dialect, "refused"}


def test_the_example_in_gringo_3(debug):
    debugger = debug([EXAMPLES / "dialects" / "colouring.gringo3.lp"], dialect="gringo3")
    assert_mentions(debugger.conflict(), ":- link(X,Y), colour(X,C), colour(Y,D).")
