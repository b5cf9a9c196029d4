"""What stands out about whole predicates: a name that is nearly another, and a recursion that cannot start."""

from collections import Counter
from collections.abc import Collection

from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.markers.templates import rule_templates
from dap_asp.backend.rows.dependencies import predicates_in
from dap_asp.engine.arrays import distinct
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.similar_names import similar_predicates, slips
from dap_asp.language.syntax.tree import POSITIVE, RESERVED, Literal

_MOST_RULES = 500
_MOST_COMPARED = 20_000  # pairs of names


def strays(
    program: GroundProgram, needed: Collection[Signature], lacking: Collection[Signature] = ()
) -> dict[Signature, Signature]:
    """Predicates that are defined but neither read nor shown, each with the needed one that it resembles.

    The predicates `lacking` should have an atom that nothing can derive.
    """
    defined = program.grounder.defined
    unread = defined.difference(program.dependencies.read, program.source.shown or ())
    if len(unread) * len(needed) > _MOST_COMPARED:
        return {}
    found, candidates = dict[Signature, Signature](), sorted(needed)
    arities = Counter(predicate.name for predicate in defined.union(needed))
    for predicate in sorted(one for one in unread if RESERVED not in one.name):
        name = predicate.name
        for other in similar_predicates(predicate, candidates):
            other_name = other.name
            if name == other_name:
                is_slip = arities[name] == 2  # more are a family
            else:
                is_slip = (
                    arities[name] == 1 and name.lstrip("-") != other_name.lstrip("-") and slips(name, other_name) <= 2
                )
            # One that is needed itself is a result, unless the other lacks something.
            stands_in = other not in defined or (other in lacking and predicate not in lacking)
            if is_slip and (predicate not in needed or stands_in):
                found.setdefault(predicate, other)
    return found


def with_possible_atoms(program: GroundProgram) -> set[Signature]:
    instances = program.instances
    return {instances.predicate_names[one] for one in distinct(instances.predicates[instances.possible]).tolist()}


def without_base_case(program: GroundProgram) -> set[Signature]:
    """Recursive predicates of which every rule needs one of them to be true already."""
    dependencies = program.dependencies
    stuck = {predicate for rules in dependencies.recursive for predicate in dependencies.recursion[rules[0]]}
    stuck.difference_update(program.source.declared, with_possible_atoms(program))
    definers = [rule for rule, predicates in dependencies.derives.items() if not stuck.isdisjoint(predicates)]
    if len(definers) > _MOST_RULES:
        return set()
    rules: list[tuple[set[Signature], set[Signature]]] = []
    for template in (template for rule in definers for template in rule_templates(program.source, rule)):
        body = template.rule.body
        positive = predicates_in(part for part in body if isinstance(part, Literal) and part.sign == POSITIVE)
        heads = {atom.predicate for atom in template.rule.derived_atoms()}
        rules.append((heads, positive & dependencies.recursion.get(template.number, set())))
    while started := {one for heads, needs in rules if needs.isdisjoint(stuck) for one in heads & stuck}:
        stuck -= started
    return stuck
