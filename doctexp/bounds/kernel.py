"""Shrink an instance, and split it into parts that can be solved one by one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import cast

from doctexp.bounds.parity_graph import NoCover, ParityGraph
from doctexp.bounds.rules import LOCAL_RULES, SWEEPS
from doctexp.core.collector import collector_paused
from doctexp.core.deadline import Deadline
from doctexp.core.digraph import strong_components
from doctexp.core.instance import Instance
from doctexp.core.walks import LARGE_ARCS, colorful_components, is_cover

_WORTHWHILE_SHRINKING = 0.99
"""Another round of sweeps needs this much progress, which keeps the total time near-linear."""


@dataclass(frozen=True)
class Kernel:
    """A least cover is `forced` together with `lift` of a least cover of each part.

    Each part is strongly connected and has a cover.
    """

    forced: list[int]
    parts: list[Instance]


def lift(part: Instance, cover: Iterable[int]) -> list[int]:
    """The vertices of the original instance that a part's vertices stand for."""
    return [member for v in cover for member in cast(tuple[int, ...], part.names[v])]


def kernelize(instance: Instance, deadline: Deadline | None = None) -> Kernel | None:
    """Apply the rules (with other than two labels, only split); None if no cover exists."""
    try:
        with collector_paused():
            two_labels = instance.labels == 2
            kernel = _reduce(instance, deadline or Deadline()) if two_labels else _split(instance)
    except NoCover:
        return None
    if all(None not in part.weights or is_cover(part, part.deletable) for part in kernel.parts):
        return kernel
    return None


def _split(instance: Instance) -> Kernel:
    components = colorful_components(instance, range(instance.n))
    return Kernel(
        [], [replace(instance.induced(c), names=tuple((v,) for v in c)) for c in components]
    )


def _reduce(instance: Instance, deadline: Deadline) -> Kernel:
    if instance.m < LARGE_ARCS:
        return _apply_rules(parity_graph(instance, deadline), deadline)
    from doctexp.bounds.bulk import BulkGraph

    bulk = BulkGraph(instance)
    bulk.reduce(deadline)
    large = bulk.split_off(LARGE_ARCS)
    arcs = zip(bulk.tails.tolist(), bulk.heads.tolist(), bulk.masks.tolist(), strict=True)
    rest = (
        _apply_rules(parity_graph(instance, deadline, arcs), deadline)
        if bulk.tails.size
        else Kernel([], [])
    )
    return Kernel(bulk.forced + rest.forced, rest.parts + large)


def _apply_rules(graph: ParityGraph, deadline: Deadline) -> Kernel:
    _apply_local_rules(graph, deadline)
    vertices = graph.live(range(len(graph.out)))
    size = sum(len(graph.out[v]) for v in vertices)
    while size:
        for sweep in SWEEPS:
            sweep(graph, vertices, deadline)
            if graph.touched:
                _apply_local_rules(graph, deadline)
                vertices = graph.live(vertices)
        size, before = sum(len(graph.out[v]) for v in vertices), size
        if size >= _WORTHWHILE_SHRINKING * before:
            break
    components = strong_components(graph.out, vertices)
    parts = [graph.to_instance(sorted(c)) for c in components if len(c) > 1]
    return Kernel(graph.forced, sorted(parts, key=lambda part: part.m))


def parity_graph(
    instance: Instance, deadline: Deadline, arcs: Iterable[tuple[int, int, int]] | None = None
) -> ParityGraph:
    """The instance's vertices with its own arcs, or with other tails, heads and masks."""
    graph = ParityGraph(instance)
    own_arcs = ((u, v, 1 + permutation[0]) for u, v, permutation in instance.arcs)
    for count, (u, v, mask) in enumerate(arcs or own_arcs):
        if not count & 0xFFF:
            deadline.check()
        graph.add_arc(u, v, mask)
    graph.touched.update(range(instance.n))
    return graph


def _apply_local_rules(graph: ParityGraph, deadline: Deadline) -> None:
    while graph.touched:
        batch = sorted(graph.touched)
        graph.touched.clear()
        for count, v in enumerate(batch):
            if not count & 0xFF:
                deadline.check()
            if graph.out[v] or graph.into[v]:
                for rule in LOCAL_RULES:
                    if rule(graph, v):
                        break
