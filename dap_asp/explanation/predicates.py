"""What stands out about whole predicates: a name that is nearly another, and a recursion that cannot start."""

from collections import Counter
from collections.abc import Collection, Sequence
from difflib import get_close_matches

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.markers.templates import rule_templates
from dap_asp.backend.rows.dependencies import predicates_in
from dap_asp.engine.arrays import distinct
from dap_asp.language.syntax.similar_names import differences, sound_alike
from dap_asp.language.syntax.tree import POSITIVE, RESERVED, Literal, derived_atoms, unpool

_MOST_RULES = 500
_MOST_COMPARED = 20_000  # pairs of names


def similar_names(predicate: str, others: Sequence[str]) -> list[str]:
    """Other predicates that may have been meant: by spelling, or with another number of arguments."""
    name, _, arity = predicate.partition("/")
    names = {one.partition("/")[0].lower(): one for one in others if one.endswith(f"/{arity}") and one != predicate}
    close = [names[one] for one in get_close_matches(name.lower(), names, 3, 0.7)]
    close += [one for other, one in names.items() if one not in close and sound_alike(name, other)]
    return close + [one for one in others if one.startswith(f"{name}/") and one != predicate]


def strays(program: GroundProgram, needed: Collection[str], lacking: Collection[str] = ()) -> dict[str, str]:
    """Predicates that are defined but neither read nor shown, each with the needed one that it resembles.

    The predicates `lacking` should have an atom that nothing can derive.
    """
    defined = program.grounder.defined
    unread = defined.difference(program.dependencies.read, program.source.shown or ())
    if len(unread) * len(needed) > _MOST_COMPARED:
        return {}
    found, candidates = dict[str, str](), sorted(needed)
    arities = Counter(predicate.partition("/")[0] for predicate in defined.union(needed))
    for predicate in sorted(one for one in unread if RESERVED not in one):
        name = predicate.partition("/")[0]
        for other in similar_names(predicate, candidates):
            other_name = other.partition("/")[0]
            if name == other_name:
                is_slip = arities[name] == 2  # more are a family
            else:
                is_slip = arities[name] == 1 and _is_typo(name.lstrip("-"), other_name.lstrip("-"))
            # One that is needed itself is a result, unless the other lacks something.
            stands_in = other not in defined or (other in lacking and predicate not in lacking)
            if is_slip and (predicate not in needed or stands_in):
                found.setdefault(predicate, other)
    return found


def _is_typo(name: str, other: str) -> bool:
    """One letter is wrong or misplaced, or two are too many or too few."""
    return name != other and len(differences(name, other)) <= 2


def with_possible_atoms(program: GroundProgram) -> set[str]:
    instances = program.instances
    return {instances.predicate_names[one] for one in distinct(instances.predicates[instances.possible]).tolist()}


def without_base_case(program: GroundProgram) -> set[str]:
    """Recursive predicates of which every rule needs one of them to be true already."""
    dependencies = program.dependencies
    stuck = {predicate for rules in dependencies.recursive for predicate in dependencies.recursion[rules[0]]}
    stuck.difference_update(program.source.declared, with_possible_atoms(program))
    definers = [rule for rule, predicates in dependencies.derives.items() if not stuck.isdisjoint(predicates)]
    if len(definers) > _MOST_RULES:
        return set()
    rules: list[tuple[set[str], set[str]]] = []
    for template in (template for rule in definers for template in rule_templates(program.source, rule)):
        head, body, *_ = template.rule
        positive = predicates_in(part for part in body if isinstance(part, Literal) and part.sign == POSITIVE)
        heads = {one.predicate for atom in derived_atoms(head) for one in unpool(atom)}
        rules.append((heads, positive & dependencies.recursion.get(template.number, set())))
    while started := {one for heads, needs in rules if needs.isdisjoint(stuck) for one in heads & stuck}:
        stuck -= started
    return stuck
