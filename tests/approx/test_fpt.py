import ast
import random
import subprocess
import sys

import pytest

from doctexp import InputError, Instance, Interrupted, generate, read, solve, verify
from doctexp.approx import compress, successful_guesses, terminals
from doctexp.approx.obstructions import Obstructions
from doctexp.core.digraph import reachable
from doctexp.studies.worst_case import tight_family
from tests.support import (
    DATA,
    ROOT,
    has_colorful_walk,
    needs_data,
    optimum,
    random_instance,
    subsets,
)

ROUTES = ["shadow", "branch"]
SOLVERS = ("pysat", "ortools", "pyscipopt", "highspy", "scipy.optimize", "doctexp.exact")


def check_guarantee(instance, least, budgets, **options):
    for budget in budgets:
        result = solve(instance, "fpt", budget=budget, **options)
        if result.status == "infeasible":
            assert least is None or budget < result.lower_bound <= least
            continue
        assert not has_colorful_walk(instance, instance.indices(result.cover))
        assert result.lower_bound <= least
        k = result.lower_bound if budget is None else budget
        y, x, z = (result.stats[f"weight_{share}"] for share in "yxz")
        assert y + x + z == result.weight <= 2 * k
        assert budget is None or y + max(x, z) <= budget


@pytest.mark.parametrize("restricted", ROUTES)
def test_guarantee_at_every_budget(restricted):
    for seed in range(500):
        instance = random_instance(seed, max_n=10)
        least = optimum(instance)
        check_guarantee(instance, least, [None, *range((least or 2) + 1)], restricted=restricted)


@pytest.mark.parametrize("restricted", ROUTES)
def test_guarantee_on_planted_instances(restricted):
    for seed in range(36):
        k = 1 + seed % 4
        options = {"labels": 2 + seed % 3, "max_weight": 1 + seed % 2, "undeletable": seed % 5 / 10}
        instance = generate("planted", n=30, optimum=k, seed=seed, **options)
        check_guarantee(instance, k, [None, k - 1, k], restricted=restricted)


@pytest.mark.parametrize("choices", ["literal", "random"])
def test_guarantee_under_other_choices(choices):
    for seed in range(250):
        instance, options = random_instance(seed, max_n=9), {"restricted": ROUTES[seed % 2]}
        least = optimum(instance)
        budgets = [None, *range((least or 2) + 1)]
        check_guarantee(instance, least, budgets, choices=choices, seed=seed, **options)


def test_the_literal_loop_starts_at_2k_plus_1_and_compresses_after_every_vertex():
    instance, lines = generate("planted", n=20, optimum=2), []
    result = solve(instance, "fpt", choices="literal", budget=2, trace=lines.append)
    added = [line for line in lines if line.startswith("adding")]
    assert added == ["adding {0, 1, 2, 3, 4}", *(f"adding {{{v}}}" for v in range(5, 20))]
    assert result.stats["compressions"] == 16


def test_the_choices_order_the_sets_y():
    orders = set()
    for seed in range(200):
        instance = random_instance(seed, labels=2, undeletable=0)
        cover = known_cover(instance, seed)
        if len(cover) > 3 or optimum(instance) > 3:
            continue
        fast, literal, *drawn = (
            instance.weight_of(compress(instance, cover, 3, choices=choices, seed=i).y)
            for i, choices in enumerate(["fast", "literal", "random", "random", "random"])
        )
        solutions = [s for s in subsets(range(instance.n)) if instance.weight_of(s) <= 3]
        shared = [s.intersection(cover) for s in solutions if not has_colorful_walk(instance, s)]
        assert literal <= min(map(instance.weight_of, shared))
        assert all(literal <= weight <= fast for weight in drawn)
        orders.add((literal < fast, len(set(drawn)) > 1))
    assert (True, True) in orders


def test_random_choices_follow_the_seed():
    instance = generate("planted", n=20, optimum=3)
    covers = [solve(instance, "fpt", choices="random", seed=s % 6).cover for s in range(12)]
    assert covers[:6] == covers[6:] and len(set(map(tuple, covers))) > 3


def test_random_choices_reach_a_labeling_that_is_not_the_lightest():
    arcs = [("a", "p", 0), ("p", "b", 0), ("a", "q", 0), ("q", "b", 1)]
    both = [*arcs, ("b", "r", 0), ("r", "a", 0), ("b", "s", 0), ("s", "a", 1)]
    instance = Instance.from_arcs(both, weights={"p": 2}, undeletable="ab")
    guesses = [
        compress(instance, instance.indices("ab"), 3, choices="random", seed=s) for s in range(60)
    ]
    assert {instance.weight_of(g.z) for g in guesses if not g.x} == {2, 3}


