"""The strongly connected components of a graph. It needs no numpy, so that helper processes can use it."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)


def strong_components(successors: Mapping[Vertex, Sequence[Vertex]]) -> Iterator[list[Vertex]]:
    """Tarjan's strongly connected components, without recursion."""
    low: dict[Vertex, float] = {}
    open_vertices: list[Vertex] = []
    for root in list(successors):
        if root in low:
            continue
        low[root] = 0
        open_vertices.append(root)
        path = [(root, 0, iter(successors[root]))]
        while path:
            vertex, depth, remaining = path[-1]
            for other in remaining:
                if other not in low:
                    low[other] = len(open_vertices)
                    path.append((other, len(open_vertices), iter(successors.get(other, ()))))
                    open_vertices.append(other)
                    break
                low[vertex] = min(low[vertex], low[other])
            else:
                path.pop()
                if low[vertex] == depth:
                    yield (members := open_vertices[depth:])
                    low.update(dict.fromkeys(members, float("inf")))
                    del open_vertices[depth:]
                else:
                    low[path[-1][0]] = min(low[path[-1][0]], low[vertex])
