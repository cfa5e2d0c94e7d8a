"""The steps of the proofs, each an implication that holds for all values of its constants.

- `cut-weight`: a precise cut consists of distinct vertices of the gadget, of the stated weight.
- `cut-is-transversal`: give each vertex its piece and color from the paper. An arc that survives a
  precise cut leads to an earlier piece, or changes the color exactly if it is odd.
- `cycles-*`: each member of one of the paper's families of cycles is an odd cycle of the gadget.
- `light-is-small`: a set below the weight bound has no more vertices than a precise cut.
- `light-is-precise`: if such a set meets those cycles, it is a precise cut.
"""

import itertools
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from doctexp.claims.proofs.arguments import Cycles, Place, Places, Split
from doctexp.claims.proofs.formulas import (
    all_of,
    any_of,
    by_kind,
    call,
    chooses,
    declare,
    define,
    families,
    first_of,
    has_kind,
    implies,
    index_of,
    is_arc,
    is_vertex,
    kinds_and_weights,
    matches,
    number,
    solved,
    sum_of,
    term,
    within,
)
from doctexp.hardness.definition import Arc, Cuts, Definition, Each, Kind, variable

LARGE = 1000
"""Premises must be satisfiable beyond this n and k, so that they hide no bound on either."""

_VERTEX = {"v": "Vertex"}


@dataclass(frozen=True)
class Obligation:
    """That `premises` imply `conclusion`. `setting` declares and defines what they speak of."""

    name: str
    words: str
    definition: Definition
    setting: Sequence[str]
    premises: Sequence[str]
    conclusion: str

    def scripts(self) -> Iterator[tuple[str, str, str]]:
        """A name, the SMT-LIB text, and the answer that it must get."""
        body = [kinds_and_weights(self.definition), *self.setting, "; The premises."]
        body += [call("assert", premise) for premise in self.premises]
        denied = ["; The conclusion, denied.", call("assert", call("not", self.conclusion))]
        large = [
            "; They can hold in a large gadget.",
            f"(assert (and (> n {LARGE}) (> k {LARGE})))",
        ]
        for name, words, last, answer in (
            (self.name, self.words, denied, "unsat"),
            (f"{self.name}.premises", f"The premises of {self.name} can hold.", large, "sat"),
        ):
            head = textwrap.wrap(words, 100, initial_indent="; ", subsequent_indent="; ")
            head += ["(set-logic QF_UFDTLIA)", f"(set-info :status {answer})"]
            yield name, "\n".join([*head, *body, *last, "(check-sat)\n"]), answer


def _variables(cuts: Cuts) -> list[str]:
    return [over.name for over in cuts.ranges]


def _in_cut(cuts: Cuts, vertex: str) -> str:
    return any_of(call("=", vertex, term(node)) for node in cuts.nodes)


def cuts_weigh(definition: Definition, weight: int) -> Obligation:
    members = list(map(term, definition.cuts.nodes))
    total = sum_of(call("weight", member) for member in members)
    facts = [call("vertex", member) for member in members]
    return Obligation(
        "cut-weight",
        f"A precise cut is a set of the gadget's vertices, of weight {weight}.",
        definition,
        [is_vertex(definition.arcs), declare("Int", *_variables(definition.cuts))],
        [chooses(definition.cuts)],
        all_of([*facts, call("distinct", *members), call("=", total, weight)], lines=True),
    )


def _looked_up(place: Place | Split, kind: Kind, field: str) -> str:
    if isinstance(place, Place):
        return str(getattr(place, field)).lower()
    below, onward = (_looked_up(side, kind, field) for side in (place.below, place.onward))
    test = call("<", index_of("v", kind, place.position), number(place.bound))
    return below if below == onward else call("ite", test, below, onward)


