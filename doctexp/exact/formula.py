"""Clauses over the deletable vertices, as the SAT and ILP methods and the exports take them."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from typing import NamedTuple

from doctexp.core.instance import Instance

Clause = tuple[int, ...]
"""Literals as in DIMACS: a variable's number, negated or not."""


MOST_PAIRWISE = 9
"""Up to this many variables exclude each other in pairs, with no further variables."""


class Order(NamedTuple):
    """If variable `weak` holds, rank `low` is at most rank `high`; with `strict` too, less."""

    low: int
    high: int
    weak: int
    strict: int


class Formula:
    """Clauses, and `orders` between `ranks` integers that range over `0..ranks-1`.

    Variable `i + 1` says that the i-th deletable vertex is in the cover, and costs `weights[i]`.
    """

    def __init__(self, instance: Instance) -> None:
        self.vertices = instance.deletable
        self.weights = [weight for weight in instance.weights if weight is not None]
        self.variable_of = {v: i for i, v in enumerate(self.vertices, 1)}
        self.variables = len(self.vertices)
        self.clauses: list[Clause] = []
        self.ranks = 0
        self.orders: list[Order] = []

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def add(self, *literals: int) -> None:
        """Add a clause without its repeats, unless it always holds."""
        clause = dict.fromkeys(literals)
        if len(set(map(abs, clause))) == len(clause):
            self.clauses.append(tuple(clause))

    def at_most_one(self, variables: Sequence[int]) -> None:
        if len(variables) <= MOST_PAIRWISE:
            self.clauses += [(-a, -b) for a, b in combinations(variables, 2)]
            return
        earlier = variables[0]
        for variable in variables[1:]:
            so_far = self.new_variable()
            self.clauses += [(-earlier, -variable), (-earlier, so_far), (-variable, so_far)]
            earlier = so_far

    def deleted(self, *vertices: int) -> Clause:
        """The clause that one of these vertices is in the cover."""
        return tuple([self.variable_of[v] for v in vertices if v in self.variable_of])

    def cover(self, true_variables: Iterable[int]) -> list[int]:
        return [self.vertices[variable - 1] for variable in true_variables]
