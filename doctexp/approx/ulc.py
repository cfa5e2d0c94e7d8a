"""Node Unique Label Cover with undeletable vertices (`lem:nodeulc_is_easy`)."""

from collections import Counter
from collections.abc import Iterator, Mapping

from doctexp.approx.flows import Flow, adjusted, capacities
from doctexp.approx.monitor import Monitor
from doctexp.approx.obstructions import root_labels
from doctexp.approx.separators import Vertices
from doctexp.core.instance import Instance
from doctexp.core.problems import doubling
from doctexp.core.walks import auxiliary_digraph, colorful_components, survivors

_Branch = tuple[Vertices, Vertices]
"""The deleted vertices, and the fixed region as vertices of the auxiliary digraph."""


def node_ulc(
    instance: Instance,
    k: int,
    *,
    fixed: Mapping[int, int] | None = None,
    monitor: Monitor | None = None,
) -> Vertices | None:
    """A lightest cover of Doubling(instance), or None if it would weigh more than `k`.

    With `fixed`, those vertices stay and have those labels, and only the components that hold them
    must become consistent.

    The relaxation is the minimum cut, in the auxiliary digraph, between the fixed labels and the
    other labels of the same vertices. A cover of weight k gives a cut of at most l * k. Some
    lightest cover agrees with the near side of the closest minimum cut, so that side is fixed. Then
    a vertex of the cut is fixed too: for free if the cut stays as light, and otherwise in one
    branch, with its deletion in the other. So a branch deletes at most k vertices and raises the
    cut at most l * k times: l^O(k) * n * arcs time. The proof is in docs/findings/node-ulc.md.

    >>> triangle = Instance.from_arcs(["ab", "bc", "ac"], undeletable="ab")
    >>> [triangle.names[v] for v in node_ulc(triangle, 1)]
    ['c']
    """
    monitor = monitor or Monitor()
    monitor.count("ulc_calls")
    search = _Search(doubling(instance), monitor)
    region = frozenset(v * instance.labels + label for v, label in (fixed or {}).items())
    branches: list[_Branch] = [(frozenset(), region)]
    best = None
    while branches:
        deleted, region = branches.pop()
        left = k - instance.weight_of(deleted)
        if left < 0:
            continue
        further = search.push(deleted, region, left)
        if further is None and fixed is None:
            further = list(search.new_root(deleted)) or None
        if further is None:
            best, k = deleted, instance.weight_of(deleted) - 1
        else:
            branches += reversed(further)
    return best


class _Search:
    def __init__(self, doubled: Instance, monitor: Monitor) -> None:
        self.instance, self.labels, self.monitor = doubled, doubled.labels, monitor
        self.auxiliary = auxiliary_digraph(doubled)
        self.capacity = [w for w in capacities(doubled) for _ in range(self.labels)]

    def copies(self, v: int) -> range:
        return range(v * self.labels, (v + 1) * self.labels)

    def push(self, deleted: Vertices, region: Vertices, left: int) -> list[_Branch] | None:
        """Grow the region until the cut exceeds the budget; return the deletions passed over.

        None if the region's components are consistent already.
        """
        gone = [x for v in deleted for x in self.copies(v)]
        flow = Flow(self.auxiliary, adjusted(self.capacity, removed=gone), self.monitor.deadline)
        sources: set[int] = set()
        sinks: set[int] = set()

        def fix(labeled: set[int]) -> None:
            sources.update(labeled)
            sinks.update(y for x in labeled for y in self.copies(x // self.labels) if y != x)

        fix(set(region))
        within = flow.maximize(sources, sinks, self.labels * left)
        if within and flow.value == 0:
            return None
        branches = []
        while within:
            fix(set(flow.source_side) - sources)
            cut, before = flow.cut, flow.value
            # A vertex with two labels in the cut cannot be fixed, so it costs no branching.
            demands = Counter(x // self.labels for x in cut)
            x = max(cut, key=lambda x: (demands[x // self.labels], len(self.auxiliary[x])))
            fix({x})
            within = flow.maximize(sources, sinks, self.labels * left)
            if flow.value > before:
                branches.append((deleted | {x // self.labels}, frozenset(sources - {x})))
        return branches

    def new_root(self, deleted: Vertices) -> Iterator[_Branch]:
        """Branch on a vertex of a component that is still inconsistent: label it, or delete it."""
        instance = self.instance
        for component in colorful_components(instance, survivors(instance, deleted)):
            root = max(
                component, key=lambda v: (not instance.weights[v], len(instance.out_arcs[v]))
            )
            if instance.weights[root] is not None:
                yield deleted | {root}, frozenset()
            for label in root_labels(self.labels):
                yield deleted, frozenset([self.copies(root)[label]])
            return