def cuts_leave_no_odd_cycle(definition: Definition, places: Places) -> Obligation:
    cuts = definition.cuts
    tables = [
        define(field, _VERTEX, sort, by_kind({c: _looked_up(places[c], c, field) for c in places}))
        for field, sort in (("piece", "Int"), ("white", "Bool"))
    ]
    return Obligation(
        "cut-is-transversal",
        "An arc that survives a precise cut leads to an earlier piece, or stays in its piece and "
        "changes the color exactly if it is odd. So a surviving cycle stays in one piece, and is "
        "even.",
        definition,
        [
            is_arc(definition.arcs),
            declare("Int", *_variables(cuts), "label"),
            declare("Vertex", "tail", "head"),
            *tables,
        ],
        [
            chooses(cuts),
            "(arc tail head label)",
            *(call("not", _in_cut(cuts, end)) for end in ("tail", "head")),
        ],
        "(or (< (piece head) (piece tail))\n  (and (= (piece head) (piece tail))\n"
        "    (= (xor (white tail) (white head)) (= label 1))))",
    )


def _body(run: Each) -> list[Arc]:
    arcs = [arc for arc in run.body if isinstance(arc, Arc)]
    if len(arcs) < len(run.body):
        raise ValueError("a cycle cannot have one range inside another")
    return arcs


def _closes(cycles: Cycles) -> Iterator[str]:
    """That each arc starts where the last one ended, and that the labels have an odd sum."""
    ends, parity = [], []
    for item in cycles.arcs:
        if isinstance(item, Arc):
            ends.append((term(item.tail), term(item.head)))
            parity.append(str(item.label))
            continue
        over, arcs, here = item.over, _body(item), variable("e")
        start = arcs[0].tail
        heads = [term(arc.head, {over.name: here}) for arc in arcs]
        tails = [term(arc.tail, {over.name: here}) for arc in arcs[1:]]
        tails.append(term(start, {over.name: here + over.step}))
        yield from (call("=", *pair) for pair in zip(heads, tails, strict=True))
        # A run ends where one more turn would start. An empty one then ends where it starts.
        length, first = over.high - over.low + 1, over.low if over.step > 0 else over.high
        yield call(">=", number(length), 0)
        beyond = first + over.step * length
        ends.append((term(start, {over.name: first}), term(start, {over.name: beyond})))
        parity.append(number(sum(arc.label for arc in arcs) * length))
    for (_, end), (following, _) in itertools.pairwise([*ends, ends[0]]):
        yield call("=", end, following)
    yield call("distinct", sum_of(parity), "(* 2 half)")


def are_odd_cycles(definition: Definition, name: str, cycles: Cycles) -> Obligation:
    # The constants e and f stand for any two places within a run, and half for any integer.
    at_e, at_f = (
        [
            (arc, {o.name: variable(c) for o in ranges}, ranges)
            for arc, ranges in families(cycles.arcs)
        ]
        for c in "ef"
    )
    facts = [
        implies(within(ranges, e), call("arc", term(arc.tail, e), term(arc.head, e), arc.label))
        for arc, e, ranges in at_e
    ]
    for one, other in itertools.combinations_with_replacement(range(len(at_e)), 2):
        (arc, e, ranges), (second, f, others) = at_e[one], at_f[other]
        if arc.tail.kind == second.tail.kind and (ranges or one != other):
            apart = [within(ranges, e), within(others, f), "(< e f)" if one == other else "true"]
            differ = call("distinct", term(arc.tail, e), term(second.tail, f))
            facts.append(implies(all_of(apart), differ))
    return Obligation(
        f"cycles-{name}",
        f"Each member of the family {name} is an odd cycle: it is made of the gadget's arcs, "
        "repeats no vertex, is closed, and has an odd sum of labels.",
        definition,
        [is_arc(definition.arcs), declare("Int", "m", "e", "f", "half")],
        [within(cycles.over)],
        all_of([*facts, *_closes(cycles)], lines=True),
    )


def _vertex_set(most: int, given: Cuts | None) -> tuple[list[str], list[str], list[str]]:
    """The members, setting and premises of a set X = {v1, ..., v_size} that holds a given set."""
    members = [f"v{c}" for c in range(1, most + 1)]
    held = (f"(and (<= {c} size) (= v {member}))" for c, member in enumerate(members, 1))
    weights = (f"(ite (<= {c} size) (weight {member}) 0)" for c, member in enumerate(members, 1))
    setting = [
        declare("Vertex", *members),
        declare("Int", "size", *(_variables(given) if given else ())),
        define("in-X", _VERTEX, "Bool", any_of(held, lines=True)),
        define("weight-of-X", {}, "Int", sum_of(weights)),
    ]
    premises = [f"(<= 0 size {most})"]
    premises += [
        f"(=> (<= {c + 2} size) (distinct {members[earlier]} {members[c + 1]}))"
        for c in range(most - 1)
        for earlier in range(c + 1)
    ]
    if given:
        premises += [chooses(given), *(call("in-X", term(node)) for node in given.nodes)]
    return members, setting, premises


