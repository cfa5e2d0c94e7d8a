"""Definitions with one mistake each, to show that the proofs can fail.

A mutant's lemmas are also decided at small sizes, on its instance and without the formulas.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from doctexp.claims.gadgets.lightest import lightest_transversal
from doctexp.claims.proofs.formulas import number, term
from doctexp.claims.proofs.lemmas import Lemma
from doctexp.core.instance import Instance
from doctexp.core.walks import is_cover
from doctexp.hardness.definition import Arc, Arcs, Cuts, Definition, Each, Linear, Node, Range, k
from doctexp.hardness.gadget import LEAST_K, LIGHT, Cut
from doctexp.hardness.synchronizer import all_pairs

T = TypeVar("T")
Changes = Iterator[tuple[str, T]]
"""Each change in words, with what it makes."""


def _with(items: tuple[T, ...], position: int, *new: T) -> tuple[T, ...]:
    return (*items[:position], *new, *items[position + 1 :])


def _nodes(node: Node) -> Changes[Node]:
    for (position, index), shift in itertools.product(enumerate(node.indices), (-1, 1)):
        moved = Node(node.kind, _with(node.indices, position, index + shift))
        yield f"{term(node)} becomes {term(moved)}", moved


def _ranges(over: Range) -> Changes[Range]:
    for shift in (-1, 1):
        for moved in (replace(over, low=over.low + shift), replace(over, high=over.high + shift)):
            yield f"{over.name} runs from {number(moved.low)} to {number(moved.high)}", moved


def _in_place_of(arc: Arc) -> Changes[Arcs]:
    flipped = replace(arc, label=1 - arc.label)
    yield "dropped", ()
    yield "label flipped", (flipped,)
    yield "reversed", (Arc(arc.head, arc.tail, arc.label),)
    yield "also with the other label", (arc, flipped)
    yield "also reversed", (arc, Arc(arc.head, arc.tail, arc.label))
    moved = [(words, replace(arc, tail=node)) for words, node in _nodes(arc.tail)]
    moved += [(words, replace(arc, head=node)) for words, node in _nodes(arc.head)]
    for words, other in moved:
        yield words, (other,)
        yield f"also with {words.replace('becomes', 'as')}", (arc, other)


def _first(item: Arc | Each) -> str:
    return (
        f"{term(item.tail)} -> {term(item.head)}" if isinstance(item, Arc) else _first(item.body[0])
    )


def _arcs(arcs: Arcs) -> Changes[Arcs]:
    for position, item in enumerate(arcs):
        if isinstance(item, Arc):
            for words, new in _in_place_of(item):
                yield f"arc {_first(item)}: {words}", _with(arcs, position, *new)
            continue
        for words, over in _ranges(item.over):
            yield f"arcs from {_first(item)}: {words}", _with(arcs, position, Each(over, item.body))
        for words, body in _arcs(item.body):
            yield words, _with(arcs, position, Each(item.over, body))


def _cuts(cuts: Cuts) -> Changes[Cuts]:
    for position, over in enumerate(cuts.ranges):
        for words, moved in _ranges(over):
            yield words, replace(cuts, ranges=_with(cuts.ranges, position, moved))
    for position, node in enumerate(cuts.nodes):
        for words, other in _nodes(node):
            yield words, replace(cuts, nodes=_with(cuts.nodes, position, other))
    if cuts.pair:
        yield "the pair need not be in I", replace(cuts, pair=None)
        yield "the pair is swapped", replace(cuts, pair=cuts.pair[::-1])


def mutants(gadget: Definition) -> Changes[Definition]:
    """Change one family of arcs, one range, one kind's weight, or one part of the precise cuts."""
    for words, arcs in _arcs(gadget.arcs):
        yield words, replace(gadget, arcs=arcs)
    for words, cuts in _cuts(gadget.cuts):
        yield f"precise cuts: {words}", replace(gadget, cuts=cuts)
    for kind, old in gadget.weights.items():
        for new in dict.fromkeys((old - 1, old + 1, Linear(1), Linear(LIGHT), 2 * k + 1)):
            if new != old:
                weights = {**gadget.weights, kind: new}
                yield f"{kind.name} weighs {number(new)}", replace(gadget, weights=weights)
    for kind, old in gadget.weights_in_i.items():
        weights = {**gadget.weights_in_i, kind: old + 1}
        yield f"{kind.name} in I weighs {number(old + 1)}", replace(gadget, weights_in_i=weights)


def holds_at(lemma: Lemma, n: int) -> bool:
    """For k = 100; where I matters, for all pairs, for none, and for those with i < j."""
    definition, pairs = lemma.definition, all_pairs(n)
    sets = [pairs, [], [(i, j) for i, j in pairs if i < j]] if definition.weights_in_i else [[]]
    return all(
        _holds(lemma, n, definition.build(n, LEAST_K, in_i), definition.cuts.listed(n, in_i))
        for in_i in sets
    )


def _holds(lemma: Lemma, n: int, gadget: Instance, cuts: list[Cut]) -> bool:
    names = set(gadget.names)
    for cut in cuts:
        vertices = gadget.indices(cut & names)
        if lemma.transversal and not is_cover(gadget, vertices):
            return False
        if lemma.cut_weight and not (
            cut <= names and gadget.weight_of(vertices) == lemma.cut_weight
        ):
            return False
    if lemma.below is None:
        return True
    for given in lemma.given.listed(n) if lemma.given else [frozenset()]:
        if given <= names:
            rest = gadget.induced(sorted(gadget.indices(names - given)))
            found = lightest_transversal(
                rest, [cut - given for cut in cuts if given <= cut <= names]
            )
            if found.weight + gadget.weight_of(gadget.indices(given)) < lemma.below:
                return False
    return True
