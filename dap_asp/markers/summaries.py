"""A join that the grounder settles can have far more instances than results.

Until someone looks at its instances, the table has a *summary* of such a rule: its results, as if they were facts.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from math import prod

from dap_asp.markers.templates import Template, equation, is_pattern, tuple_of, variable
from dap_asp.source.syntax import POSITIVE, RESERVED, Literal, Role, Term

LARGE = 50_000  # instances that a rule may have at most, for it to be listed at once


def _atoms(template: Template) -> list[Term]:
    return [part.term for part in template.rule.body if isinstance(part, Literal) and part.is_atom]


def candidates(templates: Sequence[Template], recursive: Collection[int]) -> Iterator[Template]:
    """Rules without negation, of which no atom has all variables."""
    counts = Counter(template.number for template in templates)
    for template in templates:
        head, body, role, _ = template.rule
        if counts[template.number] > 1 or template.family or template.number in recursive or role is not Role.RULE:
            continue
        if not isinstance(head, Literal) or not all(isinstance(part, Literal) and not part.sign for part in body):
            continue
        atoms = _atoms(template)
        if len(atoms) > 1 and not any(set(atom.variables) >= set(template.variables) for atom in (head.term, *atoms)):
            yield template


def summary_of(template: Template, is_sole: bool) -> Template:
    """`is_sole` says that nothing else derives its predicate, which spares the grounder the join."""
    head = template.rule.head
    assert isinstance(head, Literal)
    names = tuple(f"{RESERVED}H{index}" for index in range(len(head.term.arguments)))
    general = Literal(POSITIVE, head.term._replace(arguments=tuple(map(variable, names))))
    join = (
        *template.rule.body,
        *template.hidden,
        equation(tuple_of(map(variable, names)), tuple_of(head.term.arguments)),
    )
    rule = template.rule._replace(head=general, body=())
    return Template(template.number, rule, names, (general,) if is_sole else join, general, is_summary=True)


def is_worth_it(template: Template, facts: Mapping[str, int], unsettled: Collection[str]) -> bool:
    """Whether it is settled and may be large. `facts` has the number of atoms of each predicate."""
    atoms = _atoms(template)
    if any(atom.predicate in unsettled for atom in atoms):
        return False
    covered, sizes = set[str](), []
    for atom in sorted(atoms, key=lambda one: -len(set(one.variables))):
        if not covered.issuperset(atom.variables) or not facts.get(atom.predicate):
            sizes.append(facts.get(atom.predicate, 0))
        covered.update(atom.variables if is_pattern(atom) else ())
    return prod(sizes) > LARGE
