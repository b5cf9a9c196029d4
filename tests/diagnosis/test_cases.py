"""`dap-asp test`."""

import json
import os
import shlex

import pytest

from dap_asp import DebuggerError
from dap_asp.session.debugger.debugger import Debugger
from dap_asp.values.options import Options
from tests.cli.test_command_line import run
from tests.conftest import Transcript, assert_mentions

PACKING = "{ in(X) } :- item(X).\n:- in(X), in(Y), clash(X,Y).\n:~ item(X), not in(X). [1,X]\n"
INPUT = "item(1;2). clash(1,2).\n"


@pytest.fixture
def examine(write):
    def examine(program, *cases, reference=None, **options):
        debugger, paths = Debugger(Transcript()), [write(case, f"case{n}.lp") for n, case in enumerate(cases)]
        references = [write(reference, "secret.lp")] if reference else []
        return debugger.runs.test(Options([write(program)], **options), paths, references), debugger

    return examine


def test_each_kind_of_note(examine):
    notes = {
        "": True,
        "% expect: in(1), not in(2)": True,
        "% expect: in(1;2)": False,
        "% reject: in(1), in(2)": True,
        "%reject : not in(1)": False,
        "% count: 3": True,
        "% count: 2": False,
        "% cost: 1": True,
        "% cost: 2": False,
        ":- item(1).": False,
        ":- item(1).\n% count: 0": True,
    }
    results, _ = examine(PACKING, *(INPUT + note for note in notes))
    assert [result.passed for result in results] == list(notes.values())


@pytest.mark.parametrize("note", ["% expect: in(X)", "% count: many", "% cost:", "% reject: a b"])
def test_a_bad_note_is_refused_at_its_place(note, examine):
    with pytest.raises(DebuggerError, match=r"case0\.lp:2:"):
        examine(PACKING, INPUT + note)


def test_a_reference_is_compared_on_what_it_shows_and_is_never_quoted(examine):
    reference = "hidden(X) :- item(X). { in(X) } :- hidden(X). :- in(X), in(Y), clash(X,Y). #show in/1."
    assert examine(PACKING + "{ extra }.", INPUT, reference=reference)[0][0].passed
    (result,), debugger = examine("{ in(X) } :- item(X).\n:- in(X), in(X), clash(X,Y).", INPUT, reference=reference)
    assert (result.passed, result.is_missing, result.answer_set) == (False, True, ["in(1)"])
    findings = debugger.runs.test_findings()
    assert findings.suspects[0].line == 2 and "hidden" not in str(findings)
    with pytest.raises(DebuggerError, match=r"secret\.lp:1") as refusal:
        examine(PACKING, INPUT, reference="hidden :- a b.")
    assert "hidden" not in str(refusal.value)


def test_a_verdict_beyond_the_limit_is_no_pass(examine, write):
    (result,), _ = examine("{ p(1..40) }.", "", reference="{ p(1..40) }.", ground_timeout=1)
    assert result.passed is None and "limit" in result.reason
    done = run("test", write("{ p(1..18) }."), "--case", write("% count: 262144", "case.lp"), "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (2, "error")


@pytest.mark.parametrize(
    ("program", "reference", "edits"),
    [
        ("ends(X) :- e(X,_).", "ends(X;Y) :- e(X,Y). #show ends/1.", 1),
        ("from(X) :- e(_,X).\nto(Y) :- e(Y,_).", "from(X) :- e(X,_). to(Y) :- e(_,Y). #show from/1. #show to/1.", 2),
    ],
    ids=["a statement more", "two edits"],
)
def test_a_repair_passes_all_cases(program, reference, edits, examine):
    _, debugger = examine(program, "e(1,2).", "e(1,2). e(3,4).", reference=reference)
    repair = debugger.runs.test_findings().repairs[0]
    assert (len(repair.edits), repair.confirmed) == (edits, "passes all 2 cases")


def test_the_teachers_example_leads_into_the_debugger():
    done = run("test", "exercise/student.lp", "--case", "exercise/cases", "--reference", "exercise/reference.lp")
    assert done.returncode == 1
    assert_mentions(done.stdout, "1 of 3 cases passed", "Missing: ", "exercise/student.lp:")
    command = next(line for line in done.stdout.splitlines() if "dap-asp debug" in line)
    words = [word.strip('"') for word in shlex.split(command, posix=os.name != "nt")]
    assert "expectation" in run(*words[1:], typed="continue\n").stdout
    assert run("test", "exercise/reference.lp", "--case", "exercise/cases").returncode == 0
