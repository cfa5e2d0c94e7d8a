"""Core-guided MaxSAT with labels on two-way arcs and obstructions added as they turn up."""

import math
from collections.abc import Iterable

from pysat.solvers import Solver

from doctexp.bounds.cliques import Cliques
from doctexp.bounds.packing import Packing
from doctexp.bounds.remainder import Remainder
from doctexp.core.search import Search
from doctexp.exact.engines.clauses import color_clauses, triangle_clauses, variable_count
from doctexp.exact.engines.objective import Objective
import os

_SLICE = 2000
"""Conflicts between two looks at the clock."""
_SHRINK_CONFLICTS = int(os.environ.get("MB", 300))
_WORK_PER_ARC = 10
"""What a search for obstructions costs, in unit propagations."""
_LEVEL_RATIO = 2
"""Costs within this factor of each other are brought in together."""


class _Paused(Exception):
    """The work that `run` was given is used up."""


class CoreGuided:
    """Solves a part that has a cover, looking only for lighter ones. `run` can be resumed.

    Unlike PySAT's RC2 it starts from packed cliques, which are cores that ask for several
    vertices, and takes an obstruction for a core without asking the SAT solver.
    """

    def __init__(self, search: Search, remainder: Remainder) -> None:
        instance = search.instance
        self.remainder = remainder
        self._search = search
        self._solver = Solver(name=os.environ.get("SAT", "glucose4"))
        costs = {v + 1: weight for v, weight in enumerate(instance.weights) if weight}
        self._objective = Objective(self._solver, costs, variable_count(instance))
        self._level = max(costs.values()) // _LEVEL_RATIO
        self._hardened_at = math.inf
        self._stop_at = math.inf
        self._other_work = 0
        self._add([-v - 1] for v, weight in enumerate(instance.weights) if weight is None)
        self._add(color_clauses(instance))
        if instance.labels == 2:
            cliques, packing = Cliques(instance), Packing(instance)
            packing.add_cliques(cliques, search.deadline)
            for (vertices, least), amount in packing.items:
                self._objective.pay([v + 1 for v in vertices], least, amount)
            search.prove(packing.bound)
            self._add(triangle_clauses(instance, cliques))
        self._solver.set_phases([-v - 1 for v in range(instance.n)])

    def run(self, propagations: float = math.inf) -> None:
        """Work until the search is settled, or for about so many more unit propagations."""
        self._stop_at = self._work_done() + propagations
        search, objective = self._search, self._objective
        try:
            while not search.settled:
                if (gap := search.upper_bound - objective.bound) < self._hardened_at:
                    objective.harden(search.upper_bound)
                    self._hardened_at = gap
                wanted = [-x for x, cost in objective.costs.items() if cost > self._level]
                if self._satisfiable(wanted):
                    self._use_model()
                elif core := self._shrunk(self._solver.get_core() or []):
                    self._solver.add_clause(core)
                    objective.pay(core)
                    search.count("cores")
                else:
                    objective.bound = int(search.upper_bound)
                # Hardening has cut off the best cover itself, so the bound may pass its weight.
                search.prove(int(min(objective.bound, search.upper_bound)))
        except _Paused:
            return

    def _use_model(self) -> None:
        search, objective = self._search, self._objective
        model = self._solver.get_model()[: search.instance.n]
        deleted = [literal - 1 for literal in model if literal > 0]
        obstructions = self.remainder.obstructions(deleted, int(os.environ.get("OV", 1)))
        self._other_work += _WORK_PER_ARC * search.instance.m
        search.count("obstructions", len(obstructions))
        for obstruction in sorted(obstructions, key=len):
            clause = [v + 1 for v in obstruction]
            self._solver.add_clause(clause)
            if (
                os.environ.get("DC", "1") == "1"
                and clause
                and all(objective.costs.get(x, 0) > self._level for x in clause)
            ):
                objective.pay(clause)
        if obstructions:
            if os.environ.get("EAGER"):
                objective.expand()
            return
        search.offer(deleted)
        if objective.pending:
            objective.expand()
        else:
            waiting = (cost for cost in objective.costs.values() if cost <= self._level)
            self._level = max(waiting, default=0) // _LEVEL_RATIO

    def _shrunk(self, assumptions: list[int]) -> list[int]:
        """The core's literals, less those that a short search shows it can do without."""
        costs = self._objective.costs
        core = sorted(assumptions, key=lambda assumption: costs[-assumption])
        needed = 0
        while needed < len(core) > 1:
            if self._attempt(core[:needed] + core[needed + 1 :], _SHRINK_CONFLICTS) is False:
                smaller = set(self._solver.get_core() or ())
                core = [assumption for assumption in core if assumption in smaller]
            else:
                needed += 1
        return [-assumption for assumption in core]

    def _satisfiable(self, assumptions: list[int]) -> bool:
        while self._work_done() < self._stop_at:
            answer = self._attempt(assumptions, _SLICE)
            if answer is not None:
                return answer
        raise _Paused

    def _attempt(self, assumptions: list[int], conflicts: int) -> bool | None:
        self._search.deadline.check()
        self._solver.conf_budget(conflicts)
        # `expect_interrupt` releases the GIL and leaves Ctrl-C to Python.
        answer: bool | None = self._solver.solve_limited(assumptions, expect_interrupt=True)
        return answer

    def _work_done(self) -> int:
        return int(self._solver.accum_stats()["propagations"]) + self._other_work

    def _add(self, clauses: Iterable[list[int]]) -> None:
        for count, clause in enumerate(clauses):
            if not count & 0x3FF:
                self._search.deadline.check()
            self._solver.add_clause(clause)
