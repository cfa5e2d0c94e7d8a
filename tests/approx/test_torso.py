import itertools
import random

from doctexp.approx import bundle, find_permutations, labeled_torso, node_ulc
from doctexp.core.digraph import reachable, strong_components
from doctexp.core.problems import doubling
from doctexp.core.walks import auxiliary_digraph
from tests.support import has_colorful_walk, optimum, random_instance, subsets


def mapped_pairs(instance, inner, u):
    """Each (a, v, b) such that a nonempty u-v walk through `inner` maps a to b."""
    found = {(a, v, p[a]) for _, v, p in instance.out_arcs[u] for a in range(instance.labels)}
    while (
        more := {
            (a, w, p[b]) for a, v, b in found if v in inner for _, w, p in instance.out_arcs[v]
        }
        - found
    ):
        found |= more
    return found


def cases():
    for seed in range(250):
        instance, rng = random_instance(seed), random.Random(seed)
        z = {v for v in range(instance.n) if rng.random() < 0.5}
        yield instance, z, [v for v in range(instance.n) if v not in z]


def test_find_permutations_maps_what_the_walks_map():
    for instance, z, rest in cases():
        for u, v in itertools.product(rest, repeat=2):
            permutations = find_permutations(instance, z, u, v)
            expected = {(a, b) for a, w, b in mapped_pairs(instance, z, u) if w == v}
            assert {pair for p in permutations for pair in enumerate(p)} == expected
            assert len(permutations) <= instance.labels**2


def test_torso_preserves_walks_whatever_is_deleted():
    for instance, z, rest in cases():
        torso = labeled_torso(instance, z)
        assert list(torso.names) == rest
        assert list(torso.weights) == [instance.weights[v] for v in rest]
        for kept, u in itertools.product(subsets(range(torso.n)[:3]), range(torso.n)):
            before = mapped_pairs(instance, z | {rest[v] for v in kept}, rest[u])
            after = {(a, rest[v], b) for a, v, b in mapped_pairs(torso, kept, u)}
            assert after == {triple for triple in before if triple[1] not in z}


def test_bundle_joins_the_set_by_arcs_that_respect_the_labeling():
    for instance, z, _ in cases():
        labeling = {v: v % instance.labels for v in z}
        bundled = bundle(instance, labeling)
        assert set(instance.arcs) <= set(bundled.arcs)
        assert all(
            p[labeling[u]] == labeling[v] for u, v, p in set(bundled.arcs) - set(instance.arcs)
        )
        assert len(strong_components(bundled.successors, z)) == min(1, len(z))


def test_node_ulc_agrees_with_brute_force():
    for seed in range(500):
        instance = random_instance(seed, max_n=9)
        doubled = doubling(instance)
        least, found = optimum(doubled), node_ulc(instance, 100)
        if least is None:
            assert found is None
            continue
        assert instance.weight_of(found) == least and not has_colorful_walk(doubled, found), seed
        assert node_ulc(instance, least) is not None and node_ulc(instance, least - 1) is None


def test_node_ulc_with_fixed_labels_agrees_with_brute_force():
    for seed in range(400):
        instance = random_instance(seed, max_n=9, two_way=0)
        if instance.n < 3:
            continue
        labels, auxiliary = instance.labels, auxiliary_digraph(doubling(instance))
        fixed = {0: seed % labels} if seed % 3 else {0: 0, 1: labels - 1}

        def consistent(s, labels=labels, auxiliary=auxiliary, fixed=fixed):
            gone = {v * labels + i for v in s for i in range(labels)}
            reached = reachable(auxiliary, [v * labels + i for v, i in fixed.items()], gone)
            return len(reached) == len({x // labels for x in reached})

        options = filter(consistent, subsets(set(instance.deletable).difference(fixed)))
        least = min(map(instance.weight_of, options), default=None)
        found = node_ulc(instance, 100, fixed=fixed)
        assert (None if found is None else instance.weight_of(found)) == least, seed
        assert found is None or consistent(found)
