"""Listing on demand changes nothing that can be seen."""

import random
import re

import pytest

from dap_asp.backend.grounding import settling, sizes
from dap_asp.backend.rows import arguments
from dap_asp.values.errors import DebuggerError
from tests import oracle
from tests.conftest import assert_mentions
from tests.programs import Generator, random_program, seeds

JOIN = """v(1..4).
less(X,Y) :- v(X), v(Y), X < Y.
gap(X,Z) :- less(X,Y), less(Y,Z).
next(X,Y) :- less(X,Y), not gap(X,Y).
{ pick(X) } :- gap(1,X).
:- not pick(4).
above(X,N) :- v(X), N = #count { Y : less(X,Y), not odd(Y) }.
:- less(X,Y), less(Y,Z), not less(X,Z).
"""
CLOSURE = """link(1,2; 2,3; 3,4; 4,1; 5,6). closed(6). cost(1,10; 2,20; 3,20).
path(X,Y) :- link(X,Y).
path(X,Z) :- path(X,Y), path(Y,Z).
path(Y,X) :- path(X,Y), not closed(Y).
toll(X,S) :- link(X,_), S = #sum { C,Y : path(X,Y), cost(Y,C) }.
{ pick(X) } :- path(X,X).
:- not pick(4).
"""


class Layers(Generator):
    """Rules that read only the predicates before them, or their own positively, so that the grounder settles them."""

    def __init__(self, seed):
        super().__init__(seed)
        self.known = ["d", "e"]

    def atom(self, names):
        return f"{self.pick(*self.known)}({self.term(names)})"

    def literal(self, names):
        text = re.sub(r"\b[pq]\(_", f"{self.pick(*self.known)}(_", super().literal(names))
        return text.replace("not not", "not")

    def condition(self, names):
        literals, names = super().condition(names)
        return [re.sub(r"\b[pq]\(", "e(", literal) for literal in literals], names

    def layers(self):
        rules = ["d(1..2). e(2..3)."]
        for name in ("f", "g", "q"):
            for head in self.several(lambda name=name: f"{name}({self.term(['X', 'Z'])})", 1, 2):
                body = [f"{self.pick(*self.known)}(X)", "d(Z)", *self.several(lambda: self.body_part(["X", "Z"]), 0, 2)]
                rules.append(f"{'' if self.rng.random() < 0.1 else head} :- {'; '.join(body)}.")
            for _ in range(self.pick(0, 0, 1, 2)):
                body = [f"{name}(X)", f"{self.pick(name, *self.known)}(Z)", "X+Z < 6"]
                body += self.several(lambda: self.body_part(["X", "Z"]), 0, 1)
                rules.append(f"{name}({self.pick('X+1', 'X+Z', 'Z', '4-X')}) :- {'; '.join(body)}; X+Z > 0.")
            self.known.append(name)
        self.rng.shuffle(rules)
        return "\n".join(rules)


@pytest.fixture
def both(debug, monkeypatch):
    """A debugger that lists everything at once, and one that lists on demand."""

    def both(text):
        eager = debug(text)
        monkeypatch.setattr(sizes, "LARGE", 1)
        monkeypatch.setattr(settling, "_FEW_PER_RESULT", 0)
        monkeypatch.setattr(arguments, "_FEW_ATOMS", 0)
        lazy = debug(text)
        assert not eager.program.summarised
        return eager, lazy

    return both


def test_f5_and_the_panes_go_through_settled_rules_without_listing_them(both):
    eager, lazy = both(JOIN)
    for debugger in (eager, lazy):
        debugger.run(), debugger.scopes(None), debugger.rules()
    assert (lazy.shown(), set(lazy.program.summarised)) == (eager.shown(), {1, 2, 3, 6, 7})
    assert_mentions(lazy.frames(slice(None))[0][1].name, "4 settled rules")
    assert lazy.state() == eager.state()


@pytest.mark.parametrize(
    ("question", "answers"),
    [
        ("why gap(1,3)", ["gap(1,3) :- less(1,2), less(2,3).", "less(1,2) :- v(1), v(2), 1 < 2."]),
        ("why next(1,2)", ["not gap(1,2): nothing can derive gap(1,2)"]),
        ("why gap(1,2)", ["jump 1 decided it, by next(X,Y) :- less(X,Y), not gap(X,Y)."]),
        ("why above(2,2)", ["count is 2", "3 : less(2,3), not odd(3)  (counts)", "nothing can derive odd(3)"]),
        ("whynot next(1,3)", ["next(1,3) :- less(1,3), not gap(1,3).", "not gap(1,3) fails: gap(1,3) is true"]),
        ("whynot above(2,1)", ["cannot have that value", "count is 2"]),
        ("whynot gap(3,4)", ["(no instance derives it)"]),
    ],
)
def test_a_question_grounds_only_the_instances_that_it_needs(both, question, answers):
    _, lazy = both(JOIN)
    lazy.run()
    text = lazy.command(question)
    for fold in range(1, 12):
        text += lazy.command(f"more {fold}") if f"[+{fold}]" in text else ""
    assert_mentions(text, *answers)
    assert len(lazy.program.summarised) == 5


