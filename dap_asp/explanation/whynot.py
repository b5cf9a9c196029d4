"""Why an atom is not true, or a rule not active: the blocking literals, followed down to their cause."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, islice

import numpy as np

from dap_asp.backend.markers.templates import Template, display_name, is_part_equation, rule_templates, with_parameters
from dap_asp.backend.rows.texts import without_generated_names
from dap_asp.engine.arrays import NONE, Bools, Ints, ints, where
from dap_asp.engine.literals import NOT, POSITIVE, Reading, atom_of, literal_of, sign_of
from dap_asp.engine.table import Table
from dap_asp.explanation import hints
from dap_asp.explanation.aggregates import AggregateView
from dap_asp.explanation.entries import Entry, hint, more, paged
from dap_asp.explanation.near_matches import near_matches
from dap_asp.explanation.probing import Blocker, Prober, Subgoal, body_goals, head_goals
from dap_asp.explanation.settled import Sample
from dap_asp.explanation.snapshots import Snapshot
from dap_asp.explanation.why import Freedom, Why
from dap_asp.language.fragments import parse_body, parse_term
from dap_asp.language.syntax.encoded_names import as_written
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.matching import fits
from dap_asp.language.syntax.terms import equation, is_pattern, variable
from dap_asp.language.syntax.tree import SIGNS, Aggregate, Literal, Part, Role, Rule, Term
from dap_asp.language.syntax.variables import variables_in
from dap_asp.values.advice import named
from dap_asp.values.errors import DebuggerError, Runaway
from dap_asp.values.words import counted, listed

Path = tuple[str, ...]  # the atoms whose absence is being explained, outermost first
Subgoals = Callable[[Template], Iterable[list[Subgoal]]]  # for each way in which the rule could do what is asked

_MOST_CALLS = 30
_EXAMPLES = 3
_OTHER_HEADS = 5
_RULES_PROBED = 30
_RULES_AT_ONCE = 5
_INSTANCES_AT_ONCE = 3
_MOST_TRIED = 2000


class WhyNot:
    def __init__(self, snapshot: Snapshot, freedom: Freedom = lambda *_: []) -> None:
        self._freedom = freedom
        self._snapshot, self._program = snapshot, snapshot.program
        self._prober = Prober(snapshot.program)
        self.why = Why(snapshot, self.atom, freedom)

    def atom(self, name: str, path: Path = ()) -> Entry:
        """`name` may have variables, if no possible atom matches it."""
        snapshot, atom = self._snapshot, self._program.atom(name)
        if name in path:
            loop = " → ".join([*path[path.index(name) :], name])
            return Entry(f"{name} is needed again: {loop} is a positive loop, and a loop cannot support itself")
        if atom is not None and snapshot.true[atom]:
            return self.why.answer(name)
        if atom in self._program.grounder.late_atoms.placeholders:
            return self.why.came_later(self._program.grounder.late_atoms.placeholders[atom or 0])
        if not path and atom is None and (shown := self.why.shown_term(name)):
            return shown
        text = (
            f"{name} is false, decided{snapshot.when(atom)}"
            if atom and snapshot.is_false(atom)
            else f"{name} is not true"
        )
        return Entry(text, None, lambda: self._rules_for(name, atom, (*path, name)), subject=f"not {name}")

    def matches(self, pattern: Term) -> Entry:
        """Explains the true atoms that match. If there are none, it says why the nearest ones are not true."""
        program, true = self._program, self._snapshot.true
        atoms = [atom for atom in program.matching(pattern) if atom < len(true)]
        if holding := [atom for atom in atoms if true[atom]]:
            verb = "matches" if len(holding) == 1 else "match"
            text = f"{counted(len(holding), 'true atom')} {verb} {pattern}"
            return Entry(text, None, lambda: paged(holding, self.why.derivation, _INSTANCES_AT_ONCE))
        if not atoms:
            entry = self.atom(str(pattern))
            entry.text = f"No atom can match {pattern}"
            return entry
        nearest = _nearest_first(program.table, program.table.deriving(ints(atoms)), true)[0]
        order = dict.fromkeys([*program.table.derivable(ints(nearest[:_MOST_TRIED]))[1].tolist(), *atoms])
        names = [program.symbols[atom] for atom in order if atom in set(atoms)]
        text = f"No true atom matches {pattern}, though {counted(len(atoms), 'possible atom')} would"
        return Entry(text, None, lambda: paged(names, self.atom, _INSTANCES_AT_ONCE))

    def _show_statements(self, name: str, path: Path) -> list[Entry]:
        """Explains a term for which no `#show` statement has an instance."""
        program, wanted, entries = self._program, parse_term(self._program.writable(name)), []
        for number, directive in enumerate(program.source.directives, program.source.rule_count):
            if directive.rule.role is Role.SHOW and fits(directive.rule.terms[0], wanted):
                templates = self._templates(number)
                goals = [[Subgoal(equation(one.rule.terms[0], wanted), True), *body_goals(one)] for one in templates]
                blockers = list(map(self._blocker, templates, goals))
                entries.append(self._without_instance(number, blockers, path, lambda _: []))
        return entries

    def _rules_for(self, name: str, atom: int | None, path: Path) -> list[Entry]:
        program = self._program
        (literal,) = parse_body(program.writable(name) if atom is None else program.as_source(ints([atom]))[0])
        assert isinstance(literal, Literal)
        wanted = literal.term
        shown = self._show_statements(name, path) if len(path) == 1 and not wanted.variables else []
        if undefined := hints.on_undefined(program, [wanted.predicate]):
            return shown or undefined
        ids = program.table.deriving(ints([] if atom is None else [atom]))
        rules = sorted({*self._rules_deriving(wanted), *program.instances.distinct_rules(ids)})
        advice = [] if len(ids) else list(hints.on_absent_atom(program, wanted))
        if not len(ids) and not advice and wanted.predicate not in map(predicate_of, path[:-1]):
            advice += hints.on_recursion(program, wanted.predicate)
        return advice + self._each_rule(rules, wanted, ids, atom, path) + self._facts_like(wanted, ids) + shown

    def _rules_deriving(self, wanted: Term) -> set[int]:
        source, derives = self._program.source, self._program.dependencies.derives
        if not wanted.arguments:
            return {rule for rule, predicates in derives.items() if wanted.predicate in predicates}
        rules = {rule for rule in source.statements if wanted.predicate in derives[rule]}
        others: list[int] = []
        for template in self._program.grounder.templates:
            if template.family and any(len(atom.arguments) > 1 for atom in template.family.atoms):
                rules.update(rule for rule in template.family.members if wanted.predicate in derives[rule])
            elif template.family and wanted.predicate in derives[template.number]:
                rules |= self._prober.members_deriving(template, wanted)
                others += template.family.members[:_OTHER_HEADS]
        return rules or set(sorted(others)[:_OTHER_HEADS])

    def _each_rule(self, rules: list[int], wanted: Term, ids: Ints, atom: int | None, path: Path) -> list[Entry]:
        """Those that come nearest to deriving the atom are first."""
        program, mismatched, unprobed = self._program, [], list[int]()
        with_instances = set(program.instances.distinct_rules(ids)) - program.summarised.keys()
        ranked: list[tuple[float, list[Entry]]] = []
        for rule in sorted(rules, key=lambda rule: rule not in with_instances):
            if len(ranked) >= _RULES_PROBED:
                unprobed.append(rule)
            elif rule in program.summarised and (found := self._sampled(rule, wanted, atom, path)):
                ranked.append(found)
            elif rule in with_instances:
                own, distance = _nearest_first(
                    program.table, ids[program.table.rules[ids] == rule], self._snapshot.true
                )
                ranked.append(
                    (distance, paged(own, partial(self.instance, path=path, wanted=atom), _INSTANCES_AT_ONCE))
                )
            elif found := self._probed(rule, wanted, path):
                ranked.append(found)
            else:
                mismatched.append(rule)
        groups = [entries for _, entries in sorted(ranked, key=lambda pair: pair[0])]
        entries, others = list(chain(*groups[:_RULES_AT_ONCE])), list(chain(*groups[_RULES_AT_ONCE:]))

        def rest() -> list[Entry]:
            return others + (self._each_rule(unprobed, wanted, ids, atom, path) if unprobed else [])

        def other_head(rule: int) -> Entry:
            return Entry(f"{program.source.brief(rule)}  has another head", program.source.place(rule))

        if others:
            text = f"{counted(len(groups) - _RULES_AT_ONCE + len(unprobed), 'more rule')}"
            entries.append(more(text, rest))
        if entries and mismatched:
            text = f"{counted(len(mismatched), 'rule')} whose head cannot match"
            entries.append(more(text, partial(paged, mismatched, other_head)))
        return entries or list(map(other_head, mismatched[:_OTHER_HEADS]))

    def _sampled(self, rule: int, wanted: Term, atom: int | None, path: Path) -> tuple[float, list[Entry]] | None:
        """For a summarised rule. None if it has no instance for the atom."""
        if wanted.variables:
            return None
        name = path[-1] if atom is None else self._program.symbols.raw_texts(ints([atom]))[0]
        sample = Sample.deriving(self._snapshot, rule, name)
        own, distance = _nearest_first(sample.table, sample.table.order, sample.true)
        obstacles = partial(sample.obstacles, below=partial(self.literal, path=path))
        return (distance, paged(own, obstacles, _INSTANCES_AT_ONCE)) if own else None

    def _probed(self, rule: int, wanted: Term, path: Path) -> tuple[float, list[Entry]] | None:
        """For a rule without an instance: how far it is from having one. None if its head cannot match."""
        probes = [(one, goals) for one in self._templates(rule) for goals in head_goals(one, wanted)]
        blockers = [self._blocker(one, [*goals, *body_goals(one)]) for one, goals in probes]
        matching = [one for one in blockers if not (one and one.goal.is_head and _cannot_match(one))]
        if not matching and not hints.in_rule(self._program, rule):
            return None
        distance = min((1.5 + one.unmet / 2 for one in matching if one), default=math.inf)
        return distance, [
            self._without_instance(rule, matching or blockers[:1], path, lambda one: head_goals(one, wanted))
        ]

    def _templates(self, rule: int) -> list[Template]:
        return [one for one in rule_templates(self._program.source, rule) if one.external_value != "free"]

    def _facts_like(self, wanted: Term, deriving: Ints) -> list[Entry]:
        facts, source = self._program.grounder.facts, self._program.source
        if wanted.predicate not in facts.predicate_names or set(deriving.tolist()) & set(
            self._program.instances.fact_ids
        ):
            return []
        rows = where(facts.predicates == facts.predicate_names.index(wanted.predicate))
        examples = ", ".join(self._program.symbols.texts(facts.atoms[rows[:_EXAMPLES]]))
        text = f"No fact states it. {wanted.predicate} has {counted(len(rows), 'fact')}: {examples}"
        return [Entry(text + (", …" if len(rows) > _EXAMPLES else ""), source.place(int(facts.rules[rows[0]])))]

    def instance(self, instance: int, path: Path = (), wanted: int | None = None) -> Entry:
        expand = partial(self._blocking, instance, path, wanted)
        return Entry(
            self._program.instance(instance).brief(self._snapshot.true),
            self._program.place_of(instance),
            expand,
            instance=instance,
        )

    def _blocking(self, instance: int, path: Path, wanted: int | None) -> list[Entry]:
        snapshot, program, text = self._snapshot, self._program, self._program.instance(instance)

        def below(code: int, holds: bool) -> Entry:
            return self.literal(code, holds, path)

        codes = program.table.literals.row(instance)
        entries = [below(code, False) for code in codes if not snapshot.reading.truth(ints([code])).sure[0]]
        views = [AggregateView(program, text, ground, snapshot.true) for ground in text.aggregates]
        head = views.pop(0) if program.table.head_constraints[instance] != NONE else None
        entries += [view.entry(below) for view in views if not view.holds]
        if head and wanted is not None and not entries:
            subjects = program.instances.elements.aggregates.subjects[head.elements]
            conditions = [head.literals(row)[1:] for row in where(subjects == literal_of(wanted)).tolist()]
            failing = [[code for code in one if not snapshot.reading.truth(ints([code])).sure[0]] for one in conditions]
            entries = [below(code, False) for one in failing for code in one] if all(failing) else []
        if entries:
            return entries
        if not snapshot.applied[instance]:
            too_late = wanted is not None and snapshot.is_false(wanted)
            return [
                Entry(
                    "It is active, but the atom is false already" if too_late else "It is active, and not applied yet"
                )
            ]
        if wanted is None:
            return [Entry("It has been applied")]
        return [Entry(f"It is applied, but {snapshot.name(wanted)} was not chosen"), *self._freedom(wanted, False)]

    def literal(self, code: int, holds: bool, path: Path = ()) -> Entry:
        if holds or sign_of(code) == NOT:
            return self.why.literal(code, holds)
        return self.atom(self._snapshot.name(atom_of(code)), path if sign_of(code) == POSITIVE else ())

    def rule(self, rule: int, ids: Ints, restriction: Sequence[Part]) -> list[Entry]:
        """Why these instances are not active. If there are none, why the restriction leaves none."""
        return self._near_matches(rule, ids, restriction) + self._inactive(rule, ids, restriction)

    def _near_matches(self, rule: int, ids: Ints, restriction: Sequence[Part]) -> list[Entry]:
        program, source = self._program, self._program.source
        if (
            restriction
            or not source.is_constraint(rule)
            or source.section(rule).parameters
            or source.dialect.is_translated
        ):
            return []
        if program.table.holds(ids, self._snapshot.reading).any():
            return []
        found = near_matches(program, source.written(rule), self._snapshot.true)[:_INSTANCES_AT_ONCE]
        return [
            Entry(f"{listed(one.atoms)} nearly {'match' if one.atoms[1:] else 'matches'}, but {one.cause}")
            for one in found
        ]

    def _inactive(self, rule: int, ids: Ints, restriction: Sequence[Part]) -> list[Entry]:
        program, snapshot = self._program, self._snapshot
        if not len(ids):
            parameters = program.source.section(rule).parameters
            goals = [Subgoal(part, True) for part in with_parameters(Rule(None, tuple(restriction)), parameters).body]
            blockers = [self._blocker(one, [*goals, *body_goals(one)]) for one in self._templates(rule)]
            return [self._without_instance(rule, blockers, (), lambda _: [goals])]
        active = program.table.holds(ids, snapshot.reading)
        if rule >= program.source.rule_count:
            return paged(ids.tolist(), self.why.active)
        entries = paged(
            _nearest_first(program.table, ids[~active], snapshot.true)[0], self.instance, _INSTANCES_AT_ONCE
        )
        if active.any():
            text = f"{counted(int(active.sum()), 'instance')} with a true body"
            entries.append(Entry(text, None, lambda: paged(ids[active].tolist(), self.instance), folded=bool(entries)))
        return entries + hints.in_rule(program, rule)

    def _blocker(self, template: Template, goals: list[Subgoal]) -> Blocker | None:
        try:
            return self._prober.blocker(template, goals)
        except Runaway:
            raise
        except DebuggerError:  # clingo's notion of safety is finer than the one that orders the goals
            self._prober = Prober(self._program)
            return None

    def _without_instance(self, rule: int, blockers: Sequence[Blocker | None], path: Path, goals: Subgoals) -> Entry:
        program = self._program

        def children() -> list[Entry]:
            entries = [entry for one in blockers if one for entry in self._blocked(rule, one, path)]
            if program.source.is_ordered and not entries:
                entries = self._too_early(rule, goals)
            if not entries and program.source.written(rule).role is Role.EXTERNAL:
                entries = [Entry(f"It is an #external atom whose value is false. Set it with {named('externals')}")]
            # The blocking literal's own entry says so if its predicate is undefined.
            entries += hints.on_constants(program, rule)
            return list({entry.text: entry for entry in entries}.values())

        return Entry(f"{program.source.brief(rule)}  (no instance derives it)", program.source.place(rule), children)

    def _too_early(self, rule: int, goals: Subgoals) -> list[Entry]:
        """For a rule that would have an instance if it had seen all atoms."""
        program, source, found = self._program, self._program.source, dict[int, None]()
        for call in list(source.values_of(source.section(rule), source.unit_of(rule)))[:_MOST_CALLS]:
            prober = Prober(program, call)
            for template in rule_templates(source, rule, call):
                for blocker in (prober.blocker(template, [*some, *body_goals(template)]) for some in goals(template)):
                    if blocker and isinstance(part := blocker.goal.part, Literal) and part.is_atom and not part.sign:
                        found.update(dict.fromkeys(prober.later_matches(part.term, blocker.bindings)))
        return paged(list(found), self.why.came_later, _EXAMPLES)

    def _blocked(self, rule: int, blocker: Blocker, path: Path) -> list[Entry]:
        part, entries = blocker.goal.part, []
        for values in blocker.bindings:
            named = [f"{display_name(k)}={v}" for k, v in values.items() if display_name(k)[0] != "_"]
            context = f"With {', '.join(named)}: " if named else ""
            if isinstance(part, Aggregate):
                text = f"{context}{part.written.text if part.written else part} cannot have that value"
                entries.append(self._unreached_value(rule, part, values, text))
                continue
            if is_part_equation(part):
                entries.append(Entry(f"{context}its program part is not grounded for that"))
                continue
            term = without_generated_names((blocker.goal.term or part.term).substitute(values))
            name = None if blocker.undefined or blocker.goal.term else self._evaluated(term) if part.is_atom else ""
            if name is None:
                advice = hint("undefined arithmetic, such as dividing by zero or adding to a name, drops the instance.")
                entries += [Entry(f"{context}{term} is undefined"), advice]
            elif blocker.goal.is_head and not part.is_atom and not part.term.variables:
                entries.append(Entry(f"Its head has {part.term.arguments[0]} where {part.term.arguments[1]} is wanted"))
            elif not part.is_atom:
                entries.append(Entry(f"{context}{SIGNS[part.sign]}{as_written(term)} is false"))
                entries += hints.on_comparison(self._program, term)
            else:
                entries.append(self._blocked_atom(Literal(part.sign, term), name, context, path))
        if blocker.has_more_bindings and len({entry.text for entry in entries}) > 1:
            entries.append(Entry("… and likewise with other values"))
        return entries

    def _unreached_value(self, rule: int, aggregate: Aggregate, values: dict[str, str], text: str) -> Entry:
        """The same aggregate in an instance for another value shows what its value is instead."""
        program, inner = self._program, variables_in(term for one in aggregate.elements for term in one.all_terms())
        shared = {name: value for name, value in values.items() if name in inner}
        if rule in program.summarised:
            sample = Sample(self._snapshot, rule, [(variable(name), value) for name, value in shared.items()])
            holding, true = sample.holding(), sample.true
        else:
            ids, true = program.block(rule), self._snapshot.true
            holding = map(program.instance, ids[program.table.holds(ids, self._snapshot.reading)].tolist())
        for instance in islice(holding, _MOST_TRIED):
            if all(instance.values.get(name, value) == value for name, value in shared.items()):
                for ground in (one for one in instance.aggregates if one.layout.aggregate == aggregate):
                    entry = AggregateView(program, instance, ground, true).entry(self.literal)
                    return Entry(text, None, partial(list, [entry]))
        return Entry(text)

    def _evaluated(self, atom: Term) -> str | None:
        """The atom with its ground arguments evaluated, or None if one is undefined."""
        evaluator, texts = self._program.evaluator, []
        for term in atom.arguments:
            if not (values := [str(term)] if term.variables or is_pattern(term) else evaluator.evaluate(term)):
                return None
            texts.append(values[0])
        return f"{atom.name}({','.join(texts)})" if texts else atom.name

    def _blocked_atom(self, literal: Literal, name: str, context: str, path: Path) -> Entry:
        if literal.sign == NOT:
            atom = self._program.atom(name)
            expand = (lambda: [self.why.derivation(atom)]) if atom and self._snapshot.true[atom] else None
            return Entry(f"{context}not {name} fails: {name} is a fact once the program is grounded", None, expand)
        entry = self.atom(name, path)
        if literal.term.variables and entry.expand:
            entry.text = f"no atom can match {name}"
        entry.text = context + entry.text
        return entry


def _nearest_first(table: Table, ids: Ints, true: Bools) -> tuple[list[int], float]:
    """By the number of literals that fail, and the least such number."""
    owners, literals = table.literals.gather(ids)
    failing = np.bincount(owners[~Reading.exact(true).truth(literals).sure], minlength=len(ids))
    return list(ids[np.argsort(failing, kind="stable")].tolist()), int(failing.min(initial=len(literals)))


def _cannot_match(blocker: Blocker) -> bool:
    """Whether an argument of the head differs from the wanted one by its form, and not by arithmetic."""
    part = blocker.goal.part
    return isinstance(part, Literal) and (not part.term.variables or is_pattern(part.term.arguments[0]))
