"""`dap-asp test`."""

import json
import os
import random
import shlex

import pytest

from dap_asp import DebuggerError
from dap_asp.session.debugger.debugger import Debugger
from dap_asp.values.options import Options
from tests import oracle
from tests.cli.test_command_line import run
from tests.conftest import Transcript, assert_mentions
from tests.programs import seeds

PACKING = "{ in(X) } :- item(X).\n:- in(X), in(Y), clash(X,Y).\n:~ item(X), not in(X). [1,X]\n"
INPUT = "item(1;2). clash(1,2).\n"


@pytest.fixture
def examine(write):
    def examine(program, *cases, reference=None, **options):
        debugger, paths = Debugger(Transcript()), [write(case, f"case{n}.lp") for n, case in enumerate(cases)]
        references = [write(reference, "secret.lp")] if reference else []
        return debugger.runs.test(Options([write(program)], reference=references, **options), paths)[0], debugger

    return examine


def test_each_kind_of_note(examine):
    notes = {
        "": True,
        "% expect: in(1), not in(2)": True,
        "% expect: in(1;2)": False,
        "% reject: in(1), in(2)": True,
        "%reject : not in(1)": False,
        "% reject: in(X), in(Y), X < Y": True,
        "% reject: in(X), not in(Y), clash(X,Y)": False,
        "item(2). % Expected: in(1), in(2)": False,
        "%* count: 2 *%": False,
        "% count: 3": True,
        "% count: 2": False,
        "% cost: 1": True,
        "% cost: 2": False,
        ":- item(1).": False,
        ":- item(1).\n% count: 0": True,
    }
    results, _ = examine(PACKING, *(INPUT + note for note in notes))
    assert [result.passed for result in results] == list(notes.values())


@pytest.mark.parametrize("note", ["% expect: in(X)", "% count: many", "% cost:", "% reject: a b", "% expcet: in(1)"])
def test_a_bad_note_is_refused_at_its_place(note, examine):
    with pytest.raises(DebuggerError, match=r"case0\.lp:2:"):
        examine(PACKING, INPUT + note)


def test_a_reference_is_compared_on_what_it_shows_and_is_never_quoted(examine):
    reference = "hidden(X) :- item(X). { in(X) } :- hidden(X). :- in(X), in(Y), clash(X,Y). #show in/1."
    assert examine(PACKING + "{ extra }.", INPUT, reference=reference)[0][0].passed
    (result,), debugger = examine("{ in(X) } :- item(X).\n:- in(X), in(X), clash(X,Y).", INPUT, reference=reference)
    assert (result.passed, result.is_missing, result.answer_set) == (False, True, ["in(1)"])
    findings = debugger.runs.test_findings()[0]
    assert findings.suspects[0].line == 2 and "hidden" not in str(findings)
    with pytest.raises(DebuggerError, match=r"secret\.lp:1") as refusal:
        examine(PACKING, INPUT, reference="hidden :- a b.")
    assert "hidden" not in str(refusal.value)


def test_a_verdict_beyond_the_limit_is_no_pass(examine, write):
    (result,), _ = examine("n(0). n(X+1) :- n(X).", "", ground_timeout=1)
    assert result.passed is None and result.reason.startswith("it was stopped after 1 second")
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
    repair = debugger.runs.test_findings()[0].repairs[0]
    assert (len(repair.edits), repair.confirmed) == (edits, "passes all 2 cases")


def test_the_teachers_example_leads_into_the_debugger():
    done = run("test", "exercise/student.lp", "--case", "exercise/cases", "--reference", "exercise/reference.lp")
    assert done.returncode == 1
    assert_mentions(done.stdout, "1 of 3 cases passed", "Missing: ", "exercise/student.lp:")
    command = next(line for line in done.stdout.splitlines() if "dap-asp debug" in line)
    words = [word.strip('"') for word in shlex.split(command, posix=os.name != "nt")]
    assert "expectation" in run(*words[1:], typed="continue\n").stdout
    assert run("test", "exercise/reference.lp", "--case", "exercise/cases").returncode == 0


def test_the_reason_of_a_failure_is_a_sentence(examine):
    notes = {
        "% expect: in(1), in(2)": "no answer set has in(1), in(2)",
        "% reject: in(1)": "an answer set has in(1)",
        "% cost: 2": "the optimum costs 1, not 2",
        ":- item(1).": "there is no answer set",
    }
    results, _ = examine(PACKING, *(INPUT + note for note in notes))
    assert [result.reason for result in results] == list(notes.values())