def test_f5_goes_through_a_settled_recursion_and_a_sum_without_listing_them(both):
    eager, lazy = both(CLOSURE)
    eager.run(), lazy.run()
    assert {lazy.program.source.place(rule).line for rule in lazy.program.summarised} == {2, 3, 4, 5}
    assert lazy.shown() == eager.shown()
    assert lazy.state() == eager.state()


def test_whynot_knows_which_rule_of_a_recursion_has_an_instance(both):
    eager, lazy = both(CLOSURE)
    listed, sampled = ({one.text for one in debugger.whynot("path(5,6)").children} for debugger in (eager, lazy))
    assert sampled == listed


def test_why_in_a_settled_recursion_never_goes_in_circles(both):
    _, lazy = both(CLOSURE)
    lazy.run()
    for atom in ("path(1,1)", "path(4,3)", "path(2,1)", "path(1,2)"):
        pending, steps = [atom], 0
        while pending and (steps := steps + 1) < 100:
            (reason,) = lazy.why(pending.pop()).children
            (instance,) = lazy.unfold(reason.fold).children
            pending += re.findall(r"path\(\d,\d\)", instance.text.partition(":-")[2])
        assert not pending
    assert len(lazy.program.summarised) == 4


@pytest.mark.parametrize(
    "rules",
    ["p(X) :- q(X), v(Y).\nq(X+1) :- p(X), v(X).\nq(1).", "p(X+1) :- v(X), v(Y), #count { Z : p(Z) } >= X-1."],
)
def test_other_recursion_is_listed(both, rules):
    assert not both("v(1..3).\n" + rules)[1].program.summarised


@pytest.mark.parametrize(
    "element",
    [
        "W,X : w(X,W)",
        "2000000000,X : w(X,_)",
        "X*1000000000 : w(X,_)",
        "K,X : w(X,_)",
        "9000000,X : X=1..300, w(X/X,_)",
    ],
)
def test_a_sum_that_can_overflow_is_still_warned_of(both, element):
    eager, lazy = both(f"w(1..2,2000000000).\ns(S) :- w(_,K), S = #sum {{ {element} }}.")
    assert lazy.warnings() == eager.warnings() != []


def test_a_conflict_lists_only_the_rules_behind_it(both):
    eager, lazy = both(JOIN + ":- pick(4).")
    assert str(lazy.check().conflict) == str(eager.check().conflict)
    assert lazy.findings().suspects == eager.findings().suspects
    assert lazy.program.summarised.keys() & {1, 2, 3, 7} == {3, 7}


def test_a_conflict_names_a_huge_rule_without_listing_it(both, monkeypatch):
    monkeypatch.setattr(sizes, "HUGE", 10)
    _, lazy = both(JOIN.replace(":- not pick(4).", ":- gap(1,4)."))
    assert_mentions(lazy.check().conflict, "gap(1,4) is settled by the grounder, by gap(X,Z) :- less(X,Y), less(Y,Z).")
    assert 2 in lazy.program.summarised


@pytest.mark.parametrize(
    "constraint", [":- gap(2,4).", ":- not gap(2,3).", ":- not next(1,3).", ":- less(X,Y), v(Z), not gap(X,Z)."]
)
def test_f5_stops_in_the_same_state_at_a_violation(both, constraint):
    eager, lazy = both(JOIN + constraint)
    assert lazy.run().text == eager.run().text != ""
    assert lazy.state() == eager.state()


def test_a_rule_is_listed_while_one_of_its_dropped_instances_is_active(both):
    eager, lazy = both("v(1..3).\noff :- v(3).\n:- v(X), v(Y), not off.")
    for debugger in (eager, lazy):
        debugger.command("next 2")
    assert lazy.rules() == eager.rules() and lazy.rules()[2].active == 4


def test_a_bad_condition_is_refused_at_once(both):
    with pytest.raises(DebuggerError, match="unsafe"):
        both(JOIN)[1].command("break 3 if W > 1")


@pytest.mark.parametrize(
    "commands",
    [
        ["next 12", "instances"],
        ["break 3 if Y=3", "continue", "proposal", "continue"],
        ["watch gap(2,4)", "continue", "continue"],
        ["watch gap(2,3)", "continue", "state"],
        ["break gap/2", "continue"],
        ["continue", "applied 3", "back", "next"],
        ["jump 1-2", "rules", "jump 3 if X=1", "state"],
        ["jump 1-2", "step 4 if X=1, Y=3", "continue", "continue"],
        ["expect not pick(4)", "continue", "conflict"],
        ["continue", "whynot 3 X=4", "why 2", "restart"],
        ["auto", "tree"],
    ],
)
def test_states_and_saved_computations_are_the_same(both, commands, tmp_path):
    assert_same_course(*both(JOIN), commands, tmp_path)


