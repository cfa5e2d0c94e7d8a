"""Checking a certificate against an instance, with no solver and no trust in its maker."""

import json
import os
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from doctexp.core.errors import InputError
from doctexp.core.files import StrPath
from doctexp.core.instance import Instance
from doctexp.core.problems import PROBLEMS, as_problem
from doctexp.core.result import name_as_json
from doctexp.core.verification import verify
from doctexp.core.walks import is_cover
from doctexp.exact.certificates import form
from doctexp.exact.certificates.refutation import Rejected, refuted_below, require


@dataclass(frozen=True)
class CertificateVerdict:
    """Truthy if every claim of the certificate holds. Otherwise `reason` says what fails.

    `status`, `weight` and `lower_bound` are the proven claims, and `checked` says how they were.
    """

    reason: str | None = None
    status: str | None = None
    weight: int | None = None
    lower_bound: int | None = None
    checked: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.reason is None

    def __str__(self) -> str:
        if not self:
            return f"rejected: {self.reason}"
        return "\n".join([f"certified: {self.status}", *(f"checked: {c}" for c in self.checked)])


def verify_certificate(
    instance: Instance, certificate: StrPath | Mapping[str, Any], problem: str | None = None
) -> CertificateVerdict:
    """Check a certificate file, or its parsed JSON. It must be for `problem`, if one is given.

    Takes polynomial time. A DRAT proof needs the extra `proofs`.
    """
    if isinstance(certificate, Mapping):
        document, file = dict(certificate), None
    else:
        document, file = _load(certificate), os.fspath(certificate)
    if not isinstance(document, dict) or document.get("format") != form.CERTIFICATE_FORMAT:
        raise InputError("this is not a certificate; solve --certificate writes one", file)
    version = document.get("format_version")
    if isinstance(version, int) and version > form.CERTIFICATE_FORMAT_VERSION:
        raise InputError(f"certificates of format_version {version} need a newer doctexp", file)
    try:
        claims = form.Certificate.model_validate(document)
        checked = _check(instance, claims, problem)
    except ValidationError as error:
        first = error.errors()[0]
        return CertificateVerdict(f"{'.'.join(map(str, first['loc']))!r}: {first['msg']}")
    except Rejected as error:
        return CertificateVerdict(str(error))
    return CertificateVerdict(None, claims.status, claims.weight, claims.lower_bound, checked)


def _load(path: StrPath) -> Any:
    try:
        return json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}", path) from None
    except (ValueError, RecursionError) as error:
        raise InputError("this is not valid JSON", path, getattr(error, "lineno", None)) from None


def _check(instance: Instance, claims: form.Certificate, problem: str | None) -> tuple[str, ...]:
    require(claims.problem in (None, *PROBLEMS), f"there is no problem {claims.problem!r}")
    view = as_problem(instance, problem or claims.problem)
    if problem not in (None, claims.problem):
        require(view == as_problem(instance, claims.problem), f"it is not for problem {problem}")
    vertex_of = {name_as_json(name): v for v, name in enumerate(view.names)}

    def vertices(names: list[Any]) -> list[int]:
        for name in names:
            require(name_as_json(name) in vertex_of, f"there is no vertex {reprlib.repr(name)}")
        return [vertex_of[name_as_json(name)] for name in names]

    listed = vertices(claims.vertices)
    require(sorted(listed) == list(range(view.n)), "it lists other vertices than the instance has")
    # From here on, vertices are numbered as in the certificate.
    view = view.with_undeletable(vertices(claims.keep)).induced(listed)
    vertex_of = {name_as_json(name): v for v, name in enumerate(view.names)}

    _check_status(claims)
    checked = []
    if claims.problem is not None:
        checked.append(f"all this is for the problem {claims.problem}")
    if claims.keep:
        checked.append(f"all this is among the covers that keep {name_as_json(claims.keep)}")
    if claims.cover is not None:
        checked.insert(0, _check_cover(view, claims, vertices(claims.cover)))
    checked.insert(claims.cover is not None, _check_bound(view, claims))
    return tuple(checked)


