"""Closely linked literals of the objective, by the arcs between the vertices that they count."""

import numpy as np
from scipy.sparse import csr_array

from doctexp.bounds.compiled import grow_ball
from doctexp.core.arrays import arc_arrays
from doctexp.core.instance import Instance
from doctexp.exact.engines.objective import Objective

_NARROW_FIRST = 1.2
"""A literal's links count for less by this power of the number of its vertices."""


class Neighborhoods:
    """The graph on some literals of an objective. `link` says which, and comes first."""

    def __init__(self, instance: Instance, objective: Objective) -> None:
        self._objective = objective
        self._arcs = _undirected(instance)
        self._vertices = {v + 1: np.array([v]) for v in instance.deletable}
        self._literals: list[int] = []
        self.work = 3 * instance.m
        """In the units of `CoreGuided.work`."""

    def link(self, literals: list[int]) -> float:
        """Work on these literals, and return the size that a neighborhood of them all has."""
        if literals != self._literals:
            self.work += 2500 + self._arcs.nnz // 4 + 3 * len(literals)
            vertices = self._vertices
            # A counter comes after its inputs.
            for literal, inputs in self._objective.inputs.items():
                if literal not in vertices:
                    vertices[literal] = np.unique(np.concatenate([vertices[x] for x in inputs]))
            rows = [vertices[x] for x in literals]
            ends = np.cumsum([0, *map(len, rows)])
            shape = len(rows), self._arcs.shape[0]
            self._counted = csr_array((np.ones(ends[-1]), np.concatenate(rows), ends), shape=shape)
            self._literals, self._sizes = literals, np.diff(ends).astype(float)
            self._is_counted = self._counted.sum(axis=0) > 0
            links = self._counted @ self._arcs @ self._counted.T
            start, neighbor = links.indptr.astype(np.int64), links.indices.astype(np.int64)
            self._graph = start, neighbor, links.data, self._sizes**-_NARROW_FIRST
        return float(self._sizes.sum())

    def around(self, center: int, size: float) -> tuple[list[int], list[int]]:
        """The literals near the one at position `center`, and the vertices only others count."""
        self.work += 400 + self._arcs.nnz // 30
        chosen = np.zeros(len(self._literals), np.int64)
        grow_ball(*self._graph, self._sizes, center, size, chosen)
        outside = self._is_counted & (chosen @ self._counted == 0)
        literals = [self._literals[i] for i in np.flatnonzero(chosen).tolist()]
        return literals, np.flatnonzero(outside).tolist()


def _undirected(instance: Instance) -> csr_array:
    """Arcs at busy vertices count for less, or the hubs would be in every neighborhood."""
    tails, heads, _ = arc_arrays(instance.arcs, instance.labels)
    tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
    degree = np.bincount(tails, minlength=instance.n)
    strength = 1 / np.sqrt(degree[tails] * degree[heads])
    return csr_array((strength, (tails, heads)), shape=(instance.n, instance.n))
