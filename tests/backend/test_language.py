"""Each construct: its instances as written, and every answer set of clingo's."""

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.conftest import assert_mentions

INSTANCES = {
    "n(1..2). top(X) :- n(X), not n(X+1).": ["top(1) :- n(1), not n(2).", "top(2) :- n(2), not n(3)."],
    "e(1,2). e(1,3). a :- e(_,_).": ["a :- e(1,2).", "a :- e(1,3)."],
    "e(1,2). a(X) :- X = 1..2, not e(X,_).": ["a(1) :- 1 = 1..2, not e(1,_).", "a(2) :- 2 = 1..2, not e(2,_)."],
    "p(b;10;a;9).": ["p(b).", "p(10).", "p(a).", "p(9)."],
    "p(b;10;9). q(X) :- p(X).": ["q(9) :- p(9).", "q(10) :- p(10).", "q(b) :- p(b)."],
    "p(-1). q(6/X) :- p(X), 2*(X+1) < 1-X.": ["q(-6) :- p(-1), 2*((-1)+1) < 1-(-1)."],
    "p(0;1). q(1/X) :- p(X).": ["q(1) :- p(1)."],
    "d(1..2). 1 { p(X) : d(X) } 1.": ["1 { p(1) : d(1); p(2) : d(2) } 1."],
    "{ a }. :- #sum { 2,x : a } > 1.": [":- #sum { 2,x : a } > 1."],
    "{ a }. s(S) :- S = #sum { 2 : a }.": ["s(0) :- 0 = #sum { 2 : a }.", "s(2) :- 2 = #sum { 2 : a }."],
    "d(1). { p(1) }. a :- p(X) : d(X); d(1).": ["a :- p(1) : d(1); d(1)."],
    "d(1). { q(1..2) }. a :- q(1..2) : d(Y).": ["a :- q(1..2) : d(1)."],
    "#const a = 1. a :- not -b(a).": ["a :- not -b(1)."],
    "a | not b.": ["a; not b."],
    "#external e(1..2). [free]": ["#external e(1). [free]", "#external e(2). [free]"],
}


@pytest.mark.parametrize("text", INSTANCES)
def test_instances_are_shown_as_written(text, debug):
    program = debug(text).program
    assert [str(program.instance(one)) for one in program.span(program.source.rule_count - 1)] == INSTANCES[text]


PROGRAMS = [
    "{ q(1..2) }. p :- { not not q(_) } <= 1.",
    "{ q(1) }. q(2) : q(Y).",
    "d(1..2). { e(1,1..2) }. n(N) :- N = #count { X : d(X), not e(X,_) }.",
    "c(1..2). a(X;X+5) : c(X).",
    "c(0..1). a(1/X) : c(X).",
    "c(1..2). { a(1;7) }. h :- a(X;X+5) : c(X).",
    "c. { a(1..2) }. h :- a(X) : c. g :- not a(_) : c.",
    "{ a(1..2) }. not a(_); b.",
    "h(N) :- { X < 3 : X = 1..3; #true; #true } = N.",
    "#sum { x : a; 1 : b } >= 0. #min { : c; 1 : d } >= 0.",
    "{ a }. X != 1 :- a. b; X = 2 :- X = 1..2.",
    "{ p(X) : 1 <= X <= N } 1 :- 1 <= N <= 2.",
    '{ p(a;"s";f(1);3) }. m(M) :- M = #max { X : p(X) }. big :- #sum { 1 : p(_) } < a, #min { X : p(X) } > 3.',
    "a :- #sum { 1 : a; 1,x : b } != 1. b :- a. a :- b.",
    "a | b. a :- b. b :- a.",
    "a :- not not a. b :- not 0 { b } 0.",
    "#external a. [true] a :- b. { b }. #external c. [true] #external d. [free] #external e.",
    "#const n = 2. p(n). q(f(n),n+1). n.",
    "%* a %* b *% c *% d. e(1, f( a ,(1,2)) ). e((1)). e(0x1f). e(-0).",
]


@pytest.mark.parametrize("text", PROGRAMS)
def test_f10_reaches_every_answer_set(text, debug):
    answers, debugger = oracle.answer_sets(text), debug(text)
    assert answers
    for answer in answers:
        debugger.goto(0)
        debugger.expect([atom if atom in answer else f"not {atom}" for atom in frozenset().union(*answers)])
        while debugger.proposal():
            debugger.next()
        assert (debugger.state().status, set(debugger.state().true)) == ("succeeded", answer)


def test_settled_literals_are_not_in_the_domain_but_derived_atoms_are(debug):
    debugger = debug("d(1..2). p(1). { on }. { p(X) : d(X), not gone(X), on }.")
    assert debugger.instances(3)[0].undecided == ["on", "p(1)", "p(2)"]


def test_an_assuming_instance_is_listed_but_leaves_the_state_complete(debug):
    debugger = debug("a :- not not a.")
    (instance,) = debugger.instances(0)
    assert (instance.assumes, debugger.rules()[0].active, debugger.state().status) == (True, 1, "succeeded")
    debugger.step(instance.id)
    assert (debugger.state().true, debugger.state().status) == (["a"], "succeeded")


