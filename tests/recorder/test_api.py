"""Each use of clingo's API is replayed, or is harmless, or is reported."""

import json
import re
import subprocess
import sys

import pytest

from dap_asp import DebuggerError
from dap_asp.recorder.wrappers.settings import Settings
from tests import oracle
from tests.conftest import assert_mentions
from tests.recorder.test_applications import END, START, run

NAMES = "from clingo import Function as F, Number as N, String as S\n"
FACT = "with c.backend() as b:\n    b.add_rule([b.add_atom({})])\n"
CLINGCON = (
    "from clingcon import ClingconTheory\nt = ClingconTheory()\n{}\nt.register(c)\n"
    "with ast.ProgramBuilder(c) as b:\n    ast.parse_string('&sum {{ x; y }} = 10.', lambda s: t.rewrite_ast(s, b.add))"
)
REPLAYED = {
    "an atom that is looked up": (
        "c.add('#external e.'); c.ground(); c.assign_external(F('e'), True)\n"
        "with c.backend() as b:\n    b.add_rule([b.add_atom(F('u'))], [b.add_atom(F('e'))])\nc.solve()",
        ["e", "u"],
    ),
    "odd names": (
        FACT.format("F('p', [F('new-york'), F('Up', [N(1)], False), F('not'), F('köln')])") + END,
        ["p(new-york,-Up(1),not,köln)"],
    ),
    "odd names from a context and in a part": (
        "class C:\n    def f(self, x): return F('B', [x])\n"
        "c.add('s', ['t'], 'p(@f(t)).'); c.ground([('s', [F('a-1')])], C()); c.solve()",
        ["p(B(a-1))"],
    ),
    "a symbol with a constant's name": (
        "c.add('#const n = 3. q(n).')\n" + FACT.format("F('p', [F('n')])") + END,
        ["p(n)", "q(3)"],
    ),
    "strings with control characters": (FACT.format(r"F('p', [S('a\rb\n\t\\')])") + END, ['p("a\rb\\n\t\\\\")']),
    "the builder's part": (
        "trees = []; ast.parse_string('seen(t).', trees.append); c.add('a. #program step(t).')\n"
        "with ast.ProgramBuilder(c) as b:\n    b.add(trees[1])\n"
        "c.ground([('base', []), ('step', [N(1)])]); c.solve()",
        ["a", "seen(1)"],
    ),
    "a builder for each statement": (
        "def add(tree):\n    with ast.ProgramBuilder(c) as b: b.add(tree)\n"
        "ast.parse_string('a. #program other. b.', add)" + END,
        ["a"],
    ),
    "a file that is overwritten": (
        "for text in ('one.', 'two.'):\n    with open('t.lp', 'w') as f: f.write(text)\n    c.load('t.lp')" + END,
        ["one", "two"],
    ),
    "includes among comments, strings and scripts": (
        "for name, text in (('a.lp', 'a.'), ('b.lp', 'b.')):\n    with open(name, 'w') as f: f.write(text)\n"
        """c.add('s("%"). #include %* x *% "a.lp". %* %* y *% #include "b.lp". *%')""" + END,
        ["a", 's("%")'],
    ),
    "an include in another working directory": (
        "import os; os.mkdir('d'); os.chdir('d')\nwith open('a.lp', 'w') as f: f.write('a.')\n"
        """c.add('#include "a.lp".'); os.chdir('..')""" + END,
        ["a"],
    ),
    "an external atom that is declared again": (
        "c.add('p', [], '#external e. a :- e.'); c.ground([('p', [])]); c.assign_external(F('e'), True); c.solve()\n"
        "c.add('q', [], '#external e. b.'); c.ground([('q', [])]); c.solve()",
        ["b"],
    ),
    "a name that is used again after a release": (
        "c.add('p', [], '#external e.'); c.ground([('p', [])]); c.release_external(F('e')); c.solve()\n"
        "c.ground([('p', [])]); c.assign_external(F('e'), True); c.solve()",
        ["e"],
    ),
    "a registered script": (
        "import clingo.script\nclass My(clingo.script.Script):\n    def execute(self, place, code): pass\n"
        "    def callable(self, name): return name == 'f'\n    def call(self, place, name, given): return N(4)\n"
        "clingo.script.register_script('my', My()); c.add('#script (my) #end. p(@f()).')" + END,
        ["p(4)"],
    ),
    "Python scripts": (
        "import clingo.script; clingo.script.enable_python()\ndef f(): return N(4)\n"
        "c.add('#script (python) #end. p(@f()).')" + END,
        ["p(4)"],
    ),
    "options that steer the search": (
        "c = clingo.Control(['--cons', 'n=2', '-cm=3', '--heu=Domain', '-n', '-1', '--no-backprop', '--opt-mode=optN'])"
        "\nc.configuration.solver.seed = 5; c.add('p(n,m).')" + END,
        ["p(2,3)"],
    ),
    "an observer": ("c.register_observer(clingo.Observer()); c.add('a.')" + END, ["a"]),
    "no assumptions, given as None": ("c.add('a.'); c.ground(); c.solve(None)", ["a"]),
    "an Application without a main": (
        "with open('a.lp', 'w') as f: f.write('p(n). % #include <incmode>. #script')\n"
        "class A(clingo.Application): pass\nclingo.clingo_main(A(), ['a.lp', '-c', 'n=1'])",
        ["p(1)"],
    ),
    "an Application's own options": (
        "class A(clingo.Application):\n    def register_options(self, o): o.add('G', 'size,z', 'A size', bool)\n"
        "    def main(self, c, files): c.add('a.'); c.ground(); c.solve()\n"
        "clingo.clingo_main(A(), ['--size', '-3', '--outf=2'])",
        ["a"],
    ),
}
CHOICE = "c.add('1 { a; b } 1. :~ a. [2] :~ b. [5]'); c.ground()\n"
LEFT_OUT = {
    "the setting solve.opt_mode=enum,3": CHOICE + "c.configuration.solve.opt_mode = 'enum,3'; c.solve()",
    "the setting solve.enum_mode=brave": "c = clingo.Control(['-e', 'brave']); c.add('{a}.')" + END,
    "the setting asp.supp_models=1": "c = clingo.Control(['--supp-models']); c.add('{a}.')" + END,
    "the option --show-preds=a/0": "c = clingo.Control(['--show-preds=a/0']); c.add('a. b.')" + END,
    "a clause or nogood that is added during the search": CHOICE
    + "c.solve(on_model=lambda m: m.context.add_nogood([(F('a'), True)]))",
    "the removal of #minimize statements": CHOICE + "c.remove_minimize(); c.solve()",
    "a change of the projection": CHOICE + "c.add_project([F('a')]); c.solve()",
    "an observer that replaces the solver": "c.register_observer(clingo.Observer(), True); c.add('a.')" + END,
    "keeping what one search has excluded for the next": CHOICE + "c.enable_enumeration_assumption = False; c.solve()",
    "the theory's setting max-int=5 after its registration": CLINGCON.format("")
    + "\nt.configure('max-int', '5')"
    + END,
    "the option --opt-mode=enum,0": "with open('a.lp', 'w') as f: f.write('a.')\n"
    "clingo.clingo_main(clingo.Application(), ['a.lp', '--opt-mode', 'enum,0'])",
}
REFUSED = {
    "a program from standard input": "c.load('-')" + END,
    "the name '1st'": FACT.format("F('p', [F('1st')])") + END,
    "the predicate name 'Up'": FACT.format("F('Up')") + END,
    "the name 'Up' in a syntax tree": "class T(ast.Transformer):\n"
    "    def visit_SymbolicTerm(self, term): return term.update(symbol=F('Up'))\n"
    "with ast.ProgramBuilder(c) as b:\n    ast.parse_string('p(1).', lambda s: b.add(T()(s)))" + END,
    "theory atoms from the backend": "with c.backend() as b:\n    b.add_theory_term_number(1)" + END,
    "the loop of #include <incmode>": "with open('a.lp', 'w') as f: f.write('#include <incmode>.')\n"
    "clingo.clingo_main(clingo.Application(), ['a.lp'])",
}


