"""Rules that differ only in their constants behave the same whether they are read as a family or one by one."""

import re

import pytest

from dap_asp import Debugger, DebuggerError
from dap_asp.language import families
from tests import oracle
from tests.conftest import assert_mentions
from tests.programs import Generator, seeds

MANY = families.COMMON_AFTER + 10


@pytest.fixture
def both(debug, monkeypatch):
    def both(text, **options):
        monkeypatch.setattr(families, "COMMON_AFTER", 10**9)
        single = debug(text, **options)
        monkeypatch.setattr(families, "COMMON_AFTER", 0)
        return single, debug(text, **options)

    return both


def written_out_program(seed):
    """Rules without variables, each several times with other numbers."""
    generator, rules = Generator(seed), ["d(1..2).", "{ q(1); a }."]
    while len(rules) < 10:
        if not re.search("[S_]", rule := generator.rule()):
            rules += generator.several(lambda rule=rule: re.sub("[XY]", lambda _: generator.pick(*"12"), rule), 1, 3)
    generator.rng.shuffle(rules)
    return "\n".join(rules)


def propositional_program(seed):
    """The same with a name for each simple atom, and with weak constraints."""
    generator = Generator(seed)
    weak = [f":~ {generator.literal([])}. [{generator.pick(*'12')}@1,{generator.pick(*'xy')}]" for _ in range(3)]
    return re.sub(r"([dpq])\(([12])\)", r"\1\2", "\n".join([written_out_program(seed), "d1.", *weak]))


def listed(debugger):
    program = debugger.program
    instances = [program.instance(number) for number in program.table.order.tolist()]
    return debugger.rules(), [(program.rule_of(one.id), str(one), one.bindings) for one in instances]


def assert_alike(single, shared, folder):
    """Their guides may differ, so one follows the other's saved computation."""
    assert listed(shared) == listed(single)
    state = oracle.finish(shared)
    shared.save(folder / "shared.json")
    single.resume(folder / "shared.json")
    assert single.state()._replace(unfounded=[]) == state._replace(unfounded=[])
    for atom in {"a", "b", "p1", "-p2"} - {*state.true}:
        reasons = [[entry.text for entry in one.whynot(atom).children] for one in (single, shared)]
        assert reasons[0] == reasons[1]
    for atom in state.true:
        trees = [re.sub(r"\[\+\d+]", "", str(one.why(atom))) for one in (single, shared)]  # folds count on
        assert trees[0] == trees[1]
    shared.restart()
    assert shared.state() == state


@pytest.mark.parametrize("generate", [written_out_program, propositional_program])
@pytest.mark.parametrize("seed", seeds(15))
def test_random_rules_have_the_same_instances_steps_and_saved_form(seed, generate, both, tmp_path):
    single, shared = both(text := generate(seed))
    assert shared.program.source.families and not single.program.source.families
    assert_alike(single, shared, tmp_path)
    assert (shared.state().status == "succeeded") == bool(oracle.answer_sets(text)), text


@pytest.mark.parametrize(
    "text",
    [
        'p("a)",b) :- not q("%",-c). p("\\"",1) :- not q("X",-2).',
        'a :- ")" = ")". b :- not"a"<1.',
        "#const n = 2. #const u = 1/0. p(n,1). p(n,2). p(3,n). { q(u); q(1) }. r(1) :- n < 3.",
        "p(0x10;0b1;0o7;#inf;#sup;1234567890). p'1(a'2,_b) :- p(1).",
        'p(1) :- %* " *% not q("x"), not q(2). % 3',
        "p(1..2). q(1) :- 1 = #count { 1 : p(3) }. q(2) :- 1 = #count { 1 : p(2) }.",
        "p(1). p(2). q(1) :- p(_). q(2) :- not p(_). q(3) :- p(X), X < 2. q(4) :- p(_X).",
        "#external e(1). [true]\n#external e(2). [true]\n#external e(3). [free]\n:~ e(1). [1@2,a]\n#show f(1) : e(2).",
        "p(1) :- p(2). p(2) :- p(1). p(3) :- p(2). { p(1) } :- not p(4).",
        "p((1;2),3..4) :- not q(1;2). p((3;1),1..2) :- not q(3;4).\n#program step(t). p(t,1..2).",
        "#const n = 2. { n; m }. a :- n, not m. b :- m, n < 3. c :- m < n. nota :- not a. not' :- not nota.",
        "{ a; -a; b }. -c :- -a, not -b. d :- -a = -a, c\n(1). e :- 1 #sum { 1,a : a; 1,-a : -a; b : b }.",
        "a :- b : c. c ; d : e. f :- p(g,h(i)), g. p(g,h(i)) :- a. g :- #true. #external e. [true]",
        "{ a; b }. :- not a. :~ a. [1@2,x] :~ a. [1@2,x] :~ not b. [2@1] :~ b. [3@1] :~ a. [c@1] #minimize { 4 : a }.",
    ],
)
def test_constants_of_every_kind(text, both, tmp_path):
    parts = ["base", "step(5)"] if "step" in text else ["base"]
    assert_alike(*both(text, parts=parts), tmp_path)


@pytest.fixture
def generated(debug):
    text = "".join(f"slot({n},1..2).\n{{ on({n}) }} :- slot({n},2).\n:- on({n}), on({n + 1}).\n" for n in range(MANY))
    debugger = debug(text + f":- not on({MANY - 2}).\n:- not on({MANY - 1}).\n")
    assert len(debugger.program.source.families) == 3
    return debugger


def test_a_member_is_stopped_at_filtered_and_blamed_at_its_own_line(generated):
    last, line = MANY - 2, 3 * (MANY - 2) + 2
    generated.command(f"break {line} if slot({last},1)")
    assert generated.run().reason == "breakpoint"
    assert generated.proposal().instance.text == f"{{ on({last}) }} :- slot({last},2)."
    assert generated.instances(line - 1, f"not slot({last},1)") == []
    assert_mentions(generated.conflict(), f":- on({last}), on({last + 1}).", f"program.lp:{line + 1}")


def test_whynot_names_the_one_member_that_comes_close(generated):
    generated.run()
    (entry,) = generated.whynot(f"slot({MANY - 1},3)").children[:1]
    assert entry.text == f"slot({MANY - 1},1..2).  (no instance derives it)"
    assert "slot(3," not in str(generated.whynot(f"slot({MANY - 1},3)"))


def test_whynot_has_a_reason_if_no_member_comes_close(both):
    single, shared = (str(one.whynot("p(4)")) for one in both("p(1) :- q. p(2) :- q. { q }."))
    assert "p(2) :- q.  has another head" in single
    assert shared == single


def test_whynot_folds_a_long_list_of_rules(debug):
    debugger = debug("q(-1).\n" + "".join(f"p :- q({n}).\n" for n in range(MANY)))
    rest = next(entry for entry in debugger.whynot("p").children if entry.fold)
    assert rest.text == f"… {MANY - 5} more rules"
    texts = []
    while rest.text.startswith("…"):
        *entries, rest = debugger.unfold(rest.fold).children
        texts += [entry.text for entry in entries]
    assert (len(texts), rest.text) == (MANY - 6, f"p :- q({MANY - 1}).  (no instance derives it)")


def test_a_member_fires_on_an_assumed_atom_that_no_rule_derives(both):
    for debugger in both("a :- not not b. c :- b, not d. e :- c."):
        debugger.step(debugger.instances(0)[0].id, true=["a", "b"])
        debugger.step(debugger.instances(1)[0].id)
        assert [one.text for one in debugger.instances(2)] == ["e :- c."]


def test_the_growing_rule_is_found_behind_members(write):
    chain = "".join(f"a{n + 1} :- a{n}.\n" for n in range(MANY))
    with pytest.raises(DebuggerError, match=f"program.lp:{MANY + 2}:.*keeps growing"):
        Debugger(write(f"a0. n(0).\n{chain}n(X+1) :- n(X), a{MANY}.\n"), ground_timeout=1)


def test_an_error_after_many_good_rules_has_its_place(debug):
    with pytest.raises(DebuggerError, match=f"program.lp:{MANY + 1}:"):
        debug("".join(f"p({n}) :- q({n}).\n" for n in range(MANY)) + "p(1) :- q(01).\n")


def test_plain_rules_that_differ_in_their_predicates(debug, monkeypatch):
    chain = "".join(f"p{i + 1}(X,Y) :- p{i}(Y,X), n(X), not q{i % 2}(X).\n" for i in range(6))
    text = f"n(1..2).\n{{ q0(1); q1(2) }}.\np0(X,Y) :- n(X), n(Y).\n{chain}:- not q0(1)."
    transcripts = []
    for after in (100, 1):
        monkeypatch.setattr(families, "COMMON_WITH_VARIABLES_AFTER", after)
        debugger = debug(text)
        assert bool(debugger.program.source.families) == (after == 1)
        commands = ["break 6 if Y=2", "continue", "proposal", "delete all", "continue", "applied", "false"]
        commands += ["why p5(2,2)", "whynot p5(1,2)", "whynot p5(3,3)", "expect p6(1,1)", "conflict"]
        transcripts.append(list(map(debugger.command, commands)))
    assert transcripts[0] == transcripts[1]
