"""`flp` against a brute-force reading of the paper's definition of an answer set."""

import random
from itertools import combinations
from typing import NamedTuple

import pytest

from dap_asp import DebuggerError
from tests import oracle
from tests.programs import seeds

ATOMS = "abcd"


class Constraint(NamedTuple):
    text: str
    domain: frozenset
    holds: object


def subsets(atoms):
    return [frozenset(one) for size in range(len(atoms) + 1) for one in combinations(sorted(atoms), size)]


def literal(rng, signs=("", "", "not ", "not not ")):
    sign, atom = rng.choice(signs), rng.choice(ATOMS)
    return Constraint(sign + atom, frozenset(atom), lambda true: (atom in true) != (sign == "not "))


def aggregate(rng):
    pairs = [(rng.choice([1, 1, 2, -1]), literal(rng)) for _ in range(rng.randint(1, 3))]
    sign, relation, bound = rng.choice(["", "not "]), rng.choice(["=", "!=", "<=", ">="]), rng.randint(0, 2)
    elements = "; ".join(f"{weight},{index} : {one.text}" for index, (weight, one) in enumerate(pairs))

    def holds(true):
        total = sum(weight for weight, one in pairs if one.holds(true))
        return {"=": total == bound, "!=": total != bound, "<=": total <= bound, ">=": total >= bound}[
            relation
        ] != bool(sign)

    return Constraint(f"{sign}#sum {{ {elements} }} {relation} {bound}", frozenset(), holds)


def random_rule(rng):
    """Its head, as a list of disjuncts, and its body."""
    body = [rng.choice([literal, aggregate])(rng) for _ in range(rng.randint(1, 2))]
    if rng.random() < 0.15:
        atom = rng.choice(ATOMS)
        return [Constraint(f"{{ {atom} }}", frozenset(atom), lambda _: True)], body
    return [literal(rng, [""]) for _ in range(rng.choice([0, 1, 1, 1, 1, 2]))], body


def by_the_definition(rules):
    def is_answer_set(true):
        reduct = [head for head in rules if all(one.holds(true) for one in head[1])]

        def satisfies(smaller):
            heads = (head for head, body in reduct if all(one.holds(smaller) for one in body))
            return all(
                any(one.holds(smaller) and smaller & one.domain == true & one.domain for one in head) for head in heads
            )

        return [smaller for smaller in subsets(true) if satisfies(smaller)] == [true]

    return set(filter(is_answer_set, subsets(ATOMS)))


@pytest.mark.parametrize("seed", [*seeds(120), 881])
def test_random_programs(debug, seed):
    rng = random.Random(seed)
    rules = [random_rule(rng) for _ in range(rng.randint(2, 5))]
    text = "\n".join(
        f"{'; '.join(one.text for one in head)} :- {'; '.join(one.text for one in body)}." for head, body in rules
    )
    answers, debugger = by_the_definition(rules), debug(text, semantics="flp", clingo_args=["0"])
    assert {frozenset(one.atoms) for one in debugger.enumerate().answer_sets} == answers, text
    assert (oracle.finish(debugger).status == "succeeded") == bool(answers), text
    assert answers or "has a bug" not in str(debugger.conflict()), text
    for answer in answers:
        debugger.goto(0)
        debugger.expect([atom if atom in answer else f"not {atom}" for atom in ATOMS])
        state = oracle.finish(debugger)
        assert (state.status, set(state.true)) == ("succeeded", answer), text
    debugger.goto(0), debugger.expect([])
    while (state := debugger.state()).status == "open":
        instances = [one for rule in debugger.rules() for one in debugger.instances(rule.id) if one.applicable]
        assert not any(one.assumes for one in instances), text
        instance = rng.choice(instances)
        try:
            debugger.step(instance.id, [atom for atom in instance.undecided if rng.random() < 0.5])
        except DebuggerError:
            debugger.step(instance.id)
    assert (state.status == "succeeded") == (frozenset(state.true) in answers and not state.failed), text
    assert "disagree" not in debugger.monitor.text, text
