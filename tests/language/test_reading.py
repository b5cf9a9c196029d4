"""Files as people save them, and errors in plain words."""

import os

import clingo
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from dap_asp import DebuggerError
from dap_asp.backend.rows import printed
from dap_asp.backend.rows.symbols import Symbols
from dap_asp.language.expressions import expression_at
from dap_asp.language.files.source_files import SourceFile
from dap_asp.language.loading import load
from dap_asp.language.syntax.ground_terms import order_key, predicate_of
from dap_asp.language.syntax.parser import parse_unchecked
from dap_asp.language.syntax.scanning import Scanner, canonical_atom
from dap_asp.language.syntax.signatures import Signature
from dap_asp.values import limits
from dap_asp.values.options import Options
from tests import oracle
from tests.conftest import assert_mentions

TEXT = '% Maße\nname("née").\nbig(N) :-\n\tname(N), not small(N).\nsmall(0).\n'
SAVED_AS = {
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 without a mark": TEXT.encode("utf-16-be"),
    "utf-32": TEXT.encode("utf-32"),
    "windows-1252": TEXT.encode("cp1252"),
    "cr": TEXT.replace("\n", "\r").encode(),
    "no-break spaces": TEXT.replace(", ", ",\u00a0").encode(),
    "dos end mark": TEXT.encode() + b"\x1a",
}


@pytest.mark.parametrize("is_included", [False, True])
@pytest.mark.parametrize("way", [*SAVED_AS, "crlf"])
def test_the_way_of_saving_does_not_matter(way, is_included, write, debug):
    path = write(SAVED_AS.get(way, TEXT.replace("\n", "\r\n").encode()), "Ü b/ä.lp")
    debugger = debug([write('#include "ä.lp".', "Ü b/main.lp") if is_included else path])
    assert [(rule.line, rule.path) for rule in debugger.rules()] == [(line, str(path)) for line in (2, 3, 5)]
    assert oracle.finish(debugger).true == ['big("née")', 'name("née")', "small(0)"]
    assert ("warning" in debugger.monitor.text) == (way != "crlf")


