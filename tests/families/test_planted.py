import random

import networkx
import pytest

from doctexp import InputError, generate, verify
from doctexp.core.problems import doubling
from tests.support import has_colorful_walk, optimum


def drawn_parameters(seed):
    rng = random.Random(seed)
    k = rng.randint(0, 3)
    return {
        "seed": seed,
        "n": rng.randint(3 * k, 11),
        "optimum": k,
        "arcs_per_vertex": rng.choice([0, 2, 3, 20]),
        "layers": rng.randint(1, 4),
        "labels": rng.choice([2, 2, 3, 4]),
        "odd": rng.choice([0, 0.5, 1, 1]),
        "max_weight": rng.choice([1, 3]),
        "undeletable": rng.choice([0, 0.4, 1]),
    }


def test_the_planted_optimum_is_that_of_brute_force():
    for seed in range(400):
        parameters = drawn_parameters(seed)
        instance = generate("planted", **parameters)
        assert optimum(instance) == instance.metadata["optimum"] == parameters["optimum"], seed
        assert verify(instance, instance.metadata["planted_cover"]).weight == parameters["optimum"]
        assert verify(instance, instance.metadata["planted_cover"])


def test_it_stays_strongly_connected_until_the_whole_cover_is_deleted():
    for seed in range(200):
        instance = generate("planted", **drawn_parameters(seed))
        cover = instance.metadata["planted_cover"]
        for kept in cover:
            graph = instance.to_networkx()
            graph.remove_nodes_from(set(cover) - {kept})
            assert networkx.is_strongly_connected(graph), seed


def test_the_default_is_plain_doct_in_which_directions_matter():
    for n in range(40, 46):
        instance = generate("planted", n=n, optimum=4)
        assert instance.m == 3 * n
        assert {arc[2] for arc in instance.arcs} == {(1, 0)}
        assert has_colorful_walk(doubling(instance), instance.metadata["planted_cover"])


def test_thousands_of_vertices():
    instance = generate("planted", n=5000, optimum=40, labels=3, max_weight=4)
    assert verify(instance, instance.metadata["planted_cover"])


def test_too_few_vertices_are_refused():
    with pytest.raises(InputError, match=r"at least 3 \* optimum = 12, not 11"):
        generate("planted", n=11, optimum=4)
