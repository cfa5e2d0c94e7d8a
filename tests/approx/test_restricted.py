import random

import pytest

from doctexp import InputError, Instance
from doctexp.approx import Monitor, restricted, restricted_cwc, shadows
from experiments.benchmarks.restricted_agreement import compare, restricted_instance
from tests.support import has_colorful_walk

# Only b is deletable. Deleting it cuts a off from w in the first, and w off from a in the second.
NEEDS_FIRST_PHASE = Instance.from_arcs([("w", "a", 0), ("w", "a", 1), "ab", "bw"], undeletable="wa")
NEEDS_REVERSE_PHASE = Instance.from_arcs(["wb", "ba", ("a", "w", 0), "aw"], undeletable="wa")


def names(instance, **options):
    cover = restricted_cwc(instance, [0], 1, **options)
    return None if cover is None else [instance.names[v] for v in cover]


def test_both_routes_agree_with_brute_force():
    rows = [compare(seed) for seed in range(200)]
    assert [seed for seed, row in enumerate(rows) if not row["agrees"]] == []
    assert sum(row["needs"] for row in rows) >= 50


def test_a_shadow_cover_may_take_in_what_no_solution_holds(monkeypatch):
    monkeypatch.setattr(restricted, "LARGE_SHADOW", 1)
    assert [seed for seed in range(100) if not compare(seed)["agrees"]] == []


@pytest.mark.parametrize("instance", [NEEDS_FIRST_PHASE, NEEDS_REVERSE_PHASE])
def test_shadow_removal_is_used_and_needed(instance, monkeypatch):
    monitor = Monitor()
    assert names(instance, monitor=monitor) == ["b"]
    assert [monitor.stats[key] for key in ("shadow_covers", "ulc_calls", "shadow_gains")] == [
        2,
        2,
        1,
    ]
    monkeypatch.setattr(restricted, "labeled_torso", lambda instance, z, monitor: instance)
    assert names(instance) is None


def test_the_reverse_phase_is_needed(monkeypatch):
    monkeypatch.setattr(shadows, "reverse", lambda instance: instance)
    assert names(NEEDS_FIRST_PHASE) == ["b"]
    assert names(NEEDS_REVERSE_PHASE) is None


def test_sampling_gives_only_covers_and_finds_most_small_ones():
    small = found = 0
    for seed in range(60):
        instance, w = restricted_instance(seed)
        cover = restricted_cwc(instance, w, 2, rng=random.Random(seed))
        assert cover is None or (not has_colorful_walk(instance, cover) and len(cover) <= 2)
        small += restricted_cwc(instance, w, 2, restricted="branch") is not None
        found += cover is not None
    assert found >= 0.8 * small > 0


@pytest.mark.parametrize("w", [[], [0], [0, 2]])
def test_w_must_be_a_strongly_connected_cover(w):
    with pytest.raises(InputError, match="strongly connected"):
        restricted_cwc(Instance.from_arcs(["aa", "ab", "cc"]), w, 1)
