"""tightness.csv and worst_case.csv: how close `fpt` comes to its factor of 2, with fast choices."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from doctexp.approx import successful_guesses
from doctexp.core.instance import Instance
from doctexp.families import generate
from doctexp.formats.json_form import dumps
from doctexp.runner.spec.experiment import Findings, Job, grid, labeled
from doctexp.solving import solve
from doctexp.studies import worst_case
from doctexp.studies.profiles import definition

_LARGEST_ENUMERATED = {2: 3, 3: 2, 4: 2}
"""By the number of labels, the largest optimum at which every guess is enumerated."""

_SEARCHES = {
    "quick": [(k, 2, 0) for k in (1, 2, 3)] + [(1, 3, 0)],
    "full": list(itertools.product((1, 2, 3), (2, 3), range(3))),
}
_LARGEST_TIGHT = {"quick": 5, "full": 8}
_NO_AXES = ("family", "seeds", "methods")
_SHARES = ("weight_y", "weight_x", "weight_z")


def jobs(profile: str) -> list[Job]:
    """The instances are those on which the ratio study compares the choices."""
    study = definition("ratio", profile)
    measured = [
        {"family": block["family"], "parameters": parameters, "seeds": block["seeds"]}
        for block in study["instances"]
        if any(isinstance(method, dict) for method in block.get("methods", study["methods"]))
        for parameters in grid(
            {k: v if isinstance(v, list) else [v] for k, v in block.items() if k not in _NO_AXES}
        )
    ]
    searched = [{"optimum": k, "labels": n, "seed": seed} for k, n, seed in _SEARCHES[profile]]
    return [
        *(Job("tightness", f"{__name__}:measure", arguments) for arguments in measured),
        *(Job("worst_case", f"{__name__}:search", arguments) for arguments in searched),
        Job("worst_case", f"{__name__}:tight", {"largest": _LARGEST_TIGHT[profile]}),
    ]


def measure(family: str, parameters: dict[str, Any], seeds: int) -> Findings:
    """The rows of each seed whose optimum is not 0."""
    findings = Findings([])
    for seed in range(seeds):
        instance = generate(family, seed=seed, **parameters)
        if not (optimum := solve(instance, "sat").weight):
            continue
        name = labeled(family, {**parameters, "seed": seed})
        about = {"family": family, "instance": name, **_sizes(instance, optimum)}
        for setting, facts, holds in _settings(instance, optimum):
            ratio = None if facts["weight"] is None else facts["weight"] / optimum
            holds = holds and ratio is not None and 1 <= ratio <= 2
            row = {
                "setting": setting,
                "choices": "fast",
                "weight": None,
                "ratio": ratio,
                **dict.fromkeys(_SHARES),
            }
            row |= {"lower_bound": None, "guesses": None, **facts, "holds": holds}
            findings.rows.append(about | row)
            if not holds:
                stem = re.sub(r"[(), ]+", "-", f"{name} {setting}").rstrip("-")
                findings.files[f"failures/tightness-{stem}.json"] = dumps(instance)
                findings.failures.append(f"fpt breaks its guarantee on {name} ({setting})")
    return findings


def _settings(instance: Instance, optimum: int) -> Iterator[tuple[str, dict[str, Any], bool]]:
    """Each setting, what it gave, and whether its bound is sound."""
    for budget in (optimum, None):
        result = solve(instance, "fpt", budget=budget)
        facts = {"weight": result.weight} | {key: result.stats.get(key) for key in _SHARES}
        if budget is None:
            bound = result.lower_bound or 0
            sound = (result.weight or 0) <= 2 * bound <= 2 * optimum
            yield "no budget", facts | {"lower_bound": bound}, sound
        else:
            yield "budget", facts, True
    if optimum <= _LARGEST_ENUMERATED[instance.labels]:
        yield "heaviest guess", heaviest_guess(instance, optimum), True


def heaviest_guess(instance: Instance, k: int) -> dict[str, Any]:
    """Enumerate the paper's last compression: its known cover is that of D - v_n, plus v_n."""
    last = instance.deletable[-1]
    before = instance.induced(v for v in range(instance.n) if v != last)
    known = [*instance.indices(solve(before, "fpt", budget=k).cover or ()), last]
    shares = [
        [instance.weight_of(share) for share in (guess.y, guess.x, guess.z)]
        for guess in successful_guesses(instance, known, k)
    ]
    if not shares:
        return {"weight": None, "guesses": 0}
    heaviest = max(sorted(shares), key=sum)
    return {"weight": sum(heaviest), "guesses": len(shares)} | dict(
        zip(_SHARES, heaviest, strict=True)
    )


def search(optimum: int, labels: int, seed: int) -> Findings:
    found = worst_case.search(optimum, labels=labels, seed=seed)
    name = f"search-optimum={optimum}-labels={labels}-seed={seed}"
    findings = _worst("search", name, found.instance, optimum)
    return replace(findings, rows=[findings.rows[0] | {"seed": seed, "steps": found.steps}])


def tight(largest: int) -> Findings:
    members = [
        _worst("family", f"family-optimum={k}", worst_case.tight_family(k), k)
        for k in range(1, largest + 1)
    ]
    return Findings(
        [row for member in members for row in member.rows],
        {path: text for member in members for path, text in member.files.items()},
        [failure for member in members for failure in member.failures],
    )


def _worst(source: str, name: str, instance: Instance, optimum: int) -> Findings:
    """Measure a bad instance afresh, and save it."""
    weight = solve(instance, "fpt", budget=optimum).weight or 0
    least = 2 * optimum if source == "family" else optimum
    holds = solve(instance, "sat").weight == optimum and least <= weight <= 2 * optimum
    path = f"{'worst_case' if holds else 'failures'}/{name}.json"
    row = {"source": source, **_sizes(instance, optimum), "choices": "fast"}
    row |= {"seed": None, "steps": None}
    row |= {"weight": weight, "ratio": weight / optimum}
    row |= {"unbudgeted_weight": solve(instance, "fpt").weight, "file": path, "holds": holds}
    failures = [] if holds else [f"fpt gives weight {weight} on {name}"]
    return Findings([row], {path: dumps(instance)}, failures)


def _sizes(instance: Instance, optimum: int) -> dict[str, Any]:
    return {"n": instance.n, "m": instance.m, "labels": instance.labels, "optimum": optimum}
