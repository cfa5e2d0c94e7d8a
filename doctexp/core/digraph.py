"""Reachability and strong components on adjacency lists, without recursion."""

from collections.abc import Container, Iterable, Sequence

Adjacency = Sequence[Iterable[int]]


def reachable(
    successors: Adjacency, sources: Iterable[int], removed: Container[int] = ()
) -> set[int]:
    """The vertices that paths avoiding `removed` reach from `sources`, those included."""
    seen = {v for v in sources if v not in removed}
    stack = list(seen)
    while stack:
        for v in successors[stack.pop()]:
            if v not in seen and v not in removed:
                seen.add(v)
                stack.append(v)
    return seen


def strong_components(successors: Adjacency, vertices: Iterable[int]) -> list[list[int]]:
    """The strong components of the subgraph on `vertices`, by Tarjan's algorithm.

    An arc between two components leads from the later one in the list to the earlier one.

    >>> strong_components([[1], [0, 2], []], range(3))
    [[2], [0, 1]]
    """
    roots = list(vertices)
    # Absent and finished vertices share a number so high that it lowers nothing.
    finished = len(successors) + 1
    low = [finished] * len(successors)
    for v in roots:
        low[v] = 0
    components = []
    pending: list[int] = []
    for root in roots:
        if low[root]:
            continue
        pending.append(root)
        low[root] = 1
        path = [(root, 1, iter(successors[root]))]
        while path:
            u, number, heads = path[-1]
            for v in heads:
                if not low[v]:
                    pending.append(v)
                    low[v] = len(pending)
                    path.append((v, len(pending), iter(successors[v])))
                    break
                if low[v] < low[u]:
                    low[u] = low[v]
            else:
                path.pop()
                if low[u] == number:
                    components.append(pending[number - 1 :])
                    del pending[number - 1 :]
                    for v in components[-1]:
                        low[v] = finished
                elif low[u] < low[path[-1][0]]:
                    low[path[-1][0]] = low[u]
    return components
