"""The table of instances is the same whether a thread or a helper process lists it, and in whatever pieces."""

import os

import psutil
import pytest

from dap_asp import DebuggerError
from dap_asp.backend.control.grounding import Grounding
from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.rows import aspif
from tests.programs import random_program, seeds


@pytest.fixture
def use_helper(monkeypatch):
    return lambda wanted: monkeypatch.setattr(Grounder, "_wants_helper", lambda *_: wanted)


def everything(debugger):
    program = debugger.program
    atoms = (program.instances.possible, program.instances.facts)
    return (
        [str(program.instance(number)) for number in range(len(program.table))],
        [sorted(program.symbols.texts(mask.nonzero()[0])) for mask in atoms],
    )


@pytest.mark.parametrize("seed", seeds(12))
def test_a_helper_read_in_small_pieces_gives_the_same_table(seed, debug, use_helper, monkeypatch):
    use_helper(False)
    expected = everything(debug(random_program(seed)))
    use_helper(True)
    monkeypatch.setattr(aspif, "_CHUNK_BYTES", 1 + 5 * seed)
    assert everything(debug(random_program(seed))) == expected
    assert psutil.Process().children() == []


def test_a_helper_knows_constants_parts_and_externals(debug, use_helper):
    use_helper(True)
    text = "#const n = 1.\np(1..n).\n#external e. [true]\n#program step(t).\nq(t,X) :- p(X), e."
    debugger = debug(text, consts={"n": 2}, parts=["base", "step(7)"])
    debugger.stepper.run()
    assert set(debugger.state().true) == {"p(1)", "p(2)", "e", "q(7,1)", "q(7,2)"}


@pytest.mark.parametrize("size", [0, 100, 4096])
def test_a_listing_that_was_cut_short_is_noticed(size, debug, monkeypatch):
    def flush_to_a_full_disk(grounding):
        flush(grounding)
        os.truncate(paths[0], min(size, os.path.getsize(paths[0])))

    flush, write_to, paths = Grounding.flush, Grounding.write_to, []
    monkeypatch.setattr(Grounding, "write_to", lambda self, path: paths.append(path) or write_to(self, path))
    monkeypatch.setattr(Grounding, "flush", flush_to_a_full_disk)
    with pytest.raises(DebuggerError, match="Is the disk full"):
        debug("n(1..400). ok(X) :- n(X).")


@pytest.mark.parametrize("ending", ["", "a :- b c."])
def test_a_helper_that_was_started_early_for_a_large_file_does_not_stay(ending, debug):
    text = f"% {'padding ' * 3000}\np(1..2). {ending}"
    if ending:
        with pytest.raises(DebuggerError, match="syntax error"):
            debug(text)
    else:
        assert len(debug(text).program.table) == 2
    assert psutil.Process().children() == []