def python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_every_member_of_clingos_api_is_listed():
    assert python("from dap_asp.recorder.wrappers.installing import *; print(install(Recording()))").strip() == "[]"


def test_members_of_a_later_clingo_are_reported(debug, write, tmp_path, monkeypatch):
    later = (
        "import clingo\nclingo.Control.add_magic = lambda self: None\n"
        "clingo.Model.mood = property(lambda self: 1)\nold = clingo.Backend.add_rule\n"
        "clingo.Backend.add_rule = lambda self, head, weak=False: old(self, head)"
    )
    monkeypatch.setenv("PYTHONPATH", str(write(later, "later/sitecustomize.py").parent))
    script = START + "c.add_magic(); c.ground(); c.solve(on_model=lambda m: m.mood)"
    text = debug([write(script, "app.py")], allow_scripts=True).monitor.text
    assert_mentions(text, "app.py:4: clingo's Control.add_magic cannot be replayed", "clingo's Model.mood cannot")
    script = START + "with c.backend() as b: b.add_rule([], weak=True)" + END
    with pytest.raises(DebuggerError, match=r"app\.py:4: .* does not understand .*weak.* cannot be replayed"):
        debug([write(script, "app.py")], allow_scripts=True)


def test_every_option_of_clingo_is_listed():
    text = python("import clingo; clingo.clingo_main(clingo.Application(), ['--help=3'])")
    words = [f"--{name}=1" for name in re.findall(r"^  --(?:\[no-\])?([\w-]+)", text, re.MULTILINE)]
    assert len(words) > 80
    unknown = Settings().read([*words, "--magic=1"], {}).unknown
    assert list(map(str, unknown)) == ["--magic=1"]


