"""Checking the lower bound that a DIMACS formula and its DRAT proof give.

Take any cover, and give each variable the value that its meaning has for that cover. Then every
clause but the last is true. The formula is unsatisfiable, so the last one, "some core is missed",
is false. And a set that hits every core weighs at least as much as the cores together.
"""

import itertools
from collections import defaultdict

from doctexp.core.errors import require_extra
from doctexp.core.instance import Instance
from doctexp.exact.certificates import form

Count = tuple[int, frozenset[int]]
"""The statement that at least so many of these variables are true."""


class Rejected(Exception):
    """The certificate does not prove what it claims."""


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def refuted_below(instance: Instance, obstructions: list[set[int]], proof: form.Refutation) -> int:
    """The weight below which `proof` rules out every set that hits the obstructions."""
    dratify = require_extra("dratify", "proofs")
    require(len(set(proof.deletes)) == len(proof.deletes), "a vertex has two variables")
    require(set(proof.deletes) <= set(instance.deletable), "a variable deletes no deletable vertex")
    meanings = _meanings(proof)
    bound = _weight_of_cores(instance, proof, meanings)
    try:
        formula = dratify.parse_dimacs(proof.dimacs, strict=True)
        require(formula.nvars <= len(proof.deletes) + len(meanings), "a variable has no meaning")
        # The clauses that are examined are the very ones that the proof is checked against.
        clauses = [[dratify.to_dimacs(x) for x in clause] for clause in formula.clauses]
        _check_clauses(clauses, obstructions, proof, meanings)
        outcome = dratify.check_proof(formula, proof.drat)
    except ValueError as error:
        raise Rejected(f"the formula or its proof cannot be read: {error}") from None
    require(outcome.ok, f"the DRAT proof fails: {outcome.reason}")
    return bound


def _meanings(proof: form.Refutation) -> dict[int, Count]:
    meanings = {}
    for variable, counter in enumerate(proof.counters, len(proof.deletes) + 1):
        require(max(counter.of, default=0) < variable, f"variable {variable} counts a later one")
        meanings[variable] = counter.at_least, frozenset(counter.of)
    require(len(set(meanings.values())) == len(meanings), "two variables have the same meaning")
    return meanings


def _weight_of_cores(instance: Instance, proof: form.Refutation, meanings: dict[int, Count]) -> int:
    """Rewrite the cover's weight as the bound plus costs of true variables, none negative.

    A core that is hit has at least 1 + [2 or more] + [3 or more] + ... true members. So its weight
    may move from each member to the bound and to each of those counters.
    """
    cost = defaultdict(int, {x: instance.weight_of([v]) for x, v in enumerate(proof.deletes, 1)})
    beyond_one = defaultdict(list)
    for variable, (k, members) in meanings.items():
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
    proof: form.Refutation,
    meanings: dict[int, Count],
) -> None:
    variable_for = {meaning: variable for variable, meaning in meanings.items()}
    variable_for |= {
        (1, frozenset(core.of)): core.of[0] for core in proof.cores if len(core.of) == 1
    }
    some_core_missed = {-variable_for.get((1, frozenset(core.of)), 0) for core in proof.cores}
    require(
        bool(clauses) and set(clauses[-1]) == some_core_missed,
        "the last clause does not say that some core is missed",
    )
    variable_of = {v: variable for variable, v in enumerate(proof.deletes, 1)}
    # No literal is 0, so an obstruction with a vertex that has no variable justifies no clause.
    hitting = {frozenset(variable_of.get(v, 0) for v in vertices) for vertices in obstructions}
    for i, clause in enumerate(clauses[:-1], 1):
        require(
            frozenset(clause) in hitting or _adds_up(clause, meanings),
            f"clause {i} of the formula does not follow from the instance",
        )


def _adds_up(clause: list[int], meanings: dict[int, Count]) -> bool:
    """Whether it says: i of some variables and j of others are at least i + j of them all."""
    *premises, conclusion = sorted(clause) or [0]
    if conclusion not in meanings or len(premises) > 2 or max(premises, default=0) >= 0:
        return False
    k, members = meanings[conclusion]
    # A variable is a count of itself too.
    readings = [[(1, frozenset([-x])), meanings.get(-x, (0, frozenset()))] for x in premises]
    for counts in itertools.product(*readings):
        counted = [member for _, part in counts for member in part]
        disjoint = len(set(counted)) == len(counted)
        if disjoint and members.issuperset(counted) and sum(j for j, _ in counts) >= k:
            return True
    return False