REFUSED = [
    ("a.\nb :- a c.", "program.lp:2:8", "unexpected `c`", "b :- a c."),
    ("a :- b\nc :- d.", "program.lp:1:7", "period"),
    ("a.\nb :- a", "program.lp:2:7", "final period"),
    ("p(1.\nq.", "program.lp:1:4", "bracket"),
    ("p(“x”).", "program.lp:1:3", "typographic quote"),
    ("a :– b.", "program.lp:1:4", "`-`"),
    ('p("😀"). größe.', "program.lp:1:12", "ö", "accent"),
    ('p("C:\\temp ä").', "program.lp:1:6", "escape"),
    ('p("ä).', "program.lp:1:3", "closing quote"),
    ("a. %* b.", "program.lp:1:4", "never closed"),
    ("p(1.5).", "decimal"),
    ("Bird(x).", "capital"),
    ("#hide a/0.", "gringo 3", "#show"),
    ("#domain p(X).", "gringo 3"),
    ("1 { a, b } 1.", "gringo 3", "{ a; b }"),
    ("{ p(X) : q(X) : r(X) }.", "gringo 3"),
    ("#minimize [ a=1 ].", "gringo 3"),
    ("a v b.", "DLV", "`;`"),
    (":~ a. [1:2]", "DLV", "@"),
    (":~ a.", "square brackets"),
    ("a :- \\+ b.", "Prolog", "not"),
    ("q.\np(X) :- q.", "program.lp:2:3", "X is unsafe", "global", "head"),
    ("a :- not p(X).", "X is unsafe", "global", "`not`"),
    ("p(X) :- #count { Y : q(X,Y) } > 0.", "X is unsafe", "global", "inside an aggregate"),
    ("a :- #count { X : not q(X) } > 0.", "X is unsafe", "local"),
    ("a :- p(X*X).", "X is unsafe", "arithmetic"),
    ("p(_).", "_ is unsafe"),
    (":~ a. [X]", "program.lp:1:8", "X is unsafe"),
    ('#include "gone.lp".', "program.lp:1:1", "gone.lp"),
    ("#include <other>.", "no such library"),
    ("a.\n&diff { x - y } <= 1.", "program.lp:2", "`theory`"),
    ("#script (lua) x = 1 #end.", "not supported", "Python"),
    ("#script (python)\nraise SystemExit\n#end.", "allowScripts"),
    ("#const n = 1. #const n = 2.", "program.lp:1", "redefinition"),
    ("p(" + "f(" * 300 + "1" + ")" * 301 + ".", "limit of 250"),
    ("p(" + "1+" * 400 + "1).", "limit of 250"),
    ("p(" + "1+" * 200_000 + "1).", "limit of 250"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
]


@pytest.mark.parametrize("case", REFUSED, ids=lambda case: str(case[0][:30]))
def test_errors_name_the_place_and_the_cause(case, debug):
    with pytest.raises(DebuggerError) as error:
        debug(case[0])
    assert_mentions(error.value, *case[1:])


def test_terms_at_the_limit_of_nesting_work(debug):
    term = "f(" * (limits.TERM_NESTING - 3) + "X" + ")" * (limits.TERM_NESTING - 3)
    assert oracle.finish(debug(f"n(1). p({term}) :- n(X), X < {term}.")).true[1] == f"p({term.replace('X', '1')})"


def test_missing_oversized_and_folder_files_are_refused(tmp_path, debug):
    with (tmp_path / "huge.lp").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    for name, cause in (("huge.lp", "limit of 256 MB"), ("absent.lp", "no such file"), (".", "folder")):
        with pytest.raises(DebuggerError, match=cause):
            debug([tmp_path / name])


def test_includes_follow_clingos_search_order_and_parts(write, debug, monkeypatch):
    main = write(
        '#program later. #include "x.lp". #include "y.lp". #include "z.lp". #include "main.lp". m.', "sub/main.lp"
    )
    write("skipped. #program base. in_cwd.", "x.lp")
    write("beside_but_hidden.", "sub/x.lp")
    write("beside.", "sub/y.lp")
    monkeypatch.setenv("CLINGOPATH", os.pathsep.join(["", str(write("on_path.", "lib/z.lp").parent)]))
    assert oracle.finish(debug([main], cwd=main.parent.parent)).true == ["beside", "in_cwd", "m", "on_path"]


def test_a_message_in_a_later_file_has_its_own_line(write, debug):
    debugger = debug([write("a.\n\nb.\n", "one.lp"), write('c("é").\nd("é") :- missing.\n', "two.lp")])
    assert debugger.monitor.text.count("two.lp:2:11: warning: atom does not occur") == 1


FRAGMENTS = [
    "p",
    "(",
    ")",
    "X",
    ".",
    ":-",
    '"',
    "\\",
    "%",
    "%*",
    "*%",
    "\n",
    "é",
    "\u00a0",
    "1",
    "..",
    "{",
    "}",
    "#show",
    " ",
    ",",
]


@settings(max_examples=400)
@given(
    st.binary(max_size=40)
    | st.lists(st.sampled_from(FRAGMENTS), max_size=14).map(lambda parts: "".join(parts).encode())
)
@example('"\\é"'.encode())
def test_any_bytes_are_read_or_refused_with_the_files_name(tmp_path, data):
    (tmp_path / "any.lp").write_bytes(data)
    try:
        program = load(Options(["any.lp"], tmp_path))
    except DebuggerError as error:
        assert "any.lp" in str(error)
    else:
        clingo.Control(["--warn=none"]).add("base", [], program.units[0].text)


names = st.sampled_from(["a", "b", "_c", "a'", ""])
symbols = st.recursive(
    st.integers(-20, 20).map(clingo.Number)
    | st.text('ab(),"\\\né ', max_size=3).map(clingo.String)
    | st.sampled_from([clingo.Infimum, clingo.Supremum]),
    lambda inner: st.builds(clingo.Function, names, st.lists(inner, max_size=3), st.booleans()),
    max_leaves=6,
)


@settings(max_examples=300)
@given(st.lists(symbols, min_size=1, max_size=6))
def test_printed_symbols_are_sorted_and_split_as_by_clingo(some):
    assert sorted(map(str, some), key=order_key) == list(map(str, sorted(some)))
    atom = str(clingo.Function("p", some))
    assert printed.arguments(atom.encode())[0].texts() == list(map(str, some))
    names, arities = printed.signatures(f"a\n{atom}\n-b\n".encode())
    assert (names.texts(), arities.tolist()) == (["a", "p", "-b"], [0, len(some), 0])
    table = Symbols()
    assert table.texts(table.sorted(table.add_all(list(map(str, some))))) == list(map(str, sorted(some)))
    assert predicate_of(atom) == Signature("p", len(some))


def test_symbols_with_the_same_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(printed.Words, "hashes", lambda words: words._lengths.astype("uint64") % 2)
    table, texts = Symbols(), ["a", "b", "a", "a_long_name(1)", "a_long_name(2)", "ab"]
    ids = table.add_all(texts)
    assert (table.texts(ids), len(table)) == (texts, 8)
    assert table.find_all(["c", *texts]).tolist() == [-1, *ids]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(["p", "f(", "(", ")", ",", "1", "0", "-", " ", '"a, b"', "not", "X", "+"]), max_size=9))
