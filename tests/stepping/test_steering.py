"""Proposals, choices, breakpoints, warnings and the tree of states."""

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from dap_asp import DebuggerError
from tests import oracle
from tests.conftest import EXAMPLES, assert_mentions, open_debugger
from tests.programs import random_program, seeds

SQUARES = "n(1..5).\nsquare(X,X*X) :- n(X).\n{ pick(X) } :- square(X,Y), Y > 10.\n"
CHAIN = "e(1,3). e(3,2). e(2,5). e(1,4).\nr(1).\nr(Y) :- r(X), e(X,Y).\ndone :- r(5).\n"


def proposals(debugger):
    texts = []
    while proposal := debugger.proposal():
        texts.append(proposal.instance.text)
        debugger.next()
    return texts


def test_a_rule_comes_after_what_it_depends_on_and_ties_go_by_line(debug):
    assert proposals(debug("c :- b.\nx(1).\nb :- x(_), not z.\ny.\nx(2).\nw.")) == [
        "x(1).", "y.", "x(2).", "b :- x(1), not z.", "b :- x(2), not z.", "c :- b.", "w.",
    ]  # fmt: skip


def stops(debugger):
    """The reason and the arrow's instance at each stop of F5 before the end."""
    found = []
    while (stop := debugger.stepper.run()) and stop.reason != "step":
        found.append(f"{stop.reason} {debugger.headline()}")
    return found


def squares(*numbers):
    return [f"breakpoint next: square({n},{n * n}) :- n({n})." for n in numbers]


BREAKPOINTS = [
    (SQUARES, "break 2", squares(1, 2, 3, 4, 5)),
    (SQUARES, "break 2 if X > 2, n(X+1)", squares(3, 4)),
    (SQUARES, "break 2 if X=2. n(3).", squares(2)),
    (SQUARES, "break 2 if square(3,_), not square(4,_)", squares(4)),
    (SQUARES, "break 2 if #count { Z : square(Z,_) } = 2", squares(3)),
    (SQUARES, "break 2 hit 2", squares(2)),
    (SQUARES, "break 2 hit >= 4", squares(4, 5)),
    (SQUARES, "break 2 if X != 1 hit %2", squares(3, 5)),
    (SQUARES, "break pick if X = 5", ["function breakpoint next: { pick(5) } :- square(5,25), 25 > 10."]),
    (SQUARES, "watch square(2,4)", ["data breakpoint next: square(3,9) :- n(3)."]),
    (CHAIN, "break 3 if Y = 4", ["breakpoint next: r(4) :- r(1), e(1,4)."]),
    (CHAIN, "watch r(2)", ["data breakpoint next: r(4) :- r(1), e(1,4)."]),
    (
        "p(1..3).\n:- p(X), X > 1.",
        "break 2",
        ["exception violated: :- p(2), 2 > 1.", "breakpoint violated: :- p(3), 3 > 1."],
    ),
]


@pytest.mark.parametrize(("text", "command", "expected"), BREAKPOINTS, ids=[case[1] for case in BREAKPOINTS])
def test_breakpoints(text, command, expected, debug):
    debugger = debug(text)
    debugger.command(command)
    assert stops(debugger) == expected
    debugger.goto(0)
    assert stops(debugger) == expected, "hits are counted along the branch"


@pytest.mark.parametrize("seed", seeds(40))
def test_f5_stops_at_states_that_f10_passes(seed, debug):
    debugger = debug(random_program(seed))
    passed = [debugger.state()[1:]]
    while debugger.proposal():
        debugger.next()
        passed.append(debugger.state()[1:])
    debugger.goto(0)
    debugger.command(f"break {1 + seed % 3}")
    debugger.command("catch unfounded")
    while debugger.stepper.run():
        assert debugger.state()[1:] == passed[debugger.state().applied]
    assert debugger.state()[1:] == passed[-1]


def test_logpoints_do_not_stop_and_unreached_breakpoints_are_reported(debug):
    debugger = debug(SQUARES + "never :- n(9).")
    debugger.command("break 2 if X < 3 log {X} doubled is {2*X}, n is {n(X)}")
    debugger.command("break 4")
    assert stops(debugger) == []
    assert_mentions(
        debugger.monitor.text, "1 doubled is 2, n is true\n2 doubled is 4", "program.lp:4 was never reached"
    )


@pytest.mark.parametrize(
    ("command", "cause"),
    [("break 2 if X >", "cannot be read"), ("break 2 if Z > 1", "Z is unsafe"), ("break 2 hit often", "a hit count"),
     ("break squar/2", "square/2"), ("watch n(9)", "never decided"), ("break 9", "no rule")],
)  # fmt: skip
def test_a_breakpoint_that_cannot_work_says_why(command, cause, debug):
    with pytest.raises(DebuggerError, match=cause):
        debug(SQUARES).command(command)


