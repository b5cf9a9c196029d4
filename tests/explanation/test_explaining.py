"""why, whynot, conflict and expectations."""

import json

import pytest

from dap_asp import DebuggerError
from dap_asp.backend.solving import conflicts
from dap_asp.backend.solving.demands import DemandKind
from dap_asp.backend.solving.relaxed import Relaxed
from dap_asp.diagnosis import why
from tests import oracle
from tests.conftest import EXAMPLES, assert_mentions
from tests.programs import random_program, seeds

MISTAKES = [
    ("local-variable", "repairs all", "1 { on(T,D) : day(D) } 1 :- task(T)."),
    ("same-value", "repairs", "T1 != T2"),
    ("global-variable", "whynot large(red)", "`P` is global, because it also occurs in `member(P,T)`"),
    ("equal-tuples", "why total(5)", "equal tuples count once"),
    ("equal-tuples", "whynot total(10)", "equal tuples count once"),
    ("lower-case", "whynot flies(tweety)", "it needs a capital: `Animal`"),
    ("misspelt", "whynot linked(a,b)", "Did you mean connection/2?"),
    ("misspelt", "whynot start(a)", "There is connection/2"),
    ("empty-minimum", "why cheapest(#sup)", "#min of nothing is #sup"),
    ("undefined-arithmetic", "whynot fair(blue)", "12/0 >= 0 is undefined"),
]


@pytest.mark.parametrize(("name", "command", "hint"), MISTAKES)
def test_common_mistakes_are_named(name, command, hint, debug):
    debugger = debug([EXAMPLES / "mistakes" / f"{name}.lp"])
    oracle.finish(debugger)
    assert_mentions(debugger.command(command), hint, f"{name}.lp:")


ANSWERS = [
    (
        "d(1..2).\n{ p(X) } :- d(X).\n:- not all.\nall :- p(X) : d(X).",
        "why all",
        ["p(2) : d(2)  (holds)", "p(2) is chosen"],
    ),
    ("a :- not b.\nb :- gone.", "why b", ["b is false", "step 1 decided it, by a :- not b.  program.lp:1"]),
    ("a | b.\na :- b.\nb :- a.", "why b", ["b is chosen", "program.lp:1"]),
    ("p(1..2).\nq(X) :- p(X).", "why 2 X=2", ["1 instance whose body holds", "p(2).  (fact)"]),
    ("a :- b.\nb :- a.", "whynot a", ["a → b → a is a positive loop", "program.lp:2"]),
    ("e(1,2).\nr(1).\nr(Y) :- r(X), e(X,Y).", "whynot r(3)", ["no atom can match e(X,3)", "e/2 has 1 fact: e(1,2)"]),
    ("n(1..3).\nbig(X) :- n(X), X > 2.", "whynot big(1)", ["With X=1: 1 > 2 is false"]),
    ("n(1..9).\nbig :- n(X), X > 9.", "whynot big", ["With X=3: 3 > 9 is false", "likewise with other values"]),
    ("n(1..3).\nsq(X,X*X) :- n(X).", "whynot sq(2,5)", ["With X=2: 2*2 = 5 is false"]),
    ("d(1).\n{ p(Y) : d(Y), q(2/(Y-1)) }.", "whynot p(1)", ["q(2/(1-1)) is undefined"]),
    ("n(0).\nq(1/X) :- n(X).", "whynot 2", ["1/0 is undefined"]),
    ("d(1..2). out(2).\n{ p(X) : d(X), not out(X) }.", "whynot p(2)", ["not out(2) fails", "out(2).  (fact)"]),
    ("{ a }.\n:- a.", "whynot a", ["a was not chosen", "cannot become true"]),
    ("n(1..2). m(1).\n:- n(X), m(X), X > 1.", "whynot program.lp:2 X=2", ["m(2) is not true"]),
    ("d(1..2). p(1).\nall :- p(X) : d(X).", "whynot all", ["p(2) : d(2)  (fails)"]),
    ("#external e.\na :- e.", "whynot a", ["#external atom whose value is false"]),
    ("{ a; b }.\n:- a.\n:- b.\n:- not a, not b.", "conflict", ["These cannot all be satisfied"]),
    ("q.\np :- q.\n-p :- q.", "conflict", ["classical negation", "program.lp:2", "program.lp:3"]),
    ("fine.\na :- not b.\nb :- not c.\nc :- not a.", "conflict", ["odd loop", "program.lp:2", "program.lp:4"]),
    ("n(1..2).\n3 { p(X) : n(X) }.", "conflict", ["(bound)  program.lp:2"]),
    ("goal :- stpe.\nstep.\n:- not goal.", "conflict", ["Nothing can derive goal", "Did you mean step/0?"]),
    ("{ a }.", "conflict", ["no conflict"]),
]


@pytest.mark.parametrize(("text", "command", "parts"), ANSWERS, ids=[case[0] for case in ANSWERS])
def test_answers(text, command, parts, debug):
    debugger = debug(text)
    oracle.finish(debugger)
    assert_mentions(debugger.command(command), *parts)


def test_whynot_says_what_can_still_happen_on_this_branch(debug):
    debugger = debug("{ a; b }.\nc :- a.\nd :- #count { 1 : a; 2 : b } = 2.\ne :- b.\n:- e.")
    assert "can still become true" in debugger.command("whynot c")
    assert "can still become active" in debugger.command("whynot 2")
    assert "cannot become true" in debugger.command("whynot e")
    assert "cannot become active" in debugger.command("whynot 3")
    debugger.command("step with not a")
    assert "cannot become true" in debugger.command("whynot c")


def test_deep_and_shared_derivations_are_folded_and_can_be_opened(debug):
    debugger = debug("t(0).\nt(X+1) :- t(X), t(X), X < 3000.")
    debugger.run()
    answer = debugger.command("why t(3000)")
    assert len(answer.splitlines()) < 20 and "t(2990)" not in answer
    deepest = next(line for line in answer.splitlines() if "[+" in line).split("[+")[1].rstrip("]")
    assert "t(2990)" in debugger.command(f"more {deepest}")


def test_the_users_own_choices_are_part_of_a_conflict(debug):
    debugger = debug("{ a }.\n{ b }.\n{ c }.\n:- a, c.")
    for command in ("step with a", "step with b", "step with c"):
        debugger.command(command)
    answer = debugger.command("conflict")
    assert_mentions(answer, "a is true (your choice in step 1", "c is true (your choice in step 3", "program.lp:4")
    assert "program.lp:2" not in answer


def test_without_effort_a_conflict_says_that_it_may_not_be_minimal(debug):
    debugger = debug("{ a; b }.\n:- a.\n:- not a.\n:- b.", solve_timeout=0)
    assert_mentions(debugger.command("conflict"), "may not be minimal", "program.lp:2", "program.lp:3")


def with_constraints(seed):
    """Few random programs lack an answer set, so these forbid some of theirs."""
    lines = [line for line in random_program(seed).splitlines() if "-p" not in line and "#external" not in line]
    answers = oracle.answer_sets("\n".join(lines))
    atoms = sorted(frozenset().union(*answers) - {"d(1)", "d(2)"})[:3]
    patterns = {", ".join(atom if atom in answer else f"not {atom}" for atom in atoms) or "d(1)" for answer in answers}
    return "\n".join([*lines, *(f":- {pattern}." for pattern in sorted(patterns)), ":- q(X), not q(X)."])


@pytest.mark.parametrize("seed", seeds(60))
def test_each_conflict_is_unsatisfiable_and_minimal_for_clingo(seed, debug):
    debugger = debug(with_constraints(seed))
    program, solver = debugger.program, debugger.computation.solver
    solver.close()
    relaxed = solver.relaxed(program, lambda: False)
    conflict = conflicts.find_conflict(program, relaxed, [], 10**6, lambda: False)
    loops = {one for span in program.recursive_spans for one in span}
    blames_loop = any(demand.kind is DemandKind.RULE for demand in conflict.demands)
    switched = {demand.subject for demand in relaxed.switches.demands()} | (loops if blames_loop else set())
    # The grounder drops the atoms of a choice whose bounds cannot be met, and lifting the bounds brings none back.
    atoms = program.table.domain(program.table.order)
    impossible = program.symbols.texts(atoms[~program.instances.possible[atoms]])

    def is_satisfiable(enforced):
        rules = [as_rule(program, one, one in enforced or one not in switched) for one in range(len(program.table))]
        return bool(oracle.answer_sets("\n".join([*rules, *(f":- {atom}." for atom in impossible)])))

    blamed = {demand.subject for demand in conflict.demands}
    assert conflict.is_minimal and not is_satisfiable(blamed)
    assert all(is_satisfiable(blamed - {one}) for one in blamed)


def as_rule(program, instance, is_enforced):
    """The instance's own text. One that is not enforced may derive its head, but does not have to."""
    text = program.instance(instance)
    if is_enforced:
        return str(text)
    head, arrow, body = str(text).removesuffix(".").partition(":- ")
    if not text.aggregates or not text.aggregates[0].layout.in_head:
        return f"{{ {head} }} {arrow}{body}."
    elements = [text.element_parts(one) for one in text.elements(text.aggregates[0]).tolist()]
    choices = [f"{atom} : {condition}" for _, atom, condition in elements if not atom.startswith("not ")]
    return f"{{ {'; '.join(choices)} }} {arrow}{body}."


@pytest.mark.parametrize("seed", seeds(80))
def test_each_why_tree_is_a_derivation_without_circles(seed, debug):
    debugger = debug(random_program(seed))
    state = oracle.finish(debugger)

    def check(entry, above):
        """Returns the atoms that the nearest derivations in the entry give."""
        if entry.subject is None:
            return set().union(*(check(child, above) for child in entry.children if not child.folded))
        assert entry.subject in state.true and entry.subject not in above
        premises = set().union(*(check(child, {*above, entry.subject}) for child in entry.children if not child.folded))
        if entry.instance is None:
            assert "assumed" in entry.text
        else:
            assert debugger.stepper.state.applied[entry.instance]
            assert state.status != "succeeded" or derives(
                debugger.program, entry.instance, entry.subject, premises, state
            )
        return {entry.subject}

    for atom in state.true:
        assert check(why.why(debugger.computation, debugger.stepper.node, atom), set()) == {atom}
    for atom in {"a", "b", "p(1)", "q(2)", "-p(1)", "s(1)"} - set(state.true):
        assert "become true" in str(debugger.whynot(atom)) or state.failed


def derives(program, instance, atom, premises, state):
    """For clingo: the instance derives the atom from the premises, while all other true atoms come only after it."""
    if (rule := as_rule(program, instance, False)).startswith("{ #external"):
        return atom in rule
    later = [f"{name} :- {atom}." for name in state.true if name != atom]
    false = [f":- {name}." for name in state.false]
    return bool(
        oracle.answer_sets("\n".join([*(f"{name}." for name in premises), rule, *later, *false, f":- not {atom}."]))
    )


def test_an_expectation_leads_to_the_rule_that_forbids_it_or_to_the_missing_atom(debug):
    debugger = debug("{ a; b }.\n:- a, b.\nc :- a, gone.", expect=["a", "b"])
    assert (debugger.run().reason, debugger.headline(), debugger.state().failed) == (
        "exception",
        "violated: :- a, b.",
        True,
    )
    debugger.goto(0)
    assert_mentions(debugger.command("conflict"), "a (your expectation)", "b (your expectation)", "program.lp:2")
    debugger.expect(["c"])
    assert debugger.run().text == "Expected c, but nothing derives it."
    assert_mentions(debugger.monitor.text, "program.lp:3")


SHOWING = '{ p(1..3) }. q(X) :- p(X). #show p/1. #show "a b" : not p(3).'
FILES = {
    "text": 'clingo version 5.8\nSolving...\nAnswer: 1 (Time: 0.0s)\np(2) "a b"\nAnswer: 2\np(1)\nSATISFIABLE\n',
    "terse text": 'p(2) "a b"\nSATISFIABLE\n',
    "optimum": 'Answer: 1\np(3)\nOptimization: 2\nAnswer: 2\np(2) "a b"\nOptimization: 1\nOPTIMUM FOUND\n',
    "one to a line": 'Answer: 1\np(2)\n"a b"\nAnswer: 2\np(1)\nSATISFIABLE\n',
    "as facts": 'Answer: 1\np(2). "a b".\nSATISFIABLE\n',
    "competition": '% clingo version 5.8\n% Answer: 1\nANSWER\np(2). "a b".\n% \n% Models : 1+\n',
    "json": json.dumps({"Call": [{"Witnesses": [{"Value": ["p(2)", '"a b"']}]}]}),
    "facts": "% just this one\np(1+1).\n",
}


@pytest.mark.parametrize("kind", FILES)
def test_an_answer_set_from_a_file_is_stepped_to_exactly(kind, write, debug):
    debugger = debug(SHOWING, expect_file=write(FILES[kind].encode("utf-16"), "answer.txt"))
    assert oracle.finish(debugger).true == ["p(2)", "q(2)"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Solving...\nUNSATISFIABLE\n", "no answer set"),
        ("a.\np(X).", "answer.txt:2"),
        ('{"Call": 1}', "JSON"),
        ("a\nb\nSATISFIABLE\n", "one on each line"),
    ],
)
def test_a_bad_file_of_expectations_is_refused(text, cause, write, debug):
    with pytest.raises(DebuggerError, match=cause):
        debug(SHOWING, expect_file=write(text, "answer.txt"))


def test_a_small_conflict_among_thousands_of_constraints_takes_few_questions(debug, monkeypatch):
    debugger = debug("n(1..3000).\n{ on(X) } :- n(X).\n:- on(X), on(X+1).\n:- not on(2900).\n:- not on(2901).")
    solve, questions = Relaxed.solve, []

    def counting(*arguments, **options):
        questions.append(arguments)
        return solve(*arguments, **options)

    monkeypatch.setattr(Relaxed, "solve", counting)
    assert_mentions(debugger.conflict(), "These cannot all be satisfied", ":- on(2900), on(2901).")
    assert len(questions) < 15
