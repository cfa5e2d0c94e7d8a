"""Finding the evidence for a result, whichever method gave it."""

import json
from collections.abc import Collection, Iterable, Set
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
from doctexp.exact.formula import Clause, Formula
from doctexp.exact.obstructions import Obstruction, Obstructions
from doctexp.exact.oracle import Oracle
from doctexp.exact.sat import LazySat


@dataclass(frozen=True)
class Bound:
    """A lower bound (None: there is no cover) with its evidence. `Bound()` is the trivial one."""

    value: int | None = 0
    obstructions: list[list[int]] = field(default_factory=list)
    packing: list[int] | None = None
    refutation: form.Refutation | None = None


def prove_bound(solved: Search) -> Bound:
    """Evidence for the bound of a finished search. It costs a few runs of the method `sat`."""
    instance, deadline, cover = solved.instance, solved.deadline, solved.cover
    value = None if solved.no_cover else solved.lower_bound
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
    cores = [core for core, _ in lazy.maxsat.cores if core[-1] <= len(instance.deletable)]
    first = [o for core in cores if (o := tuple(lazy.formula.cover(core))) in known]
    packing = _greedy_packing(instance, [*first, *sorted(known, key=len)])
    if sum(packing.values()) < value and cover is not None and solved.weight == value:
        packing = _disjoint(instance, lazy.obstructions, cover, deadline)
    if sum(packing.values()) >= value:
        return Bound(value, [known[o] for o in packing], list(packing.values()))
    return _refutation(lazy, value, deadline)


def _greedy_packing(instance: Instance, obstructions: list[Obstruction]) -> dict[Obstruction, int]:
    room = {v: instance.weight_of([v]) for v in instance.deletable}
    packing = {}
    for obstruction in obstructions:
        if amount := min(room[v] for v in obstruction):
            packing[obstruction] = amount
            for v in obstruction:
                room[v] -= amount
    return packing


def _disjoint(
    instance: Instance, obstructions: Obstructions, cover: Set[int], deadline: Deadline
) -> dict[Obstruction, int]:
    """Disjoint obstructions, one through each vertex of the cover, if a brief search finds them."""
    for v in sorted(cover):
        for component in colorful_components(instance, survivors(instance, cover - {v})):
            list(obstructions.short_ones(component))
    formula = Formula(instance)
    packed = {formula.new_variable(): o for o in obstructions.known if len(cover & set(o)) == 1}
    through: dict[int, list[int]] = {v: [] for v in instance.deletable}
    for variable, obstruction in packed.items():
        for v in obstruction:
            through[v].append(variable)
    for v, variables in through.items():
        deadline.check()
        formula.at_most_one(variables)
        if v in cover:
            formula.add(*variables)
    with Oracle(deadline) as oracle:
        oracle.add(formula.clauses)
        chosen = oracle.true_variables(formula.variables) if oracle.try_briefly(()) else []
    return _greedy_packing(instance, [packed[x] for x in chosen if x in packed])


def _refutation(lazy: LazySat, value: int, deadline: Deadline) -> Bound:
    """Prove each core of the MaxSAT run again, with a log, from just the clauses that it needs.

    The counting is left to the checker's arithmetic on the cores, which keeps the proof short.
    """
    formula, counters = lazy.formula, lazy.maxsat.counters
    hit = [counters.at_least(1, core) for core, _ in lazy.maxsat.cores]
    clause_of = {o: formula.deleted(*o) for o in lazy.obstructions.known}
    optional = [*clause_of.values(), *formula.clauses]
    clauses = _needed(optional, counters.clauses, counters.variables, hit, deadline)
    needed = set(clauses)
    obstructions = [lazy.obstructions.known[o] for o in clause_of if clause_of[o] in needed]
    clauses += counters.clauses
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
        labeled=list(lazy.labels.variables),
        counters=[form.Counter(at_least=k, of=list(members)) for k, members in counters.defined],
        cores=[form.Core(weight=amount, of=list(core)) for core, amount in lazy.maxsat.cores],
        dimacs=f"p cnf {counters.variables} {len(clauses)}\n"
        + "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses),
        drat="".join(f"{line}\n" for line in (*proof, "0")),
    )
    return Bound(value, obstructions, refutation=refutation)


def _needed(
    clauses: list[Clause],
    definitions: list[Clause],
    variables: int,
    goals: list[int],
    deadline: Deadline,
) -> list[Clause]:
    """Some of the clauses that suffice, with the definitions, to derive every goal."""
    switches = dict(enumerate(dict.fromkeys(clauses), variables + 1))
    needed = []
    with Oracle(deadline) as oracle:
        oracle.add(definitions)
        oracle.add((*clause, -switch) for switch, clause in switches.items())
        for goal in goals:
            oracle.satisfiable([-goal, *switches])
            for switch in sorted(switches.keys() & oracle.failed_assumptions()):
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
