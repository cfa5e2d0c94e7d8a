import random

import pytest

from doctexp import Instance
from doctexp.approx import (
    Monitor,
    exact_shadows,
    forward_shadow,
    reverse_shadow,
    shadow,
    shadow_covers,
)
from doctexp.approx import shadows as shadows_module
from doctexp.approx.separators import important_separators
from doctexp.core.digraph import reachable
from experiments.benchmarks.restricted_agreement import restricted_instance
from tests.support import has_colorful_walk, random_instance, subsets


def test_the_two_shadows():
    cycle = Instance.from_arcs(["ta", "ax", "xb", "bt"])
    t, a, x, b = range(4)
    assert forward_shadow(cycle, [t], [x]) == {b}
    assert reverse_shadow(cycle, [t], [x]) == {a}
    assert shadow(cycle, [t], [x]) == {a, b}
    assert not shadow(cycle, [t], [])


def test_exact_shadows_are_those_of_the_definition():
    for seed in range(60):
        instance, w = restricted_instance(seed)
        for separator, exact in exact_shadows(instance, w, 4).items():
            smaller = (reverse_shadow(instance, w, separator - {v}) for v in separator)
            assert exact == reverse_shadow(instance, w, separator).difference(*smaller)


def test_sharing_enumerations_loses_no_separator_and_no_vertex():
    for seed in range(200):
        instance = random_instance(seed, max_n=12, undeletable=seed % 4 / 5)
        terminals = list(range(instance.n))[: 1 + seed % 2]
        one_by_one = {}
        for v in range(instance.n):
            for separator in important_separators(instance, [v], terminals, 4):
                one_by_one.setdefault(separator, set()).add(v)
        assert exact_shadows(instance, terminals, 4) == one_by_one, seed


def covers_a_lightest(instance, w, transversals, candidates):
    least = min(map(instance.weight_of, transversals))
    shadows = [(s, shadow(instance, w, s)) for s in transversals if instance.weight_of(s) == least]
    return any(z.isdisjoint(s) and dark <= z for z in candidates for s, dark in shadows)


def test_one_list_serves_any_connected_family():
    """The families are random sets of closed walks through W, which the list knows nothing of."""
    needed = 0
    for seed in range(60):
        instance, w = restricted_instance(seed)
        rng = random.Random(seed)
        small = [s for s in subsets(instance.deletable) if instance.weight_of(s) <= 3]
        candidates = list(shadow_covers(instance, w, 3))
        assert len(candidates) == len(set(candidates))
        for _ in range(10):
            family = [closed_walk(instance, w, rng) for _ in range(rng.randint(1, 6))]
            if transversals := [s for s in small if all(s & walk for walk in family)]:
                assert covers_a_lightest(instance, w, transversals, candidates), seed
                needed += not covers_a_lightest(instance, w, transversals, [frozenset()])
    assert needed > 100


def closed_walk(instance, w, rng):
    returning = reachable(instance.predecessors, w)
    walk = [rng.choice(w)]
    while len(walk) == 1 or walk[-1] not in w:
        walk.append(rng.choice([v for v in instance.successors[walk[-1]] if v in returning]))
    return set(walk)


@pytest.mark.parametrize("petal", [0, 17, 39])
def test_a_large_universe_goes_through_the_splitter(petal, monkeypatch):
    """Forty petals give forty separators, and the identity has only 25 colors at k = 1."""
    colorings = []
    real = shadows_module.splitter

    def spy(n, r):
        for coloring in real(n, r):
            colorings.append(coloring)
            yield coloring

    monkeypatch.setattr(shadows_module, "splitter", spy)
    arcs = [(i, "t", 0) for i in range(40)] + [("t", -1 - i, 0) for i in range(40)]
    arcs += [(-1 - i, i, 0) for i in range(40)] + [(-1 - petal, petal, 1)]
    flower = Instance.from_arcs(arcs, undeletable=["t", *range(-40, 0)])
    w, solution = flower.indices("t"), set(flower.indices([petal]))
    assert not has_colorful_walk(flower, solution)
    monitor = Monitor()
    assert covers_a_lightest(flower, w, [solution], shadow_covers(flower, w, 1, monitor=monitor))
    assert monitor.stats["splittings"] >= 1
    assert len(set(colorings[0])) <= 25 < len(colorings[0])


def test_sampled_covers_follow_the_seed():
    instance, w = restricted_instance(3)
    first, again = (list(shadow_covers(instance, w, 2, rng=random.Random(1))) for _ in range(2))
    assert first == again and len(first) > 1
