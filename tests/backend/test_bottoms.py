"""A conflict that is found in a part of the program holds for the whole."""

import pytest

from dap_asp.backend.solving import bottoms
from dap_asp.session import checking
from tests.diagnosis.test_reasons import lines_in, unsatisfiable_program

LARGE_PART = "{ x(1..30) }.\n:- x(A), x(B), A < B.\n"


@pytest.fixture
def conflict_of(debug, monkeypatch):
    """Treats any program as a large one."""
    monkeypatch.setattr(bottoms, "LEAST_SIZE", 0)
    monkeypatch.setattr(checking, "_LARGE", 0)

    def conflict_of(text):
        debugger = debug(text, enters=False)
        debugger.has_conflict()
        solver = debugger.computation.solver
        return debugger.check().conflict, solver.relaxed_for_a_conflict(debugger.program, lambda: False)

    return conflict_of


def test_the_large_part_is_left_out(conflict_of):
    conflict, relaxed = conflict_of("{ a }.\nb :- not a.\n:- a.\n:- b.\n" + LARGE_PART)
    assert lines_in(conflict.to_dict()) == {1, 2, 3, 4} and relaxed.size == 4


def test_a_conflict_in_the_large_part_is_found_too(conflict_of):
    conflict, _ = conflict_of("{ a }.\n:- a.\n" + LARGE_PART + ":- not x(1).\n:- not x(2).")
    assert lines_in(conflict.to_dict()) >= {4, 5, 6}


@pytest.mark.parametrize("seed", range(12))
def test_the_conflict_is_whole(conflict_of, seed):
    lines, _, satisfiable = unsatisfiable_program(seed)
    shown = lines_in(conflict_of("\n".join([*lines, LARGE_PART]))[0].to_dict())
    assert not any(shown <= one for one in satisfiable), lines
