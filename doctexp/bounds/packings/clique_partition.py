"""Disjoint cliques that ask for many vertices between them, found by annealing. For two labels."""

import math
import random
from itertools import combinations

from doctexp.bounds.packings.cliques import Cliques, Demand
from doctexp.core.deadline import Deadline
from doctexp.core.instance import Instance

_MOVES_PER_VERTEX, _MOST_MOVES = 300, 500_000
_HOT, _COLD = 0.33, 0.03
_PAIR = 0.2
"""What a pair is worth: it asks for nothing, but a third vertex can join it."""


def partition(
    instance: Instance, cliques: Cliques, start: list[Demand], seed: int, deadline: Deadline
) -> list[Demand]:
    """Sets in which every three vertices hold an odd cycle, improved from those in `start`.

    Vertices on an odd cycle of two are left out, since cliques of those ask for more.
    """
    blocks = {v: {v} for v in instance.deletable if not cliques.rivals[v]}
    for vertices, _ in start:
        block = {v for v in vertices if len(blocks.get(v, ())) == 1}
        blocks.update(dict.fromkeys(block, block))
    neighbors = {
        v: sorted(blocks.keys() & {*instance.successors[v], *instance.predecessors[v]})
        for v in blocks
    }
    movable = [v for v in blocks if neighbors[v]]
    worth = [0, 0, _PAIR, *range(1, instance.n)]
    moves = min(_MOST_MOVES, _MOVES_PER_VERTEX * len(movable))
    uniform = random.Random(seed).random
    for move in range(moves):
        if not move & 0x3FF:
            deadline.check()
        v = movable[int(uniform() * len(movable))]
        w = neighbors[v][int(uniform() * len(neighbors[v]))]
        old, new = blocks[v], blocks[w]
        if old is new:
            continue
        gain = worth[len(new) + 1] - worth[len(new)] + worth[len(old) - 1] - worth[len(old)]
        if gain < 0 and uniform() > math.exp(gain / (_HOT + (_COLD - _HOT) * move / moves)):
            continue
        if cliques.thirds(v, w) and all(v in cliques.thirds(a, b) for a, b in combinations(new, 2)):
            old.remove(v)
            new.add(v)
            blocks[v] = new
    return [
        Demand(tuple(sorted(block, key=lambda u: (len(neighbors[u]), u))), len(block) - 2)
        for v, block in blocks.items()
        if len(block) > 2 and v == min(block)
    ]
