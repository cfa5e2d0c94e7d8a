import networkx
import pytest

from doctexp import InputError, generate, solve, verify
from tests.families.test_families import digest
from tests.support import has_colorful_walk, optimum, subsets

SMALL = {
    "flowers": [{"n": 15 * k + k % 2, "optimum": k} for k in (1, 2, 3)]
    + [{"n": 45, "optimum": 2, "petals": 3, "shortcuts": 1}],
    "wreath": [{"n": 7 * k + k % 3, "optimum": k} for k in (1, 2, 3, 4)],
    "bowtie": [{"n": n, "optimum": k} for n in (1, 3) for k in (1, 2, 3)],
}


@pytest.mark.parametrize("family", SMALL)
def test_it_is_one_component_of_plain_doct_with_the_stated_optimum(family):
    for seed, parameters in enumerate(SMALL[family] * 3):
        instance, k = generate(family, seed=seed, **parameters), parameters["optimum"]
        assert networkx.is_strongly_connected(instance.to_networkx())
        assert {arc[2] for arc in instance.arcs} == {(1, 0)}
        assert verify(instance, instance.metadata["planted_cover"]).weight == k
        least = optimum(instance) if instance.n <= 12 else solve(instance, "sat").weight
        assert least == instance.metadata["optimum"] == k


def test_a_cover_of_a_bowtie_holds_the_hub_or_weighs_twice_as_much():
    instance = generate("bowtie", n=1, optimum=2)
    light = [s for s in subsets(range(instance.n)) if len(s) < 4]
    covers = [s for s in light if not has_colorful_walk(instance, s)]
    assert covers and all(s >= set(instance.metadata["planted_cover"]) for s in covers)


def test_each_step_has_work_to_do():
    def share(family, holds):
        return sum(holds(solve(generate(family, seed=s), "fpt").stats) for s in range(20)) / 20

    assert share("flowers", lambda stats: stats["weight_x"] > 0 < stats["shadow_gains"]) > 0.7
    assert share("wreath", lambda stats: stats["weight_x"] > 0 and stats["blocks"] > 1) > 0.5


@pytest.mark.parametrize(
    ("family", "known"),
    [("flowers", "5dd145e62c38"), ("wreath", "4ed7d2dc44c2"), ("bowtie", "578e47c6e262")],
)
def test_a_seed_gives_the_same_instance_for_ever(family, known):
    assert digest(generate(family, seed=7)) == known != digest(generate(family, seed=8))


@pytest.mark.parametrize(("family", "least"), [("flowers", 45), ("wreath", 21)])
def test_too_few_vertices_are_refused(family, least):
    with pytest.raises(InputError, match=f"= {least}, not {least - 1}"):
        generate(family, n=least - 1, optimum=3)
