"""Every optimal cover, and the vertices that are in all of them or in none."""

from collections.abc import Collection, Iterator, Sequence

from doctexp.core.deadline import Deadline
from doctexp.core.instance import Instance
from doctexp.core.search import Search
from doctexp.exact.oracle import Oracle
from doctexp.exact.sat import LazySat


class OptimalCovers:
    """An iterator over the covers of least weight, each verified and given once.

    Lazy MaxSAT proves the optimum, after which its models are exactly the vertex sets of that
    weight that hit the known obstructions. A `first` cover must be optimal.
    """

    def __init__(
        self,
        instance: Instance,
        deadline: Deadline,
        oracle: Oracle,
        first: Collection[int] | None = None,
    ) -> None:
        self._oracle = oracle
        self._search = Search(instance, deadline=deadline)
        self._lazy = LazySat(self._search, oracle)
        self._in_some: set[int] = set()
        self._in_all = set(instance.deletable)
        if first is not None:
            self._search.offer(first)
        self._covers = self._enumerate()

    def __iter__(self) -> Iterator[list[int]]:
        return self._covers

    def backbone(self) -> tuple[list[int], list[int]]:
        """The vertices in every optimal cover, and those in none, once the first was given.

        It asks one question for each vertex, however many covers there are, and ends the iteration.
        """
        self._covers = iter(())
        for v, variable in self._lazy.formula.variable_of.items():
            if v in self._in_all:
                self._another([-variable])
            elif v not in self._in_some:
                self._another([variable])
        never = [v for v in range(self._search.instance.n) if v not in self._in_some]
        return sorted(self._in_all), never

    def _enumerate(self) -> Iterator[list[int]]:
        self._lazy.minimize()
        if self._search.cover is None:
            return
        self._lazy.maxsat.forbid_heavier()
        yield self._record(sorted(self._search.cover))
        while (cover := self._another(())) is not None:
            yield cover

    def _another(self, assumptions: Sequence[int]) -> list[int] | None:
        while self._oracle.satisfiable(assumptions):
            vertices = self._lazy.formula.cover(self._lazy.maxsat.model())
            if self._lazy.accepts(vertices):
                return self._record(vertices)
        return None

    def _record(self, cover: list[int]) -> list[int]:
        if self._search.instance.weight_of(cover) != self._lazy.maxsat.bound:
            raise AssertionError("a listed cover is not optimal; this is a bug in doctexp")
        self._in_some.update(cover)
        self._in_all.intersection_update(cover)
        self._oracle.add([[-x for x in self._lazy.formula.deleted(*cover)]])
        return cover
