"""Python applications, recorded and replayed."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.conftest import EXAMPLES, assert_mentions

FIXTURES = Path(__file__).parent / "fixtures"
START = "import sys, clingo\nfrom clingo import ast\nc = clingo.Control()\n"
END = "\nc.ground([('base', [])])\nc.solve()"
WAYS = {
    "add": (START + "c.add('base', [], 'a. b :- a.')" + END, ["a", "b"]),
    "computed text": (START + "c.add(''.join(f'n({i}).' for i in (1, 2)))" + END, ["n(1)", "n(2)"]),
    "load": (START + "c.load('rules.lp')" + END, ["included", "loaded"]),
    "arguments": (START + "c.add(sys.argv[1])" + END, ["given"]),
    "syntax trees": (
        START + "with ast.ProgramBuilder(c) as b:\n    ast.parse_string('a. b :- a.', b.add)" + END,
        ["a", "b"],
    ),
    "changed syntax trees": (
        START + "class T(ast.Transformer):\n    def visit_Function(self, f): return f.update(name='z')\n"
        "with ast.ProgramBuilder(c) as b:\n    ast.parse_string('a(1).', lambda s: b.add(T()(s)))" + END,
        ["z(1)"],
    ),
    "backend": (
        START + "with c.backend() as b:\n    b.add_rule([b.add_atom(clingo.Function('f'))])\nc.add('g :- f.')" + END,
        ["f", "g"],
    ),
    "externals and assumptions": (
        START + "c.add('#external e. {a;b}1.')\nc.ground()\nc.assign_external(clingo.Function('e'), True)\n"
        "with c.solve([(clingo.Function('b'), True)], yield_=True) as h: list(h)",
        ["b", "e"],
    ),
    "context": (
        START + "class C:\n    def f(self, x): return clingo.Number(x.number + 1)\n"
        "c.add('p(@f(1)).')\nc.ground(context=C())\nc.solve()",
        ["p(2)"],
    ),
    "Application": (
        "import clingo\nclass A(clingo.Application):\n    def main(self, c, files):\n"
        "        c.add('p(n).'); c.ground(); c.solve()\nclingo.clingo_main(A(), ['-c', 'n=7'])",
        ["p(7)"],
    ),
    "clorm": (
        "import clorm, clorm.clingo\nclass Size(clorm.Predicate):\n    value: int\n"
        "c = clorm.clingo.Control(unifier=[Size])\nc.add_facts([Size(3)])\nc.add('base', [], 'big :- size(3).')" + END,
        ["big", "size(3)"],
    ),
}


def run(*words, cwd):
    return subprocess.run([sys.executable, "-m", "dap_asp", *map(str, words)], cwd=cwd, capture_output=True, text=True)


@pytest.mark.parametrize("way", WAYS)
def test_each_way_of_giving_clingo_a_program(debug, write, way):
    script, atoms = WAYS[way]
    write('loaded. #include "more.lp".', "rules.lp"), write("included.", "more.lp")
    debugger = debug([write(script, "app.py")], allow_scripts=True, args=["given."])
    assert oracle.finish(debugger).true == atoms
    assert "differs" not in debugger.monitor.text


def test_record_keeps_output_and_status_and_opening_runs_no_code(debug, write, tmp_path):
    script = write(START + "c.load('rules.lp')" + END + "\nprint('done', sys.argv[1]); sys.exit(7)", "app.py")
    rules = write("a :- not b.", "rules.lp")
    done = run("record", "-o", "run.json", script, "--flag", cwd=tmp_path)
    assert (done.stdout.strip(), done.returncode) == ("done --flag", 7)
    script.unlink(), rules.unlink()
    debugger = debug([tmp_path / "run.json"])
    assert oracle.finish(debugger).true == ["a"]
    assert list(debugger.virtual_texts().values()) == ["a :- not b."]


def test_record_does_not_overwrite_other_files(write, tmp_path):
    other = write("a.")
    assert run("record", "-o", other, write("print(1)", "app.py"), cwd=tmp_path).returncode == 2
    assert other.read_text() == "a."


def test_a_python_file_needs_permission(debug):
    with pytest.raises(DebuggerError, match="allowScripts"):
        debug([EXAMPLES / "rota.py"])


def test_rules_have_their_place_in_the_python_file(debug):
    debugger = debug([EXAMPLES / "rota.py"], allow_scripts=True)
    assert_mentions(debugger.command("solves"), "1: SAT", "2: UNSAT", "rota.py:23")
    assert_mentions(debugger.conflict(), ":- works(P,_), ill(Q).", "rota.py:9")
    assert debugger.findings().repairs[0].text in (":- works(P,_), ill(P).", ":- works(Q,_), ill(Q).")
    debugger.command("solves 1"), debugger.command("break rota.py:7")
    assert (debugger.run().reason, debugger.stop_view().place.line) == ("breakpoint", 7)


def test_what_cannot_be_replayed_is_said(debug, write):
    propagator = "class P:\n    def check(self, control): control.add_clause([])\nc.register_propagator(P())"
    debugger = debug([write(START + propagator + "\nc.add('{a}.')" + END, "app.py")], allow_scripts=True)
    assert_mentions(debugger.monitor.text, "app.py:6", "propagator", "replay differs", "was UNSAT")
    nameless = "with c.backend() as b:\n    b.add_rule([b.add_atom()])"
    with pytest.raises(DebuggerError, match="nameless"):
        debug([write(START + nameless + END, "app.py")], allow_scripts=True)


def test_an_application_that_fails_is_reported_with_its_error(debug, write):
    with pytest.raises(DebuggerError, match="ZeroDivisionError"):
        debug([write("1 / 0", "app.py")], allow_scripts=True)


def test_version_1_opens(debug):
    first, last = (debug([FIXTURES / "version-1.json"], solve_call=call) for call in (1, None))
    assert (oracle.finish(first).status, last.state().failed) == ("succeeded", True)


def test_version_2_opens(debug):
    first, last = (debug([FIXTURES / "version-2.json"], solve_call=call) for call in (1, None))
    assert "size(new-york,8)" in oracle.finish(first).true
    assert "replay" not in first.monitor.text
    assert last.state().failed
    assert_mentions(last.monitor.text, "app.py:19: the setting solve.opt_mode=enum,0 cannot be replayed")


@pytest.mark.parametrize(("change", "words"), [({"version": 99}, "Upgrade"), ({"controls": [{}]}, "damaged")])
def test_newer_and_damaged_recordings_are_refused(debug, write, change, words):
    data = {**json.loads((FIXTURES / "version-1.json").read_text()), **change}
    with pytest.raises(DebuggerError, match=words):
        debug([write(json.dumps(data), "run.json")])


def test_a_recording_that_was_saved_again_in_utf_16_is_recognised(debug, write):
    data = (FIXTURES / "version-1.json").read_text().encode("utf-16")
    assert debug([write(data, "run.json")]).state().failed
