"""steps.csv: the counted steps of `fpt` and `halving`, against k and against n."""

from typing import Any

from doctexp.families import generate
from doctexp.formats.json_form import dumps
from doctexp.runner.spec.experiment import Findings, Job
from doctexp.solving import solve

_ROUTES: dict[str, dict[str, Any]] = {
    "shadow": {"method": "fpt", "restricted": "shadow"},
    "branch": {"method": "fpt", "restricted": "branch"},
    "halving": {"method": "halving"},
}
_COUNTERS = ("compressions", "guesses", "separators", "shadow_covers", "splittings")
_SEEDS = {"quick": 2, "full": 5}

# For each axis and family: pairs of the family's n and the optimum, and how many are quick.
_POINTS: dict[tuple[str, str], tuple[list[tuple[int, int]], int]] = {
    ("k", "flowers"): ([(128, k) for k in range(1, 9)], 4),
    ("k", "wreath"): ([(56, k) for k in range(1, 9)], 4),
    ("k", "bowtie"): ([(4, k) for k in range(1, 6)], 3),
    ("n", "flowers"): ([(32 << i, 2) for i in range(5)], 3),
    ("n", "wreath"): ([(16 << i, 2) for i in range(4)], 2),
    ("n", "bowtie"): ([(2 << i, 2) for i in range(5)], 3),
}


def jobs(profile: str) -> list[Job]:
    return [
        Job(
            "steps",
            f"{__name__}:measure",
            {"axis": axis, "family": family, "n": n, "optimum": k, "seeds": _SEEDS[profile]},
        )
        for (axis, family), (points, quick) in _POINTS.items()
        for n, k in (points[:quick] if profile == "quick" else points)
    ]


def measure(axis: str, family: str, n: int, optimum: int, seeds: int) -> Findings:
    """Each route at the budget k = optimum, with fast choices."""
    findings = Findings([])
    for seed in range(seeds):
        instance = generate(family, n=n, optimum=optimum, seed=seed)
        for route, options in _ROUTES.items():
            result = solve(instance, budget=optimum, **options)
            holds = optimum <= (result.weight or 0) <= 2 * optimum
            findings.rows.append(
                {"axis": axis, "family": family, "n": instance.n, "optimum": optimum, "seed": seed}
                | {"route": route, **{name: result.stats.get(name) for name in _COUNTERS}}
                | {"holds": holds}
            )
            if not holds:
                name = f"steps-{family}-n={n}-optimum={optimum}-seed={seed}-{route}"
                findings.files[f"failures/{name}.json"] = dumps(instance)
                findings.failures.append(f"the guarantee is broken in {name}")
    return findings