def _holding(given: Cuts | None) -> str:
    return f" X is taken to hold {', '.join(map(term, given.nodes))}." if given else ""


def light_sets_are_small(definition: Definition, below: int, given: Cuts | None) -> Obligation:
    most = len(definition.cuts.nodes)
    _, setting, premises = _vertex_set(most + 1, given)
    return Obligation(
        "light-is-small",
        f"Weights are positive, and a set X of {most + 1} vertices weighs at least {below}. So a "
        f"lighter set has at most {most}.{_holding(given)}",
        definition,
        [*setting, declare("Vertex", "any")],
        [*premises, f"(= size {most + 1})"],
        f"(and (> (weight any) 0) (>= weight-of-X {below}))",
    )


def on_cycle(name: str, cycles: Cycles) -> str:
    """Defines `(on-NAME m v)`: that v lies on the family's member m."""
    on = (matches({"v": arc.tail}, ranges) for arc, ranges in families(cycles.arcs))
    return define(f"on-{name}", {"m": "Int", **_VERTEX}, "Bool", any_of(on, lines=True))


def _meets_cycles(members: list[str], name: str, cycles: Cycles) -> tuple[list[str], list[str]]:
    """The setting and premises which say that X meets the cycles of a family.

    A transversal meets them all, and so those that turn off just before or after a member of X.
    These suffice, and need no quantifier.
    """
    met = (f"(and (<= {c} size) (on-{name} m {member}))" for c, member in enumerate(members, 1))
    setting = [
        on_cycle(name, cycles),
        define(f"meets-{name}", {"m": "Int"}, "Bool", implies(within(cycles.over), any_of(met))),
    ]
    points = [point for v in members for point in (f"(index {v})", f"(- (index {v}) 1)")]
    return setting, [call(f"meets-{name}", m) for m in (points if cycles.over else ["0"])]


def light_transversals_are_precise(
    definition: Definition, below: int, given: Cuts | None, cycles: Mapping[str, Cycles]
) -> Obligation:
    cuts, kinds = definition.cuts, list(definition.weights)
    members, setting, premises = _vertex_set(len(cuts.nodes), given)
    index = by_kind({kind: index_of("v", kind, 0) if kind.arity else "0" for kind in kinds})
    order = by_kind({kind: str(position) for position, kind in enumerate(kinds)})
    setting += [define("index", _VERTEX, "Int", index), define("kind", _VERTEX, "Int", order)]
    # Any set can be listed in the order of its kinds, which spares the solver all other orders.
    premises += [
        f"(=> (<= {c} size) (<= (kind {first}) (kind {second})))"
        for c, (first, second) in enumerate(itertools.pairwise(members), 2)
    ]
    premises.append(f"(< weight-of-X {below})")
    for name, family in cycles.items():
        more, meets = _meets_cycles(members, name, family)
        setting += more
        premises += meets

    # The cut that X must be is read off X's first member of each kind.
    picks = {f"pick{c}": node for c, node in enumerate(cuts.nodes, 1)}
    for pick, node in picks.items():
        cases = [(has_kind(member, node.kind), member) for member in members[:-1]]
        setting.append(define(pick, {}, "Vertex", first_of(cases, members[-1])))
    equal = [chooses(cuts), *(call("in-X", term(node)) for node in cuts.nodes)]
    equal += [implies(f"(<= {c} size)", _in_cut(cuts, v)) for c, v in enumerate(members, 1)]
    arguments, choice = dict.fromkeys(_variables(cuts), "Int"), solved(picks, cuts.ranges)
    setting.append(define("X-is-the-cut", arguments, "Bool", all_of(equal, lines=True)))
    return Obligation(
        "light-is-precise",
        f"A set X of at most {len(members)} vertices that weighs less than {below} and meets the "
        f"odd cycles is a precise cut.{_holding(given)}",
        definition,
        setting,
        premises,
        call("X-is-the-cut", *(number(choice[name]) for name in arguments)),
    )
