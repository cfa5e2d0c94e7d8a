"""The `auto` method: a kernel, then on each part the engines that its structure calls for."""

from doctexp.bounds.greedy import minimal_cover
from doctexp.bounds.kernel import Kernel, kernelize
from doctexp.bounds.parts import kernel_parts, remainder_of
from doctexp.core.search import Search
from doctexp.exact.engines.core_guided import CoreGuided
from doctexp.exact.engines.portfolio import Portfolio

_FIRST_TRY = 3_000_000
"""Work for MaxSAT alone, about as long as it takes to load the other engines."""
_LARGE_PART = 30_000
"""With more arcs than this, the try grows with the part, or it would end after one round."""
_WEIGHT_SPREAD = 16


def run(search: Search, kernel: Kernel | None = None) -> None:
    """Every part gets a short try first, so that a hard one does not hold up the bounds."""
    with kernel_parts(search, kernel) as parts:
        hard: dict[int, Portfolio] = {}
        for part in parts.open():
            if smaller := _without_overweight(part):
                run(part, smaller)
                continue
            maxsat = CoreGuided(part, remainder_of(part))
            maxsat.run(propagations=_FIRST_TRY * max(1, part.instance.m / _LARGE_PART))
            if not part.settled:
                hard[id(part)] = Portfolio(part, maxsat)
                hard[id(part)].warm_up()
        for part in parts.open():
            hard.pop(id(part)).finish()


def _without_overweight(part: Search) -> Kernel | None:
    """A new kernel if some vertices weigh more than a whole cover: they are undeletable."""
    instance = part.instance
    weights = {v: weight for v, weight in enumerate(instance.weights) if weight}
    if max(weights.values()) < _WEIGHT_SPREAD * min(weights.values()):
        return None
    part.offer(minimal_cover(remainder_of(part), instance.deletable))
    overweight = [v for v, weight in weights.items() if weight > part.upper_bound]
    return kernelize(instance.with_undeletable(overweight), part.deadline) if overweight else None
