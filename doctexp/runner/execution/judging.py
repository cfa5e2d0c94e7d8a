"""What a user's method answered: read, verified, and put in the form of a built-in's result."""

import math
import reprlib
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Real
from typing import Any

from doctexp.core.instance import Instance
from doctexp.core.result import Result, Status
from doctexp.core.verification import verify
from doctexp.runner.execution.protocol import Outcome

_KEYS = ("cover", "status", "weight", "lower_bound", "stats")


class WrongAnswer(Exception):
    """The answer is wrong on its face, with no other method to compare it with."""


def judge(
    answer: Any,
    instance: Instance,
    problem: str | None,
    factor: float | None,
    budget: int | None,
) -> Outcome:
    """Verify the cover, and turn all that the method claims into a lower bound.

    A method with a guarantee of `factor` that gives a cover of weight w and no status thereby
    claims that the optimum is at least w / factor.

    >>> triangle = Instance.from_arcs(["ab", "bc", "ca"])
    >>> outcome = judge(["a", "b"], triangle, None, 1, None)
    >>> print(outcome["status"], outcome["weight"], outcome["lower_bound"])
    optimal 2 2
    """
    given = _as_mapping(answer)
    status, cover = given.get("status"), given.get("cover")
    if status is not None and status not in list(Status):
        raise WrongAnswer(f"the status {reprlib.repr(status)} is none of {', '.join(Status)}")
    bound = max(0, math.ceil((_number(given, "lower_bound") or 0) - 1e-6))
    outcome: Outcome = {"stats": _stats(given)}
    if status in (Status.INFEASIBLE, Status.UNKNOWN):
        if cover is not None and list(_as_iterable(cover)):
            raise WrongAnswer(f"it gave a cover with the status {status}")
        if status == Status.UNKNOWN:
            return outcome | {"status": status, "lower_bound": bound}
        proven = None if budget is None else max(bound, budget + 1)
        return outcome | {"status": status, "lower_bound": proven}

    cover = list(_as_iterable(cover))
    weight = _verified_weight(cover, instance, problem)
    claimed = _number(given, "weight")
    if claimed is not None and abs(claimed - weight) > 1e-6:
        raise WrongAnswer(f"it claimed weight {claimed} for a cover of weight {weight}")
    if bound > weight:
        raise WrongAnswer(f"it claimed the lower bound {bound} and a cover of weight {weight}")
    if status == Status.OPTIMAL:
        bound = weight
    elif status is None and factor is not None:
        exactly = Fraction(factor).limit_denominator(10**6)
        if budget is None:
            bound = max(bound, math.ceil(weight / exactly))
        elif weight > exactly * budget:
            raise WrongAnswer(f"its cover weighs {weight}, too much for the budget {budget}")
    status = Status.OPTIMAL if bound == weight else Status.FEASIBLE
    return outcome | {"status": status, "cover": cover, "weight": weight, "lower_bound": bound}


def _as_mapping(answer: Any) -> Mapping[str, Any]:
    if isinstance(answer, Result):
        return answer.to_dict()
    return answer if isinstance(answer, Mapping) else {"cover": answer}


def _as_iterable(cover: Any) -> Iterable[Any]:
    if not isinstance(cover, Iterable) or isinstance(cover, str | bytes):
        raise WrongAnswer(f"it gave {reprlib.repr(cover)} in place of a list of vertices")
    return cover


def _verified_weight(cover: list[Any], instance: Instance, problem: str | None) -> int:
    try:
        verdict = verify(instance, cover, problem)
    except TypeError:
        raise WrongAnswer(f"{reprlib.repr(cover)} is not a list of vertices") from None
    if not verdict or verdict.weight is None:
        raise WrongAnswer(str(verdict))
    return verdict.weight


def _number(given: Mapping[str, Any], key: str) -> Any:
    value: Any = given.get(key)
    is_number = isinstance(value, Real)
    if value is not None and not (is_number and abs(value) < 2**62):
        raise WrongAnswer(f"its {key} is {reprlib.repr(value)}, which no cover can weigh")
    return value


def _stats(given: Mapping[str, Any]) -> dict[str, Any]:
    """Keys that have no meaning here are kept, so that a misspelled one is seen in the table."""
    stats = given.get("stats") or {}
    if not isinstance(stats, Mapping):
        raise WrongAnswer(f"its stats are {reprlib.repr(stats)}, which is not a mapping")
    known = (*_KEYS, *Result.__dataclass_fields__, "format_version")
    others = {key: value for key, value in given.items() if key not in known}
    return {str(key): value for key, value in {**others, **stats}.items()}
