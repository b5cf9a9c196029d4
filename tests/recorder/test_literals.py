"""Rules in Python literals keep their places, and an edit of one keeps the file valid."""

import ast
import random

import pytest

from dap_asp import DebuggerError
from dap_asp.language.files.python_literals import literal_around, literal_at
from dap_asp.language.files.source_files import SourceFile
from tests.conftest import assert_mentions
from tests.programs import seeds
from tests.recorder.test_applications import END, START, run

LITERALS = [
    r'''"p(\"a\").\nq(X) :- p(X).\x20r."''',
    r"""'p("a").' "q(X) :- "  # a comment with 'quotes'""" + "\n    r'''p(X).\n r.'''",
    '"""\\\n    p("a").\n    q(X) :- \\\n p(X).\n    r.\n"""',
    r"""r'p("a\\"). q(X) :- p(X). r.'""",
    """f'{{ p("ä\\N{BULLET}") }}. q(X) :- p(X). r.'""",
]
NEW = ["", "s", '"', "'", '"""', "'''", "\\", '\n:- p("\\"").', "{ a }", "é", '""']


def value_of(source):
    return eval(f"({source})")


@pytest.mark.parametrize("source", LITERALS)
def test_a_rule_has_its_place(source):
    whole = SourceFile("app.py", "app.py", f"x = ({source})\n")
    literal = literal_at(whole, 5, value_of(source).strip())
    start = literal.text.index("q(X)")
    place = literal.place(start, start + 4)
    assert whole.text[whole.offset(place.line, place.column) : whole.offset(place.end_line, place.end_column)] == "q(X)"
    assert literal.offset(place.line, place.column) == start


@pytest.mark.parametrize("seed", seeds(10))
@pytest.mark.parametrize("source", LITERALS)
def test_an_edit_gives_the_wanted_text(source, seed):
    rng, whole = random.Random(seed), SourceFile("app.py", "app.py", source)
    literal = literal_at(whole, 0, value_of(source).strip())
    for _ in range(10):
        start, end = sorted(
            rng.choices([at for at in range(1, len(literal.text)) if literal.text[at - 1] != "\\"], k=2)
        )
        new = rng.choice(NEW)
        try:
            place, text = literal.edit(start, end, new)
        except DebuggerError:
            assert "r'" in source  # only a raw literal lacks a way to write some things
            continue
        low, high = whole.offset(place.line, place.column), whole.offset(place.end_line, place.end_column)
        wanted = literal.text[:start] + new + literal.text[end:]
        assert value_of(source[:low] + text + source[high:]).strip() == wanted


def test_an_edit_that_cannot_be_written_is_refused():
    literal = literal_at(SourceFile("app.py", "app.py", r"r'a\b'"), 0, r"a\b")
    with pytest.raises(DebuggerError, match=r"app\.py:1: `c` cannot be written into this Python literal"):
        literal.edit(2, 2, "\nc")


def test_version_1_names_the_start_of_the_text():
    whole = SourceFile("app.py", "app.py", 'x = """\\\n  a.\n"""')
    assert literal_around(whole, whole.text.index("a."), "a.").place(0, 2)[2:] == (2, 3, 2, 5)


def test_adjacent_pieces_take_breakpoints_and_errors(application):
    script = START + 'c.add(\n    "n(\\"a\\").\\n"\n    "m(X) :- n(X).\\n"  # why\n    "k(X) :- {}(X)."\n)' + END
    debugger = application(script.format("m"))
    debugger.command("break app.py:7")
    assert (debugger.run().reason, debugger.stop_view().place[2:]) == ("breakpoint", (7, 6, 7, 19))
    assert_mentions(application(script.format("z")).monitor.text, "app.py:7:14: warning", '"k(X) :- z(X)."')


@pytest.mark.parametrize(
    "literal",
    [
        '"edge(1,2). edge(2,3). reach(Y) :- reach(X), edge(X,Y). :- not reach(3)."',
        r""""edge(\"a\",\"b\").\nreach(Y) :- reach(X), " 'edge(X,Y). :- not reach("b").' """,
    ],
)
def test_a_repair_keeps_the_file_valid(application, tmp_path, literal):
    debugger = application(START + f"c.add({literal})\nc.ground()\nprint(c.solve())")
    debugger.findings()
    debugger.command("repairs apply 1")
    ast.parse((tmp_path / "app.py").read_text())
    assert run("record", "-o", "run.json", "app.py", cwd=tmp_path).stdout.strip() == "SAT"


def test_lines_of_a_file_that_is_read_keep_their_place(application, write):
    write("a.\n  b :- a.\n", "rules.lp")
    debugger = application(START + "with open('rules.lp') as f:\n    for line in f: c.add(line)" + END)
    assert str(debugger.program.source.label(1)) == "rules.lp:2:3"


def test_a_recording_says_that_its_file_has_been_edited_since(debug, write, tmp_path):
    write(START + "c.add('edge(1,2). reach(Y) :- reach(X), edge(X,Y). :- not reach(2).')" + END, "app.py")
    run("record", "-o", "run.json", "app.py", cwd=tmp_path)
    warning = "app.py has changed, but the recording still has the old text. Record the application again."
    debugger = debug([tmp_path / "run.json"])
    assert warning not in debugger.monitor.text
    (tmp_path / "app.py").write_text(START + "c.add('reach(2).')" + END)
    debugger.command("restart")
    assert warning in debugger.monitor.text
    assert "The edits that remove the problem are in text that no file has." in debugger.command("repairs")
