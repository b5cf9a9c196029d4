"""A ground program: the source, its instances, and what follows from them."""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property

import numpy as np

from dap_asp.backend.grounding.grounder import Grounder
from dap_asp.backend.grounding.sizes import is_huge
from dap_asp.backend.markers.summaries import tested
from dap_asp.backend.markers.templates import Template
from dap_asp.backend.rows.arguments import Arguments
from dap_asp.backend.rows.dependencies import predicates_in
from dap_asp.backend.rows.instances import Instances
from dap_asp.backend.rows.texts import InstanceText
from dap_asp.engine.arrays import EMPTY, Bools, Ints, distinct, ints, join, mask_of, where
from dap_asp.engine.costs import Costs
from dap_asp.engine.literals import Reading
from dap_asp.engine.table import Table
from dap_asp.language.syntax.encoded_names import readable
from dap_asp.language.syntax.ground_terms import in_term_order
from dap_asp.language.syntax.matching import fits, term_of
from dap_asp.language.syntax.scanning import canonical_atom
from dap_asp.language.syntax.signatures import Signature
from dap_asp.language.syntax.tree import POSITIVE, Literal, Role, Term
from dap_asp.language.theory import TheoryAtom
from dap_asp.values.places import Place


class GroundProgram:
    """It does not change. Listing further instances gives a new one, in which all keep their ids."""

    def __init__(
        self, grounder: Grounder, instances: Instances, summarised: Mapping[int, Template], extras: tuple[str, ...] = ()
    ) -> None:
        self.grounder, self.instances, self.extras = grounder, instances, extras
        self.source, self.symbols, self.dependencies = grounder.source, grounder.symbols, grounder.dependencies
        self.evaluator, self.monitor = grounder.evaluator, grounder.evaluator.monitor
        self.table: Table = instances.table
        self.summarised = summarised  # the rules whose instances are not listed yet
        self.arguments = Arguments(instances)
        self._sorted_atoms: dict[int, Ints] = {}

    @staticmethod
    def of(grounder: Grounder) -> "GroundProgram":
        """Waits until all rules are listed or summarised. A violated constraint is never left as a summary."""
        program = GroundProgram(grounder, grounder.all_instances(), grounder.summarised)
        violated = [rule for rule in program.summarised if program.source.is_constraint(rule) and program.span(rule)]
        return program.with_listed(violated) if violated else program

    def instance(self, instance: int) -> InstanceText:
        return InstanceText(self.instances, instance)

    def rule_of(self, instance: int) -> int:
        """Directives are numbered after the rules."""
        return int(self.table.rules[instance])

    def place_of(self, instance: int) -> Place:
        return self.source.place(self.rule_of(instance))

    def span(self, rule: int) -> range:
        """Returns the positions of a rule's instances in the order of proposals."""
        return self.instances.span(rule)

    def component_span(self, rule: int) -> range:
        """Returns those together with the positions of the rules that it is recursive with."""
        rules = self.dependencies.component(rule)
        return range(self.span(rules[0]).start, self.span(rules[-1]).stop)

    def block(self, rule: int) -> Ints:
        """Returns what the table has for the rule, which may be its summary. `Computation.instances_of` lists it."""
        return self.instances.block(rule)

    @cached_property
    def recursive_spans(self) -> list[range]:
        """A summary is not recursive, even if its rule is."""
        spans = (self.component_span(rule) for rule, *_ in self.dependencies.recursive if rule not in self.summarised)
        return [span for span in spans if span]

    @property
    def recursive_instances(self) -> Ints:
        return join([self.table.between(span) for span in self.recursive_spans])

    @property
    def reachable(self) -> Bools:
        """Says of each instance whether its plain literals can hold in an answer set."""
        order, reading = self.table.order, Reading.between(self.instances.facts, self.instances.possible)
        return mask_of(order[self.table.plain_truth(order, reading).maybe], len(self.table))

    def atom_text(self, text: str) -> str:
        """A ground atom that a user typed, as clingo prints it."""
        if self.atom(text) is not None:
            return text
        atom = canonical_atom(text)
        return atom if atom and self.atom(atom) is not None else self._spelt(self.evaluator.atom(text))

    def _spelt(self, printed: str) -> str:
        return printed if (symbol := self.symbols.find(printed)) is None else self.symbols[symbol]

    def atom(self, name: str) -> int | None:
        """None for an atom that no instance mentions."""
        atom = self.symbols.find(name)
        return atom if atom and atom < self.table.atom_count and self.instances.predicates[atom] else None

    def matching(self, pattern: Term, ignores_quotes: bool = False) -> list[int]:
        """Returns the possible atoms that fit the pattern, in term order."""
        atoms = self.arguments.atoms(pattern.predicate) if ignores_quotes else self.arguments.matching(pattern, {})
        texts = self.symbols.raw_texts(atoms)
        # Looking for the ground arguments in the text spares parsing most atoms.
        subterms = (one for argument in pattern.arguments for one in argument.walk())
        parts = [str(one).replace('"', "") for one in subterms if not one.variables]
        bare = (text.replace('"', "") for text in texts)
        pairs = (
            (atom, text)
            for atom, text, searched in zip(atoms.tolist(), texts, bare, strict=True)
            if all(one in searched for one in parts)
        )
        found = ints(atom for atom, text in pairs if (term := term_of(text)) and fits(pattern, term, ignores_quotes))
        return list(self.symbols.sorted(found).tolist())

    def sorted_atoms(self, predicate: int) -> Ints:
        if predicate not in self._sorted_atoms:
            self._sorted_atoms[predicate] = self.symbols.sorted(where(self.instances.predicates == predicate))
        return self._sorted_atoms[predicate]

    def as_source(self, symbols: Ints) -> list[str]:
        """Texts that clingo reads back as these symbols."""
        texts, scripts = self.symbols.raw_texts(symbols), self.evaluator.scripts
        return list(map(scripts.writable, texts)) if scripts.odd_names else texts

    def writable(self, text: str) -> str:
        """The same for a symbol as users see it."""
        symbol = self.symbols.find(text)
        return self.evaluator.scripts.writable(text) if symbol is None else self.as_source(np.array([symbol]))[0]

    def sorted_names(self, atoms: Ints) -> list[str]:
        return in_term_order(self.symbols.texts(atoms))

    @cached_property
    def _beyond(self) -> Bools:
        """The atoms on which rules could fire, and for which no instances have been made."""
        used: set[Signature] = set()
        for template in self.grounder.templates:
            positive = [part for part in template.rule.body if isinstance(part, Literal) and part.sign == POSITIVE]
            used |= predicates_in(positive, template.family)
        beyond = self.instances.atoms_of(used) & ~self.instances.possible
        beyond[self.symbols.find_all(self.extras)] = False
        return beyond

    def lacks(self, atoms: Ints) -> list[str]:
        return self.symbols.raw_texts(atoms[self._beyond[atoms]])

    def with_extras(self, atoms: list[str]) -> "GroundProgram":
        """Appends the instances that fire on atoms beyond the real grounding. No rule may be summarised."""
        extras = (*self.extras, *atoms)
        return GroundProgram(self.grounder, self.grounder.with_extras(self.instances, extras), {}, extras)

    def with_listed(self, rules: Collection[int]) -> "GroundProgram":
        """Appends the instances of summarised rules, which take the place of their summaries."""
        read = self.instances.atoms_of(name for rule in rules for name in self.dependencies.uses[rule])
        facts = "".join(f"{atom}." for atom in self.as_source(where(read & self.instances.facts)))
        summarised = {rule: template for rule, template in self.summarised.items() if rule not in rules}
        instances = self.grounder.with_rules(self.instances, rules, facts)
        return GroundProgram(self.grounder, instances, summarised, self.extras)

    def is_summary(self, instance: int) -> bool:
        return self.rule_of(instance) in self.summarised

    def summaries_deciding(self, atoms: Ints) -> list[int]:
        """The summarised rules that make one of the atoms true or false, or may have a dropped instance for it."""
        known = self.instances
        rules = set(known.distinct_rules(join([self.table.deriving(atoms), self.table.touched_by(atoms)])))
        impossible = {known.predicate_names[one] for one in known.predicates[atoms[~known.possible[atoms]]].tolist()}
        return [
            rule
            for rule, template in self.summarised.items()
            if rule in rules or (tested(template) and self.dependencies.derives[rule] & impossible)
        ]

    def summaries_behind(self, predicates: Collection[Signature]) -> list[int]:
        """The summarised rules on which one of the predicates depends."""
        derives, downstream = self.dependencies.derives, self.dependencies.downstream
        return [rule for rule in self.summarised if not downstream(derives[rule]).isdisjoint(predicates)]

    def without_huge(self, rules: Iterable[int]) -> list[int]:
        """Of these summarised rules."""
        component, summarised = self.dependencies.component, self.summarised
        return [rule for rule in rules if not any(is_huge(summarised[one], self.arguments) for one in component(rule))]

    @cached_property
    def base_results(self) -> Bools:
        """The instances in the summaries of recursive rules whose atoms follow without the recursion."""
        table = self.table
        is_recursive = np.isin(table.rules, list(self.summarised.keys() & self.dependencies.recursion.keys()))
        derivers = table.deriving(table.heads[is_recursive]) if is_recursive.any() else EMPTY
        others = derivers[~is_recursive[derivers]]
        applying = others[table.holds(others, Reading.exact(self.instances.facts))]
        return is_recursive & np.isin(table.heads, table.heads[applying])

    @cached_property
    def summary_starts(self) -> list[int]:
        return sorted(span.start for span in map(self.span, self.summarised) if span)

    @cached_property
    def show_instances(self) -> tuple[Ints, Ints]:
        """These are the instances of the `#show` statements with a term, and the term of each."""
        ids, terms = self.instances.with_role(Role.SHOW, 1)
        return ids, terms[:, 0]

    @cached_property
    def costs(self) -> Costs:
        ids, terms = self.instances.with_role(Role.WEAK, 3)
        (weights, weighted), (priorities, ranked) = (self.symbols.numbers(terms[:, column]) for column in (0, 1))
        valid = weighted & ranked
        return Costs(self.table, ids[valid], terms[valid, 2], weights[valid], priorities[valid])

    def cost(self, true: Bools) -> list[int]:
        return self.costs.totals(true)

    @cached_property
    def shown_atoms(self) -> Bools:
        shown = self.source.shown
        if shown is not None:
            return self.instances.atoms_of(shown)
        return (self.instances.predicates > 0) & ~self.instances.atoms_of(self.theory_atoms)

    @cached_property
    def theory_atoms(self) -> dict[Signature, TheoryAtom]:
        """By the predicates of their proxies."""
        return {atom.predicate: atom for atom in self.source.theory_atoms}

    def predicate_label(self, predicate: int) -> str:
        name = self.instances.predicate_names[predicate]
        atom = self.theory_atoms.get(name)
        return f"{atom.name} at {atom.problem.place}" if atom else readable(str(name))

    def shown_terms(self, true: Bools) -> Ints:
        ids, terms = self.show_instances
        return terms[where(self.table.holds(ids, Reading.exact(true)))]

    def shown(self, true: Bools) -> Ints:
        """Returns the atoms and terms that clingo would print for this interpretation."""
        return distinct(join([where(true & self.shown_atoms), self.shown_terms(true)]))
