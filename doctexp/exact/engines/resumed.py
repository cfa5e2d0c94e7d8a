"""Core-guided MaxSAT that goes on from a search's evidence, until it describes every optimum."""

from collections.abc import Sequence
from typing import Any

from pysat.solvers import Minisat22

from doctexp.bounds.remainder import Remainder
from doctexp.core.search import Search
from doctexp.exact.engines.core_guided import CoreGuided, Cores


class _Recording(Minisat22):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.clauses: list[Sequence[int]] = []

    def add_clause(self, clause: Sequence[int], no_return: bool = True) -> Any:
        self.clauses.append(clause)
        return super().add_clause(clause, no_return)


class Resumed(CoreGuided):
    """Starts from the cores that the search has, as far as they hold for the best cover too."""

    _solver_type = _Recording

    def __init__(self, search: Search, remainder: Remainder) -> None:
        self._known: Cores | None = search.evidence.get(Cores, (0, None))[1]
        super().__init__(search, remainder)

    def optima(self) -> list[Sequence[int]]:
        """Clauses that every least cover meets, and that no heavier vertex set does."""
        search, objective = self._search, self._objective
        while objective.bound < search.upper_bound:
            self._advance(search.upper_bound + 1)
        objective.expand()
        objective.harden(objective.bound + 1)
        clauses: list[Sequence[int]] = self._solver.clauses
        return clauses

    def _start(self) -> None:
        if self._known is None:
            super()._start()
            return
        old, new = self._known.objective, self._objective
        for obstructions in self._known.obstructions:
            self._add([v + 1 for v in obstruction] for obstruction in obstructions)
        counters: dict[tuple[int, frozenset[int]], int] = {}
        renamed = {v + 1: v + 1 for v in self._search.instance.deletable}
        for core, least, weight, hardened in old.payments[: self._known.payments]:
            if hardened:
                break
            self._search.deadline.check()
            for x in set(core) - renamed.keys():
                key = old.at_least[x], frozenset(renamed[y] for y in old.inputs[x])
                if key not in counters:
                    new.expand()
                    for y in list(new.inputs)[len(counters) :]:
                        counters[new.at_least[y], frozenset(new.inputs[y])] = y
                renamed[x] = counters[key]
            literals = [renamed[x] for x in core]
            self._add([literals])
            new.pay(literals, least, weight)
