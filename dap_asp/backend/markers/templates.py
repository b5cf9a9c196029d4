"""Source rules as templates, whose instances correspond one to one to the values of their variables.

A pool outside elements makes several templates. Intervals, `@` calls, `_` in positive literals and the
parameters of program parts become variables.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from dap_asp.language.contents import Section
from dap_asp.language.families import Family
from dap_asp.language.program import Program
from dap_asp.language.syntax.terms import equation, has_anonymous, is_equation, is_pattern, tuple_of, variable
from dap_asp.language.syntax.tree import (
    ANONYMOUS,
    POSITIVE,
    RESERVED,
    Aggregate,
    Element,
    Function,
    Guard,
    Kind,
    Literal,
    Part,
    Role,
    Rule,
    Term,
    rewrite_rule,
    unpool,
)
from dap_asp.language.syntax.variables import global_variables, newly_bound, variables_in

_PARAMETER = f"{RESERVED}P_"
FREE, TRUE = "free", "true"


class Template(NamedTuple):
    number: int  # of the source rule; directives are numbered after the rules
    rule: Rule
    variables: tuple[str, ...]  # first those that users see
    hidden: tuple[Part, ...] = ()  # restricts or binds the variables, but is not part of the instances
    written_head: Part | None = None  # if comparisons in it have moved to `hidden`
    external_value: str = ""
    family: Family | None = None  # then a rule's `number` is its first member's, and its variables come last
    call: int = 0  # of the grounder
    is_summary: bool = False  # see summaries.py
    written: str = ""  # the statement, if it is in another dialect

    @property
    def own(self) -> tuple[str, ...]:
        """The variables that tell the instances of one source rule apart."""
        return self.variables[: -len(self.family.variables)] if self.family else self.variables

    @property
    def named(self) -> list[str]:
        return [name for name in self.variables if not name.startswith(RESERVED) or name.startswith(_PARAMETER)]


def display_name(variable: str) -> str:
    return variable.removeprefix(_PARAMETER)


def unpool_literal(literal: Literal) -> list[Literal]:
    """Comparisons keep their pools: they have no atom that could tell the alternatives apart."""
    return [Literal(literal.sign, term) for term in unpool(literal.term)] if literal.is_atom else [literal]


class Namer:
    """Gives fresh variables to the subterms that have several values."""

    def __init__(self, letter: str) -> None:
        self._prefix = RESERVED + letter
        self.names: list[str] = []
        self.anonymous: list[str] = []
        self.generators: list[Literal] = []

    def fresh(self) -> Term:
        self.names.append(f"{self._prefix}{len(self.names)}")
        return variable(self.names[-1])

    def term(self, term: Term, anonymous: bool = False) -> Term:
        def change(part: Term) -> Term | None:
            if part.kind is Kind.CALL or (part.kind, part.name) == (Kind.BINARY, ".."):
                self.generators.append(equation(name := self.fresh(), part))
                return name
            if anonymous and part == variable(ANONYMOUS):
                self.anonymous.append((name := self.fresh()).name)
                return name
            return None

        return term.rewrite(change)

    def literal(self, literal: Literal, anonymous: bool) -> Literal:
        return Literal(literal.sign, self.term(literal.term, anonymous)) if literal.is_atom else literal


def with_parameters(rule: Rule, parameters: Iterable[str]) -> Rule:
    """The rule with variables in place of the constants that are parameters of its program part."""
    names = set(parameters)

    def change(term: Term) -> Term | None:
        is_parameter = term.kind is Kind.FUNCTION and not term.arguments and term.name in names
        return variable(_PARAMETER + term.name) if is_parameter else None

    return rewrite_rule(rule, change) if names else rule


def is_part_equation(part: Part) -> bool:
    """Whether it is the hidden one that gives the parameters of a program part their values."""
    if not isinstance(part, Literal) or not is_equation(part):
        return False
    names, values = part.term.arguments
    return values.kind is Kind.POOL and not names.name and all(one.startswith(_PARAMETER) for one in names.variables)


def templates_of(number: int, rule: Rule, parameters: Mapping[str, Sequence[str]] | None = None) -> Iterator[Template]:
    """`parameters` gives the values of each parameter, in the order of the parts that are grounded."""
    hidden: list[Part] = []
    rule = _with_binding_condition(rule)
    if parameters:
        rule = with_parameters(rule, parameters)
        rows = zip(*parameters.values(), strict=True)
        pool = Term(Kind.POOL, "", tuple(tuple_of(Term(Kind.VALUE, value) for value in row) for row in rows))
        hidden.append(equation(tuple_of(variable(_PARAMETER + name) for name in parameters), pool))
    heads: Sequence[Part | None] = _unpool_part(rule.head) if rule.head else [None]
    for head, body, terms in product(heads, product(*map(_unpool_part, rule.body)), product(*map(unpool, rule.terms))):
        names = [
            *(_PARAMETER + name for name in parameters or ()),
            *sorted(global_variables(Rule(head, body, rule.role, terms)), key=lambda name: name.startswith(RESERVED)),
        ]
        yield from _named(Template(number, Rule(head, body, rule.role, terms), tuple(dict.fromkeys(names)), (*hidden,)))


def _with_binding_condition(rule: Rule) -> Rule:
    """clingo moves the condition of a choice with one element and no bounds to the body, where it can bind a variable.

    That is done here only if the rule needs it, since it gives each element an instance of its own.
    """
    head = rule.head
    if not isinstance(head, Aggregate) or head.function is not Function.SET or head.guards or len(head.elements) != 1:
        return rule
    (element,), names, bound = head.elements, set(global_variables(rule)), set[str]()
    for part in rule.body * len(rule.body):  # Each round binds what the one before has made possible.
        bound |= newly_bound(part, bound, names) or set()
    if (names - bound).isdisjoint(variables_in(literal.term for literal in element.condition)):
        return rule
    choice = replace(head, elements=(replace(element, condition=()),))
    return replace(rule, head=choice, body=(*rule.body, *element.condition))


def program_templates(source: Program) -> list[Template]:
    """Those of all rules but plain facts, and those of the directives."""
    statements = {**source.statements, **dict(enumerate(source.directives, source.rule_count))}
    templates = [
        template._replace(call=call, written=each.written)
        for number, each in statements.items()
        for call, rows in source.values_of(each.section, each.file).items()
        for rule in (each.rule, *each.others)
        for template in _in_part(number, rule, each.section, rows)
    ]
    for directive, family in enumerate(source.families, source.rule_count + len(source.directives)):
        templates += _of_family(family.members[0] if family.members else directive, family)
    return templates


def rule_templates(source: Program, rule: int, call: int | None = None) -> list[Template]:
    """As the rule is written, also for a member of a family. They are for one call of the grounder, or for all."""
    if source.is_plain_fact(rule):
        return []
    calls = source.values_of(source.section(rule), source.unit_of(rule))
    rows = [row for number, rows in calls.items() if call in (None, number) for row in rows]
    statement, section = source.statement(rule), source.section(rule)
    alternatives = [source.written(rule), *(statement.others if statement else ())] if rows else []
    return [template for one in alternatives for template in _in_part(rule, one, section, rows)]


def _in_part(number: int, rule: Rule, section: Section, rows: list[tuple[str, ...]]) -> Iterator[Template]:
    return templates_of(number, rule, dict(zip(section.parameters, zip(*rows, strict=True), strict=True)))


def _of_family(number: int, family: Family) -> Iterator[Template]:
    row = Literal(POSITIVE, Term(Kind.FUNCTION, family.predicate, tuple(map(variable, family.variables))))
    for template in templates_of(number, family.rule):
        variables = (*(name for name in template.variables if name not in family.variables), *family.variables)
        yield template._replace(variables=variables, hidden=(row, *template.hidden), family=family)


def _unpool_part(part: Part) -> Sequence[Part]:
    if isinstance(part, Literal):
        return unpool_literal(part)
    if part.function is Function.DISJUNCTION:
        options = [
            [replace(one, subject=subject) for subject in unpool_literal(one.subject)]
            if one.subject and not one.condition
            else [one]
            for one in part.elements
        ]
        return [replace(part, elements=elements) for elements in product(*options)]
    lefts, rights = (
        [Guard(guard.relation, term) for term in unpool(guard.term)] if guard else [None]
        for guard in (part.left, part.right)
    )
    return [replace(part, left=left, right=right) for left in lefts for right in rights]


def _named(template: Template) -> Iterator[Template]:
    namer, rule, hidden = Namer("G"), template.rule, list(template.hidden)
    written_head = head = rule.head and _named_part(rule.head, namer)
    if isinstance(head, Literal) and (head.sign or not head.is_atom):
        head = Aggregate(POSITIVE, Function.DISJUNCTION, (Element((), head, ()),))
    if isinstance(head, Aggregate) and head.function is Function.DISJUNCTION:
        head = _without_comparisons(head, hidden)
    if rule.role is Role.EXTERNAL:
        hidden, body = hidden + list(rule.body), []
    else:
        body = [_projected(_named_part(part, namer)) for part in rule.body]
    rule = Rule(head, tuple(body), rule.role, tuple(map(namer.term, rule.terms)))
    variables = (*template.variables, *namer.names)
    template = Template(template.number, rule, variables, (*hidden, *namer.generators), written_head)
    if rule.role is Role.EXTERNAL and isinstance(head, Literal):
        choice = Aggregate(POSITIVE, Function.SET, (Element((), head, ()),))
        yield template._replace(external_value=TRUE)
        yield template._replace(rule=replace(rule, head=choice), external_value=FREE)
    else:
        yield template


def _named_part(part: Part, namer: Namer) -> Part:
    if isinstance(part, Literal):
        return namer.literal(part, anonymous=part.sign == POSITIVE)
    if part.function is Function.DISJUNCTION:
        elements = (
            replace(one, subject=namer.literal(one.subject, False)) if one.subject and not one.condition else one
            for one in part.elements
        )
        return replace(part, elements=tuple(elements))
    left, right = (guard and Guard(guard.relation, namer.term(guard.term, True)) for guard in (part.left, part.right))
    return replace(part, left=left, right=right)


def _projected(part: Part) -> Part:
    """`not p(_)` is about all matching atoms at once."""
    if isinstance(part, Literal) and part.is_atom and has_anonymous(part.term):
        return Aggregate(part.sign, Function.PROJECTION, (Element((), Literal(POSITIVE, part.term), ()),))
    return part


def _without_comparisons(head: Aggregate, hidden: list[Part]) -> Aggregate | None:
    """As in clingo, a comparison in a head goes to the body, negated, and an undefined disjunct drops the instance."""
    elements = []
    for element in head.elements:
        subject = None if element.condition else element.subject
        if subject and not subject.is_atom:
            hidden.append(subject.negated())
            continue
        elements.append(element)
        if subject:
            terms = [term for term in subject.term.arguments if not is_pattern(term) and not has_anonymous(term)]
            hidden += [equation(term, term) for term in terms]
    return replace(head, elements=tuple(elements)) if elements else None
