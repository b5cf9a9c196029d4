"""Users' conditions, filters and watches. Each is grounded as a constraint, and evaluated by the engine."""

from collections.abc import Mapping, Sequence

import numpy as np

from dap_asp.backend.grounding.listings import rows_for
from dap_asp.backend.grounding.program import GroundProgram
from dap_asp.backend.markers.layouts import Layout
from dap_asp.backend.markers.rules import Markers
from dap_asp.backend.markers.templates import Template, display_name, templates_of, with_parameters
from dap_asp.backend.rows.aspif import Domain
from dap_asp.backend.rows.dependencies import predicates_in
from dap_asp.backend.rows.facts import Facts
from dap_asp.backend.rows.instances import Instances
from dap_asp.backend.rows.texts import InstanceText
from dap_asp.engine.arrays import EMPTY, Bools, Ints, Ragged, any_per, join, mask_of, padded, where
from dap_asp.engine.literals import Reading
from dap_asp.language.syntax.terms import equation, variable
from dap_asp.language.syntax.tree import (
    POSITIVE,
    RESERVED,
    Kind,
    Literal,
    Part,
    Rule,
    Term,
    literals_of,
    rewrite_rule,
    unpool,
)
from dap_asp.language.syntax.variables import variables_in
from dap_asp.runtime.watchdog import LimitPassed
from dap_asp.values.errors import Runaway

_CASE = f"{RESERVED}Case"


class _Query:
    def __init__(
        self, program: GroundProgram, templates: Sequence[Template], given: str, true: Bools | None, strict: bool
    ) -> None:
        """Grounded for the atoms `true`, or without them for any state. `strict` refuses undefined terms."""
        mentioned = program.instances.atoms_of(predicates_in(part for one in templates for part in one.rule.body))
        atoms = where(mentioned if true is None else mentioned & true)
        prefix = "#external " if true is None else ""
        markers = Markers(templates)
        text = "".join([*(f"{prefix}{atom}." for atom in program.as_source(atoms)), given, *markers.texts])
        try:
            rows = rows_for(program.evaluator, program.symbols, markers, [text], strict)
        except LimitPassed as error:
            raise Runaway(f"Grounding the expression was stopped {error.when}.") from None
        domain = Domain(atoms, EMPTY if true is None else atoms)
        ranks = np.arange(1 + max((one.number for one in templates), default=0), dtype=np.int32)
        self.instances = Instances(markers, program.symbols, domain, Facts(), ranks).appended(rows)
        program.grounder.connect(self.instances)

    def holds(self, ids: Ints, true: Bools) -> Bools:
        return self.instances.table.holds(ids, Reading.exact(self.padded(true)))

    def padded(self, atoms: Bools) -> Bools:
        return padded(atoms, self.instances.table.atom_count)


def matches(
    program: GroundProgram, body: Sequence[Part], true: Bools, values: Mapping[str, str]
) -> list[dict[str, str]]:
    """The values of the body's other variables for which it holds."""
    values = {name: program.writable(value) for name, value in values.items()}
    rule = rewrite_rule(Rule(None, tuple(body)), lambda term: _value_of(term, values))
    query = _Query(program, list(templates_of(0, rule)), "", true, strict=True)
    ids = query.instances.table.order
    found = (InstanceText(query.instances, one).bindings for one in ids[query.holds(ids, true)].tolist())
    return [dict(items) for items in dict.fromkeys(tuple(bindings.items()) for bindings in found)]


def _value_of(term: Term, values: Mapping[str, str]) -> Term | None:
    named = term.kind is Kind.VARIABLE or (term.kind is Kind.FUNCTION and not term.arguments)
    return Term(Kind.VALUE, values[term.name]) if named and term.name in values else None


