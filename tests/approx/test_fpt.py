import ast
import random
import subprocess
import sys

import pytest

from doctexp import InputError, Instance, Interrupted, generate, read, solve, verify
from doctexp.approx import compress, compression, successful_guesses
from doctexp.approx.obstructions import Obstructions
from doctexp.core.digraph import reachable
from doctexp.studies.worst_case import tight_family
from tests.support import DATA, ROOT, has_colorful_walk, needs_data, optimum, random_instance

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


def test_large_weights_take_few_compressions():
    for seed in range(30):
        instance, rng = random_instance(seed, undeletable=0), random.Random(seed)
        heavy = instance.with_weights({v: rng.randint(1, 10**9) for v in instance.names})
        least = optimum(heavy)
        check_guarantee(heavy, least, [None, least // 2, least])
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
    monkeypatch.setattr(compression, "MAX_REMEMBERED", 20)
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


def test_a_long_cycle_needs_no_recursion():
    cycle = Instance.from_arcs([(v, (v + 1) % 3001) for v in range(3001)])
    assert solve(cycle, "fpt").weight == 1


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


@pytest.mark.parametrize("method", ["fpt", "approx"])
def test_no_solver_is_loaded_at_run_time(method):
    script = f"""
import sys, doctexp
for family in ("random", "tournament", "permutation"):
    assert doctexp.solve(doctexp.generate(family, n=12), {method!r}).cover is not None
print(*(name for name in sys.modules if name.startswith({SOLVERS!r})))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=400
    )
    assert (done.returncode, done.stdout.strip()) == (0, ""), done.stderr
