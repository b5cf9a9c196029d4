"""Seeded multi-shot runs: what the debugger reaches at a solve call is what clingo found there."""

import json
import random

import clingo
import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.conftest import assert_mentions
from tests.programs import seeds

ATOMS = ["a", "b", "c", "d", "p(1)", "p(2)", "q(1)", "q(2)", "e"]


def random_rule(rng, heads):
    def literal():
        count = f"{rng.randint(0, 2)} #count {{ X : {rng.choice('pq')}(X) }} {rng.randint(1, 2)}"
        return rng.choice([*(rng.choice(["", "", "not "]) + rng.choice(ATOMS) for _ in range(5)), count])

    head, body = rng.choice(heads), [literal() for _ in range(rng.randint(0, 2))]
    if rng.random() < 0.15:
        return f"#external {head}."
    head = rng.choice([head, head, f"{{ {head} }}", f"{{ {head} }}", "" if body else head])
    return f"{head} :- {'; '.join(body)}." if body else f"{head}."


def random_events(rng):
    """Mostly each part defines atoms of its own, so that few runs end in a redefinition."""
    atoms, events = rng.sample(ATOMS, len(ATOMS)), []
    for step in range(3):
        heads = atoms[3 * step : 3 * step + 3] + [rng.choice(atoms)] * (rng.random() < 0.3)
        text = "\n".join(random_rule(rng, heads) for _ in range(rng.randint(2, 4)))
        events.append({"do": "add", "part": f"s{step}", "parameters": [], "text": text, "origin": None})
        events.append({"do": "ground", "parts": [[f"s{step}", []]], "calls": []})
        if rng.random() < 0.6:
            value = rng.choice(["true", "free", "released"])
            events.append({"do": "assign", "atom": rng.choice(atoms[: 3 * step + 3]), "value": value})
        if step == 2 or rng.random() < 0.7:
            events.append({"do": "solve", "number": step + 1, "result": "UNKNOWN", "cleanup": True, "assumptions": []})
    return [{**event, "at": ["app.py", line]} for line, event in enumerate(events, 1)]


def last_answer_sets(events):
    control, answers = clingo.Control(["0", "--warn=none"]), set()
    for event in events:
        if event["do"] == "add":
            control.add(event["part"], [], event["text"])
        elif event["do"] == "ground":
            control.ground(event["parts"])
        elif event["do"] == "solve":
            with control.solve(yield_=True) as models:
                answers = {frozenset(map(str, model.symbols(atoms=True))) for model in models}
        elif event["value"] == "released":
            control.release_external(clingo.parse_term(event["atom"]))
        else:
            control.assign_external(clingo.parse_term(event["atom"]), event["value"] == "true" or None)
    return answers


@pytest.mark.parametrize("seed", seeds(60))
def test_random_logs_have_clingos_answer_sets(debug, write, seed):
    events = random_events(random.Random(seed))
    control = {"consts": {}, "theory": None, "events": events}
    path = write(json.dumps({"format": "dap-asp recording", "version": 1, "cwd": ".", "controls": [control]}), "r.json")
    shown = "\n".join(str(event.get("text") or event) for event in events)
    try:
        answers = last_answer_sets(events)
    except RuntimeError:
        with pytest.raises(DebuggerError, match="defined again"):
            debug([path]).run()
        return
    debugger = debug([path])
    assert (oracle.finish(debugger).status == "succeeded") == bool(answers), shown
    for answer in sorted(answers, key=sorted)[:4]:
        debugger.goto(0)
        debugger.expect([atom if atom in answer else f"not {atom}" for atom in ATOMS])
        state = oracle.finish(debugger)
        assert (state.status, {atom for atom in state.true if " " not in atom}) == ("succeeded", answer), shown
    assert "disagree" not in debugger.monitor.text, shown


def with_main(first, second):
    main = 'def main(c):\n    c.ground([("base", [])]); c.solve(); c.ground([("more", [])]); c.solve()'
    return f"{first}\n#program more.\n{second}\n#script (python)\n{main}\n#end."


def test_whynot_says_that_an_atom_came_later(debug):
    debugger = debug(with_main("a :- b.", "b."), allow_scripts=True)
    assert oracle.finish(debugger).true == ["b"]
    assert_mentions(debugger.whynot("a"), "b came later", "program.lp:3")


def test_a_redefinition_is_an_error_at_its_place(debug):
    with pytest.raises(DebuggerError, match=r"program\.lp:3:.* a is defined again"):
        debug(with_main("{ a }.", "{ b }. a :- b."), allow_scripts=True)


def test_parts_are_grounded_at_once_and_leave_main_unrun(debug):
    debugger = debug(with_main("a :- b.", "b."), allow_scripts=True, parts=["base", "more"])
    assert oracle.finish(debugger).true == ["a", "b"]
    assert "main function is not run" in debugger.monitor.text


def test_parts_that_are_left_out_are_named(debug):
    assert_mentions(debug("a.\n#program more.\nb.").monitor.text, "Only the part base", "more/0")