REFUSALS = [
    ("1 { a; b } 1.", ["step with a, b"], ["above the upper bound 1", "a = true, b = true"]),
    ("a.\n1 { a; b } 1.", ["next", "step with b"], ["upper bound", "a is true since step 1 (program.lp:1)"]),
    ("2 { a; b; c }.", ["step with not a, not b"], ["below the lower bound 2"]),
    ("{ a }.\n{ a; b }.", ["step with not a", "step with a"], ["a cannot be true", "step 1"]),
    ("b :- not a.\na.", ["step 1", "step 2"], ["head a is false since step 1"]),
    ("a :- not b.", ["step with b"], ["not b", "b cannot be true"]),
    ("a; b.", ["step with not a, not b"], ["head a; b would be false"]),
    ("p.\n-p.", ["next", "step 2"], ["-p and p exclude each other"]),
    ("p :- not p.", ["step 1"], ["head needs p to be true"]),
    ("a.\n:- a.", ["next", "step 2"], ["constraint"]),
    ("{ a }.\nb.", ["step with b"], ["b is not among the atoms"]),
    ("a.\nb :- a.", ["step #1"], ["not active", "a is not true"]),
    ("a.\n:- not a.", ["jump 2"], ["nothing to jump to"]),
]


@pytest.mark.parametrize(("text", "commands", "parts"), REFUSALS, ids=[case[0] for case in REFUSALS])
def test_an_invalid_choice_is_refused_with_its_reason(text, commands, parts, debug):
    debugger = debug(text)
    for command in commands[:-1]:
        debugger.command(command)
    before = debugger.state()
    with pytest.raises(DebuggerError) as error:
        debugger.command(commands[-1])
    assert_mentions(error.value, *parts)
    assert debugger.state() == before


def test_the_rest_of_a_choice_is_completed_towards_an_answer_set(debug):
    debugger = debug("2 { a; b; c; d } 2.\n:- a, not d.\n:- b, not c.")
    for chosen, expected in (("a", ["a", "d"]), ("b", ["b", "c"])):
        debugger.goto(0)
        debugger.command(f"set {chosen}")
        assert debugger.proposal().true == expected


def test_a_jump_prefers_a_state_that_has_not_failed(debug):
    debugger = debug("{ a; b }.\nc :- a, not d.\nd :- a.\n:- not a, not b.", expect=["a"])
    debugger.expect()
    debugger.jump([0, 1])
    assert (debugger.state().true, debugger.state().failed) == (["b"], False)


def test_a_jump_through_part_of_a_rule(debug):
    debugger = debug(SQUARES)
    debugger.command("jump 1")
    debugger.command("jump program.lp:2 if X \\ 2 = 0")
    assert debugger.evaluate("square(X,_)") == "X=2; X=4"


def test_a_picked_rule_stays_proposed_also_for_f5(debug):
    debugger = debug("a(1..2).\nb(1..2).")
    debugger.command("pick 2")
    debugger.command("break 1")
    debugger.run()
    assert debugger.state().true == ["b(1)", "b(2)"]


@pytest.mark.parametrize(
    ("text", "applied"),
    [
        ("a.\nb :- a, not c.\n{ d } :- b.\ne :- d.", 2),
        ("f.\na :- f, not b.\nb :- f, not a.", 1),
        ("2 { a; b }.\nc :- a.", 2),
    ],
)
def test_auto_stops_at_the_first_real_choice(text, applied, debug):
    debugger = debug(text)
    debugger.command("auto")
    assert debugger.state().applied == applied


def test_the_user_is_warned_at_the_step_that_leaves_no_answer_set(debug):
    debugger = debug("{ a }.\nb :- a.\nc.\n:- b.")
    debugger.command("catch violations off")
    debugger.command("step with a")
    assert_mentions(debugger.monitor.text, "After step 1, no answer set is left")
    assert "instance is violated" not in debugger.monitor.text
    debugger.next()
    assert_mentions(
        debugger.monitor.text, "program.lp:4: this instance is violated, and no later step can change that: :- b."
    )
    debugger.next()
    assert debugger.monitor.text.count("is left") == debugger.monitor.text.count("no later step") == 1


VIOLATIONS = [
    ("a.\nb :- a.\n:- not c.\nc :- b, gone.\nlater(1..3).", ":- not c.", 0),
    ("{ x }.\n:- not c.\nc :- x, not x.\nlater(1..3).", ":- not c.", 1),
    ("2 { a; b; c } 2.\na.\nb.\nc.\nlater.", "2 { a; b; c } 2.", 3),
    ("p(1..3).\n{ q(X) } :- p(X).\n:- p(X), not q(X).\n:- 2 { q(X) }.\n:- 3 { q(X) }, 0 { z }.\nlater.", None, None),
    ("a.\n-a.\nlater.", "-a.", None),
    ("fine.\np :- not p.", "p :- not p.", None),
]


@pytest.mark.parametrize(("text", "instance", "applied"), VIOLATIONS, ids=[case[0] for case in VIOLATIONS])
def test_f5_leads_to_a_violation_as_soon_as_it_is_for_good(text, instance, applied, debug):
    debugger = debug(text)
    assert debugger.run().reason == "exception"
    assert debugger.headline().startswith(f"violated: {instance or ':- '}")
    assert applied in (None, debugger.state().applied)


