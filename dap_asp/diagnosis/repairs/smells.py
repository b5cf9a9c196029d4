"""What looks like a slip in one statement, with how much it does."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from dap_asp.diagnosis.repairs.habits import Others, as_variable, lone_variables
from dap_asp.language.syntax.outline import SPELLINGS, Outline, is_name, is_relation, is_variable
from dap_asp.values.words import listed, shortened

# The less usual a relation is, the more it costs.
_RELATIONS = {"!=": 0.0, "=": 0.1, "<": 0.3, "<=": 0.5, ">": 0.5, ">=": 0.6}
_LONGEST_QUOTE = 40
_LEAST_FOR_A_HABIT = 3  # statements


class Smell(NamedTuple):
    weight: float
    text: str = ""  # empty for those too faint to mention


def smells(outline: Outline, others: Others) -> list[Smell]:
    """The strongest first."""
    found = [*_variables(outline, others), *literal_smells(outline), *_names(outline, others), *_numbers(outline)]
    found += _arity(outline, others)
    for argument, usual in others.oddities.outliers_in(outline):
        found.append(Smell(3.5, f"the other facts have at most {usual} where it has {outline.of(argument)}"))
    return sorted(found, reverse=True)


def surprise(outline: Outline, others: Others) -> float:
    return others.novelty(outline) + sum(smell.weight for smell in smells(outline, others))


def _variables(outline: Outline, others: Others) -> Iterator[Smell]:
    if lone := lone_variables(outline):
        text = f"the variable {lone[0]} occurs" if len(lone) == 1 else f"the variables {listed(lone)} occur"
        yield Smell((1.0 if others.has_lone_variables else 2.0) * len(lone) ** 0.7, f"{text} only once")
    variables = set(outline.variables)
    for name in dict.fromkeys(filter(is_name, outline.constants)):
        if (capital := as_variable(name, outline.variables)) in variables and not others.have(name):
            yield Smell(2.5, f"it has both the variable {capital} and a constant {name}, which occurs nowhere else")
    for arguments in outline.argument_lists():
        keys = [outline.key(argument) for argument in arguments]
        if any(is_variable(key) and count > 1 for key, count in Counter(keys).items()):
            yield Smell(1.2)


def literal_smells(outline: Outline) -> Iterator[Smell]:
    disjuncts = [] if outline.braces else outline.split(outline.head, [";", "|"])
    pools = [outline.split(range(start + 1, end), [";"]) for start, end in outline.partners.items()]
    for literals in (outline.body, disjuncts, *outline.conditions, *pools):
        texts = {outline.key(literal): shortened(outline.of(literal), _LONGEST_QUOTE) for literal in literals}
        for key, count in Counter(map(outline.key, literals)).items():
            if count > 1:
                yield Smell(3.5, f"`{texts[key]}` is written twice")
            if f"not {key}" in texts:
                yield Smell(3.5, f"it has both `{texts[key]}` and its negation")
    if outline.head and outline.key(outline.head) in map(outline.key, outline.body):
        yield Smell(3.5, "its head is also in its body")
    if outline.variables and f"not {outline.key(outline.head)}" in map(outline.key, outline.body):
        yield Smell(2.5, "its head depends on its own absence")
    for literal in outline.literals:
        relations = [word for word in outline.words[literal.start : literal.stop] if is_relation(word)]
        if len(sides := outline.split(literal, relations)) == 2 and outline.key(sides[0]) == outline.key(sides[1]):
            yield Smell(3.5, f"`{shortened(outline.of(literal), _LONGEST_QUOTE)}` compares a term with itself")
        if outline.key(literal).startswith("not not"):
            yield Smell(1.0)
        elif outline.words[literal.start] == "not" and relations and "{" not in outline.key(literal):
            yield Smell(1.5)
    yield Smell(sum(_RELATIONS.get(SPELLINGS.get(word, word), 0) for word in outline.words))


def _names(outline: Outline, others: Others) -> Iterator[Smell]:
    own = {atom.predicate for atom in outline.atoms if atom.is_derived}
    for predicate in dict.fromkeys(atom.predicate for atom in outline.atoms if not atom.is_derived):
        if predicate not in others.defined and predicate not in own:
            # A misspelling is seldom repeated, nor one of many.
            alike = len(others.habits.undefined) * others.habits.mentions[predicate]
            yield Smell(2.5 / max(alike, 1) ** 0.5, f"nothing defines {predicate}")
    misspelt = others.oddities.misspelt_constants
    for name in sorted(set(outline.words)):
        is_unknown = name in others.oddities.unknown_constants
        if name in misspelt and not others.have(name):
            weight = 3.0 if is_unknown else 3.0 / len(set(map(frozenset, misspelt.items()))) ** 0.5
            yield Smell(weight, f"the constant {name} occurs nowhere else, and resembles {misspelt[name]}")
        elif is_unknown:
            yield Smell(2.5, f"the constant {name} occurs nowhere else")
    for atom in outline.atoms:
        if atom.is_negated and outline.key(atom.span) in others.oddities.shifted:
            text = shortened(outline.of(atom.span), _LONGEST_QUOTE)
            yield Smell(1.5, f"`{text}` runs out of the range of {atom.predicate}")
    for predicate in sorted(own.intersection(others.oddities.strays)):
        yield Smell(2.5 / len(others.oddities.strays) ** 0.5, f"nothing reads {predicate}")


def _arity(outline: Outline, others: Others) -> Iterator[Smell]:
    mentions = others.habits.mentions
    if not outline.is_fact or mentions[predicate := outline.atoms[0].predicate] > 1:
        return
    namesakes = [one for one in mentions if one.name == predicate.name and one != predicate]
    if len(namesakes) == 1 and mentions[namesakes[0]] >= _LEAST_FOR_A_HABIT:
        yield Smell(3.0, f"it has {predicate}, and all other statements {namesakes[0]}")


def _numbers(outline: Outline) -> Iterator[Smell]:
    words = outline.words
    for braces in outline.braces:
        lower, upper = outline.key(braces.lower), outline.key(braces.upper)
        if lower.isdigit() and upper.isdigit() and int(lower) > int(upper):
            yield Smell(4.0, f"its lower bound {lower} is above its upper bound {upper}")
        elif braces.is_choice and upper in ("0", "= 0"):
            yield Smell(3.0, "its upper bound lets it choose nothing")
        elif outline.forces_one_atom(braces):
            yield Smell(2.0, "it has to choose one atom out of one")
        elif lower.isdigit() and upper.isdigit() and lower != upper:
            yield Smell(0.7)
    for operator, operand in pairwise(words):
        if operator in ("+", "-") and operand.isdigit() and "&diff" not in words:  # there, 0 is a variable
            yield Smell({"0": 2.5, "1": 0.0}.get(operand, 0.5), f"`{operator}0` changes nothing" * (operand == "0"))
