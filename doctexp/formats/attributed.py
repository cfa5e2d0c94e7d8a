"""Graphs whose nodes and edges carry named attributes: what GraphML and GML have in common."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from doctexp.core import attributes
from doctexp.core.errors import InputError
from doctexp.core.instance import Instance
from doctexp.core.permutations import ODD
from doctexp.formats import columns, signs
from doctexp.formats.source import Label, Source, labeled_arcs, reversed_arcs, shown
from doctexp.formats.weights import read_weight

Data = dict[str, str]
"""Attributes as text, under their names in lower case."""

_TRUTH = {"true": True, "1": True, "1.0": True, "false": False, "0": False, "0.0": False}


class Node(NamedTuple):
    id: str
    data: Data
    line: int


class Edge(NamedTuple):
    source: str
    target: str
    directed: bool
    data: Data
    line: int


@dataclass
class Graph:
    data: Data = field(default_factory=dict)
    nodes: list[Node] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)


def truth(value: str, what: str, line: int) -> bool:
    if value.strip().casefold() not in _TRUTH:
        raise InputError(f"{what} must be true or false, not {shown(value)}", line=line)
    return _TRUTH[value.strip().casefold()]


def to_instance(graph: Graph, source: Source, name_keys: tuple[str, ...]) -> Instance:
    """The first of `name_keys` that tells all nodes apart names them; else their ids do."""
    index: dict[str, int] = {}
    for v, node in enumerate(graph.nodes):
        if index.setdefault(node.id, v) != v:
            raise InputError(f"two nodes have the id {shown(node.id)}", line=node.line)
    for edge in graph.edges:
        for end in edge[:2]:
            if end not in index:
                raise InputError(f"there is no node with the id {shown(end)}", line=edge.line)
    count, labels = _labels(graph, source)
    tails, heads = [index[e.source] for e in graph.edges], [index[e.target] for e in graph.edges]
    undirected = [label * (not e.directed) for e, label in zip(graph.edges, labels, strict=True)]
    arcs = labeled_arcs(tails, heads, labels) + reversed_arcs(
        labeled_arcs(tails, heads, undirected)
    )
    choices = ([node.data.get(key) for node in graph.nodes] for key in name_keys)
    names = next((c for c in choices if None not in c and len(set(c)) == len(c)), index)
    return Instance(tuple(names), tuple(map(_weight, graph.nodes)), arcs, count)


def _weight(node: Node) -> int | None:
    try:
        weight = read_weight(_given(node.data, "weight") or "1")
    except InputError as error:
        raise InputError(f"node {shown(node.id)}: {error.cause}", line=node.line) from None
    return weight if truth(_given(node.data, "deletable") or "1", "deletable", node.line) else None


def _given(data: Data, key: str) -> str:
    """igraph writes NaN for an attribute that only other nodes or edges have."""
    value = data.get(key, "").strip()
    return "" if value.casefold() == "nan" else value


def _labels(graph: Graph, source: Source) -> tuple[int, list[Label]]:
    edges = graph.edges
    keys = dict.fromkeys(key for edge in edges for key in edge.data)
    first = next(filter(None, (_given(edge.data, "permutation") for edge in edges)), "1 0")
    declared = graph.data.get("labels")
    count = attributes.label_count(
        len(columns.permutation_in(first)) if declared is None else columns.number_in(declared), ()
    )
    if count != 2 or any(key in keys for key in columns.LABEL_ROLES):
        return count, list(_stated_labels(edges, count, source))
    # A layout has negative numbers too, and an edge's name may be anything.
    values = {key: [_given(edge.data, key) for edge in edges] for key in [*keys][:100]}
    values = {
        key: column
        for key, column in values.items()
        if columns.heading_role(key) in ("sign", "kind") or key in ("weight", "value", "label")
    }
    return 2, _guessed_labels(values, edges, source) or [signs.NEGATIVE] * len(edges)


def _guessed_labels(
    values: dict[str, list[str]], edges: list[Edge], source: Source
) -> list[Label] | None:
    lines = [edge.line for edge in edges]
    if source.options.columns is None:
        fix = "say --columns source,target,sign or --columns source,target,ignore"
        return columns.guess_labels(values, source, lines.__getitem__, fix=fix) if values else None
    role = columns.label_role(columns.given_roles(source.options.columns))
    if role is None:
        return None
    if len(values) != 1:
        raise InputError(f"it is unclear which attribute is the {role}; call it {role} in the file")
    [column] = values.values()
    return columns.labels_by_role(role, column, source, lines.__getitem__, sized=True)


def _stated_labels(edges: list[Edge], count: int, source: Source) -> Iterator[Label]:
    """As in the JSON form, but a sign may be a word, and an edge with no label is odd."""
    known: dict[tuple[str, ...], Label] = {}
    for edge in edges:
        texts = tuple([_given(edge.data, key) for key in columns.LABEL_ROLES])
        if texts not in known:
            try:
                known[texts] = _stated_label(*texts, count=count, source=source)
            except InputError as error:
                raise InputError(error.cause, line=edge.line) from None
        yield known[texts]


def _stated_label(sign: str, parity: str, permutation: str, *, count: int, source: Source) -> Label:
    given: dict[str, object] = {}
    if parity:
        given["parity"] = columns.number_in(parity)
    if permutation:
        given["permutation"] = columns.permutation_in(permutation)
    if not sign:
        return (attributes.arc_permutation(given, count),)
    [label] = signs.read_signs([sign], source.options.signs, lambda _: None)
    return tuple(attributes.arc_permutation({**given, "sign": 1 - 2 * p[0]}, count) for p in label)


def has_generated_ids(graph: Graph) -> bool:
    """igraph, Cytoscape and yEd number the nodes, and keep their names in an attribute."""
    return all(re.fullmatch(r"n?[0-9]+", node.id) for node in graph.nodes)


def label_attribute(instance: Instance) -> tuple[str, dict[tuple[int, ...], int | str]]:
    """The attribute that a writer gives the arcs, and its value for each permutation."""
    used = {arc[2] for arc in instance.arcs}
    if instance.labels == 2:
        return "parity", {p: int(p == ODD) for p in used}
    return "permutation", {p: " ".join(map(str, p)) for p in used}