def _check_status(claims: form.Certificate) -> None:
    """The status must follow from the cover, the weight and the bound."""
    has_cover = claims.status in ("optimal", "feasible")
    for part in ("cover", "weight", "labeling"):
        given = getattr(claims, part) is not None
        require(given == has_cover, f"the status {claims.status} does not fit the {part}")
    bound, budget = claims.lower_bound, claims.budget
    if claims.status == "optimal":
        require(claims.weight == bound, "the status is optimal, but weight and bound differ")
    if claims.status == "infeasible" and bound is not None:
        require(budget is not None and bound > budget, "the bound does not exceed the budget")


def _check_cover(view: Instance, claims: form.Certificate, cover: list[int]) -> str:
    """No cycle leaves a component, and a closed walk within one fixes the label of its start."""
    assert claims.labeling is not None
    components, labels = claims.labeling.components, claims.labeling.labels
    for v in cover:
        require(view.weights[v] is not None, f"vertex {view.names[v]!r} is undeletable")
    weight = view.weight_of(cover)
    require(weight == claims.weight, f"the cover weighs {weight}, not {claims.weight}")
    # The labeling would not pass either, but this shows the walk that survives.
    verdict = verify(view, [view.names[v] for v in cover])
    require(bool(verdict), str(verdict))
    placed = [v for component in components for v in component]
    require(sorted(placed + cover) == list(range(view.n)), "cover and components are no partition")
    require([*map(len, labels)] == [*map(len, components)], "not every vertex has one label")
    position = {v: i for i, component in enumerate(components) for v in component}
    label = dict(zip(placed, (i for row in labels for i in row), strict=True))
    require(max(label.values(), default=0) < view.labels, "a label is out of range")
    for u, v, permutation in view.arcs:
        if u in position and v in position and position[u] >= position[v]:
            backward = position[u] > position[v]
            if backward or permutation[label[u]] != label[v]:
                fault = "leads to an earlier component" if backward else "breaks the labeling"
                raise Rejected(f"the arc {view.names[u]!r} -> {view.names[v]!r} {fault}")
    return f"a cover of weight {weight}, by an order of the components and a labeling"


def _check_bound(view: Instance, claims: form.Certificate) -> str:
    to_hit = []
    for i, obstruction in enumerate(claims.obstructions):
        require(max(obstruction, default=0) < view.n, f"obstruction {i} has an unknown vertex")
        part = view.induced(set(obstruction))
        require(not is_cover(part, ()), f"obstruction {i} holds no colorful walk")
        to_hit.append({v for v in obstruction if view.weights[v] is not None})
    if claims.lower_bound is None:
        require(not all(to_hit), "no obstruction is made of undeletable vertices alone")
        return "no cover exists, by a colorful walk of undeletable vertices"
    if claims.refutation is not None:
        require(claims.packing is None, "it has both a packing and a refutation")
        proven = refuted_below(view, to_hit, claims.refutation)
        how = "by a DRAT proof for a formula whose every clause follows from the instance"
    else:
        proven = _packed(view, to_hit, claims.packing or [])
        how = f"by a packing of obstructions ({len(to_hit)})" if to_hit else "trivially"
    require(proven >= claims.lower_bound, f"it proves the bound {proven}, not {claims.lower_bound}")
    return f"no cover weighs less than {claims.lower_bound}, {how}"


def _packed(view: Instance, obstructions: list[set[int]], amounts: list[int]) -> int:
    """A cover pays for each obstruction at some vertex, and none is charged over its weight."""
    require(len(amounts) == len(obstructions), "not every obstruction has one weight")
    room = {v: view.weight_of([v]) for v in view.deletable}
    for obstruction, amount in zip(obstructions, amounts, strict=True):
        for v in obstruction:
            room[v] -= amount
            require(room[v] >= 0, f"the packing overloads vertex {view.names[v]!r}")
    return sum(amounts)