def test_a_rewrite_with_a_trillion_answer_sets_is_compared_without_listing_them(examine):
    reference = "{ p(1..40) }. :- p(1), p(2). #show p/1."
    same, other = "{ p(2..40) }. { p(1) } :- not p(2).", "{ p(1..40) }. :- p(1), p(2), not p(40)."
    assert examine(same, "", reference=reference)[0][0].passed
    (result,), _ = examine(other, "", reference=reference)
    assert not result.is_missing and {"p(1)", "p(2)", "p(40)"} <= set(result.answer_set)


ATOMS = ["a", "b", "c", "d"]


def random_literals(rng):
    return [(atom, rng.random() < 0.6) for atom in rng.sample(ATOMS, rng.randint(1, 2))]


def written(literals):
    return ", ".join(atom if value else f"not {atom}" for atom, value in literals)


def random_rules(rng, count):
    heads = [*ATOMS, *(f"{{ {atom} }}" for atom in ATOMS), "", "a; b"]
    return "".join(f"{rng.choice(heads)} :- {written(random_literals(rng))}.\n" for _ in range(count))


def random_note(rng, answer_sets):
    """Returns it with whether it holds."""
    kind, literals, number = rng.choice(["expect", "reject", "count", "cost"]), random_literals(rng), rng.randint(0, 2)
    is_met = any(all((atom in one) == value for atom, value in literals) for one in answer_sets)
    if kind == "count":
        return f"% count: {number}\n", len(answer_sets) == number
    if kind == "cost":
        return f"% cost: {number}\n", min(map(len, answer_sets), default=None) == number
    return f"% {kind}: {written(literals)}\n", is_met == (kind == "expect")


@pytest.mark.parametrize("seed", seeds(6))
def test_verdicts_agree_with_a_brute_force_reading(seed, examine):
    rng = random.Random(seed)
    costs = ":~ . [0,none]\n" + "".join(f":~ {atom}. [1,{atom}]\n" for atom in ATOMS)
    program = "{ a; c }.\n" + random_rules(rng, 3)
    cases, verdicts = [], []
    for _ in range(15):
        rules = random_rules(rng, 2)
        notes = [random_note(rng, oracle.answer_sets(program + rules)) for _ in range(rng.randint(1, 2))]
        cases.append(rules + "".join(text for text, _ in notes))
        verdicts.append(all(holds for _, holds in notes))
    assert [result.passed for result in examine(program + costs, *cases)[0]] == verdicts

    reference, inputs = program + random_rules(rng, 1), [random_rules(rng, 2) for _ in range(10)]
    shown = "".join(f"#show {atom}/0." for atom in ATOMS)
    same = [oracle.answer_sets(program + one) == oracle.answer_sets(reference + one) for one in inputs]
    assert [result.passed for result in examine(program, *inputs, reference=reference + shown)[0]] == same


def test_an_expected_fact_does_not_constrain_the_solvers_auxiliary_atoms(examine):
    """The solver translates such a bound into rules with atoms of its own."""
    literals = "given, p(7), p(8), p(9)"
    results, _ = examine("given.\n2 { p(1..9) } 3.", f"% expect: {literals}", f"% reject: {literals}")
    assert [result.passed for result in results] == [True, False]


@pytest.mark.parametrize(
    ("note", "advice"),
    [
        ("% models: 3", "Write `% count: 3`"),
        ("% forbid: in(1), in(2)", "Write `% reject: in(1), in(2)`"),
        ("% expect: unsat", "To expect no answer set, write `% count: 0`."),
    ],
)
def test_a_note_in_other_words_is_refused_with_the_right_ones(note, advice, examine):
    with pytest.raises(DebuggerError) as error:
        examine(PACKING, INPUT + note)
    assert advice in str(error.value)


def test_a_comment_that_begins_with_such_a_word_is_no_note(examine):
    results, _ = examine(PACKING, INPUT + "% should: work\n% models: all of them")
    assert results[0].passed


def test_it_says_when_the_costs_of_a_reference_are_not_compared(write):
    arguments = "test", write(PACKING.rpartition(":~")[0]), "--case", write(INPUT, "case.lp")
    arguments += "--reference", write(PACKING, "reference.lp")
    assert "costs are not compared. To compare the optima, add --optimize." in run(*arguments).stderr
    assert run(*arguments, "--optimize", "--repair-timeout", "0").returncode == 1
