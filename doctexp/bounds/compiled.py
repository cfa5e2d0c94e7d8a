"""The inner loops that Numba compiles, once for each installation. Import this module late.

They release the GIL and do a bounded amount of work, so their callers keep the deadline.
"""

import heapq
import math
from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from doctexp.core.arrays import Ints

Floats = NDArray[np.float64]
F = TypeVar("F", bound=Callable[..., object])

IS_TAIL, IS_HEAD = 1, 2
"""What a neighbor is to the arcs between it and a vertex; two-way neighbors are both."""


def _compiled(signature: str) -> Callable[[F], F]:
    signature = signature.replace("I", "i8[::1]").replace("F", "f8[::1]")

    def compile_now(function: F) -> F:
        try:
            return cast(F, numba.njit(signature, cache=True, nogil=True)(function))
        except RuntimeError:  # No folder for the cache can be written.
            return cast(F, numba.njit(signature, nogil=True)(function))

    return compile_now


@_compiled("f8(I)")
def _uniform(state: Ints) -> float:
    """A number in (0, 1) from a 64-bit linear congruential generator."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return float(((state[0] >> 24) & 0xFFFFFFFFFF) + 0.5) / 0x10000000000


@_compiled("f8(I, I, I, I, I, F, I, I, F, I, I, F, I, f8, f8, i8)")
def anneal(  # noqa: C901 (one loop, so that Numba keeps it tight)
    start: Ints,
    neighbor: Ints,
    role: Ints,
    rule: Ints,
    wanted: Ints,
    weight: Floats,
    allowed: Ints,
    label: Ints,
    rank: Floats,
    deleted: Ints,
    best: Ints,
    saved: Floats,
    random: Ints,
    record: float,
    temperature: float,
    moves: int,
) -> float:
    """Metropolis moves on a ranked labeling; see `annealing.Annealer` for the arrays.

    Copies the labels to `best` whenever the deleted weight falls below `record`, and returns
    the new record.
    """
    n, labels = len(weight), len(saved)
    count, total = 0, 0.0
    for v in range(n):
        if label[v] < 0:
            deleted[count] = v
            count += 1
            total += weight[v]
    for _ in range(moves):
        slot = -1
        if count and _uniform(random) < 0.6:
            slot = int(_uniform(random) * count)
            v = deleted[slot]
        else:
            v = int(_uniform(random) * n)
            if label[v] < 0:
                continue
        first, last = start[v], start[v + 1]
        level = rank[v]
        if first < last:
            for _ in range(8):
                u = neighbor[first + int(_uniform(random) * (last - first))]
                if label[u] >= 0:
                    level = rank[u]
                    break

        # The weight to delete if v goes just before that level, just after it, or into it.
        apart = before = after = within = 0.0
        below, above = level - 1, level + 1
        for i in range(labels):
            saved[i] = 0.0
        for e in range(first, last):
            u = neighbor[e]
            if label[u] < 0:
                continue
            if rank[u] < level:
                below = max(below, rank[u])
                apart += weight[u] * (role[e] >> 1)
            elif rank[u] > level:
                above = min(above, rank[u])
                apart += weight[u] * (role[e] & 1)
            else:
                before += weight[u] * (role[e] & 1)
                after += weight[u] * (role[e] >> 1)
                within += weight[u]
                fit = wanted[rule[e] + label[u]]
                if fit >= 0:
                    saved[fit] += weight[u]
        mine, cost = -1, math.inf
        for i in range(labels):
            if allowed[v * labels + i]:
                price = within - saved[i] + 0.1 * _uniform(random)
                if price < cost:
                    mine, cost = i, price
        if mine < 0:
            continue
        place, cost = level, within - saved[mine]
        shift = _uniform(random)
        if before + shift - 0.5 < cost and before <= after:
            place, cost = level - (level - below) * _uniform(random), before
        elif after + shift - 0.5 < cost:
            place, cost = level + (above - level) * _uniform(random), after
        change = apart + cost - (weight[v] if slot >= 0 else 0.0)
        if change > 0 and change > -temperature * math.log(_uniform(random)):
            continue

        if slot >= 0:
            count -= 1
            deleted[slot] = deleted[count]
            total -= weight[v]
        label[v], rank[v] = mine, place
        for e in range(first, last):
            u = neighbor[e]
            if label[u] < 0:
                continue
            if rank[u] == place:
                broken = wanted[rule[e] + label[u]] != mine
            else:
                broken = (role[e] & (IS_HEAD if rank[u] < place else IS_TAIL)) != 0
            if broken:
                label[u] = -1
                deleted[count] = u
                count += 1
                total += weight[u]
        if total < record:
            record = total
            for u in range(n):
                best[u] = label[u]
    return record


@_compiled("i8(I, I, F, i8, f8, F, I, I, F, I)")
def lightest_odd_cycle(  # noqa: C901 (Dijkstra's algorithm with its heap inlined)
    start: Ints,
    target: Ints,
    length: Floats,
    root: int,
    limit: float,
    distance: Floats,
    parent: Ints,
    heap: Ints,
    key: Floats,
    cycle: Ints,
) -> int:
    """Write to `cycle` a simple odd cycle within a lightest odd closed walk at `root`.

    Returns its number of vertices, or 0 if the walk's length reaches `limit`. An arc is stored
    as `2 * head + parity`. `distance` is infinite before and after; the rest is scratch space.
    """
    source, size, reached = 2 * root, 1, 0
    heap[0], key[0] = source, 0.0
    distance[source] = 0.0
    while size:
        state, here = heap[0], key[0]
        size -= 1
        slot = 0
        while 2 * slot + 1 < size:
            child = 2 * slot + 1
            if child + 1 < size and key[child + 1] < key[child]:
                child += 1
            if key[child] >= key[size]:
                break
            heap[slot], key[slot] = heap[child], key[child]
            slot = child
        heap[slot], key[slot] = heap[size], key[size]
        # Lengths sit on the vertices, so the first way to reach a state is the lightest.
        for e in range(start[state >> 1], start[(state >> 1) + 1]):
            head = target[e] ^ (state & 1)
            if distance[head] < math.inf:
                continue
            there = here + length[head >> 1]
            if there >= limit or (head != source + 1 and there + length[root] >= limit):
                continue
            distance[head], parent[head] = there, state
            cycle[reached] = head
            reached += 1
            if head == source + 1:
                size = 0
                break
            slot = size
            size += 1
            while slot and key[(slot - 1) >> 1] > there:
                heap[slot], key[slot] = heap[(slot - 1) >> 1], key[(slot - 1) >> 1]
                slot = (slot - 1) >> 1
            heap[slot], key[slot] = head, there
    found = distance[source + 1] < math.inf
    distance[source] = math.inf
    for i in range(reached):
        distance[cycle[i]] = math.inf
    if not found:
        return 0

    # Walk back until a vertex repeats, which it does with the other parity.
    steps, state = 0, source + 1
    while distance[state ^ 1] == math.inf:
        distance[state] = steps
        heap[steps] = state
        steps += 1
        state = parent[state]
    skipped = int(distance[state ^ 1])
    for i in range(steps):
        distance[heap[i]] = math.inf
        if i >= skipped:
            cycle[i - skipped] = heap[i] >> 1
    return steps - skipped


@_compiled("void(I, I, F, F, F, i8, f8, I)")
def grow_ball(
    start: Ints,
    neighbor: Ints,
    strength: Floats,
    discount: Floats,
    size: Floats,
    center: int,
    room: float,
    chosen: Ints,
) -> None:
    """From `center`, choose the node with the most links to those chosen until `room` is used."""
    pull = np.zeros(len(size))
    queue = [(0.0, center)]
    spare = 0
    while room > 0 and spare < len(size):
        if queue:
            u = heapq.heappop(queue)[1]
        else:
            u = (center + spare) % len(size)
            spare += 1
        if not chosen[u]:
            chosen[u] = 1
            room -= size[u]
            for i in range(start[u], start[u + 1]):
                v = neighbor[i]
                if not chosen[v]:
                    pull[v] += strength[i] * discount[v]
                    heapq.heappush(queue, (-pull[v], v))
