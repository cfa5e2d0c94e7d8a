"""Local search for light covers, by simulated annealing."""

from collections.abc import Collection

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from doctexp.bounds.compiled import IS_HEAD, IS_TAIL, Floats, anneal
from doctexp.core.arrays import Ints
from doctexp.core.deadline import Deadline
from doctexp.core.digraph import strong_components
from doctexp.core.instance import Instance
from doctexp.core.permutations import Permutation, inverse
from doctexp.core.walks import consistent_labeling, survivors

_COLD = 0.10
"""The last temperature, in units of a typical weight."""
_WORK_PER_CALL = 2_000_000


class Annealer:
    """Moves among ranked labelings, each of which shows that its deleted vertices are a cover.

    A kept vertex has a rank and a label. No arc leads to a lower rank, and an arc within a rank
    respects the labels. A move places one vertex and deletes the neighbors that then break this.
    """

    def __init__(self, instance: Instance, seed: int, deadline: Deadline) -> None:
        self.instance = instance
        self._deadline = deadline
        labels = instance.labels
        allowed = np.ones((instance.n, labels), np.int64)
        # For each neighbor: its role, and the label that each of its labels asks of the vertex.
        links: list[dict[int, tuple[int, Permutation]]] = [{} for _ in range(instance.n)]
        inverses = {p: inverse(p) for p in {arc[2] for arc in instance.arcs}}
        for u, v, permutation in instance.arcs:
            if u == v:
                allowed[v] &= np.arange(labels) == permutation
            else:
                _link(links[v], u, IS_TAIL, permutation)
                _link(links[u], v, IS_HEAD, inverses[permutation])
        rules: dict[Permutation, int] = {}
        rows = [
            (u, role, rules.setdefault(asks, labels * len(rules)))
            for link in links
            for u, (role, asks) in link.items()
        ]
        # An undeletable vertex weighs more than any record, so no record deletes one.
        self._heavy = 2.0 * instance.weight_of(instance.deletable)
        self._weight = np.array([w or self._heavy for w in instance.weights], np.float64)
        start = np.cumsum([0, *map(len, links)], dtype=np.int64)
        neighbor, role, rule = np.array(rows, np.int64).reshape(-1, 3).T.copy()
        wanted = np.array(list(rules), np.int64).ravel()
        self._links: tuple[Ints, Ints, Ints, Ints, Ints] = start, neighbor, role, rule, wanted
        self._allowed = allowed.ravel()
        self._unit = float(np.quantile(self._weight[list(instance.deletable)], 0.4))
        self._random = np.array([seed % 2**63], np.int64)
        self._moves_per_call = _WORK_PER_CALL // (labels + 4 + len(rows) // instance.n)

    def anneal(self, cover: Collection[int], sweeps: int, heat: float) -> list[int]:
        """Heat `cover` and cool it, in `sweeps` moves a vertex or until the deadline.

        The result is the lightest cover near the end of that, and may be heavier than `cover`.
        """
        n = self.instance.n
        label, rank = self._ranked_labeling(cover)
        record = self._heavy
        deleted, best, saved = np.empty_like(label), label.copy(), np.empty(self.instance.labels)
        graph = *self._links, self._weight, self._allowed
        calls = max(10, sweeps * n // self._moves_per_call)
        for call, temperature in enumerate(self._unit * np.linspace(heat, _COLD, calls)):
            if self._deadline.expired:
                break
            if call == calls * 2 // 3:
                record = self._heavy
            # Splitting the gaps between ranks again and again would use up their precision.
            rank = np.unique(rank, return_inverse=True)[1].astype(np.float64)
            state = label, rank, deleted, best, saved, self._random
            record = anneal(*graph, *state, record, temperature, sweeps * n // calls)
        found: list[int] = np.flatnonzero(best < 0).tolist()
        return found

    def fuse(self, first: list[int], second: list[int]) -> list[int]:
        """The lightest cover in which each vertex is placed as in one of two covers.

        Placements clash only between the two, so the best choice is a minimum cut. This mends
        what single moves cannot: a whole region that is labeled the wrong way round.
        """
        label, rank = self._ranked_labeling(first)
        other, other_rank = self._ranked_labeling(second)
        relabelings = (
            [other, np.where(other < 0, -1, 1 - other)] if self.instance.labels == 2 else [other]
        )
        fused = [self._best_mix(label, rank, relabeled, other_rank) for relabeled in relabelings]
        return min([*fused, first, second], key=lambda cover: self._weight[cover].sum())

    def _best_mix(self, label: Ints, rank: Floats, other: Ints, other_rank: Floats) -> list[int]:
        n = self.instance.n
        start, u, role, rule, wanted = self._links
        v = np.repeat(np.arange(n), np.diff(start))
        backward = np.where(other_rank[u] < rank[v], role & IS_HEAD, role & IS_TAIL) > 0
        clash = np.where(other_rank[u] == rank[v], wanted[rule + other[u]] != label[v], backward)
        clash &= (label[v] >= 0) & (other[u] >= 0)
        # SciPy's flows have 32 bits; rounded weights cost quality at worst.
        worth = np.ceil(self._weight / max(1.0, self._weight.sum() / 2**28))
        each, source, sink = np.arange(n), 2 * n, 2 * n + 1
        tails = np.concatenate([np.full(n, source), n + each, each, v[clash]])
        heads = np.concatenate([each, np.full(n, sink), n + each, n + u[clash]])
        uncut = np.full(n + clash.sum(), 2**30)
        capacity = np.concatenate([worth * (label >= 0), worth * (other >= 0), uncut])
        network = csr_array((capacity.astype(np.int32), (tails, heads)), shape=(sink + 1, sink + 1))
        residual = (network - maximum_flow(network, source, sink).flow) > 0
        reached = np.zeros(sink + 1, bool)
        reached[breadth_first_order(residual, source, return_predecessors=False)] = True
        kept = reached[:n] & (label >= 0) | ~reached[n:source] & (other >= 0)
        cover: list[int] = np.flatnonzero(~kept).tolist()
        return cover

    def _ranked_labeling(self, cover: Collection[int]) -> tuple[Ints, Floats]:
        """Deleted vertices have label -1. The largest component has rank 0."""
        instance = self.instance
        label, rank = np.full(instance.n, -1, np.int64), np.zeros(instance.n)
        components = strong_components(instance.successors, survivors(instance, cover))
        middle = max(range(len(components)), key=lambda i: len(components[i]), default=0)
        for position, component in enumerate(components):
            labeling = consistent_labeling(instance, component)
            assert labeling is not None
            for v, its_label in labeling.items():
                label[v], rank[v] = its_label, middle - position
        return label, rank


def _link(link: dict[int, tuple[int, Permutation]], u: int, role: int, asks: Permutation) -> None:
    known_role, known = link.get(u, (0, asks))
    if known != asks:
        asks = tuple(a if a == b else -1 for a, b in zip(known, asks, strict=True))
    link[u] = known_role | role, asks