@pytest.mark.parametrize("use", REPLAYED)
def test_what_is_replayed(application, use):
    script, atoms = REPLAYED[use]
    debugger = application(START + NAMES + script)
    assert sorted(oracle.finish(debugger).true) == atoms
    assert not re.search("replay|disagree", debugger.monitor.text), debugger.monitor.text


@pytest.mark.parametrize("what", LEFT_OUT)
def test_what_is_left_out_is_said(application, what):
    text = application(START + NAMES + LEFT_OUT[what]).monitor.text
    assert re.search(rf"app\.py:\d+: {re.escape(what)} cannot be replayed\. The program is debugged without it", text)


@pytest.mark.parametrize("what", REFUSED)
def test_what_the_program_needs_is_refused(application, what):
    with pytest.raises(DebuggerError, match=rf"app\.py:\d+: error: .*{re.escape(what)}.* cannot be replayed"):
        application(START + NAMES + REFUSED[what])


def test_a_bound_concerns_only_its_own_solve_call(application):
    calls = "".join(f"c.configuration.solve.opt_mode = '{mode}'; c.solve()\n" for mode in ("enum,3", "opt"))
    assert "replay" not in application(START + CHOICE + calls).monitor.text


def test_statements_from_standard_input_are_recorded(debug, write, tmp_path):
    script = write(START + "with ast.ProgramBuilder(c) as b:\n    ast.parse_files([], b.add)" + END, "app.py")
    words = [sys.executable, "-m", "dap_asp", "record", "-o", "run.json", script]
    subprocess.run(words, cwd=tmp_path, input=b"a. b :- a.", check=True)
    assert oracle.finish(debug([tmp_path / "run.json"])).true == ["a", "b"]


def test_a_theorys_configuration_is_replayed(application):
    debugger = application(START + CLINGCON.format("t.configure('min-int', '0'); t.configure('max-int', '5')") + END)
    oracle.finish(debugger)
    assert "Values: x=5 y=5" in debugger.monitor.text


def test_a_theorys_options_on_the_command_line_are_replayed(application, write):
    write('&diff { x - 0 } <= "1.5". &diff { 0 - x } <= "-1.5".')
    script = "import clingo\nfrom clingodl.__main__ import ClingoDLApp\nclingo.clingo_main(ClingoDLApp('dl'))"
    debugger = application(script, args=["--rdl", "program.lp"])
    oracle.finish(debugger)
    assert "Values: x=1.5" in debugger.monitor.text
    assert "replay" not in debugger.monitor.text


def test_users_can_ask_about_odd_names(application):
    debugger = application(START + NAMES + FACT.format("F('p', [F('New')])") + "c.add('q(X) :- p(X), r.')" + END)
    oracle.finish(debugger)
    assert_mentions(debugger.whynot("q(New)"), "q(New) is not true", "r")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"added": ["a", "b", "f"]}, "found a model that is not an answer set of the replay."),
        ({"added": ["a", "f", "z"]}, "found a model with z, which the replay cannot derive."),
        ({"added": ["a"]}, "found a model without f, which the replay always has."),
        ({"added": ["a", "f"], "cost": [7]}, "found a model with the cost 7, which costs 2 in the replay."),
    ],
)
def test_the_replay_is_checked_against_the_model(debug, write, tmp_path, change, words):
    run("record", "-o", "run.json", write(START + "c.add('f.')\n" + CHOICE + "c.solve()", "app.py"), cwd=tmp_path)
    assert "replay" not in debug([tmp_path / "run.json"]).monitor.text
    data = json.loads((tmp_path / "run.json").read_text())
    data["controls"][0]["events"][-1]["model"].update(change)
    text = debug([write(json.dumps(data), "run.json")]).monitor.text
    assert f"The replay differs from the application, whose solve call 1 {words}" in text


def test_a_function_with_a_state_shows_in_the_model(application):
    context = "class C:\n    n = 0\n    def f(self):\n        self.n += 1\n        return N(self.n)\n"
    debugger = application(START + NAMES + context + "c.add('p(@f()). q(@f()).'); c.ground(context=C()); c.solve()")
    assert_mentions(debugger.monitor.text, "@f gave different values", "The replay differs", "(2), which the replay")


def test_a_call_without_a_verdict_is_not_passed_off_as_checked(application):
    text = application(START + "c.add('{a}.'); c.ground(); c.interrupt(); c.solve()").monitor.text
    assert "The replay is not checked against the application's solve call 1: that call ended without a" in text


def test_a_recording_grows_with_the_changes_between_models(write, tmp_path):
    script = START + (
        "c.add('f(1..3000). #external e(1..50).'); c.ground()\n"
        "for n in range(1, 51):\n    c.assign_external(clingo.parse_term(f'e({n})'), True); c.solve()"
    )
    run("record", "-o", "run.json", write(script, "app.py"), cwd=tmp_path)
    events = json.loads((tmp_path / "run.json").read_text())["controls"][0]["events"]
    assert [len(event["model"]["added"]) for event in events if event["do"] == "solve"] == [3001] + [1] * 49
