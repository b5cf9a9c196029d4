"""The check for unsafe variables is compared with clingo's own on random rules."""

import os
import random

import clingo

from dap_asp.language.analysis.safety import unsafe_variables
from dap_asp.language.analysis.scopes import scopes_of
from dap_asp.language.syntax.parser import parse_unchecked

RULES = int(os.environ.get("RULES", 1500))
TERMS = ["X", "Y", "X", "Y", "Z", "1", "_", "X+1", "2*Y", "X+Y", "-X", "f(X,Y)", "X/2", "(X,Z)", "1..3", "1..Y", "|X|"]
POOLS = ["(X;Y)", "(1;X)"]


def random_rule(rng):
    def term():
        return rng.choice(TERMS + POOLS)

    def atom():
        return f"p({term()})" if rng.random() < 0.6 else f"q({term()},{term()})"

    def literal():
        sign = rng.choice(["", "", "", "", "not ", "not not "])
        return sign + (
            atom() if rng.random() < 0.75 else f"{term()} {rng.choice(['=', '=', '<', '!=', '>='])} {term()}"
        )

    def condition():
        return ", ".join(literal() for _ in range(rng.randint(1, 2)))

    def part():
        forms = [
            f"{term()} = #count {{ {term()} : {condition()} }}",
            f"#sum {{ {term()} : {condition()} }} < {term()}",
            f"1 {{ {literal()} }}",
            f"{literal()} : {condition()}",
            "0 < X < 4",
        ]
        return rng.choice(forms) if rng.random() < 0.25 else literal()

    body = "; ".join(part() for _ in range(rng.randint(1, 4)))
    heads = ["", "a", atom(), literal(), f"{{ {atom()} : {condition()} }}", f"{atom()}; {literal()}"]
    others = [f":~ {body}. [{term()}]", f"#show {term()} : {body}.", f"#external {atom()} : {body}."]
    return rng.choice([*(f"{head} :- {body}." for head in heads), *others])


def clingo_says_unsafe(text):
    control = clingo.Control(logger=lambda *_: None)
    try:
        control.add("base", [], text)
        control.ground([])
    except RuntimeError:
        return True
    return False


def is_dropped(text):
    """clingo does not check a rule whose comparisons contradict each other. Then it overlooks any new variable."""
    rule = parse_unchecked(text).rules[0]
    variants = (f"{text[: part.span.start]} 0 < New, {text[part.span.start :]}" for part in rule.body[:1])
    return not any(map(clingo_says_unsafe, variants))


def is_unsafe(text):
    return bool(unsafe_variables([scope for rule in parse_unchecked(text).rules for scope in scopes_of(rule)]))


def test_no_safe_rule_is_called_unsafe_and_few_unsafe_ones_are_missed():
    rng = random.Random(0)
    verdicts = [(text, is_unsafe(text), clingo_says_unsafe(text)) for text in (random_rule(rng) for _ in range(RULES))]
    assert [text for text, ours, theirs in verdicts if ours and not theirs and not is_dropped(text)] == []
    unsafe = [ours for _, ours, theirs in verdicts if theirs]
    assert RULES / 10 < len(unsafe) < RULES * 9 / 10
    assert sum(unsafe) > 0.85 * len(unsafe)
