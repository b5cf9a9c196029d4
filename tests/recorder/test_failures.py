"""An application or a `main` that fails while it builds its program has no answer set to show."""

import json

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.conftest import assert_mentions
from tests.recorder.test_applications import END, START, run

CONTEXT = "class C:\n    def f(self, x):\n        return {}\nc.add('p(@f(1)).')\n"
FAILURES = {
    "app.py:6: error: @f(1) failed with ZeroDivisionError: division by zero.": CONTEXT.format("1 / 0")
    + "c.ground(context=C())",
    "app.py:8: error: @f(1) failed with TypeError: it returned 3, which is neither": CONTEXT.format(3)
    + "c.ground(context=C())",
    "app.py:5: error: @g() failed with AttributeError": "c.add('p(@g()).')\nc.ground(context=object())",
    "app.py:6: error: @f(1) failed with KeyError: 1. What clingo made of the rest cannot be replayed.": CONTEXT.format(
        "{}[1]"
    )
    + "try: c.ground(context=C())\nexcept KeyError: c.solve()",
    "app.py:5: error: the application failed with KeyError: 1. An earlier solve call can be opened": (
        "c.add('a.'); c.ground(); c.solve(); c.add('b.')\n{}[1]"
    ),
    "app.py:7: error: the application failed with KeyError: 1.": (
        "class A(clingo.Application):\n    def main(self, c, files):\n"
        "        c.ground(); c.solve(); c.ground()\n        {}[1]\nclingo.clingo_main(A(), [])"
    ),
    "app.py:5: error: grounding failed with RuntimeError: no rules": (
        "class O(clingo.Observer):\n    def rule(self, *_): raise RuntimeError('no rules')\n"
        "c.register_observer(O()); c.add('{a}.')" + END
    ),
    "app.py:4:14: error: Variable X is unsafe": "c.add('a.\\np(X).')" + END,
    "app.py:4:13: error:": "c.add('a. b c.')" + END,
    "the input missing.lp (it is missing)": "c.load('missing.lp')" + END,
}


@pytest.mark.parametrize("words", FAILURES)
def test_a_failure_is_reported_at_its_place(application, words):
    with pytest.raises(DebuggerError) as failure:
        application(START + FAILURES[words])
    assert_mentions(failure.value, words)


def test_check_reports_an_exception_in_the_context_of_a_main(write, tmp_path):
    script = "class C:\n    def twice(x): return x\ndef main(c):\n    c.ground([('base', [])], C())\n    c.solve()"
    program = write(f"p(@twice(7)).\n#script (python)\n\n{script}\n\n\n#end.")
    done = run("check", program, "--allow-scripts", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert "program.lp:7: error: @twice(7) failed with TypeError" in done.stderr


def test_calls_before_a_failure_can_be_opened(application):
    script = START + "c.add('a.'); c.ground(); c.solve(); c.add('b.')\n{}[1]"
    assert oracle.finish(application(script, solve_call=1)).true == ["a"]


def test_an_error_about_a_result_leaves_the_call_to_be_debugged(application):
    debugger = application(START + "c.add('a. :- a.'); c.ground(); assert c.solve().satisfiable")
    assert debugger.state().failed
    assert "app.py ended with exit status 1. It last wrote: AssertionError" in debugger.monitor.text


def test_a_failure_in_a_control_that_was_given_up_does_not_count(application):
    trial = "t = clingo.Control()\ntry: t.add('p(X).'); t.ground()\nexcept RuntimeError: pass\n"
    assert oracle.finish(application(START + trial + "c.add('a.')" + END)).true == ["a"]


def test_a_failed_grounding_in_version_1_is_reported(debug, write):
    ground = {"do": "ground", "at": ["app.py", 3], "parts": [["base", []]], "calls": [], "failed": True}
    control = {"consts": {}, "theory": None, "events": [ground]}
    data = {"format": "dap-asp recording", "version": 1, "cwd": ".", "controls": [control]}
    with pytest.raises(DebuggerError, match=r"app\.py:3: error: grounding failed"):
        debug([write(json.dumps(data), "run.json")])
