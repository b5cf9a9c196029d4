"""Listing on demand changes nothing that can be seen."""

import random

import pytest

from dap_asp.markers import summaries
from tests import oracle
from tests.conftest import assert_mentions
from tests.programs import random_program, seeds

JOIN = """v(1..4).
less(X,Y) :- v(X), v(Y), X < Y.
gap(X,Z) :- less(X,Y), less(Y,Z).
next(X,Y) :- less(X,Y), not gap(X,Y).
{ pick(X) } :- gap(1,X).
:- not pick(4).
"""
SETTLED = (
    "e(1,2). e(2,1). e(2,2). d(X) :- e(X,Y), e(Y,Z).\nf(X) :- e(X,Y), e(Y,Z), Z < 2. q(X) :- f(X), e(Y,Y), X < 2.\n"
)


@pytest.fixture
def both(debug, monkeypatch):
    """A debugger that lists everything at once, and one that lists on demand."""

    def both(text):
        eager = debug(text)
        monkeypatch.setattr(summaries, "LARGE", 0)
        lazy = debug(text)
        assert lazy.program.summarised and not eager.program.summarised
        return eager, lazy

    return both


def test_f5_and_the_panes_go_through_a_settled_join_without_listing_it(both):
    eager, lazy = both(JOIN)
    for debugger in (eager, lazy):
        debugger.run(), debugger.scopes(None), debugger.rules()
    assert (lazy.shown(), lazy.program.summarised) == (eager.shown(), {2})
    assert_mentions(lazy.frames(slice(None))[0][1].name, "1 settled rule")
    fold = lazy.why("gap(1,3)").children[0].fold
    assert_mentions(lazy.unfold(fold), "gap(1,3) :- less(1,2), less(2,3).", "less(1,2) :- v(1), v(2)")
    assert lazy.program.summarised
    assert lazy.state() == eager.state()


@pytest.mark.parametrize(
    "commands",
    [
        ["next 12", "instances"],
        ["break 3 if Y=3", "continue", "proposal", "continue"],
        ["watch gap(2,4)", "continue", "continue"],
        ["break gap/2", "continue"],
        ["continue", "applied 3", "back", "next"],
        ["jump 1-2", "rules", "jump 3 if X=1", "state"],
        ["jump 1-2", "step 4 if X=1, Y=3", "continue", "continue"],
        ["expect not pick(4)", "continue", "conflict"],
        ["continue", "whynot 3 X=4", "why 3", "restart"],
        ["auto", "tree"],
    ],
)
def test_states_and_saved_computations_are_the_same(both, commands, tmp_path):
    eager, lazy = both(JOIN)
    for command in commands:
        replies = [debugger.command(command) for debugger in (eager, lazy)]
        assert "#" in replies[0] or command == "tree" or replies[0] == replies[1]
        assert eager.headline() == lazy.headline()
    eager.save(tmp_path / "eager.json"), lazy.save(tmp_path / "lazy.json")
    assert (tmp_path / "eager.json").read_text() == (tmp_path / "lazy.json").read_text()


@pytest.mark.parametrize("seed", seeds(40))
def test_random_moves_on_random_programs(both, seed):
    text, rng = SETTLED + random_program(seed).replace("d(1..2).", ""), random.Random(seed)
    answers, (eager, lazy) = oracle.answer_sets(text), both(text)
    if answers:
        wanted, atoms = min(answers, key=sorted), frozenset().union(*answers)
        for debugger in (eager, lazy):
            debugger.expect([atom if atom in wanted else f"not {atom}" for atom in atoms])
        for command in rng.choices(["next", "next", "out", "back", "continue", "auto"], k=8):
            eager.command(command), lazy.command(command)
            assert (eager.headline(), eager.shown()) == (lazy.headline(), lazy.shown()), text
        assert eager.state() == lazy.state(), text
    assert (oracle.finish(lazy).status == "succeeded") == bool(answers), text


def test_a_worker_is_restored_with_the_rules_that_it_had_listed(both):
    _, lazy = both(JOIN)
    lazy.command("continue"), lazy.command("applied 3"), lazy.command("back"), lazy.command("next 12")
    lazy.write_journal()
    before = lazy.state()
    lazy.close(), lazy.restore(lazy.monitor.journal)
    assert lazy.state() == before