def test_large_weights_take_few_compressions():
    for seed in range(30):
        instance, rng = random_instance(seed, undeletable=0), random.Random(seed)
        heavy = instance.with_weights({v: rng.randint(1, 10**9) for v in instance.names})
        least = optimum(heavy)
        check_guarantee(heavy, least, [None, least // 2, least])
        check_guarantee(heavy, least, [None, least] if seed < 8 else [], choices="literal")
        assert solve(heavy, "fpt").stats["compressions"] < 40 * heavy.n + 1


def known_cover(instance, seed):
    """Some cover, not a light one, which may hold undeletable vertices."""
    order = random.Random(seed).sample(range(instance.n), instance.n)
    return next(
        order[:i] for i in range(instance.n + 1) if not has_colorful_walk(instance, order[:i])
    )


def test_compression_from_any_cover():
    outcomes = set()
    for seed in range(400):
        instance = random_instance(seed, max_n=9, labels=2 + (seed % 5 == 0))
        cover, least = known_cover(instance, seed), optimum(instance)
        for k in range(4) if len(cover) <= 4 else ():
            guess = compress(instance, cover, k)
            if guess is None:
                assert least is None or k < least, (seed, k)
            else:
                assert not has_colorful_walk(instance, guess.cover)
                assert instance.weight_of(guess.cover) <= 2 * k
                assert any(other.y == guess.y for other in successful_guesses(instance, cover, k))
            outcomes.add(None if guess is None else (bool(guess.x), bool(guess.z)))
    assert len(outcomes) == 5


def test_packings_drop_only_guesses_that_fail(monkeypatch):
    instances = [generate("random", n=24, seed=seed, max_weight=1 + seed % 2) for seed in range(30)]
    before = [solve(instance, "fpt") for instance in instances]
    monkeypatch.setattr(Obstructions, "cover_bound", lambda *arguments: 0)
    after = [solve(instance, "fpt") for instance in instances]
    assert [(r.cover, r.lower_bound) for r in after] == [(r.cover, r.lower_bound) for r in before]
    assert sum(r.stats["guesses"] for r in after) > sum(r.stats["guesses"] for r in before)


def test_every_successful_guess_is_a_cover_within_the_bound():
    count = 0
    for seed in range(150):
        instance = random_instance(seed, labels=2 + (seed % 5 == 0))
        cover = known_cover(instance, seed)
        for guess in successful_guesses(instance, cover, 3) if len(cover) <= 3 else ():
            assert not has_colorful_walk(instance, guess.cover)
            assert max(instance.weight_of(guess.y | part) for part in (guess.x, guess.z)) <= 3
            earlier = set()
            for block in guess.blocks:
                reached = reachable(instance.successors, earlier, guess.y | guess.x)
                assert reached.isdisjoint(block.labeling)
                earlier.update(block.labeling)
            count += 1
    assert count > 200


def test_forgetting_changes_no_answer(monkeypatch):
    instances = [generate("random", n=30, seed=seed) for seed in range(8)]
    before = [solve(instance, "fpt").cover for instance in instances]
    monkeypatch.setattr(terminals, "MAX_REMEMBERED", 20)
    assert [solve(instance, "fpt").cover for instance in instances] == before


def test_compression_needs_a_cover():
    with pytest.raises(InputError, match="not one"):
        compress(Instance.from_arcs(["aa"]), [], 1)


def test_a_randomized_failure_proves_nothing():
    for seed in range(60):
        instance = random_instance(seed, undeletable=0)
        least = optimum(instance)
        for budget in (None, least // 2):
            result = solve(instance, "fpt", budget=budget, randomized=True, seed=seed)
            assert result.lower_bound == 0 and result.status != "infeasible"
            assert verify(instance, result.cover) if budget is None else not result.stopped
    assert solve(tight_family(2), "fpt", budget=1, randomized=True).status == "unknown"
    with pytest.raises(InputError, match="shadow"):
        solve(tight_family(1), "fpt", restricted="branch", randomized=True)


def test_a_stopped_run_keeps_a_cover_and_its_bound():
    instance = generate("tournament", n=80)
    result = solve(instance, "fpt", time_limit=0.2)
    assert result.stopped == "time limit" and verify(instance, result.cover)

    def interrupt(line):
        if "k = 2" in line:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        solve(instance, "fpt", trace=interrupt)
    assert caught.value.result.lower_bound == 2 and verify(instance, caught.value.result.cover)


@pytest.mark.parametrize("method", ["fpt", "halving"])
def test_a_stopped_run_says_so_even_if_its_cover_is_light(method):
    result = solve(Instance.from_arcs(["ab", "bc", "ca"]), method, budget=1, time_limit=0)
    assert (result.weight, result.stopped) == (1, "time limit")


@pytest.mark.parametrize("method", ["fpt", "halving"])
def test_a_long_cycle_needs_no_recursion(method):
    cycle = Instance.from_arcs([(v, (v + 1) % 3001) for v in range(3001)])
    assert solve(cycle, method).weight == 1


def test_trace_tells_each_step_and_changes_nothing():
    lines = []
    traced = solve(tight_family(1), "fpt", budget=1, trace=lines.append)
    assert traced.stats == solve(tight_family(1), "fpt", budget=1).stats
    for step in ("compress {a0, b0} with k = 1", "W1 = {b0}", "Node ULC", "X = {x0}"):
        assert any(step in line for line in lines)


def test_names_stay_text_in_a_trace():
    lines = []
    solve(Instance.from_arcs([("{0}", "{0}"), ("\x1b[2J", "\x1b[2J")]), "fpt", trace=lines.append)
    assert "{{0}, '\\x1b[2J'}" in lines[-1]


@needs_data
@pytest.mark.parametrize(("name", "least"), [("020", 3), ("026", 5), ("146", 7), ("196", 8)])
def test_real_networks(name, least):
    check_guarantee(read(DATA / "regulatory" / f"{name}.aeon"), least, [None, least - 1, least])


def test_no_module_of_the_approximation_imports_a_solver():
    paths = [
        path for part in ("approx", "bounds") for path in (ROOT / "doctexp" / part).rglob("*.py")
    ]
    assert len(paths) > 10
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), path
                module = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    assert not (module + alias.name).startswith((*SOLVERS, "doctexp.solv")), path


@pytest.mark.parametrize("method", ["fpt", "halving", "approx"])
def test_no_solver_is_loaded_at_run_time(method):
    script = f"""
import sys, doctexp
for family in ("random", "tournament", "grid" if {method!r} == "halving" else "permutation"):
    assert doctexp.solve(doctexp.generate(family, n=12), {method!r}).cover is not None
print(*(name for name in sys.modules if name.startswith({SOLVERS!r})))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=400
    )
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr
