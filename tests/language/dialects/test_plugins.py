"""External atoms."""

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.conftest import EXAMPLES, assert_mentions

PLUGIN = """import time
import dlvhex
from dlvhex import CONSTANT, PREDICATE, TUPLE

def members(p):
    for row in p.extension():
        dlvhex.output(row)

def size(p):
    dlvhex.output((len(dlvhex.getTrueInputAtoms()),))

def join(parts):
    dlvhex.output(("".join(part.value() for part in parts),))

def moody(p, mood):
    print("asked", mood.value())
    if p.extension() and mood == "raises":
        raise ValueError("not today")
    if p.extension() and mood == "hangs":
        time.sleep(600)

def register():
    dlvhex.addAtom("members", (PREDICATE,), 1)
    dlvhex.addAtom("size", (PREDICATE,), 1)
    dlvhex.addAtom("join", (TUPLE,), 1)
    dlvhex.addAtom("moody", (PREDICATE, CONSTANT), 0)
"""


@pytest.fixture
def hex_(debug, write):
    options = {"dialect": "hex", "plugins": [write(PLUGIN, "plugin.py")], "allow_scripts": True, "clingo_args": ["0"]}
    return lambda text, **more: debug(text, **options, **more)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p(X) :- &join[a,b,1](X), not &join[a](X).", ["p(ab1)"]),
        ("p(1) :- &members[p](1).", [""]),
        ("p(1) :- not &size[p](0).", [""]),
        ("p(1) :- &size[p](0).", []),
        ("p(a) v p(b). q(X) :- &members[p](X).", ["p(a) q(a)", "p(b) q(b)"]),
        ("p(a). name(p). n(N) :- name(P), &size[P](N).", ["n(1) name(p) p(a)"]),
        ("p(1). p(2) v q. two :- #count{X : &members[p](X)} = 2.", ["q p(1)", "two p(1) p(2)"]),
        ("p(1) :- #count{X : &members[p](X)} > 0.", [""]),
        ("d(1). d(2). n(N) :- N = #sum{X : d(Y), &join[1,Y](X)}.", ["d(1) d(2) n(23)"]),
    ],
)
def test_answer_sets(hex_, text, expected):
    debugger = hex_(text)
    assert sorted(" ".join(one.atoms) for one in debugger.enumerate().answer_sets) == expected
    assert (oracle.finish(debugger).status == "succeeded") == bool(expected)


def test_subsets_of_the_input_are_not_listed(hex_):
    state = oracle.finish(hex_("n(1..40). p(X) v q(X) :- n(X). r(X) :- &members[p](X)."))
    assert state.status == "succeeded"
    assert [atom[1:] for atom in state.true if atom[0] == "p"] == [atom[1:] for atom in state.true if atom[0] == "r"]


def test_a_cycle_through_an_external_atom_is_an_unfounded_set(hex_):
    debugger = hex_("p(1) :- not &size[p](1).\np(2) :- not &size[p](1).")
    debugger.command("step 1 with p(2)")
    assert sorted(debugger.state().unfounded) == [["p(1)"], ["p(2)"]]


def test_why_shows_the_call_its_input_and_its_result(hex_):
    debugger = hex_("p(a). p(b). big :- &size[p](2).")
    oracle.finish(debugger)
    assert_mentions(debugger.why("big"), "&size[p](2) is true", "given p(a) and p(b), the plugin returns (2)")


@pytest.mark.parametrize(
    ("mood", "words"), [("raises", r"plugin\.py:18: .*not today"), ("hangs", "no answer in 1 sec")]
)
def test_a_plugin_that_fails_is_reported_and_the_computation_survives(hex_, mood, words, capsys):
    debugger = hex_(f"a.\np(1) v q.\nr :- &moody[p,{mood}].\n:- p(1), x.", solve_timeout=1, expect=["q"])
    debugger.next()
    with pytest.raises(DebuggerError, match=words):
        debugger.command("step 2 with p(1)")
    debugger.goto(1)
    assert oracle.finish(debugger).true == ["a", "q"]
    assert f"asked {mood}" in capsys.readouterr().out


def test_plugins_need_permission(debug, write):
    with pytest.raises(DebuggerError, match="allowScripts"):
        debug("a.", dialect="hex", plugins=[write(PLUGIN, "plugin.py")])


def test_the_example(debug):
    debugger = debug([EXAMPLES / "dialects" / "loop.hex"], plugins=["sets.py"], allow_scripts=True)
    assert_mentions(debugger.conflict(), ":- not trusted(b).")
    assert_mentions(debugger.whynot("trusted(b)"), "&reached[trusted,friend](b) is false", "returns nothing")