@pytest.mark.parametrize(
    "commands",
    [
        ["next 18", "instances"],
        ["break 4 if Y=3", "continue", "proposal", "continue"],
        ["watch path(2,1)", "continue", "continue"],
        ["break 5", "continue", "applied 4", "back", "next"],
        ["jump 1-2", "jump 3", "state", "continue"],
    ],
)
def test_they_are_the_same_in_a_recursion(both, commands, tmp_path):
    assert_same_course(*both(CLOSURE), commands, tmp_path)


def assert_same_course(eager, lazy, commands, tmp_path):
    for command in commands:
        replies = [debugger.command(command) for debugger in (eager, lazy)]
        assert "#" in replies[0] or command == "tree" or replies[0] == replies[1]
        assert eager.headline() == lazy.headline()
    eager.save(tmp_path / "eager.json"), lazy.save(tmp_path / "lazy.json")
    assert (tmp_path / "eager.json").read_text() == (tmp_path / "lazy.json").read_text()


@pytest.mark.parametrize("seed", seeds(60))
def test_random_moves_on_random_programs(both, seed):
    text = Layers(seed).layers() + "\n" + random_program(seed).replace("d(1..2).", "") * (seed % 2)
    answers, (eager, lazy), rng = oracle.answer_sets(text), both(text), random.Random(seed)
    if answers:
        wanted, atoms = min(answers, key=sorted), frozenset().union(*answers)
        for debugger in (eager, lazy):
            debugger.expect([atom if atom in wanted else f"not {atom}" for atom in atoms])
    if answers or not seed % 2:  # near misses with choices may differ
        for command in rng.choices(["next", "next", "out", "back", "continue", "continue", "auto", "restart"], k=8):
            eager.command(command), lazy.command(command)
            assert (eager.headline(), eager.shown()) == (lazy.headline(), lazy.shown()), text
            assert rng.random() < 0.7 or eager.rules() == lazy.rules(), text
        assert eager.state()._replace(node=0) == lazy.state()._replace(node=0), text  # a replay may open a branch
    assert (oracle.finish(lazy).status == "succeeded") == bool(answers), text


def test_a_worker_is_restored_with_the_rules_that_it_had_listed(both):
    _, lazy = both(JOIN)
    lazy.command("continue"), lazy.command("applied 3"), lazy.command("back"), lazy.command("next 12")
    lazy.write_journal()
    before = lazy.state()
    lazy.close(), lazy.restore(lazy.monitor.journal)
    assert lazy.state() == before


@pytest.mark.parametrize(("text", "summarised"), [(JOIN, 5), (CLOSURE, 4)], ids=["join", "closure"])
def test_a_restart_replays_settled_rules_without_listing_them(both, text, summarised):
    eager, lazy = both(text)
    for debugger in (eager, lazy):
        debugger.command("continue"), debugger.restart()
    assert len(lazy.program.summarised) == summarised
    assert lazy.state() == eager.state()


@pytest.mark.parametrize(
    "edit", [("1..4", "1..5"), ("1..4", "1..3"), ("X < Y", "X != Y"), ("v(1..4).", "v(1..4). gap(1,3).")]
)
def test_after_an_edit_a_restart_keeps_only_what_is_derived(both, write, edit):
    _, lazy = both(JOIN)
    lazy.run()
    write(text := JOIN.replace(*edit).replace(":- not pick(4).", "").replace(":- less(X,Y), less(Y,Z), not", "%"))
    lazy.restart()
    state = oracle.finish(lazy)
    assert state.status == "succeeded" and frozenset(state.true) in oracle.answer_sets(text)


@pytest.mark.parametrize(
    "edit",
    [
        ("4,1; ", ""),
        ("5,6", "5,6; 4,5"),
        ("closed(6)", "closed(2)"),
        ("path(Y,X) :-", "%"),
        ("path(Y,Z).", "link(Y,Z)."),
    ],
)
def test_after_an_edit_a_restart_keeps_only_what_a_recursion_derives(both, write, edit):
    _, lazy = both(CLOSURE)
    lazy.run()
    write(text := CLOSURE.replace(*edit).replace(":- not pick(4).", ""))
    lazy.restart()
    state = oracle.finish(lazy)
    assert state.status == "succeeded" and frozenset(state.true) in oracle.answer_sets(text)


@pytest.mark.parametrize("seed", seeds(20))
def test_random_questions_name_the_same_instances(both, seed):
    text = Layers(seed).layers().replace("\n :-", "\n%")
    eager, lazy = both(text)
    eager.run(), lazy.run()
    for atom in (f"{name}({value})" for name in "fgq" for value in (1, 2, 3)):
        listed, sampled = ([one.text for one in debugger.whynot(atom).children] for debugger in (eager, lazy))
        if atom in lazy.shown():  # any derivation will do
            (reason,) = lazy.why(atom).children
            (instance,) = lazy.unfold(reason.fold).children if "settled by the grounder" in reason.text else [reason]
            assert instance.text.startswith(f"{atom} :- ") and atom not in instance.text.split(", ")[0][5:], text
        else:
            assert sorted(sampled) == sorted(listed), text
