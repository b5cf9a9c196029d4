"""Atoms that are put together from a row's cells are spelt as clingo spells them."""

import pytest

from tests import oracle

HEADS = [
    'p(X,"a,b)",f(g(X),0))',
    'p(X,"q\\"\\\\\\n","é")',
    "p((X,),(),(X,k))",
    "-p(-f(X),-1,X-9)",
    "p(f(X/7),0x1F,#sup)",
    "p(X..X+1,X..X+1)",
    "k",
]


@pytest.mark.parametrize("head", HEADS)
def test_heads(debug, head):
    program = f"#const k = c(1).\nn(1..60). m(1..2).\n{head} :- n(X), m(Y)."
    assert [frozenset(oracle.finish(debug(program)).true)] == list(map(frozenset, oracle.answer_sets(program)))
