"""Cycles among the edges of `#edge` statements."""

from collections import defaultdict, deque
from typing import NamedTuple

import numpy as np

from dap_asp.engine.arrays import Bools, Ints, where
from dap_asp.engine.components import strong_components


class Edges(NamedTuple):
    """Instance `ids[i]` is an edge from `sources[i]` to `targets[i]`, while its body holds."""

    ids: Ints  # sorted
    sources: Ints
    targets: Ints

    def on_cycle(self, present: Bools) -> Bools:
        successors: defaultdict[int, list[int]] = defaultdict(list)
        pairs = list(zip(self.sources[present].tolist(), self.targets[present].tolist(), strict=True))
        for source, target in pairs:
            successors[source].append(target)
        component = {node: index for index, nodes in enumerate(strong_components(successors)) for node in nodes}
        result = np.zeros(len(self.ids), bool)
        result[present] = [component[source] == component[target] for source, target in pairs]
        return result

    def cycle(self, instance: int, present: Bools) -> list[int]:
        """The instances of a shortest cycle through one that lies on a cycle."""
        leaving: defaultdict[int, list[int]] = defaultdict(list)
        for edge in where(present).tolist():
            leaving[int(self.sources[edge])].append(edge)
        first = int(self.ids.searchsorted(instance))
        arrival, queue = {int(self.targets[first]): first}, deque([int(self.targets[first])])
        while queue:
            for edge in leaving[queue.popleft()]:
                if (target := int(self.targets[edge])) not in arrival:
                    arrival[target] = edge
                    queue.append(target)
        path = [arrival[int(self.sources[first])]]
        while path[-1] != first:
            path.append(arrival[int(self.sources[path[-1]])])
        return list(self.ids[path[::-1]].tolist())