def test_the_quick_path_for_facts_agrees_with_clingo(parts):
    text = f"q({''.join(parts)})"
    if atom := canonical_atom(text):
        assert oracle.answer_sets(f"{text}.") == {frozenset([atom])}


written_terms = st.recursive(
    st.sampled_from(["a", "0", "1", "-1", "-0", "01", "-a", '"a, b)"', "not", "X", "1+1", ""]),
    lambda inner: st.builds(
        lambda name, comma, terms: f"{name}({comma.join(terms)})",
        st.sampled_from(["f", "f", "", "-f", "f "]),
        st.sampled_from([",", ",", ", ", " ,", ";"]),
        st.lists(inner, max_size=3),
    ),
    max_leaves=4,
)


@settings(max_examples=500)
@given(written_terms)
def test_nested_facts_late_in_a_file_are_read_as_by_clingo(term):
    file = SourceFile("", "", "a." * 200 + f"p(f(1)). q({term}).")
    if atom := Scanner(file).scan().facts[-1]:
        assert oracle.answer_sets(f"q({term}).") == {frozenset([atom])}


@pytest.mark.parametrize(
    ("word", "found"), [("edge", "-edge(f(X),2)"), ("f(", "-edge(f(X),2)"), ("X)", "X"), ("not", None)]
)
def test_hovers_take_the_whole_atom(word, found):
    rule = "a :- not -edge(f(X),2)."
    span = expression_at(parse_unchecked(rule).rules, rule.index(word))
    assert (span and rule[span[0] : span[1]]) == found


def test_a_file_that_is_included_and_named_is_read_as_named(write, debug):
    files = [write('#program other.\n#include "data.lp".'), write("seen.", "data.lp")]
    assert oracle.finish(debug(files)).true == ["seen"]


def test_two_names_of_one_file_are_one_file(write, debug):
    """A hard link stands in for the other letter case on macOS: the paths differ, however they are normalised."""
    os.link(path := write("{ a }."), other := path.with_name("other.lp"))
    debugger = debug([path, other])
    assert len(debugger.rules()) == 1 and debugger.rule_starts(str(other), 1, 1)


def test_aspif_is_refused(debug):
    with pytest.raises(DebuggerError, match=r"program\.lp:1:1: .*aspif"):
        debug("asp 1 0 0\n1 0 1 1 0 0\n4 1 a 0\n0\n")
