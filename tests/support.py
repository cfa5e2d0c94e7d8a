"""Seeded instances, and an oracle that shares no code with the project."""

import csv
import itertools
import random
import subprocess
import sys
from pathlib import Path

import pytest

from doctexp import Instance

ROOT = Path(__file__).parents[1]
DATA = ROOT.parent / "shared" / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the real instances are not here")


def random_instance(seed, *, max_n=8, labels=None, weighted=None, undeletable=None, two_way=None):
    """Anything from an empty digraph up: loops, parallel arcs, weights, undeletable vertices."""
    rng = random.Random(seed)
    n = rng.randint(0, max_n) if rng.random() < 0.2 else rng.randint(max_n // 2, max_n)
    labels = labels or rng.choice([1, 2, 2, 2, 2, 3, 3, 4])
    weighted = rng.random() < 0.5 if weighted is None else weighted
    undeletable = rng.choice([0, 0, 0.2, 0.4]) if undeletable is None else undeletable
    two_way = rng.choice([0, 0, 0.3, 0.8]) if two_way is None else two_way
    arcs = []
    for _ in range(rng.randint(n, 3 * n)):
        u, v = rng.randrange(n), rng.randrange(n)
        if u != v or rng.random() < 0.2:
            permutation = rng.sample(range(labels), labels)
            arcs.append((u, v, permutation))
            if rng.random() < two_way:
                arcs.append((v, u, [permutation.index(i) for i in range(labels)]))
    return Instance.from_arcs(
        arcs,
        vertices=range(n),
        weights={v: rng.randint(1, 4) for v in range(n)} if weighted else None,
        undeletable=[v for v in range(n) if rng.random() < undeletable],
        labels=labels,
    )


def has_colorful_walk(instance, removed=()):
    """The definition: at some vertex, every label is moved by some closed walk."""
    out = {v: [] for v in range(instance.n) if v not in removed}
    for u, v, permutation in instance.arcs:
        if u in out and v in out:
            out[u].append((v, permutation))

    def moved(root, label):
        seen, stack = {(root, label)}, [(root, label)]
        while stack:
            u, i = stack.pop()
            for v, permutation in out[u]:
                if v == root and permutation[i] != label:
                    return True
                if (v, permutation[i]) not in seen:
                    seen.add((v, permutation[i]))
                    stack.append((v, permutation[i]))
        return False

    return any(all(moved(v, i) for i in range(instance.labels)) for v in out)


def subsets(items):
    items = list(items)
    return (set(s) for size in range(len(items) + 1) for s in itertools.combinations(items, size))


def optimum(instance):
    """The least weight of a cover, or None if there is none."""
    for cover in sorted(subsets(instance.deletable), key=instance.weight_of):
        if not has_colorful_walk(instance, cover):
            return instance.weight_of(cover)
    return None


def run_cli(*arguments, stdin=None, cwd=None):
    """Run the real command in a process of its own."""
    command = [sys.executable, "-m", "doctexp", *map(str, arguments)]
    return subprocess.run(
        command, input=stdin, cwd=cwd, capture_output=True, encoding="utf-8", timeout=400
    )


def read_csv(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
