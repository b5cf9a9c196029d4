"""Random programs against clingo, in both directions."""

import random

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.programs import random_program, seeds


@pytest.fixture(params=seeds(60))
def case(request, debug):
    text = random_program(request.param)
    return text, oracle.answer_sets(text), debug(text), random.Random(request.param)


def assert_consistent(state, answers, text):
    true, false = set(state.true), set(state.false)
    assert state.failed == (not any(true <= answer and not false & answer for answer in answers)), text
    assert (state.status == "succeeded") <= (frozenset(true) in answers), text


def assert_guide_extends_state(debugger, text):
    computation, node = debugger.computation, debugger.launch.stepper.node
    guide, state = computation.verdicts.finished(computation.verdicts.job(node)).guide, computation.state(node)
    assert guide is None or (guide.true == state.true)[state.decided].all(), text


def all_instances(debugger):
    return [instance for rule in debugger.rules() if rule.active for instance in debugger.instances(rule.id)]


def test_f5_succeeds_exactly_if_clingo_does_and_f10_ends_at_the_same_state(case):
    text, answers, debugger, _ = case
    jumped = oracle.finish(debugger)
    assert (jumped.status == "succeeded") == bool(answers), text
    assert_consistent(jumped, answers, text)
    debugger.goto(0)
    while debugger.proposal():
        debugger.next()
    assert debugger.state()[1:] == jumped[1:], text


def test_every_answer_set_is_reached_by_steps_in_any_order(case):
    text, answers, debugger, rng = case
    for answer in rng.sample(sorted(answers, key=sorted), min(len(answers), 4)):
        debugger.goto(0)
        while (state := debugger.state()).status != "succeeded" or set(state.true) != answer:
            assert not state.failed, text
            instances = all_instances(debugger)
            rng.shuffle(instances)
            assert any(try_step(debugger, one, answer) for one in instances), f"{sorted(answer)} in\n{text}"


def try_step(debugger, instance, true):
    try:
        debugger.step(instance.id, set(instance.undecided) & true, set(instance.undecided) - true)
    except DebuggerError:
        return False
    assert instance.applicable
    return True


def test_every_answer_set_is_reached_by_a_jump(case):
    text, answers, debugger, rng = case
    atoms = frozenset().union(*answers)
    for answer in rng.sample(sorted(answers, key=sorted), min(len(answers), 3)):
        debugger.goto(0)
        debugger.expect([atom if atom in answer else f"not {atom}" for atom in atoms])
        debugger.jump(rule.id for rule in debugger.rules())
        assert (debugger.state().status, set(debugger.state().true)) == ("succeeded", answer), text


def test_random_steps_and_jumps_succeed_only_in_answer_sets(case):
    text, answers, debugger, rng = case
    for _ in range(2):
        debugger.goto(0)
        while (state := debugger.state()).status == "open" and state.applied < 60:
            assert_consistent(state, answers, text)
            assert_guide_extends_state(debugger, text)
            if rng.random() < 0.25:
                try:
                    debugger.jump(rule.id for rule in debugger.rules() if rng.random() < 0.4)
                except DebuggerError as error:
                    assert "nothing to jump to" in str(error), text
                else:
                    assert debugger.state().unfounded == [], text
                continue
            instance = rng.choice([one for one in all_instances(debugger) if one.applicable])
            if not try_step(debugger, instance, {atom for atom in instance.undecided if rng.random() < 0.5}):
                debugger.step(instance.id)
        assert_consistent(state, answers, text)
        assert state.status == "open" or state.status == "succeeded" or state.failed, text


def test_the_solvers_own_encoding_has_clingos_answer_sets(case):
    """Near misses, conflicts and jumps rest on it."""
    text, answers, debugger, _ = case
    program, solver = debugger.program, debugger.computation.solver
    solver.close()
    relaxed, found, seen = solver.relaxed(program, lambda: False), [], set()
    while relaxed.solve(relaxed.switches.literals.tolist(), lambda: False, found).satisfiable:
        atoms = found[0].nonzero()[0][1:]
        seen.add(frozenset(program.symbols.texts(atoms)))
        with relaxed.control.backend() as backend:
            possible = program.instances.possible.nonzero()[0].tolist()
            backend.add_rule([], [relaxed.literal(atom) * (1 if found[0][atom] else -1) for atom in possible])
    assert seen == answers, text


def test_a_fact_that_the_user_has_made_false_cannot_be_derived(debug):
    """The grounder knows `a` through a recursive rule, which a near miss may switch off."""
    debugger = debug("{ a }.\na :- a : b.")
    choice, _ = all_instances(debugger)
    debugger.step(choice.id, set(), {"a"})
    assert [instance.applicable for instance in all_instances(debugger)] == [False]
    assert oracle.finish(debugger).status == "stuck"


def test_a_near_miss_keeps_a_chosen_atom_that_the_grounder_has_ruled_out(debug):
    text = "a; not b :- not c.\nc :- a, b."
    debugger = debug(text)
    disjunction = next(one for one in all_instances(debugger) if "a" in one.undecided)
    debugger.step(disjunction.id, {"a"}, {"b", "c"})
    assert debugger.state().failed
    assert_guide_extends_state(debugger, text)