def test_rules_fire_on_instances_that_clingo_drops_and_ids_stay_valid(debug):
    debugger = debug("n(1..3).\ntop(X) :- n(X), not n(X+1).\nu(X) :- top(X).\nv(X) :- u(X).\nlast.")
    (last,) = debugger.instances(4)
    debugger.command("step 1")
    debugger.command("step 2")
    assert [one.text for one in debugger.instances(2)] == ["u(1) :- top(1)."]
    debugger.step(last.id)
    debugger.back()
    debugger.back()
    debugger.jump([1, 2, 3])
    assert (debugger.state().true, debugger.state().failed) == (["n(1)", "top(1)", "u(1)", "v(1)"], True)
    assert oracle.finish(debugger).status == "stuck"


def test_a_jump_that_would_never_end_is_refused(debug):
    debugger = debug("n(0).\nstop(2).\nn(X+1) :- n(X), not stop(X).")
    with pytest.raises(DebuggerError, match="keeps deriving"):
        debugger.jump([0, 2])
    assert (debugger.state().applied, oracle.finish(debugger).status) == (0, "succeeded")


def test_parts_with_parameters_and_externals(debug):
    text = "at(0). #program step(t). at(t) :- at(t-1). fact."
    text += "#program check(t). #external query(t). :- query(t), not at(2)."
    parts = ["base", "step(1)", "step(1+1)", "check(2)"]
    debugger = debug(text, parts=parts, externals={"query(2)": True})
    debugger.next()
    assert debugger.instances(1, "t = 1")[0].bindings == {"t": "1"}
    assert oracle.finish(debugger).true == ["at(0)", "at(1)", "at(2)", "fact", "query(2)"]
    for options, cause in (({"parts": ["step"]}, "step/1"), ({"externals": {"at(0)": True}}, "not an #external")):
        with pytest.raises(DebuggerError, match=cause):
            debug(text, **options)


@pytest.mark.parametrize("consts", [{"n": "1). evil. p(2"}, {"N": "1"}, {"n": "X"}, {"n": "é"}, {"n": ""}])
def test_a_constant_has_to_be_one_term(consts, debug):
    with pytest.raises(DebuggerError, match="constant"):
        debug("p(n).", consts=consts)


COSTS = "1 { a; b; c } 1. :- c. :~ a. [3@1] :~ b. [1@1] :~ b. [1@1] #maximize { 2@0 : b }. #show. #show got(1;2) : b."


def test_cost_and_optimize(debug):
    debugger = debug(COSTS, optimize=True)
    assert oracle.finish(debugger).cost == [1, -2]
    assert_mentions(debugger.monitor.text, "Answer set: got(1) got(2)", "Cost: 1 -2 (optimal)")
    debugger.goto(0)
    debugger.command("step with a")
    assert_mentions(debugger.monitor.text, "Cost: 3 0 (not optimal: the best is 1 -2)")
    first = debug(COSTS)
    first.run()
    assert "the first answer set found" in first.monitor.text


SCRIPT = """#script (python)
from clingo import Number
calls = []
def fresh():
    calls.append(0)
    return Number(len(calls))
def inverse(x):
    return [Number(6 // x.number), Number(0)]
#end.
"""


def test_a_function_is_called_once_for_all_groundings(debug):
    debugger = debug(SCRIPT + "p(@fresh()). n(2). q(@inverse(X)) :- n(X).", allow_scripts=True)
    assert oracle.finish(debugger).true == ["n(2)", "p(1)", "q(0)", "q(3)"]


def test_a_function_that_raises_is_reported_at_its_line(debug):
    with pytest.raises(DebuggerError, match=r"program\.lp:8: .*@inverse\(0\).*ZeroDivisionError"):
        debug(SCRIPT + "q(@inverse(0)).", allow_scripts=True)


def test_where_clingo_is_wrong_the_user_is_told(debug):
    debugger = debug("a. b :- a. a : a :- b.")  # potassco/clingo#495
    state = oracle.finish(debugger)
    assert state.status == "succeeded"
    assert ("disagree" in debugger.monitor.text) == (not oracle.answer_sets("a. b :- a. a : a :- b."))


def test_an_overflowing_sum_is_warned_of_and_has_clingos_value(debug):
    debugger = debug(text := "w(1,2000000000). w(2,2000000000).\ns(S) :- S = #sum { W,I : w(I,W) }.\np(3000000000).")
    assert_mentions(
        debugger.monitor.text, "program.lp:2:1: warning: a #sum here can overflow", "program.lp:3:3: warning"
    )
    assert {frozenset(oracle.finish(debugger).true)} == oracle.answer_sets(text)
    assert debug("p(2147483647; -2147483648). :- #sum { X : p(X) } > 0.").warnings() == []


def test_a_sum_that_the_solver_cannot_take_is_refused_in_plain_words(debug):
    with pytest.raises(DebuggerError, match="overflow clingo's 32-bit integers"):
        debug("{ w(1..3) }. :- #sum { 2000000000-I,I : w(I) } > 2000000001.").run()
