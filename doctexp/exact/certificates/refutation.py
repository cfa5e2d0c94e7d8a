"""Checking the lower bound that a DIMACS formula and its DRAT proof give.

Take any cover, and give each variable the value that its meaning has for that cover. Then every
clause but the last is true. The formula is unsatisfiable, so the last one, "some core is missed",
is false. And a set that hits every core weighs at least as much as the cores together.
"""

import itertools
from collections import defaultdict

from doctexp.core.errors import require_extra
from doctexp.core.instance import Instance
from doctexp.core.permutations import Permutation
from doctexp.exact.certificates import form

Count = tuple[int, frozenset[int]]
"""The statement that at least so many of these variables are true."""


class Rejected(Exception):
    """The certificate does not prove what it claims."""


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def refuted_below(instance: Instance, obstructions: list[set[int]], proof: form.Refutation) -> int:
    """The weight below which `proof` rules out every cover."""
    dratify = require_extra("dratify", "proofs")
    meanings = _Meanings(instance, proof)
    bound = _weight_of_cores(instance, proof, meanings.counts)
    try:
        formula = dratify.parse_dimacs(proof.dimacs, strict=True)
        require(formula.nvars <= meanings.variables, "a variable has no meaning")
        # The clauses that are examined are the very ones that the proof is checked against.
        clauses = [[dratify.to_dimacs(x) for x in clause] for clause in formula.clauses]
        _check_clauses(clauses, obstructions, proof.cores, meanings)
        # Only steps that are implied: dratify keeps the units of deleted clauses, and a RAT step
        # that contradicts one of them would pass for a refutation.
        outcome = dratify.check_proof(formula, proof.drat, check_rat=False)
    except ValueError as error:
        raise Rejected(f"the formula or its proof cannot be read: {error}") from None
    require(outcome.ok, f"the DRAT proof fails: {outcome.reason}")
    return bound


class _Meanings:
    """What each variable says of a cover, and of a consistent labeling of what survives it.

    `states` maps a variable to a vertex and its label, which is None for a vertex in the cover.
    """

    def __init__(self, instance: Instance, proof: form.Refutation) -> None:
        require(len(set(proof.deletes)) == len(proof.deletes), "a vertex has two variables")
        require(set(proof.deletes) <= set(instance.deletable), "it deletes an undeletable vertex")
        require(max(proof.labeled, default=0) < instance.n, "it labels an unknown vertex")
        require(len(set(proof.labeled)) == len(proof.labeled), "a vertex is labeled twice")
        self._instance = instance
        self._arcs: dict[tuple[int, int], list[Permutation]] = defaultdict(list)
        for u, v, permutation in instance.arcs:
            self._arcs[u, v].append(permutation)
        states: list[tuple[int, int | None]] = [(v, None) for v in proof.deletes]
        states += itertools.product(proof.labeled, range(instance.labels))
        self.states = dict(enumerate(states, 1))
        self.variables = len(states) + len(proof.counters)
        self.counts: dict[int, Count] = {}
        for variable, counter in enumerate(proof.counters, len(states) + 1):
            require(max(counter.of, default=0) < variable, f"counter {variable} counts a later one")
            self.counts[variable] = counter.at_least, frozenset(counter.of)
        require(len(set(self.counts.values())) == len(self.counts), "two counters are the same")

    def holds_locally(self, clause: list[int]) -> bool:
        """Whether the clause is about two vertices, and true in whatever states they can be."""
        if not all(abs(x) in self.states for x in clause):
            return False
        literals = [(*self.states[abs(x)], x > 0) for x in clause]
        # For each vertex, the states in which none of its literals is true.
        open_states: dict[int, set[int | None]] = {}
        for v, state, positive in literals:
            if v not in open_states:
                deleted = [] if self._instance.weights[v] is None else [None]
                open_states[v] = {*range(self._instance.labels), *deleted}
            open_states[v] = open_states[v] - {state} if positive else open_states[v] & {state}
        return len(open_states) <= 2 and not any(
            self._possible(dict(zip(open_states, choice, strict=True)))
            for choice in itertools.product(*open_states.values())
        )

    def _possible(self, state: dict[int, int | None]) -> bool:
        """Surviving vertices with arcs both ways share a component, where arcs respect labels."""
        labeled = [(v, label) for v, label in state.items() if label is not None]
        return all(
            permutation[i] == j
            for (u, i), (v, j) in itertools.product(labeled, repeat=2)
            if self._arcs[v, u]
            for permutation in self._arcs[u, v]
        )

    def adds_up(self, clause: list[int]) -> bool:
        """Whether it says: i of some variables and j of others are at least i + j of them all."""
        *premises, conclusion = sorted(clause) or [0]
        if conclusion not in self.counts or len(premises) > 2 or max(premises, default=0) >= 0:
            return False
        k, members = self.counts[conclusion]
        # A variable is a count of itself too.
        readings = [[(1, frozenset([-x])), self.counts.get(-x, (0, frozenset()))] for x in premises]
        for counts in itertools.product(*readings):
            counted = [member for _, part in counts for member in part]
            disjoint = len(set(counted)) == len(counted)
            if disjoint and members.issuperset(counted) and sum(j for j, _ in counts) >= k:
                return True
        return False


def _weight_of_cores(instance: Instance, proof: form.Refutation, counts: dict[int, Count]) -> int:
    """Rewrite the cover's weight as the bound plus costs of true variables, none negative.

    A core that is hit has at least 1 + [2 or more] + [3 or more] + ... true members. So its weight
    may move from each member to the bound and to each of those counters.
    """
    cost = defaultdict(int, {x: instance.weight_of([v]) for x, v in enumerate(proof.deletes, 1)})
    beyond_one = defaultdict(list)
    for variable, (k, members) in counts.items():
        if k >= 2:
            beyond_one[members].append(variable)
    for i, core in enumerate(proof.cores):
        for member in set(core.of):
            cost[member] -= core.weight
            require(cost[member] >= 0, f"core {i} overloads variable {member}")
        for variable in beyond_one[frozenset(core.of)]:
            cost[variable] += core.weight
    return sum(core.weight for core in proof.cores)


def _check_clauses(
    clauses: list[list[int]],
    obstructions: list[set[int]],
    cores: list[form.Core],
    meanings: _Meanings,
) -> None:
    # No literal is 0, so whatever has no variable justifies no clause.
    hit = {count: variable for variable, count in meanings.counts.items()}
    hit |= {(1, frozenset(core.of)): core.of[0] for core in cores if len(core.of) == 1}
    some_core_missed = {-hit.get((1, frozenset(core.of)), 0) for core in cores}
    require(
        bool(clauses) and set(clauses[-1]) == some_core_missed,
        "the last clause does not say that some core is missed",
    )
    deletes = {v: variable for variable, (v, label) in meanings.states.items() if label is None}
    hitting = {frozenset(deletes.get(v, 0) for v in vertices) for vertices in obstructions}
    for i, clause in enumerate(clauses[:-1], 1):
        require(
            frozenset(clause) in hitting
            or meanings.adds_up(clause)
            or meanings.holds_locally(clause),
            f"clause {i} of the formula does not follow from the instance",
        )
