"""The rows of element markers, as the engine's aggregates."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dap_asp.backend.markers.layouts import AggregateLayout, ElementLayout
from dap_asp.backend.rows.symbols import EXTREMES, Symbols
from dap_asp.engine.aggregates import UNBOUNDED, Aggregates, Operation
from dap_asp.engine.arrays import EMPTY, NONE, Bools, Ints, Ragged, distinct, join, offsets_of, starts_of_runs, where
from dap_asp.engine.literals import FALSE, NOT, TRUE, atom_of, literal_of, sign_of
from dap_asp.language.syntax.tree import MIRRORED, Function
from dap_asp.values import limits

_OPERATIONS = {
    Function.MIN: Operation.MAX,  # of ranks that count down from #sup
    Function.MAX: Operation.MAX,
    Function.CONDITIONAL: Operation.FAILURES,
    Function.DISJUNCTION: Operation.DISJUNCTS,
    Function.CALL: Operation.CALL,
}


class Elements(NamedTuple):
    """The aggregates, and for each element where it came from and its literals before any were settled."""

    aggregates: Aggregates
    layouts: list[ElementLayout]
    layout_of: Ints
    row_of: Ints
    written_subjects: Ints
    written_conditions: Ints


class ElementsBuilder:
    def __init__(self, symbols: Symbols, rows: Sequence[Ints], ranks: Ints, possible: Bools, facts: Bools) -> None:
        self._first_rows = [0] * len(rows)
        self._symbols, self._rows, self._ranks = symbols, rows, ranks
        self._possible, self._facts = possible, facts
        self._layouts: list[ElementLayout] = []
        self._columns: defaultdict[str, list[Ints]] = defaultdict(list)
        self.overflowing: list[AggregateLayout] = []
        self._constraint_count = self._set_count = 0

    def continue_from(self, earlier: Elements, row_counts: list[int]) -> None:
        """The new aggregates get the numbers after the earlier ones, whose markers have so many rows."""
        aggregates, self._first_rows, self._layouts = earlier.aggregates, row_counts, list(earlier.layouts)
        self._constraint_count, self._set_count = aggregates.count, len(aggregates.operations)
        self._store(
            set_of=aggregates.set_of,
            lowest=aggregates.lowest,
            highest=aggregates.highest,
            excluded=aggregates.excluded.ravel(),
            operations=aggregates.operations,
            set_sizes=np.diff(aggregates.group_offsets),
            weights=aggregates.weights,
            group_sizes=np.diff(aggregates.element_offsets),
            subjects=aggregates.subjects,
            condition_sizes=aggregates.conditions.lengths,
            conditions=aggregates.conditions.values,
            layout_of=earlier.layout_of,
            row_of=earlier.row_of,
            written_subjects=earlier.written_subjects,
            written_conditions=earlier.written_conditions,
        )

    def add(self, layout: AggregateLayout, instances: Ints) -> Ints:
        """Add one constraint atom for each row of the instance marker, and return their numbers."""
        function = layout.aggregate.function
        keys = distinct(instances[:, layout.key])
        rows = [self._rows[element.marker.number] for element in layout.elements]
        weights, counted, bounds = self._weights(layout, rows, instances)
        wanted = join([matrix[:, one.key] for one, matrix in zip(layout.elements, rows, strict=True)])
        sets = np.searchsorted(keys, wanted)
        # Instances of #external statements are thinned out after grounding, so some elements are left over.
        order, starts = self._grouped(layout, rows, sets, counted & np.isin(wanted, keys))
        self._add_elements(layout, rows, order)
        self._store(
            set_of=self._set_count + np.searchsorted(keys, instances[:, layout.key]),
            operations=np.full(len(keys), _OPERATIONS.get(function, Operation.SUM), np.int8),
            set_sizes=np.bincount(sets[order[starts]], minlength=len(keys)),
            weights=weights[order[starts]],
            group_sizes=np.diff(where(starts), append=len(order)),
        )
        if function in (Function.SUM, Function.SUM_PLUS) and np.abs(weights).sum() >= limits.INTEGERS:
            owners = np.searchsorted(keys, instances[:, layout.key])
            bounds = self._wrapped(layout, bounds, sets[order[starts]], weights[order[starts]], owners)
        self._add_range(layout, bounds, len(instances))
        self._set_count += len(keys)
        self._constraint_count += len(instances)
        return np.arange(self._constraint_count - len(instances), self._constraint_count)

    def _wrapped(
        self, layout: AggregateLayout, bounds: list[Ints], sets: Ints, weights: Ints, owners: Ints
    ) -> list[Ints]:
        """Where a sum overflows, clingo assigns its last 32 bits. Such a bound stands for the whole sum."""
        size = int(owners.max()) + 1
        least, most = (np.bincount(sets, side(weights, 0), size).astype(np.int64) for side in (np.minimum, np.maximum))
        if most.max() >= limits.INTEGERS or least.min() < -limits.INTEGERS:
            self.overflowing.append(layout)
        totals = (least + most)[owners]
        return [
            np.where((bound == totals.astype(np.int32)) & (guard.relation == "="), totals, bound)
            for guard, bound in zip(layout.aggregate.guards, bounds, strict=True)
        ]

    def _store(self, **columns: Ints) -> None:
        for name, values in columns.items():
            self._columns[name].append(values)

    def _weights(self, layout: AggregateLayout, rows: list[Ints], instances: Ints) -> tuple[Ints, Bools, list[Ints]]:
        """Each element's weight, whether clingo counts it at all, and the guards' bounds on the same scale."""
        function, symbols, size = layout.aggregate.function, self._symbols, sum(map(len, rows))
        terms = join([m[:, one.weight] for one, m in zip(layout.elements, rows, strict=True) if one.weight is not None])
        bounds = [instances[:, column] for column in layout.guards]
        if function is Function.CALL:
            return terms, np.ones(size, bool), bounds
        if function in (Function.MIN, Function.MAX):
            ranks = symbols.ranks(join([symbols.find_all(EXTREMES), terms, *bounds])).astype(np.int64)
            ranks = ranks[1] - ranks if function is Function.MIN else ranks
            return (
                ranks[2 : 2 + size],
                np.ones(size, bool),
                list(ranks[2 + size :].reshape(len(bounds), len(instances))),
            )
        for index, bound in enumerate(bounds):
            numbers, is_number = symbols.numbers(bound)
            beyond = np.where(bound == symbols.find("#inf"), -UNBOUNDED // 2, UNBOUNDED // 2)
            bounds[index] = np.where(is_number, numbers, beyond)
        if function not in (Function.SUM, Function.SUM_PLUS):
            return np.ones(size, np.int64), np.ones(size, bool), bounds
        weights, is_number = symbols.numbers(terms)
        return np.maximum(weights, 0) if function is Function.SUM_PLUS else weights, is_number, bounds

    def _grouped(self, layout: AggregateLayout, rows: list[Ints], sets: Ints, kept: Bools) -> tuple[Ints, Bools]:
        """The elements as written and by their variables, but each group's together; and where the groups begin."""
        pairs = list(zip(layout.elements, rows, strict=True))
        width = max((len(element.variables) for element in layout.elements), default=0)
        criteria = np.full((width + 2, len(sets)), NONE, np.int32)
        criteria[0], end = sets, 0
        for element, matrix in pairs:
            start, end = end, end + len(matrix)
            criteria[1, start:end] = element.position
            for index, column in enumerate(element.variables.values()):
                criteria[2 + index, start:end] = self._ranks[matrix[:, column]]
        order = np.lexsort(criteria[::-1])
        order = order[kept[order]]
        groups = join([literal_of(matrix[:, element.group[0]], element.group[1]) for element, matrix in pairs])
        _, first, group_of = np.unique(sets[order].astype(np.int64) << 32 | groups[order], True, True)
        together = np.argsort(first[group_of], kind="stable")
        return order[together], starts_of_runs(group_of[together])

    def _add_elements(self, layout: AggregateLayout, rows: list[Ints], order: Ints) -> None:
        subjects, settles, owners, literals, start = [], [], [], [], 0
        for element, matrix in zip(layout.elements, rows, strict=True):
            subject, size = element.subject, len(matrix)
            subjects.append(
                np.full(size, subject) if isinstance(subject, int) else literal_of(matrix[:, subject[0]], subject[1])
            )
            settles.append(np.full(size, element.settles_subject))
            for column, sign in element.condition:
                owners.append(np.arange(start, start + size))
                literals.append(literal_of(matrix[:, column], sign))
            for projection in element.projections:
                found = self._rows[projection.number]
                identities, atoms = found[np.isin(found[:, 0], matrix[:, element.identity])].T
                sorter = np.argsort(matrix[:, element.identity])
                owners.append(start + sorter[np.searchsorted(matrix[:, element.identity], identities, sorter=sorter)])
                literals.append(literal_of(atoms, NOT))
            start += size
        conditions = Ragged.grouped(join(owners), join(literals), start).select(order)
        written = join(subjects)[order]
        is_projection = layout.aggregate.function is Function.PROJECTION
        sizes, firsts = list(map(len, rows)), [self._first_rows[one.marker.number] for one in layout.elements]
        self._store(
            layout_of=(len(self._layouts) + np.arange(len(rows))).repeat(sizes)[order],
            row_of=join([first + np.arange(size) for first, size in zip(firsts, sizes, strict=True)])[order],
            written_subjects=written,
            subjects=np.where(join(settles)[order], self._settled(written), written),
            condition_sizes=conditions.lengths,
            written_conditions=conditions.values,
            conditions=conditions.values if is_projection else self._settled(conditions.values),
        )
        self._layouts += layout.elements

    def _settled(self, literals: Ints) -> Ints:
        atoms = atom_of(literals)
        value = np.where(self._facts[atoms] != (sign_of(literals) == NOT), TRUE, FALSE)
        return np.where(self._facts[atoms] | ~self._possible[atoms], value, literals)

    def _add_range(self, layout: AggregateLayout, bounds: list[Ints], size: int) -> None:
        aggregate = layout.aggregate
        needs_one = aggregate.function in (Function.DISJUNCTION, Function.PROJECTION)
        lowest = np.full(size, 1 if needs_one else -UNBOUNDED, np.int64)
        highest = np.full(size, 0 if aggregate.function is Function.CONDITIONAL else UNBOUNDED, np.int64)
        excluded = np.full((size, 2), UNBOUNDED, np.int64)
        for index, (guard, bound) in enumerate(zip(aggregate.guards, bounds, strict=True)):
            mirrored = (index == 0 and aggregate.left is not None) != (aggregate.function is Function.MIN)
            relation = MIRRORED[guard.relation] if mirrored else guard.relation
            if relation == "!=":
                excluded[:, index] = bound
            if relation in ("=", ">=", ">"):
                lowest = np.maximum(lowest, bound + (relation == ">"))
            if relation in ("=", "<=", "<"):
                highest = np.minimum(highest, bound - (relation == "<"))
        self._store(lowest=lowest, highest=highest, excluded=excluded.ravel())

    def finish(self) -> Elements:
        def take(name: str, kind: type = np.int32) -> Ints:
            return join(self._columns.pop(name, [EMPTY])).astype(kind, copy=False)

        aggregates = Aggregates(
            take("set_of"),
            take("lowest", np.int64),
            take("highest", np.int64),
            take("excluded", np.int64).reshape(-1, 2),
            take("operations", np.int8),
            offsets_of(take("set_sizes")),
            take("weights", np.int64),
            offsets_of(take("group_sizes")),
            take("subjects"),
            Ragged(offsets_of(take("condition_sizes")), take("conditions")),
        )
        origins = map(take, ("layout_of", "row_of", "written_subjects", "written_conditions"))
        return Elements(aggregates, self._layouts, *origins)
