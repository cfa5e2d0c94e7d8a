import random

import networkx as nx
import pytest

from doctexp import Instance, verify
from doctexp.core.digraph import strong_components
from doctexp.core.walks import colorful_components
from tests.support import has_colorful_walk, random_instance


def test_verify_agrees_with_the_definition_and_its_witness_is_a_colorful_walk():
    rejected = 0
    for seed in range(1500):
        instance = random_instance(seed)
        cover = [v for v in instance.deletable if random.Random(seed + v).random() < 0.2]
        verdict = verify(instance, cover)
        assert bool(verdict) != has_colorful_walk(instance, cover)
        if not verdict:
            rejected += 1
            arcs = [arc for walk in verdict.witness.walks for arc in walk]
            assert set(arcs) <= set(instance.arcs)
            assert not set(verdict.witness.vertices) & set(cover)
            assert has_colorful_walk(Instance.from_arcs(arcs, labels=instance.labels))
            if instance.labels == 2:
                assert len(verdict.witness.vertices) == len(arcs)
    assert rejected > 300


def test_strong_components_match_networkx_and_come_sinks_first():
    for seed in range(300):
        instance = random_instance(seed, max_n=14)
        kept = [v for v in range(instance.n) if (v + seed) % 5]
        graph = instance.to_networkx().subgraph(kept)
        components = strong_components(instance.successors, kept)
        expected = nx.strongly_connected_components(graph)
        assert sorted(map(sorted, components)) == sorted(map(sorted, expected))
        rank = {v: i for i, component in enumerate(components) for v in component}
        assert all(rank[u] >= rank[v] for u, v in graph.edges())


def test_a_long_cycle_needs_no_recursion():
    n = 20001
    cycle = Instance.from_arcs((v, (v + 1) % n) for v in range(n))
    assert len(verify(cycle, []).witness.vertices) == n
    assert verify(cycle, [7])


@pytest.mark.parametrize(("cover", "word"), [(["z"], "no vertex"), (["a"], "undeletable")])
def test_unknown_and_undeletable_vertices_are_rejected(cover, word):
    verdict = verify(Instance.from_arcs(["ab", "bc", "ca"], undeletable="a"), cover)
    assert not verdict
    assert word in verdict.reason


def test_each_problem_is_a_view():
    transitive = Instance.from_arcs(["ab", "bc", "ac"])
    assert verify(transitive, [])
    assert not verify(transitive, [], "oct")
    two_cycle = Instance.from_arcs([("a", "b", 0), ("b", "a", 1)])
    assert not verify(two_cycle, [])
    assert verify(two_cycle, [], "doct")
    assert not verify(Instance.from_arcs(["ab", "ba"]), [], "dfvs")


def test_arc_covers_name_arcs_and_their_witness_names_vertices():
    instance = Instance.from_arcs([("a", "b", 0), ("a", "b", 1), ("b", "a", 0)])
    assert verify(instance, [["b", "a"]], "arc-doct")
    assert verify(instance, [("a", "b", 1)], "arc-doct")
    verdict = verify(instance, [("a", "b", 0)], "arc-doct")
    assert verdict.witness.walks == ((("a", "b", (1, 0)), ("b", "a", (0, 1))),)


def test_arrays_find_the_same_components_as_python_loops(monkeypatch):
    instances = [random_instance(seed, max_n=14) for seed in range(300)]

    def components():
        return [sorted(map(sorted, colorful_components(i, range(1, i.n)))) for i in instances]

    expected = components()
    monkeypatch.setattr("doctexp.core.walks.LARGE_ARCS", 0)
    assert components() == expected
