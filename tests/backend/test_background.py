"""The first stop needs only the rules that can apply in the empty state, and ids do not change as the table grows."""

import pytest

from dap_asp.backend.grounding import sizes
from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.values.errors import DebuggerError
from tests.programs import random_program

CHAIN = "n(1..3).\ne(1,2).\n{ on(X) } :- n(X).\nlit(Y) :- on(X), e(X,Y).\n:- not lit(2).\n:~ on(X). [X]\n"


@pytest.fixture
def both(debug, monkeypatch):
    def both(text):
        waiting = debug(text)
        with monkeypatch.context() as patch:
            patch.setattr(Grounder, "is_listing", True)
            return waiting, debug(text)

    return both


def first_stop(debugger):
    return debugger.frames(slice(None)), debugger.scopes(None), debugger.launch_so_far.description()


def test_the_first_stop_is_made_before_the_other_rules_are_in_the_table(both):
    waiting, early = both(CHAIN)
    assert first_stop(early) == first_stop(waiting)
    assert len(early.launch_so_far.program.table) == 5
    assert early.rules() == waiting.rules()
    assert len(early.launch_so_far.program.table) == len(waiting.program.table) == 12


@pytest.mark.parametrize("seed", range(25))
def test_all_goes_on_as_if_the_launch_had_waited(both, seed):
    waiting, early = both(random_program(seed))
    assert first_stop(early)[0] == first_stop(waiting)[0]
    for move in ("next", "run", "run"):
        assert getattr(early, move)() == getattr(waiting, move)()
        assert (early.state(), early.proposal()) == (waiting.state(), waiting.proposal())


def test_listing_a_rule_appends_its_block_and_moves_no_other(debug, monkeypatch):
    monkeypatch.setattr(sizes, "LARGE", 0)
    debugger = debug("n(1..3).\nless(X,Y) :- n(X), n(Y), X < Y.\n{ on(X) } :- n(X).")
    before = debugger.program
    (summary, *_) = before.block(1).tolist()
    with pytest.raises(DebuggerError, match="no instance with the id"):
        debugger.step(summary)
    added = debugger.computation.instances_of([1]).tolist()
    after = debugger.program
    assert added == list(range(len(before.table), len(after.table)))
    assert after.table.order.tolist() == [*before.block(0), *added, *before.block(2)]