class Condition:
    """A body over the variables of some instances and the true atoms."""

    def __init__(self, program: GroundProgram, body: Sequence[Part], ids: Ints, true: Bools | None = None) -> None:
        """With `true` it is quicker to make, but valid for those atoms alone."""
        self.ids = ids = np.sort(ids)
        self._case_of = np.zeros(len(ids), np.int32)  # instances that agree on the variables in use are one case
        self._cases = 0
        templates: list[Template] = []
        given: list[str] = []
        rules = set(program.instances.distinct_rules(ids))
        for layout, members in zip(program.instances.layouts, program.instances.ids_by_layout, strict=True):
            may_have_some = layout.template.family or layout.template.number in rules
            if may_have_some and len(rows := where(np.isin(members, ids))):
                first = self._cases
                case_of = self._add_cases(program, body, layout, rows, templates, given)
                self._case_of[np.searchsorted(ids, members[rows])] = first + 1 + case_of
        if not self._case_of.all():  # case 0 is that of plain facts, which have no variables
            templates += [_in_case(one, "none", []) for one in templates_of(0, Rule(None, tuple(body)))]
            given.append(f"{RESERVED}none(0).")
        self._query = query = _Query(program, templates, "".join(given), true, strict=False)
        instances = query.instances
        cases = [instances.matrix(one)[:, len(one.template.variables) - 1] for one in instances.layouts]
        numbers = program.symbols.numbers(join(cases))[0]
        self._matches = Ragged.grouped(numbers, join(instances.ids_by_layout), self._cases + 1)

    def _add_cases(
        self,
        program: GroundProgram,
        body: Sequence[Part],
        layout: Layout,
        rows: Ints,
        templates: list[Template],
        given: list[str],
    ) -> Ints:
        named = layout.template.named
        rule = with_parameters(
            Rule(None, tuple(body)), [display_name(one) for one in named if display_name(one) != one]
        )
        used = variables_in(term for part in rule.body for term in part.all_terms())
        names = [name for name in named if name in used]
        values = program.instances.matrix(layout)[rows][:, [layout.template.variables.index(name) for name in names]]
        cases, case_of = np.unique(np.pad(values, ((0, 0), (0, 1))), axis=0, return_inverse=True)
        predicate = f"at{layout.marker.number}"
        for number, case in enumerate(cases[:, :-1], self._cases + 1):
            given.append(f"{RESERVED}{predicate}({','.join([str(number), *program.as_source(case)])}).")
        self._cases += len(cases)
        templates += [_in_case(one, predicate, names) for one in templates_of(0, rule)]
        return case_of.ravel()

    def holds(self, ids: Ints, true: Bools) -> Bools:
        cases, case_of = np.unique(self._case_of[np.searchsorted(self.ids, ids)], return_inverse=True)
        owners, found = self._matches.gather(cases)
        return any_per(owners, self._query.holds(found, true), len(cases))[case_of]

    def candidates(self, low: Bools, high: Bools) -> Ints:
        """The instances for which it may hold in some interpretation between the two."""
        table = self._query.instances.table
        maybe = table.body_truth(self._matches.values, Reading.between(*map(self._query.padded, (low, high)))).maybe
        return self.ids[any_per(self._matches.owners, maybe, self._cases + 1)[self._case_of]]


def _in_case(template: Template, predicate: str, names: list[str]) -> Template:
    """The template, with the rule's variables bound by a row of the given predicate. The case is its last variable."""
    atom = Term(Kind.FUNCTION, RESERVED + predicate, tuple(map(variable, [_CASE, *names])))
    variables = (*(name for name in names if name not in template.variables), *template.variables, _CASE)
    return template._replace(variables=variables, hidden=(*template.hidden, Literal(POSITIVE, atom)))


def instances_where(program: GroundProgram, rule: int, values: Sequence[tuple[Term, str]]) -> Instances:
    """Those of a summarised rule in which the terms have these values."""
    template = program.summarised[rule]
    known = {term.name: [value] for term, value in values if term.kind is Kind.VARIABLE}
    patterns = (atom for part in template.rule.body for literal in literals_of(part) for atom in unpool(literal.term))
    read = mask_of(join([program.arguments.matching(atom, known) for atom in patterns]), program.table.atom_count)
    tests = [equation(term, Term(Kind.VALUE, program.evaluator.scripts.writable(value))) for term, value in values]
    template = template._replace(hidden=(*template.hidden, *tests))
    return _Query(program, [template], "", read, strict=False).instances
