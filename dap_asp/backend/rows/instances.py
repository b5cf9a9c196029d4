"""The rows of the markers as the engine's table, sorted into the order of proposals."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

import numpy as np

from dap_asp.backend.markers.layouts import Layout
from dap_asp.backend.markers.rules import Markers
from dap_asp.backend.rows.aspif import Domain
from dap_asp.backend.rows.elements import ElementsBuilder
from dap_asp.backend.rows.facts import Facts
from dap_asp.backend.rows.symbols import Symbols
from dap_asp.engine.aggregates import Aggregates
from dap_asp.engine.arrays import NONE, Bools, Ints, Ragged, distinct, join, mask_of, offsets_of, where
from dap_asp.engine.graphs import Edges
from dap_asp.engine.literals import NOT, TOP, atom_of, literal_of
from dap_asp.engine.table import Table
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.signatures import NO_PREDICATE, Signature
from dap_asp.language.syntax.tree import Role

_Block = tuple[Ints, list[Ints] | Ints]  # instances, and for each position in their bodies a code for each of them


class Instances:
    """`table` has the instances of rules. `directives` has those of weak constraints and shown terms.

    Methods that take an instance accept directives too, numbered from `len(table)`.
    """

    def __init__(
        self, markers: Markers, rows: list[Ints], symbols: Symbols, domain: Domain, facts: Facts, ranks: Ints
    ) -> None:
        """`ranks` gives each source rule's position in the order of proposals."""
        self.symbols, self.layouts, self.rows = symbols, markers.layouts, rows
        self.possible = mask_of(join([np.array([TOP]), domain.possible, facts.atoms]), len(symbols))
        self.facts = mask_of(join([np.array([TOP]), domain.facts, facts.atoms]), len(symbols))
        self._classify_atoms(markers, facts)
        term_ranks = self._rank_values()
        self.rules = rules = self._number(facts, ranks, term_ranks)
        builder = ElementsBuilder(symbols, rows, term_ranks, self.possible, self.facts)
        heads, head_constraints = np.full((2, len(rules)), NONE, np.int32)
        heads[self.fact_ids] = facts.atoms
        literals, constraints = list[_Block](), list[_Block]()
        for layout, ids in zip(self.layouts, self.ids_by_layout, strict=True):
            if not len(matrix := self.matrix(layout)):
                continue
            if layout.head is not None:
                heads[ids] = matrix[:, layout.head]
            literals.append((ids, [literal_of(matrix[:, column], sign) for column, sign in layout.literals]))
            if layout.negated:
                negated = join([rows[marker.number] for marker in layout.negated])
                literals.append((ids[:1], literal_of(negated, NOT)))
            codes = [literal_of(builder.add(one, matrix), one.aggregate.sign) for one in layout.aggregates]
            if layout.aggregates and layout.aggregates[0].in_head:
                head_constraints[ids] = atom_of(codes.pop(0))
            constraints.append((ids, codes))
        self.elements = builder.finish()
        self.overflowing = [  # the rules with a sum beyond clingo's integers
            layout.template.number
            for layout in self.layouts
            if layout.template.number < len(ranks)
            and any(mine is one for one in builder.overflowing for mine in layout.aggregates)
        ]
        bodies = _scatter(literals, len(rules)), _scatter(constraints, len(rules))
        opposites = self._opposites()

        def table(start: int, end: int) -> Table:
            parts = [_slice(body, start, end) for body in bodies]
            columns = rules[start:end], heads[start:end], head_constraints[start:end]
            return Table(*columns, parts[0], parts[1], self.elements.aggregates, opposites, len(ranks))

        size = int(np.count_nonzero(rules < len(ranks)))
        self.table, self.directives = table(0, size), table(size, len(rules))
        self.table.edges = self._edges()

    def _edges(self) -> Edges | None:
        pairs = zip(self.layouts, self.ids_by_layout, strict=True)
        if not (chosen := [(layout, ids) for layout, ids in pairs if layout.template.rule.role is Role.EDGE]):
            return None
        ids, nodes = join([ids for _, ids in chosen]), join([self.matrix(one)[:, one.terms] for one, _ in chosen])
        return Edges(np.sort(ids), *nodes[ids.argsort()].T)

    def holder(self, instance: int) -> tuple[Table, int]:
        """The table that has the instance, and its number there."""
        return (self.table, instance) if instance < len(self.table) else (self.directives, instance - len(self.table))

    def matrix(self, layout: Layout) -> Ints:
        return self.rows[layout.marker.number]

    def layout(self, instance: int) -> Layout | None:
        """None for a plain fact."""
        index = int(self._layout_of[instance])
        return None if index == NONE else self.layouts[index]

    def row(self, layout: Layout, instance: int) -> list[str]:
        return self.symbols.texts(self.matrix(layout)[self._row_of[instance]])

    def values_of(self, layout: Layout, ids: Ints) -> tuple[Ints, Ints]:
        """Those of the instances that have this layout, and the values of their variables."""
        own = ids[self._layout_of[ids] == self._layout_numbers[layout.marker.number]]
        return own, self.matrix(layout)[self._row_of[own], : len(layout.template.own)]

    @cached_property
    def _layout_numbers(self) -> dict[int, int]:
        return {layout.marker.number: index for index, layout in enumerate(self.layouts)}

    def atoms_of(self, predicates: Iterable[Signature]) -> Bools:
        wanted = np.zeros(len(self.predicate_names), bool)
        wanted[[self.predicate_ids[name] for name in predicates if name in self.predicate_ids]] = True
        return wanted[self.predicates]

    @cached_property
    def predicate_names(self) -> list[Signature]:
        return list(self.predicate_ids)

    @cached_property
    def fact_counts(self) -> Ints:
        """For each predicate, how many of its atoms the grounder knows to be true."""
        return np.bincount(self.predicates[self.facts], minlength=len(self.predicate_ids))

    def _classify_atoms(self, markers: Markers, facts: Facts) -> None:
        """Symbols that are no atoms of any instance get predicate 0."""
        self.predicate_ids = {name: index for index, name in enumerate([NO_PREDICATE, *facts.predicate_names])}
        self.predicates = np.zeros(len(self.symbols), np.int32)
        self.predicates[facts.atoms] = facts.predicates + 1
        for marker, matrix in zip(markers.all, self.rows, strict=True):
            for column, name in marker.predicates.items() if len(matrix) else ():
                atoms = matrix[:, column]
                names = [name] if name else map(predicate_of, self.symbols.raw_texts(atoms))
                self.predicates[atoms] = [self.predicate_ids.setdefault(one, len(self.predicate_ids)) for one in names]

    def _rank_values(self) -> Ints:
        used = np.zeros(len(self.symbols), bool)
        for layout in self.layouts:
            used[self.matrix(layout)[:, : len(layout.template.own)]] = True
            for element in (element for aggregate in layout.aggregates for element in aggregate.elements):
                used[self.rows[element.marker.number][:, list(element.variables.values())]] = True
        ranks = np.zeros(len(used), np.int32)
        ranks[self.symbols.sorted(where(used))] = np.arange(np.count_nonzero(used))
        return ranks

    def _number(self, facts: Facts, ranks: Ints, term_ranks: Ints) -> Ints:
        """Give every row its instance number, and return each instance's source rule."""
        rules = join([facts.rules, *map(self._rules_of_rows, self.layouts)])
        rule_count = max(len(ranks), max((layout.template.number for layout in self.layouts), default=0) + 1)
        counts = np.bincount(rules, minlength=rule_count)
        order = np.argsort(join([ranks, np.arange(len(ranks), rule_count)]))
        self.first_instance = np.zeros(rule_count, np.int32)
        self.first_instance[order] = offsets_of(counts[order])[:-1]
        self.instance_counts = counts.astype(np.int32)
        self.fact_ids = self.first_instance[facts.rules]
        self.ids_by_layout: list[Ints] = []
        end = len(facts.rules)
        for _, group in groupby(self.layouts, lambda layout: layout.template.number):
            layouts = list(group)
            start, end = end, end + sum(len(self.matrix(layout)) for layout in layouts)
            ids = self.first_instance[rules[start:end]] + self._positions_in_rule(layouts, rules[start:end], term_ranks)
            self.ids_by_layout += np.split(
                ids, np.cumsum([len(self.matrix(layout)) for layout in layouts[:-1]], dtype=int)
            )
        self._layout_of, self._row_of = np.full((2, len(rules)), NONE, np.int32)
        for index, ids in enumerate(self.ids_by_layout):
            self._layout_of[ids], self._row_of[ids] = index, np.arange(len(ids))
        return order.astype(np.int32).repeat(counts[order])

    def _rules_of_rows(self, layout: Layout) -> Ints:
        matrix, template = self.matrix(layout), layout.template
        if template.family and template.family.members:
            return self.symbols.numbers(matrix[:, len(template.variables) - 1])[0].astype(np.int32)
        return np.full(len(matrix), template.number, np.int32)

    def _positions_in_rule(self, layouts: list[Layout], rules: Ints, term_ranks: Ints) -> Ints:
        """By the values of the named variables, then by pool alternative, then by those of intervals and `_`."""
        names = list(dict.fromkeys(name for layout in layouts for name in layout.template.named))
        unnamed = max(len(layout.template.own) - len(layout.template.named) for layout in layouts)
        size = len(rules)
        criteria, end = np.full((len(names) + 1 + unnamed, size), NONE, np.int32), 0
        for index, layout in enumerate(layouts):
            matrix, named = self.matrix(layout), layout.template.named
            start, end = end, end + len(matrix)
            criteria[len(names), start:end] = index
            for column, name in enumerate(layout.template.own):
                criterion = names.index(name) if name in named else len(names) + 1 + column - len(named)
                criteria[criterion, start:end] = term_ranks[matrix[:, column]]
        positions = np.empty(size, np.int32)
        order = np.lexsort([*criteria[::-1], rules])
        positions[order] = np.arange(size) - rules[order].searchsorted(rules[order])
        return positions

    def _opposites(self) -> Ints:
        opposites = np.full(len(self.predicates), NONE, np.int32)
        paired = [one for one in self.predicate_ids if one.is_negative and one.opposite in self.predicate_ids]
        if paired:
            negative = where(self.atoms_of(paired))
            positive = self.symbols.find_all([name[1:] for name in self.symbols.texts(negative)])
            known = (positive != NONE) & (positive < len(opposites))
            opposites[negative[known]], opposites[positive[known]] = positive[known], negative[known]
        return opposites

    def numbers_in(self, larger: "Instances") -> Ints:
        """The numbers of this table's instances in one of the same program that has more."""
        numbers = np.zeros(len(self._layout_of), np.int32)
        numbers[self.fact_ids] = larger.fact_ids
        for index, layout in enumerate(larger.layouts):  # it lacks those of summaries, which come last
            old, new = self.matrix(self.layouts[index]), larger.matrix(layout)
            both = np.pad(np.concatenate([new, old]), ((0, 0), (0, 1)))  # a marker may have no columns
            _, first, kind = np.unique(both, True, True, axis=0)
            numbers[self.ids_by_layout[index]] = larger.ids_by_layout[index][first[kind.ravel()[len(new) :]]]
        return numbers[: len(self.table)]

    @cached_property
    def _written(self) -> Aggregates:
        elements = self.elements
        conditions = Ragged(elements.aggregates.conditions.offsets, elements.written_conditions)
        return replace(elements.aggregates, subjects=elements.written_subjects, conditions=conditions)

    def written_atoms(self, ids: Ints) -> tuple[Ints, Ints]:
        """Each index into `ids` with the atoms in its aggregates, also those that the grounder settled."""
        heads = self.table.head_constraints[ids]
        users, codes = self.table.body_constraints.gather(ids)
        rows, atoms = self._written.domains(join([heads[heads != NONE], atom_of(codes)]))
        return join([where(heads != NONE), users])[rows], atoms

    def distinct_rules(self, ids: Ints) -> list[int]:
        return list(distinct(self.rules[ids]).tolist())


def _scatter(blocks: Sequence[_Block], size: int) -> Ragged:
    lengths = np.zeros(size, np.int32)
    for ids, columns in blocks:
        lengths[ids] = len(columns)
    offsets = offsets_of(lengths)
    values = np.zeros(offsets[-1], np.int32)
    for ids, columns in blocks:
        if len(columns):
            values[offsets[ids] + np.arange(len(columns), dtype=np.int32)[:, None]] = columns
    return Ragged(offsets, values)


def _slice(rows: Ragged, start: int, end: int) -> Ragged:
    offsets = rows.offsets[start : end + 1]
    return Ragged(offsets - offsets[0], rows.values[offsets[0] : offsets[-1]])
