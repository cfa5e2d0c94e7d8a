import hashlib
import itertools
import re

import networkx
import pytest

from doctexp import InputError, generate, solve
from doctexp.core.problems import doubling
from doctexp.families import FAMILIES, find_family
from doctexp.families.draws import Draws
from doctexp.hardness.clocks import double_clock

RANDOM_FAMILIES = ["random", "planted", "tournament", "grid", "two-way", "permutation"]

# Published experiments name their instances by family and seed, so these must never change.
DIGESTS = {
    "random": "d94c1624f5ab",
    "planted": "b782cd0e9065",
    "tournament": "17c1c319ad67",
    "grid": "7aa23244db72",
    "two-way": "98bd49470676",
    "permutation": "23563b83aa84",
}


def digest(instance):
    return hashlib.sha256(repr((instance.weights, instance.arcs)).encode()).hexdigest()[:12]


def pairs(instance):
    return [arc[:2] for arc in instance.arcs]


@pytest.mark.parametrize("family", RANDOM_FAMILIES)
def test_a_seed_gives_the_same_instance_for_ever(family):
    assert digest(generate(family, seed=7, max_weight=5, undeletable=0.2)) == DIGESTS[family]
    assert generate(family, seed=1) != generate(family, seed=2)


@pytest.mark.parametrize("family", FAMILIES)
def test_the_stated_size_is_near_the_real_one(family):
    chosen = find_family(family)
    instance = generate(family, n=40)
    assert 0.4 < (instance.n + instance.m) / chosen.size(chosen.check({"n": 40})) < 1.1


@pytest.mark.parametrize("family", RANDOM_FAMILIES)
def test_the_origin_makes_the_instance_again(family):
    instance = generate(family, n=12, seed=3, max_weight=2)
    [step] = instance.metadata["origin"]
    assert step.pop("step") == "generate"
    assert generate(**step) == instance


@pytest.mark.parametrize("family", RANDOM_FAMILIES)
def test_every_size_gives_a_simple_digraph(family):
    for n in range(14):
        instance = generate(family, n=n, **({"optimum": n // 3} if family == "planted" else {}))
        assert instance.n == n
        assert len(set(pairs(instance))) == instance.m
        assert all(u != v and max(u, v) < n for u, v in pairs(instance))


def test_shares_and_weights_leave_the_digraph_alone():
    plain = generate("random", n=2000, arcs_per_vertex=2.5)
    mixed = generate("random", n=2000, arcs_per_vertex=2.5, odd=0.3, max_weight=4, undeletable=0.1)
    assert plain.describe() == "2,000 vertices, 5,000 arcs (5,000 odd)"
    assert pairs(plain) == pairs(mixed)
    assert 1400 < sum(arc[2][0] for arc in mixed.arcs) < 1600
    assert set(mixed.weights) == {None, 1, 2, 3, 4}
    assert 150 < mixed.weights.count(None) < 250


def test_each_family_has_its_shape():
    assert generate("random", n=5, arcs_per_vertex=100).m == 20
    assert generate("two-way", n=5, arcs_per_vertex=100).m == 20
    assert networkx.is_tournament(networkx.DiGraph(pairs(generate("tournament"))))
    two_way = generate("two-way", labels=4)
    assert two_way.m == 80 and doubling(two_way) == two_way
    used = {arc[2] for arc in generate("permutation", n=200, labels=4).arcs}
    assert used == set(itertools.permutations(range(4)))
    assert networkx.is_planar(networkx.Graph(pairs(generate("grid", n=47, diagonals=1))))
    square = networkx.Graph(pairs(generate("grid", n=25, diagonals=0)))
    assert networkx.is_isomorphic(square, networkx.grid_2d_graph(5, 5))


def test_gadgets():
    clock = generate("double-clock", n=3, seed=5)
    assert clock == double_clock(3)
    assert clock.metadata["origin"] == [
        {"step": "generate", "family": "double-clock", "n": 3, "k": 100}
    ]
    assert generate("synchronizer", n=4, density=0.25).weights.count(1) == 4


def test_a_satisfiable_reduced_csp_has_its_budget_as_optimum():
    instance = generate("reduced-csp", n=2, domain=2)
    assert solve(instance, "sat").weight == instance.metadata["budget"] == 121


def test_subsets_and_permutations_are_uniform():
    draws = Draws(0, "test")
    for drawn in (lambda: tuple(draws.subset(4, 2)), lambda: draws.permutation(3)):
        outcomes = [drawn() for _ in range(6000)]
        assert len(set(outcomes)) == 6
        assert all(900 < outcomes.count(outcome) < 1100 for outcome in set(outcomes))


@pytest.mark.parametrize(
    ("family", "parameters", "message"),
    [
        ("rnadom", {}, "did you mean 'random'?"),
        (["random"], {}, "unknown family"),
        ("csp", {}, "use reduced-csp"),
        ("random", {"arcs_per_vertx": 2}, "did you mean 'arcs_per_vertex'?"),
        ("random", {"n": 2.5}, "n must be a whole number"),
        ("random", {"n": "10"}, "n must be a whole number"),
        ("random", {"odd": float("nan")}, "odd must be a number from 0 to 1"),
        ("random", {"odd": True}, "odd must be a number from 0 to 1"),
        ("random", {"seed": -1}, "seed must be a whole number"),
        ("planted", {"labels": 1}, "labels must be a whole number from 2"),
        ("tournament", {"n": 10**6}, "the limit is 10,000,000"),
        ("permutation", {"n": 10**5, "labels": 1000}, "the limit is 10,000,000"),
        ("forward-clock", {"k": 99}, "k must be a whole number from 100"),
    ],
)
def test_bad_requests_are_refused(family, parameters, message):
    with pytest.raises(InputError, match=re.escape(message)):
        generate(family, **parameters)
