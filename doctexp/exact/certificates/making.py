"""Finding the evidence for a result, whichever method gave it."""

import heapq
import json
from collections import Counter as Tally
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from doctexp.core.deadline import Deadline
from doctexp.core.digraph import strong_components
from doctexp.core.instance import Instance, Name
from doctexp.core.result import Result, name_as_json
from doctexp.core.search import Search
from doctexp.core.walks import (
    colorful_components,
    colorful_walk,
    consistent_labeling,
    survivors,
    vertices_of,
)
from doctexp.exact.certificates import form
from doctexp.exact.formula import Clause
from doctexp.exact.obstructions import Obstruction
from doctexp.exact.oracle import Oracle
from doctexp.exact.sat import LazySat


@dataclass(frozen=True)
class Bound:
    """A lower bound (None: there is no cover) with its evidence. `Bound()` is the trivial one."""

    value: int | None = 0
    obstructions: list[list[int]] = field(default_factory=list)
    packing: list[int] | None = None
    refutation: form.Refutation | None = None


def prove_bound(instance: Instance, value: int | None, deadline: Deadline) -> Bound:
    """Evidence for a bound that is known to hold. It costs about as much as the method `sat`."""
    if value is None:
        component = next(colorful_components(instance, survivors(instance, instance.deletable)))
        walks = colorful_walk(instance, component[0], set(component))
        assert walks is not None
        return Bound(None, [sorted(vertices_of(walks))])
    if value == 0:
        return Bound()
    search = Search(instance, budget=value - 1, deadline=deadline)
    with Oracle(deadline) as oracle:
        lazy = LazySat(search, oracle)
        lazy.minimize()
    if search.accepted:
        raise AssertionError("two methods disagree on a bound; this is a bug in doctexp")
    known = lazy.obstructions.known
    if search.no_cover:
        return Bound(value, [known[()]], [value])
    as_cores = (
        lazy.formula.cover(core)
        for core, _ in lazy.maxsat.cores
        if core[-1] <= len(instance.deletable)
    )
    for candidates in ([c for core in as_cores if (c := tuple(core)) in known], known):
        packing = _packing(instance, candidates, deadline)
        if sum(packing.values()) >= value:
            return Bound(value, [known[o] for o in packing], list(packing.values()))
    return _refutation(lazy, value, deadline)


def _packing(
    instance: Instance, obstructions: Collection[Obstruction], deadline: Deadline
) -> dict[Obstruction, int]:
    """A greedy packing: next comes the obstruction that stands in the way of the fewest others."""
    room = {v: instance.weight_of([v]) for v in instance.deletable}
    through: dict[int, list[Obstruction]] = {v: [] for v in room}
    for obstruction in obstructions:
        for v in obstruction:
            through[v].append(obstruction)
    load = Tally({v: len(passing) for v, passing in through.items()})
    open_ones = set(obstructions)

    def crowding(obstruction: Obstruction) -> int:
        return sum(load[v] for v in obstruction)

    packing = {}
    while open_ones:
        deadline.check()
        for obstruction in heapq.nsmallest(1 + len(open_ones) // 200, open_ones, key=crowding):
            if obstruction in open_ones:
                packing[obstruction] = amount = min(room[v] for v in obstruction)
                for v in obstruction:
                    room[v] -= amount
                    for blocked in open_ones.intersection(() if room[v] else through[v]):
                        open_ones.remove(blocked)
                        load.subtract(blocked)
    return packing


def _refutation(lazy: LazySat, value: int, deadline: Deadline) -> Bound:
    """Prove each core of the MaxSAT run again, with a log, from just the obstructions it needs.

    The counting is left to the checker's arithmetic on the cores, which keeps the proof short.
    """
    formula, counters = lazy.formula, lazy.maxsat.counters
    hit = [counters.at_least(1, core) for core, _ in lazy.maxsat.cores]
    clause_of = {o: formula.deleted(*o) for o in lazy.obstructions.known}
    needed = _needed(clause_of, counters.clauses, counters.variables, hit, deadline)
    clauses = [*(clause_of[o] for o in needed), *counters.clauses]
    with Oracle(deadline, with_proof=True) as oracle:
        oracle.add(clauses)
        for variable in hit:
            # Under this one assumption, the solver ends by learning its negation.
            if oracle.satisfiable([-variable]):
                raise AssertionError("a core does not follow; this is a bug in doctexp")
        proof = oracle.proof()
    clauses.append(tuple(-variable for variable in hit))
    refutation = form.Refutation(
        deletes=list(formula.vertices),
        counters=[form.Counter(at_least=k, of=list(members)) for k, members in counters.defined],
        cores=[form.Core(weight=amount, of=list(core)) for core, amount in lazy.maxsat.cores],
        dimacs=f"p cnf {counters.variables} {len(clauses)}\n"
        + "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses),
        drat="".join(f"{line}\n" for line in (*proof, "0")),
    )
    return Bound(value, [lazy.obstructions.known[o] for o in needed], refutation=refutation)


def _needed(
    clause_of: dict[Obstruction, Clause],
    definitions: list[Clause],
    variables: int,
    goals: list[int],
    deadline: Deadline,
) -> list[Obstruction]:
    """Obstructions that suffice to derive every goal."""
    switches = dict(enumerate(clause_of, variables + 1))
    needed = []
    with Oracle(deadline) as oracle:
        oracle.add(definitions)
        oracle.add((*clause_of[o], -switch) for switch, o in switches.items())
        for goal in goals:
            oracle.satisfiable([-goal, *switches])
            for switch in switches.keys() & oracle.failed_assumptions():
                needed.append(switches.pop(switch))
                oracle.add([(switch,)])
    return needed


def certificate_text(view: Instance, result: Result, bound: Bound) -> str:
    """The certificate for a result's cover and for `bound`, which may be less than the result's."""

    def plain(names: Iterable[Name]) -> list[object]:
        return [json.loads(name_as_json(name)) for name in names]

    status = result.status.value
    if bound.value != result.lower_bound:
        status = "unknown" if result.cover is None else "feasible"
    certificate = form.Certificate.model_validate(
        {
            "format": form.CERTIFICATE_FORMAT,
            "format_version": form.CERTIFICATE_FORMAT_VERSION,
            "problem": result.problem,
            "keep": plain(result.keep),
            "budget": result.budget,
            "status": status,
            "cover": None if result.cover is None else plain(result.cover),
            "weight": result.weight,
            "lower_bound": bound.value,
            "vertices": plain(view.names),
            "labeling": None
            if result.cover is None
            else _labeling(view, view.indices(result.cover)),
            "obstructions": bound.obstructions,
            "packing": bound.packing,
            "refutation": bound.refutation,
        }
    )
    fields = (f" {json.dumps(k)}: {json.dumps(v)}" for k, v in certificate.model_dump().items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _labeling(instance: Instance, cover: Collection[int]) -> form.Labeling:
    components = strong_components(instance.successors, survivors(instance, cover))[::-1]
    labels = []
    for component in components:
        labeling = consistent_labeling(instance, component)
        assert labeling is not None
        labels.append([labeling[v] for v in component])
    return form.Labeling(components=components, labels=labels)
