"""The rows of the markers as the engine's table. It has a block for each rule that is listed, and only grows."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from dap_asp.backend.markers.layouts import Layout
from dap_asp.backend.markers.rules import Markers
from dap_asp.backend.rows.aspif import Domain
from dap_asp.backend.rows.elements import ElementsBuilder
from dap_asp.backend.rows.facts import Facts
from dap_asp.backend.rows.ordering import first_positions, positions_in_rule, term_ranks
from dap_asp.backend.rows.symbols import Symbols
from dap_asp.engine.aggregates import Aggregates
from dap_asp.engine.arrays import (
    EMPTY,
    NONE,
    Bools,
    Ints,
    Ragged,
    distinct,
    ints,
    join,
    mask_of,
    offsets_of,
    padded,
    where,
)
from dap_asp.engine.graphs import Edges
from dap_asp.engine.literals import NOT, TOP, atom_of, literal_of
from dap_asp.engine.table import Table
from dap_asp.language.syntax.ground_terms import predicate_of
from dap_asp.language.syntax.signatures import NO_PREDICATE, Signature
from dap_asp.language.syntax.tree import Role

_Columns = tuple[Ints, list[Ints] | Ints]  # instances, and for each position in their bodies a code for each of them


class Instances:
    """It does not change. `appended` gives a larger one, in which all instances keep their ids."""

    def __init__(self, markers: Markers, symbols: Symbols, domain: Domain, facts: Facts, ranks: Ints) -> None:
        """Begins with the plain facts. `ranks` gives each source rule's position in the order of proposals."""
        self.symbols, self.layouts, self._markers, self._ranks = symbols, markers.layouts, markers, ranks
        self.rows = [np.zeros((0, len(marker.columns)), np.int32) for marker in markers.all]
        self.ids_by_layout = [EMPTY] * len(self.layouts)
        self.overflowing: list[int] = []  # the rules with a sum beyond clingo's integers
        size, count = len(symbols), len(facts.rules)
        self.possible = mask_of(join([ints([TOP]), domain.possible, facts.atoms]), size)
        self.facts = mask_of(join([ints([TOP]), domain.facts, facts.atoms]), size)
        self.predicate_ids = {name: index for index, name in enumerate([NO_PREDICATE, *facts.predicate_names])}
        self.predicates = np.zeros(size, np.int32)  # Symbols that are no atoms of any instance have predicate 0.
        self.predicates[facts.atoms] = facts.predicates + 1
        self.elements = ElementsBuilder(symbols, [], EMPTY, self.possible, self.facts).finish()
        self.fact_ids = np.arange(count, dtype=np.int32)
        none: Ints = np.full(count, NONE, np.int32)
        self._layout_of = self._row_of = none

        rule_count = max(len(ranks), max((layout.template.number for layout in self.layouts), default=0) + 1)
        self.counts: Ints = np.bincount(facts.rules, minlength=rule_count).astype(np.int32)
        self.firsts = first_positions(ranks, self.counts)
        self._order: Ints = self.firsts[facts.rules].argsort().astype(np.int32)  # with the directives at its end
        bodies = Ragged(np.zeros(count + 1, np.int32), EMPTY)
        constraints, opposites = self.elements.aggregates, self._opposites()
        self.table = Table(
            facts.rules, facts.atoms, none, bodies, bodies, constraints, opposites, rule_count, self._order
        )

    def appended(self, rows: Sequence[Ints], replaced: Collection[int] = ()) -> "Instances":
        """`rows` has the new ones of each marker. They take the place of the summaries of the rules `replaced`."""
        new = copy(self)
        for name in ("predicate_names", "fact_counts", "_written"):  # They are cached.
            vars(new).pop(name, None)
        new._append(rows, replaced)
        return new

    def _append(self, rows: Sequence[Ints], replaced: Collection[int]) -> None:
        """It assigns to attributes, and changes nothing that the original shares."""
        size, row_counts = len(self.symbols), list(map(len, self.rows))
        self.possible, self.facts = padded(self.possible, size), padded(self.facts, size)
        self._classify_atoms(rows, size)
        self.rows = [_stacked(old, added) for old, added in zip(self.rows, rows, strict=True)]
        by_rule = defaultdict[tuple[int, bool], list[int]](list)
        for index, layout in enumerate(self.layouts):
            by_rule[layout.template.number, layout.template.is_summary].append(index)
        groups = [one for one in by_rule.values() if any(len(rows[self.layouts[index].marker.number]) for index in one)]
        ranks = term_ranks(self.symbols, (self.layouts[index] for group in groups for index in group), self.rows, size)
        rules = self._number(groups, ranks, replaced)
        builder = ElementsBuilder(self.symbols, rows, ranks, self.possible, self.facts)
        builder.continue_from(self.elements, row_counts)
        self._extend_table(rules, rows, builder)

    def _classify_atoms(self, rows: Sequence[Ints], size: int) -> None:
        self.predicate_ids, self.predicates = dict(self.predicate_ids), padded(self.predicates, size)
        for marker, matrix in zip(self._markers.all, rows, strict=True):
            for column, name in marker.predicates.items() if len(matrix) else ():
                atoms = matrix[:, column]
                names = [name] if name else map(predicate_of, self.symbols.raw_texts(atoms))
                self.predicates[atoms] = [self.predicate_ids.setdefault(one, len(self.predicate_ids)) for one in names]

    def _number(self, groups: list[list[int]], ranks: Ints, replaced: Collection[int]) -> Ints:
        """Gives each new row its id and its position, and returns the source rules of the new instances."""
        table, old_firsts = self.table, self.firsts
        rules = {index: self._rules_of_rows(self.layouts[index]) for group in groups for index in group}
        added = join([own[len(self.ids_by_layout[index]) :] for index, own in rules.items()])
        is_replaced = mask_of(ints(replaced), table.rule_count)
        self.counts = np.where(is_replaced, 0, self.counts) + np.bincount(added, minlength=table.rule_count)
        self.firsts = first_positions(self._ranks, self.counts)

        order: Ints = np.full(int(self.counts.sum()), NONE, np.int32)
        kept = where(~(is_replaced | mask_of(join(list(rules.values())), table.rule_count))[table.rules[self._order]])
        order[kept + (self.firsts - old_firsts)[table.rules[self._order[kept]]]] = self._order[kept]
        positions: dict[int, Ints] = {}
        for group in groups:
            layouts, own = [self.layouts[index] for index in group], join([rules[index] for index in group])
            places = self.firsts[own] + positions_in_rule(layouts, list(map(self.matrix, layouts)), own, ranks)
            ends = np.cumsum([len(rules[index]) for index in group[:-1]], dtype=int)
            for index, some in zip(group, np.split(places, ends), strict=True):
                earlier = self.ids_by_layout[index]
                order[some[: len(earlier)]], positions[index] = earlier, some[len(earlier) :]
        order[order == NONE] = np.arange(len(table), len(table) + len(added))

        self._order, self.ids_by_layout = order, list(self.ids_by_layout)
        source_rules, layout_of, row_of = (padded(EMPTY, len(added)) for _ in range(3))
        for index, some in positions.items():
            ids, first = order[some], len(self.ids_by_layout[index])
            new = ids - len(table)
            source_rules[new], layout_of[new], row_of[new] = rules[index][first:], index, first + np.arange(len(ids))
            self.ids_by_layout[index] = join([self.ids_by_layout[index], ids])
        self._layout_of, self._row_of = join([self._layout_of, layout_of]), join([self._row_of, row_of])
        return source_rules

    def _rules_of_rows(self, layout: Layout) -> Ints:
        matrix, template = self.matrix(layout), layout.template
        if template.family and template.family.members:
            return self.symbols.numbers(matrix[:, len(template.variables) - 1])[0].astype(np.int32)
        return np.full(len(matrix), template.number, np.int32)

    def _extend_table(self, rules: Ints, rows: Sequence[Ints], builder: ElementsBuilder) -> None:
        old = self.table
        heads, head_constraints = np.full((2, len(rules)), NONE, np.int32)
        literals, constraints = list[_Columns](), list[_Columns]()
        for layout, all_ids in zip(self.layouts, self.ids_by_layout, strict=True):
            if not len(matrix := rows[layout.marker.number]):
                continue
            ids = all_ids[-len(matrix) :] - len(old)
            if layout.head is not None:
                heads[ids] = matrix[:, layout.head]
            literals.append((ids, [literal_of(matrix[:, column], sign) for column, sign in layout.literals]))
            if layout.negated:
                literals.append((ids[:1], literal_of(join([rows[one.number] for one in layout.negated]), NOT)))
            overflows = len(builder.overflowing)
            codes = [literal_of(builder.add(one, matrix), one.aggregate.sign) for one in layout.aggregates]
            if layout.aggregates and layout.aggregates[0].in_head:
                head_constraints[ids] = atom_of(codes.pop(0))
            constraints.append((ids, codes))
            if len(builder.overflowing) > overflows and layout.template.number < len(self._ranks):
                self.overflowing = [*self.overflowing, layout.template.number]
        self.elements = builder.finish()
        self.table = Table(
            join([old.rules, rules]),
            join([old.heads, heads]),
            join([old.head_constraints, head_constraints]),
            old.literals.followed_by(_scatter(literals, len(rules))),
            old.body_constraints.followed_by(_scatter(constraints, len(rules))),
            self.elements.aggregates,
            self._opposites(),
            old.rule_count,
            self._order[: int(self.counts[: len(self._ranks)].sum())],
            self._edges(),
        )

    def _edges(self) -> Edges | None:
        ids, nodes = self.with_role(Role.EDGE, 2)
        return Edges(np.sort(ids), *nodes[ids.argsort()].T) if len(ids) else None

    def _opposites(self) -> Ints:
        opposites = np.full(len(self.predicates), NONE, np.int32)
        if paired := [one for one in self.predicate_ids if one.is_negative and one.opposite in self.predicate_ids]:
            negative = where(np.isin(self.predicates, [self.predicate_ids[one] for one in paired]))
            positive = self.symbols.find_all([name[1:] for name in self.symbols.texts(negative)])
            known = (positive != NONE) & (positive < len(opposites))
            opposites[negative[known]], opposites[positive[known]] = positive[known], negative[known]
        return opposites

    # Looking instances up

    def span(self, rule: int) -> range:
        """Returns the positions of the rule's block."""
        return range(int(self.firsts[rule]), int(self.firsts[rule] + self.counts[rule]))

    def block(self, rule: int) -> Ints:
        """Returns the instances that the table has for a rule or a directive, in the order of proposals."""
        span = self.span(rule)
        return self._order[span.start : span.stop]

    def with_role(self, role: Role, width: int) -> tuple[Ints, Ints]:
        """Returns the instances of one kind of directive, and for each a row with so many of its terms."""
        pairs = zip(self.layouts, self.ids_by_layout, strict=True)
        chosen = [(layout, ids) for layout, ids in pairs if layout.template.rule.role is role]
        terms = [self.matrix(layout)[:, layout.terms] for layout, _ in chosen]
        return join([ids for _, ids in chosen]), np.concatenate([np.zeros((0, width), int), *terms])

    def matrix(self, layout: Layout) -> Ints:
        return self.rows[layout.marker.number]

    def layout(self, instance: int) -> Layout | None:
        """Returns None for a plain fact."""
        index = int(self._layout_of[instance])
        return None if index == NONE else self.layouts[index]

    def row(self, layout: Layout, instance: int) -> list[str]:
        return self.symbols.texts(self.matrix(layout)[self._row_of[instance]])

    def values_of(self, layout: Layout, ids: Ints) -> tuple[Ints, Ints]:
        """Returns those of the instances that have this layout, and the values of their variables."""
        own = ids[self._layout_of[ids] == self._layout_numbers[layout.marker.number]]
        return own, self.matrix(layout)[self._row_of[own], : len(layout.template.own)]

    @cached_property
    def _layout_numbers(self) -> dict[int, int]:
        return {layout.marker.number: index for index, layout in enumerate(self.layouts)}

    def distinct_rules(self, ids: Ints) -> list[int]:
        return list(distinct(self.table.rules[ids]).tolist())

    def unknown_rows(self, rows: Sequence[Ints]) -> list[Ints]:
        """Of another listing of the same program, returns the rows of new instances, and all rows of their elements."""
        found = [*rows, *(matrix[:0] for matrix in self.rows[len(rows) :])]  # It has no summaries, which come last.
        for number in (layout.marker.number for layout in self.layouts):
            known = set(map(tuple, self.rows[number].tolist()))
            found[number] = found[number][[tuple(row) not in known for row in found[number].tolist()]]
        return found

    # Looking atoms up

    def atoms_of(self, predicates: Iterable[Signature]) -> Bools:
        wanted = np.zeros(len(self.predicate_ids), bool)
        wanted[[self.predicate_ids[name] for name in predicates if name in self.predicate_ids]] = True
        return wanted[self.predicates]

    @cached_property
    def predicate_names(self) -> list[Signature]:
        return list(self.predicate_ids)

    @cached_property
    def fact_counts(self) -> Ints:
        """For each predicate, this says how many of its atoms the grounder knows to be true."""
        return np.bincount(self.predicates[self.facts], minlength=len(self.predicate_ids))

    @cached_property
    def _written(self) -> Aggregates:
        elements = self.elements
        conditions = Ragged(elements.aggregates.conditions.offsets, elements.written_conditions)
        return replace(elements.aggregates, subjects=elements.written_subjects, conditions=conditions)

    def written_atoms(self, ids: Ints) -> tuple[Ints, Ints]:
        """Returns each index into `ids` with the atoms in its aggregates, also those that the grounder settled."""
        heads = self.table.head_constraints[ids]
        users, codes = self.table.body_constraints.gather(ids)
        rows, atoms = self._written.domains(join([heads[heads != NONE], atom_of(codes)]))
        return join([where(heads != NONE), users])[rows], atoms


def _stacked(old: Ints, new: Ints) -> Ints:
    return np.concatenate([old, new]) if len(old) and len(new) else new if len(new) else old


def _scatter(blocks: Sequence[_Columns], size: int) -> Ragged:
    lengths = np.zeros(size, np.int32)
    for ids, columns in blocks:
        lengths[ids] = len(columns)
    offsets = offsets_of(lengths)
    values = np.zeros(offsets[-1], np.int32)
    for ids, columns in blocks:
        if len(columns):
            values[offsets[ids] + np.arange(len(columns), dtype=np.int32)[:, None]] = columns
    return Ragged(offsets, values)