def test_unfounded_sets_come_minimal_first_and_can_stop_f5(debug):
    debugger = debug("{ p(1..8) }.\nok :- #count { X : p(X) } <= 8.")
    debugger.command("step 2 with p(1), p(2), p(3), p(4), p(5), p(6), p(7), p(8)")
    state = debugger.state()
    assert (state.more_unfounded, len(state.unfounded)) == (True, 100)
    assert state.unfounded[:8] == [[f"p({n})"] for n in range(1, 9)]
    pumps = debug([EXAMPLES / "unfounded.lp"])
    pumps.command("catch unfounded")
    assert (pumps.run().title, pumps.state().applied) == ("Unfounded set", 1)
    assert oracle.finish(pumps).status == "succeeded"


def test_reverse_goes_to_the_last_state_at_a_breakpoint(debug):
    debugger = debug(SQUARES)
    debugger.command("break 2 if X = 2")
    debugger.command("next 9")
    debugger.command("reverse")
    assert debugger.headline() == "next: square(2,4) :- n(2)."
    debugger.command("reverse")
    assert debugger.state().node == 0


@pytest.mark.parametrize(
    ("expression", "value"),
    [("n(2)", "true"), ("n(1+1)", "true"), ("not n(2)", "false"), ("pick(4)", "undecided"), ("n(X), X > 3", "X=4; X=5"),
     ("n(X), X > 9", "no match"), ("n(1), not n(7)", "true"), ("S = #sum { X : n(X) }", "S=15"), ("2**3", "8")],
)  # fmt: skip
def test_expressions(expression, value, debug):
    debugger = debug(SQUARES)
    debugger.command("out")
    assert debugger.evaluate(expression) == value


@pytest.mark.parametrize(
    "expression", ["n(1\\0)", "n(X), X/0 > 1", "n(", "X > 1", "n(1). #script (python) x #end", "é", "%"]
)
def test_bad_expressions_are_errors(expression, debug):
    debugger = debug(SQUARES)
    debugger.command("out")
    with pytest.raises(DebuggerError):
        debugger.evaluate(expression)


def test_the_console_helps(debug):
    debugger = debug(SQUARES)
    assert_mentions(debugger.command("help"), "whynot ATOM", "auto", "picture FILE")
    for typed, meant in (("contineu", "continue"), ("wynot n(1)", "whynot")):
        with pytest.raises(DebuggerError, match=f"Did you mean `{meant}`"):
            debugger.command(typed)
    assert debugger.complete("wh") == (0, ["why", "whynot"])
    assert debugger.complete("why square(2") == (4, ["square(2,4)"])


class Wandering(RuleBasedStateMachine):
    """Steps, jumps, going back and branching. Each node has to show the state that it had at first."""

    def __init__(self):
        super().__init__()
        self.debugger = open_debugger(
            *(EXAMPLES / "maze" / name for name in ("grid.lp", "walls.lp", "paths.lp")), consts={"size": 4}
        )
        self.seen = {}

    def teardown(self):
        self.debugger.close()

    @rule()
    def next(self):
        self.debugger.next()

    @rule()
    def step_out(self):
        self.debugger.stepper.step_out()

    @precondition(lambda self: self.debugger.proposal())
    @rule(data=st.data())
    def step(self, data):
        rules = [one.id for one in self.debugger.rules() if one.active]
        instance = data.draw(st.sampled_from(self.debugger.instances(data.draw(st.sampled_from(rules)))))
        if instance.applicable:
            choice = instance.undecided if instance.text.startswith("{") else []
            self.debugger.step(instance.id, [atom for atom in choice if data.draw(st.booleans())])

    @rule(rules=st.sets(st.integers(0, 14), max_size=5))
    def jump(self, rules):
        try:
            self.debugger.jump(rules)
        except DebuggerError as error:
            assert "nothing to jump to" in str(error)

    @rule()
    def back(self):
        self.debugger.back()

    @rule(data=st.data())
    def goto(self, data):
        self.debugger.goto(data.draw(st.sampled_from(sorted(self.seen))))

    @invariant()
    def node_has_its_state(self):
        debugger = self.debugger
        now = debugger.state(), debugger.rules(), set(debugger.stepper.state.applied.nonzero()[0])
        assert self.seen.setdefault(now[0].node, now) == now


TestWandering = Wandering.TestCase
TestWandering.settings = settings(max_examples=15, stateful_step_count=25)


def test_a_jump_over_more_instances_than_the_engine_takes_at_once(debug):
    """The chain runs against the order of its instances, so no piece of it is founded alone."""
    debugger = debug("n(1..40000).\nr(40000).\nr(X-1) :- r(X), n(X-1).\n{ p(X) } :- r(X), X < 3.")
    debugger.command("break 3 if X = 20000")
    assert (debugger.run().reason, debugger.evaluate("r(20000), not r(19999)")) == ("breakpoint", "true")
    debugger.command("delete 1")
    debugger.goto(0)
    debugger.run()
    assert (debugger.description(), len(debugger.stepper.node.doubtful)) == ("succeeded", 0)
