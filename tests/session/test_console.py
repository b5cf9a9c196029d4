"""The kinds of use in the paper, on the maze, with console commands alone."""

import shutil

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.conftest import EXAMPLES, MAZE, assert_mentions

GRID, WALLS, PATHS, STYLE = MAZE
INNER = [f"wall({x},{y})" for x in (2, 3, 4) for y in (2, 3, 4)]


def choose(*walls):
    return "step walls.lp:9 with " + ", ".join(wall if wall in walls else f"not {wall}" for wall in INNER)


def converse(debugger, *commands):
    return [debugger.command(command) for command in commands][-1]


def test_stepping_towards_an_answer_set(debug):
    debugger = debug([GRID, WALLS])
    converse(debugger, "step grid.lp:11", "jump grid.lp walls.lp:3-7", choose("wall(3,2)"), "jump walls.lp:11")
    assert_mentions(debugger.command("state"), "succeeded")
    assert frozenset(debugger.state().true) in oracle.answer_sets(GRID.read_text() + WALLS.read_text())


def test_reusing_a_trusted_computation_to_find_why_there_is_no_answer_set(debug, tmp_path):
    trusted = debug([GRID, WALLS])
    converse(trusted, "auto", choose("wall(2,3)", "wall(3,3)"), "out", f"save {tmp_path / 'trusted.json'}")
    debugger = debug(MAZE)
    assert_mentions(converse(debugger, f"resume {tmp_path / 'trusted.json'}", "rules"), "paths.lp:8", "style.lp:5")
    instances = debugger.command("instances style.lp:5 X=1")
    assert_mentions(instances, ":- floor(1,2), floor(2,2), floor(1,2), floor(2,2). (cannot be applied)")


@pytest.fixture
def mended(tmp_path):
    shutil.copytree(EXAMPLES / "maze", tmp_path / "maze")
    style = tmp_path / "maze/style.lp"
    style.write_text(style.read_text().replace("floor(X,Y), floor(X+1,Y).", "floor(X,Y+1), floor(X+1,Y+1)."))
    return [tmp_path / "maze" / path.name for path in MAZE]


def test_understanding_which_rule_forbids_a_maze_and_trying_another_branch(debug, mended):
    debugger = debug(mended)
    converse(debugger, "auto", choose("wall(2,2)", "wall(3,3)"), "jump walls.lp paths.lp:3-6")
    assert_mentions(debugger.command("instances paths.lp:8 X=5"), ":- floor(5,4), not reached(5,4).")
    assert_mentions(debugger.command("conflict"), "wall(2,2) is true (your choice", "paths.lp:8")
    converse(debugger, "goto 1", choose("wall(2,3)", "wall(3,3)"), "continue")
    assert_mentions(debugger.command("state"), "succeeded")
    assert_mentions(debugger.command("tree"), "(failed here)", "branch from node 1", "← current")


def test_the_picture_is_written_by_a_command(debug, tmp_path):
    debugger = debug(MAZE, visualization="picture.lp")
    converse(debugger, "auto", f"picture {tmp_path / 'maze.dot'}")
    assert (tmp_path / "maze.dot").read_text().count("#3c4043") == 14
    with pytest.raises(DebuggerError, match="has to end in"):
        debugger.command("picture grid.lp")


def test_templates_in_a_picture_cannot_run_code(debug, write):
    write('node(a). attr(node,a,label,"{{ data.__class__.__mro__[1].__subclasses__() }}").', "picture.lp")
    with pytest.raises(DebuggerError, match="unsafe"):
        debug("a.", visualization="picture.lp").command("picture out.dot")


def test_a_picture_matches_strings_as_they_are_and_draws_them_as_text(debug, write, tmp_path):
    write('node(1..2). attr(node,1,label,X) :- in(X), X = "R&D". attr(node,2,label,@concat(X,"!")) :- tag(X).', "p.lp")
    converse(debug('in("R&D"). tag("<b>").', visualization="p.lp"), "continue", "picture out.dot")
    assert_mentions((tmp_path / "out.dot").read_text(), '"R&amp;D"', '"&lt;b&gt;!"')


def test_a_second_word_of_a_command_gets_its_first(debug):
    with pytest.raises(DebuggerError, match=r"There is no command `apply`\. Did you mean `repairs apply`"):
        debug("a.").command("apply 1")
